"""The table of planning methods by name: the built-in ones, and those that users register."""

import math
from dataclasses import replace
from functools import partial
from importlib import import_module
from typing import Any

from optim.adapter import adapted
from optim.adapter.framing import Fit
from optim.cases.formats import DTDC, ETSPMD, IVRPD, TDTLP, VRPD
from optim.exact.limits import is_quickest, obstacle
from optim.model.method import Announce, Method, Result
from optim.model.problem import Objective, Problem
from optim.papers.vrpd.options import Options as VrpdOptions

_FITS = {  # how the simulator uses the methods of each model
    "etspmd": Fit(ETSPMD, Objective.COVERAGE, vehicles=1, loads=12, horizon_s=3600),
    "ivrpd": Fit(IVRPD, Objective.MAKESPAN, vehicles=3, loads=9, cargo_drones=True),
    "vrpd": Fit(VRPD, Objective.COST, vehicles=3, loads=9),
    "dtdc": Fit(DTDC, Objective.DELAY, vehicles=3, loads=9),
    "tdtlp": Fit(TDTLP, Objective.MAKESPAN, vehicles=1, loads=8, multi_drop=True),
}
_PROVED_IN_30_S = {"etspmd-bp": 25, "ivrpd-milp": 10, "vrpd-bpc": 20, "dtdc-e": 20}  # sites, mostly


def _built_in(
    name: str,
    module: str,
    summary: str,
    models: tuple[str, ...] = (),
    fit: Fit | None = None,
    options: type | None = None,
    warm_up: str = "",
) -> Method:
    """The module loads when it is used, since numba and OR-Tools each take a while to import.

    `module` may end in `:function`, in place of `solve`. `warm_up` is the one that has `prepare`.
    """
    module, _, function = module.partition(":")

    def solve(*arguments: Any, **keywords: Any) -> Result:
        loaded = getattr(import_module(f"optim.{module}"), function or "solve")
        return loaded(*arguments, **keywords)

    def prepare(announce: Announce) -> None:
        if load := getattr(import_module(f"optim.{warm_up or module}"), "prepare", None):
            load(announce)

    planner = adapted(solve, fit) if fit else solve
    method = Method(name, planner, summary, ("relief", *models), prepare, options)
    return replace(method, is_quickest=partial(_proves_in_time, name))


def _search() -> Method:
    summary = "The default, for any operation or case: searches over trucks and drones together."
    relief, cases = (
        _built_in("search", f"search.{name}", summary) for name in ("relief.planner", "solver")
    )

    def solve(problem: Problem, *arguments: Any) -> Result:
        return (relief if problem.rules.model == "relief" else cases).solve(problem, *arguments)

    def prepare_model(announce: Announce, model: str) -> None:
        import_module("optim.search.solver").prepare(announce, model)

    models = ("relief", "etspmd", "ivrpd", "vrpd", "dtdc", "tdtlp", "tspd")
    return replace(relief, solve=solve, models=models, prepare_model=prepare_model)


def _proves_in_time(name: str, problem: Problem, within_s: float) -> bool:
    """Each further site is taken to need half as long again."""
    further = len(problem.requests) - _PROVED_IN_30_S.get(name, -math.inf)
    return further <= math.log(within_s / 30, 1.5)


def _paper(name: str, module: str, summary: str, options: type | None = None, **fit: Any) -> Method:
    """The name starts with its model. `fit` holds what differs from that model's entry."""
    model = name.partition("-")[0]
    fitted, warm_up = replace(_FITS[model], **fit), "papers.dtdc.warm_up" * (model == "dtdc")
    return _built_in(name, f"papers.{model}.{module}", summary, (model,), fitted, options, warm_up)


_methods = {
    method.name: method
    for method in (
        _search(),
        _built_in(
            "greedy",
            "heuristics.greedy",
            "A baseline: a dispatcher's rule of thumb, the most urgent nearby request next.",
        ),
        _paper(
            "etspmd-bp",
            "branch_price",
            "For a truck that waits for its drones, with deadlines: branch-and-price (Sobhanan).",
        ),
        _paper(
            "etspmd-milp", "milp", "For checking etspmd-bp on a few sites: the arc formulation."
        ),
        _paper(
            "etspmd-greedy",
            "greedy",
            "For a quick plan in which trucks wait for their drones: a heuristic of our own.",
        ),
        _paper(
            "ivrpd-milp",
            "milp",
            "For a mix of trucks and cargo drones, finishing soonest: a MILP (Kitjacharoenchai).",
        ),
        _paper(
            "vrpd-bpc",
            "branch_price_cut",
            "For least cost, with a drone a truck: branch-price-and-cut (Zhen).",
            VrpdOptions,
        ),
        _paper(
            "vrpd-milp",
            "milp",
            "For checking vrpd-bpc on a few sites: the compact model.",
            vehicles=2,
            loads=6,
        ),
        _paper(
            "vrpd-greedy",
            "greedy",
            "For a quick plan at low cost, blind to urgency: Zhen's four-step heuristic.",
        ),
        _paper(
            "dtdc-e",
            "matheuristic:heuristic_e",
            "For least delay, with drones that land on any truck: a matheuristic (Zhao).",
        ),
        _paper(
            "dtdc-h",
            "matheuristic:heuristic_h",
            "As dtdc-e, for many sites: the variant without enumeration.",
        ),
        _paper(
            "dtdc-milp", "milp", "For checking dtdc-e on a few sites: the two-index model.", loads=6
        ),
        _paper(
            "dtdc-ts",
            "baselines:tabu_search",
            "For least delay on many sites: a tabu search of our own.",
        ),
        _paper(
            "dtdc-vns",
            "baselines:neighbourhood_search",
            "For least delay on many sites: a variable neighbourhood search of our own.",
        ),
        _paper(
            "dtdc-sa",
            "baselines:annealing",
            "For least delay on many sites: simulated annealing of our own.",
        ),
        _paper(
            "tdtlp-bc",
            "branch_cut",
            "For light parcels close together, several a flight: branch-and-cut (Boccia).",
            loads=5,
        ),
        _paper(
            "tdtlp-matheuristic",
            "matheuristic",
            "As tdtlp-bc, for many sites: Boccia's MILP on the order of the shortest path.",
        ),
        _built_in(
            "insertion",
            "heuristics.insertion",
            "For a quick plan under most of the papers' models: a heuristic of our own.",
            ("ivrpd", "vrpd", "dtdc", "tdtlp", "tspd"),
            _FITS["ivrpd"],
        ),
        replace(
            _built_in(
                "exact",
                "exact.solver",
                "For proving small routing cases, not for scenarios: dynamic programming.",
            ),
            models=("ivrpd", "vrpd", "tdtlp", "tspd"),
            obstacle=obstacle,
            is_quickest=is_quickest,
        ),
    )
}
_BUILT_IN = frozenset(_methods)


def is_built_in(name: str) -> bool:
    return name in _BUILT_IN


def register(method: Method) -> None:
    if method.name in _BUILT_IN:
        raise ValueError(f"{method.name!r} is a built-in method; choose another name")
    _methods[method.name] = method


def methods() -> dict[str, Method]:
    return dict(_methods)


def planners() -> dict[str, Method]:
    """Those that can drive the simulator."""
    return {name: method for name, method in _methods.items() if "relief" in method.models}
