"""Methods that take turns on one case, and the best that they have found between them."""

import time
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from optim.model.method import Budget, Method, Progress, Result
from optim.model.plan import Plan
from optim.model.problem import Problem
from optim.toolkit.incumbent import Incumbent, unit_near
from optim.toolkit.legs import usual_cost
from reliefsim._solve.solution import Solution


class Attempts:
    def __init__(self, problem: Problem, seed: int, progress: Progress) -> None:
        self._problem, self._seed, self._started = problem, seed, time.perf_counter()
        unit = unit_near(usual_cost(problem))
        self._best = Incumbent(problem, Budget(progress=progress, found=self._credit), unit=unit)
        self._running = self._finder = ""

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    def make(self, method: Method, budget: Budget, keywords: Mapping[str, Any]) -> Solution:
        """The method's own answer, whatever the others have found."""
        self._running = method.name
        watched = replace(budget, progress=self._tighten, found=self._best.take_checked)
        result = method.solve(self._problem, watched, self._seed, None, **keywords)
        self._best.offer(result.plan)
        self._tighten(None, result.bound)
        return self._solution(method.name, result)

    def best(self, note: str) -> Solution:
        return self._solution(self._finder or self._running, self._best.result(note))

    def _solution(self, method: str, result: Result) -> Solution:
        return Solution(self._problem, method, result, self.seconds)

    def _credit(self, plan: Plan, objective: float) -> None:
        self._finder = self._running

    def _tighten(self, objective: float | None, bound: float | None) -> None:
        if bound is not None:
            self._best.tighten(bound / self._best.unit)
