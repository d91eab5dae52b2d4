"""What a planning method is."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum, auto

from optim.model.plan import Plan
from optim.model.problem import Problem


class Status(StrEnum):
    OPTIMAL = auto()  # proved
    FEASIBLE = auto()
    INFEASIBLE = auto()  # proved
    UNKNOWN = auto()


Progress = Callable[[float | None, float | None], None]  # the best objective so far, and the bound


@dataclass(frozen=True)
class Budget:
    """`effort` scales a method's own count of work, so that a run repeats exactly."""

    effort: float = 1.0
    seconds: float | None = None  # replaces that count
    progress: Progress = lambda objective, bound: None
    whole_s: float | None = None  # the limit that `seconds` is left of; the same in every run
    found: Callable[[Plan, float], None] = lambda plan, objective: None  # each better plan


@dataclass(frozen=True)
class Result:
    plan: Plan | None
    status: Status = Status.FEASIBLE
    bound: float | None = None
    note: str = ""  # where the plan came from, if not from the method proper
    details: Mapping[str, float] = field(default_factory=dict)  # the method's own figures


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
