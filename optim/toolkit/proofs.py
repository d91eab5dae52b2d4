"""Keeps a method's proof good to one part in a million, whatever the sizes of a case's numbers.

A solver's tolerances are shares of the largest numbers in its model. So once a plan is worth far
less than those, the method starts again, without the numbers that no better plan can use.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import wraps
from typing import Any

from optim.model.method import Budget, Result, Status
from optim.model.plan import Plan
from optim.model.problem import Objective, Problem
from optim.toolkit.incumbent import Incumbent, Replan, Restart, SolverFailed
from optim.toolkit.legs import longest_step
from optim.toolkit.reductions import FINEST, below_huge_arcs, compressed, cut_down

DRIFT = 16  # a proof counts if the largest figure behind it is at most this many objectives
DOUBT = 1e-6  # of that figure: what a smaller bound may be out by
DOUBTED = "The case's numbers are too far apart in size for a proof."
FAILED = "The solver failed on this case's numbers, so the proof is not finished."


class _Outgrown(Exception):
    """The best plan has become too small for the numbers in the model."""


def proving(solve: Callable[..., Result]) -> Callable[..., Result]:
    """For the `solve` of a method whose bounds come from a linear or an integer program."""

    @wraps(solve)
    def carefully(
        problem: Problem, budget: Budget, seed: int, warm_start: Plan | None, **options: object
    ) -> Result:
        if isinstance(budget, Replan):
            return solve(problem, budget, seed, warm_start, **options)
        best, last = Incumbent(problem, budget), Result(None)
        best.tighten_to_ideal()
        try:
            for attempt in _attempts(best):
                with suppress(_Outgrown):
                    last = attempt.run(solve, seed, warm_start, **options)
        except SolverFailed:
            return best.result(FAILED * best.is_open)
        doubted = last.status is Status.OPTIMAL and best.is_open
        return replace(best.result(DOUBTED if doubted else last.note), details=last.details)

    return carefully


def _attempts(best: Incumbent) -> Iterator["_Attempt"]:
    """Until one has run to its end on numbers that suit the best plan."""
    maximises, may_compress = best.sign < 0, True
    if not maximises and (guess := below_huge_arcs(best.problem)):
        yield _Attempt(best, cut_down(best.problem, guess), guess, is_trial=True)
    while best.is_open:
        most = best.bound if maximises else best.objective
        problem = cut_down(best.problem, most)
        relaxed = compressed(problem, most) if may_compress else None
        yield (attempt := _Attempt(best, relaxed or problem, most, is_trial=relaxed is not None))
        overweight = maximises and DRIFT / 2 * best.bound < attempt.size
        if best.seconds_left <= 0 or (attempt.ended and not (relaxed or overweight)):
            return
        may_compress &= not (relaxed and attempt.ended)


class _Attempt:
    """One run of the method. It passes on its plans, and as much of its bounds as is sure."""

    def __init__(self, best: Incumbent, problem: Problem, most: float, *, is_trial: bool) -> None:
        """`problem` has every plan up to `most`. A trial may fail, so it gets half the time."""
        self._best, self._problem, self._most, self._is_trial = best, problem, most, is_trial
        self.size, self.ended = min(_largest_figure(problem), most), False
        # A delay is a difference of times, so it can be tiny beside those that a plan uses.
        self._finest = FINEST * longest_step(problem) * (problem.objective is Objective.DELAY)

    def run(self, solve: Callable[..., Result], *arguments: Any, **options: object) -> Result:
        best = self._best
        seconds = best.budget.seconds and max(1e-9, best.seconds_left / (1 + self._is_trial))
        budget = replace(best.budget, seconds=seconds, progress=self._bound, found=self._take)
        if best.plan and best.sign > 0:
            budget = Restart(**vars(budget), plan=best.plan, objective=best.objective)
        result = solve(self._problem, budget, *arguments, **options)
        best.offer(result.plan)
        self._bound(None, math.inf if result.status is Status.INFEASIBLE else result.bound)
        self.ended = True
        return result

    def _take(self, plan: Plan, objective: float) -> None:
        best, is_first = self._best, self._best.plan is None
        best.offer(plan)
        if best.sign > 0 and (DRIFT * best.objective < self.size or (is_first and self._is_trial)):
            raise _Outgrown

    def _bound(self, objective: float | None, bound: float | None) -> None:
        if bound is not None and min(self._best.objective, self._most) >= self._finest:
            doubt = DOUBT * self.size if DRIFT * bound < self.size else 0.0
            self._best.tighten(min(bound - self._best.sign * doubt, self._most))


def _largest_figure(problem: Problem) -> float:
    """The most that any one leg, truck or site can add to the objective."""
    if problem.objective is Objective.COVERAGE:
        return max((request.weight for request in problem.requests), default=0.0)
    if problem.objective is not Objective.COST:
        return longest_step(problem)
    prices = problem.prices
    return max(prices.fixed, longest_step(problem) * max(prices.drive, prices.fly, prices.wait))
