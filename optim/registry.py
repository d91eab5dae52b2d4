"""Planning methods by name."""

from dataclasses import replace
from importlib import import_module
from typing import Any

from optim.adapter import adapted
from optim.adapter.framing import Fit
from optim.cases import DTDC, ETSPMD, IVRPD, TDTLP, VRPD
from optim.method import Announce, Method, Result
from optim.problem import Objective
from optim.vrpd.options import Options as VrpdOptions

_ONE_TRUCK = Fit(ETSPMD, Objective.COVERAGE, vehicles=1, loads=12, horizon_s=3600)
_FLEET = Fit(IVRPD, Objective.MAKESPAN, vehicles=3, loads=9, cargo_drones=True)
_ONE_TANDEM = Fit(TDTLP, Objective.MAKESPAN, vehicles=1, loads=8, multi_drop=True)
_LEAST_COST = Fit(VRPD, Objective.COST, vehicles=3, loads=9)


def _built_in(
    name: str,
    module: str,
    summary: str,
    models: tuple[str, ...] = (),
    fit: Fit | None = None,
    options: type | None = None,
    warm_up: str | None = None,
) -> Method:
    """The module loads when it is used, since numba and OR-Tools each take a while to import.

    `module` may end in `:function`, in place of `solve`. `warm_up` is the one that has `prepare`.
    """
    module, _, function = module.partition(":")

    def solve(*arguments: Any, **keywords: Any) -> Result:
        return getattr(import_module(f"optim.{module}"), function or "solve")(
            *arguments, **keywords
        )

    def prepare(announce: Announce) -> None:
        if load := getattr(import_module(f"optim.{warm_up or module}"), "prepare", None):
            load(announce)

    planner = adapted(solve, fit) if fit else solve
    return Method(name, planner, summary, ("relief", *models), prepare, options)


def _dtdc(name: str, module: str, summary: str, loads: int = 9) -> Method:
    fit = Fit(DTDC, Objective.DELAY, vehicles=3, loads=loads)
    return _built_in(
        f"dtdc-{name}", f"dtdc.{module}", summary, ("dtdc",), fit, None, "dtdc.warm_up"
    )


_methods = {
    method.name: method
    for method in (
        _built_in(
            "search",
            "search.planner",
            "Ruin-and-recreate search over trucks and drones together. The default.",
        ),
        _built_in(
            "greedy",
            "greedy",
            "A dispatcher's rule of thumb: the most urgent nearby request next. The baseline.",
        ),
        _built_in(
            "etspmd-bp",
            "etspmd.branch_price",
            "Branch-and-price for one truck that waits for its drones (Sobhanan et al.).",
            ("etspmd",),
            _ONE_TRUCK,
        ),
        _built_in(
            "etspmd-milp",
            "etspmd.milp",
            "The arc formulation of the same problem.",
            ("etspmd",),
            _ONE_TRUCK,
        ),
        _built_in(
            "etspmd-greedy",
            "etspmd.greedy",
            "The heuristic that those two start from, of our own design.",
            ("etspmd",),
            _ONE_TRUCK,
        ),
        _built_in(
            "ivrpd-milp",
            "ivrpd.milp",
            "A MILP for hybrid trucks, plain trucks and cargo drones "
            "(Kitjacharoenchai and Sittivijan).",
            ("ivrpd",),
            _FLEET,
        ),
        _built_in(
            "vrpd-bpc",
            "vrpd.branch_price_cut",
            "Branch-price-and-cut for trucks with a drone each, at least cost (Zhen et al.).",
            ("vrpd",),
            _LEAST_COST,
            VrpdOptions,
        ),
        _built_in(
            "vrpd-milp",
            "vrpd.milp",
            "The compact model of the same problem.",
            ("vrpd",),
            replace(_LEAST_COST, vehicles=2, loads=6),
        ),
        _built_in(
            "vrpd-greedy",
            "vrpd.greedy",
            "That paper's four-step heuristic, which the other two start from.",
            ("vrpd",),
            _LEAST_COST,
        ),
        _dtdc(
            "e",
            "matheuristic:heuristic_e",
            "A matheuristic for least delay, with drones that land on any truck (Zhao et al.).",
        ),
        _dtdc("h", "matheuristic:heuristic_h", "Its variant for many sites, without enumeration."),
        _dtdc("milp", "milp", "The two-index model of the same problem.", loads=6),
        _dtdc("ts", "baselines:tabu_search", "A tabu search for it, of our own design."),
        _dtdc(
            "vns", "baselines:neighbourhood_search", "A variable neighbourhood search, likewise."
        ),
        _dtdc("sa", "baselines:annealing", "Simulated annealing, likewise."),
        _built_in(
            "tdtlp-bc",
            "tdtlp.branch_cut",
            "Branch-and-cut for a truck whose drone drops at several sites (Boccia et al.).",
            ("tdtlp",),
            replace(_ONE_TANDEM, loads=5),
        ),
        _built_in(
            "tdtlp-matheuristic",
            "tdtlp.matheuristic",
            "That paper's MILP on the order of the shortest path, for many sites.",
            ("tdtlp",),
            _ONE_TANDEM,
        ),
        _built_in(
            "insertion",
            "insertion",
            "Cheapest insertion with repair, of our own design. `ivrpd-milp` starts from it.",
            ("ivrpd", "vrpd", "dtdc", "tdtlp"),
            _FLEET,
        ),
    )
}
_BUILT_IN = frozenset(_methods)


def register(method: Method) -> None:
    if method.name in _BUILT_IN:
        raise ValueError(f"{method.name!r} is a built-in method; choose another name")
    _methods[method.name] = method


def methods() -> dict[str, Method]:
    """The first that supports a model is its default."""
    return dict(_methods)
