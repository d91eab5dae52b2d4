"""The state of one solve: its clock, its best plan and its bound."""

import math
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

from optim.evaluate.schedule import schedule
from optim.model.method import Budget, Result, Status
from optim.model.plan import Plan
from optim.model.problem import Objective, Problem

GAP = 5e-7  # relative; a bound this close to a plan proves it
LEAST_MARGIN, MOST_MARGIN = 1e-8, 1e-6  # in units
UNIMPROVED = "It stopped without improving on its starting heuristic's plan."


class OutOfBudget(Exception):
    """Ends a method from any depth. Its incumbent still holds a valid plan and bound."""


class SolverFailed(ArithmeticError):
    """OR-Tools gave up on a program. The plans found until then are still good."""


@dataclass(frozen=True)
class Replan(Budget):
    """For a re-plan in the simulator, which uses only the plan and claims no proof."""


@dataclass(frozen=True)
class Restart(Budget):
    """For a method that starts again, on a problem that is cut down by what it has found."""

    plan: Plan | None = None
    objective: float = math.inf


def rough_gap(value: float) -> float:
    """The least gain that a solver tells from none. It serves where no proof is at stake."""
    return 2e-6 * max(1.0, abs(value))


def unit_near(size: float) -> float:
    """A power of two, so that dividing by it loses nothing."""
    return 2.0 ** math.floor(math.log2(size)) if 0 < size < math.inf else 1.0


class Incumbent:
    """No plan gets in without passing `schedule`.

    Values are in the objective's own sense. They are counted in `unit`s, chosen so that they are
    neither tiny nor huge, since tolerances here and in the solvers are partly absolute.
    """

    def __init__(
        self, problem: Problem, budget: Budget, work: float = math.inf, unit: float = 1.0
    ) -> None:
        """`work` is the method's own count at an effort of 1."""
        self.problem, self.budget, self.unit = problem, budget, unit
        self.sign = -1 if problem.objective is Objective.COVERAGE else 1
        self.plan: Plan | None = None
        self.objective, self.bound = self.sign * math.inf, -self.sign * math.inf
        self._ends = time.perf_counter() + (math.inf if budget.seconds is None else budget.seconds)
        self.work_left = work * budget.effort if budget.seconds is None else math.inf
        self.is_strict = not isinstance(budget, Replan)
        self.offer(budget.plan if isinstance(budget, Restart) else None)

    @property
    def seconds_left(self) -> float:
        return self._ends - time.perf_counter()

    def reserve_s(self, share: float) -> float:
        """The time to leave to the rest, after a step that may take this share of what is left."""
        return 0.0 if self.budget.seconds is None else (1 - share) * self.seconds_left

    def spend(self, work: float = 0) -> None:
        self.work_left -= work
        if self.work_left < 0 or self.seconds_left <= 0:
            raise OutOfBudget

    def offer(self, plan: Plan | None) -> None:
        if plan is not None and not (timed := schedule(self.problem, plan)).violations:
            self.take_checked(plan, timed.objective)

    def take_checked(self, plan: Plan, objective: float) -> None:
        """For a plan that has passed `schedule`, with its objective from there."""
        least_gain = 1e-9 * (min(1.0, abs(self.objective)) if self.is_strict else 1.0)
        if self.sign * objective / self.unit < self.sign * self.objective - least_gain:
            self.plan, self.objective = plan, objective / self.unit
            self.budget.found(plan, objective)
            self._report()

    def finish(self, prove: Callable[[], None], details: Mapping[str, float] = {}) -> Result:
        """Runs the method proper after its starting heuristic, unless nothing is left to prove."""
        start = self.plan
        with suppress(OutOfBudget):
            if self.is_open:
                prove()
        result = self.result()
        unchanged = result.status is Status.FEASIBLE and self.plan is start
        return replace(result, note=UNIMPROVED * unchanged, details=dict(details))

    @property
    def is_open(self) -> bool:
        return self.leaves_room(self.bound)

    @property
    def cutoff(self) -> float:
        """The value that a plan must beat to be worth finding."""
        if self.plan is None:
            return self.objective
        return self.objective - self.sign * self.gap(self.objective)

    def gap(self, value: float) -> float:
        """How near to this value a bound must come to prove it."""
        return GAP * abs(value) if self.is_strict else rough_gap(value)

    @property
    def margin(self) -> float:
        """What is taken off a solver's bound for its absolute tolerances."""
        return self.is_strict * min(max(self.gap(self.objective) / 2, LEAST_MARGIN), MOST_MARGIN)

    def leaves_room(self, bound: float) -> bool:
        return self.sign * bound < self.sign * self.cutoff

    def tighten(self, bound: float) -> None:
        if self.sign * bound > self.sign * self.bound:
            self.bound = bound
            self._report()

    def tighten_to_ideal(self) -> None:
        """No plan costs less than nothing, or serves more than every site."""
        weight = sum(request.weight for request in self.problem.requests)
        self.tighten(weight / self.unit if self.sign < 0 else 0.0)

    def _report(self) -> None:
        bound = self.sign * min(self.sign * self.bound, self.sign * self.objective)
        self.budget.progress(self._real(self.objective), self._real(bound))

    def _real(self, value: float) -> float | None:
        return float(value * self.unit) if math.isfinite(value) else None

    def result(self, note: str = "") -> Result:
        if self.is_open:
            status = Status.FEASIBLE if self.plan else Status.UNKNOWN
            return Result(self.plan, status, self._real(self.bound), note)
        status = Status.OPTIMAL if self.plan else Status.INFEASIBLE
        return Result(self.plan, status, self._real(self.objective), note)
