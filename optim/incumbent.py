"""The state of one solve: its clock, its best plan and its bound."""

import math
import time

from optim.method import Budget, Result, Status
from optim.plan import Plan
from optim.problem import Objective, Problem
from optim.schedule import schedule

GAP = 2e-6  # relative; a bound this close to a plan proves it


class OutOfBudget(Exception):
    """Ends a method from any depth. Its incumbent still holds a valid plan and bound."""


class Incumbent:
    """Values are in the objective's own sense. No plan gets in without passing `schedule`."""

    def __init__(self, problem: Problem, budget: Budget, work: float = math.inf) -> None:
        """`work` is the method's own count at an effort of 1."""
        self.problem, self.budget = problem, budget
        self.sign = -1 if problem.objective is Objective.COVERAGE else 1
        self.plan: Plan | None = None
        self.objective, self.bound = self.sign * math.inf, -self.sign * math.inf
        self._start: Plan | None = None
        self._ends = time.perf_counter() + (math.inf if budget.seconds is None else budget.seconds)
        self.work_left = work * budget.effort if budget.seconds is None else math.inf

    @property
    def seconds_left(self) -> float:
        return self._ends - time.perf_counter()

    def spend(self, work: float = 0) -> None:
        self.work_left -= work
        if self.work_left < 0 or self.seconds_left <= 0:
            raise OutOfBudget

    def offer(self, plan: Plan | None) -> None:
        if plan is None or (timed := schedule(self.problem, plan)).violations:
            return
        if self.sign * timed.objective < self.sign * self.objective - 1e-9:
            self.plan, self.objective = plan, timed.objective
            self._report()

    def start_from(self, plan: Plan | None) -> None:
        self.offer(plan)
        self._start = self.plan

    @property
    def cutoff(self) -> float:
        """The value that a plan must beat to be worth finding."""
        if self.plan is None:
            return self.objective
        return self.objective - self.sign * GAP * max(1.0, abs(self.objective))

    def leaves_room(self, bound: float) -> bool:
        return self.sign * bound < self.sign * self.cutoff

    def tighten(self, bound: float) -> None:
        if self.sign * bound > self.sign * self.bound:
            self.bound = bound
            self._report()

    def _report(self) -> None:
        bound = self.sign * min(self.sign * self.bound, self.sign * self.objective)
        self.budget.progress(*(x if math.isfinite(x) else None for x in (self.objective, bound)))

    def result(self) -> Result:
        proved = not self.leaves_room(self.bound)
        bound = self.bound if math.isfinite(self.bound) else None
        if self.plan is None:
            return Result(None, Status.INFEASIBLE if proved else Status.UNKNOWN, bound)
        if proved:
            return Result(self.plan, Status.OPTIMAL, self.objective)
        unchanged = self.plan is self._start
        note = (
            "It reached its limit without improving on its starting heuristic's plan." * unchanged
        )
        return Result(self.plan, Status.FEASIBLE, bound, note)
