"""What a planning method is: the budget that it takes, and the result that it gives."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum, auto

from optim.model.plan import Plan
from optim.model.problem import Problem


class Status(StrEnum):
    """What a method knows about its answer.

    `OPTIMAL` means that it has proved its plan the best, and `INFEASIBLE` that it has proved that
    no plan exists. `FEASIBLE` is a plan without a proof, and `UNKNOWN` is neither.
    """

    OPTIMAL = auto()
    FEASIBLE = auto()
    INFEASIBLE = auto()
    UNKNOWN = auto()


Progress = Callable[[float | None, float | None], None]  # the best objective so far, and the bound


@dataclass(frozen=True)
class Budget:
    """How much a method may work, and whom it tells of its progress.

    Attributes:
        effort: A factor on the method's own count of work, so that a run repeats exactly.
        seconds: A limit in seconds on the clock, which replaces that count, or None.
        progress: A function to call with the best objective and the bound, when either improves.
        whole_s: The whole limit that `seconds` is left of, which is the same in every run.
        found: A function to call with each better plan and its objective.
    """

    effort: float = 1.0
    seconds: float | None = None
    progress: Progress = lambda objective, bound: None
    whole_s: float | None = None
    found: Callable[[Plan, float], None] = lambda plan, objective: None


@dataclass(frozen=True)
class Result:
    """A method's answer.

    Attributes:
        plan: The best plan that it found, or None.
        status: What it has proved.
        bound: A value of the objective that no plan can beat, or None.
        note: A sentence on where the plan came from, if not from the method proper.
        details: The method's own figures, such as how many cuts it added.
    """

    plan: Plan | None
    status: Status = Status.FEASIBLE
    bound: float | None = None
    note: str = ""
    details: Mapping[str, float] = field(default_factory=dict)


Solve = Callable[[Problem, Budget, int, Plan | None], Result]
Announce = Callable[[str], None]


@dataclass(frozen=True)
class Method:
    name: str
    solve: Solve  # (problem, budget, seed, warm start)
    summary: str = ""
    models: tuple[str, ...] = ("relief",)  # the sets of rules that it supports
    prepare: Callable[[Announce], None] = lambda _: None  # slow set-up, kept out of the timings
    options: type | None = None  # a dataclass of switches, which `solve` takes as `options=`
    obstacle: Callable[[Problem], str] = lambda _: ""  # why it cannot take a case, after its name
    # It expects to prove a case within these seconds, and sooner than another method would.
    is_quickest: Callable[[Problem, float], bool] = lambda problem, seconds: False
    prepare_model: Callable[[Announce, str], None] | None = None  # if cases need another set-up

    def prepare_for(self, model: str, announce: Announce) -> None:
        if self.prepare_model and model != "relief":
            self.prepare_model(announce, model)
        else:
            self.prepare(announce)
