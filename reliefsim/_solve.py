"""Solving one routing case."""

import os
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from optim.cases import read_case
from optim.method import Announce, Budget, Method, Progress
from optim.problem import Problem
from optim.registry import methods
from reliefsim._options import keywords_for
from reliefsim._solution import Solution
from scenarios.cases import load_case
from scenarios.findings import refusal
from scenarios.schema import suggest

Case = str | os.PathLike[str] | Mapping[str, Any]
LONGEST_LIMIT_S = 1e7
CHEAP = 0.5  # of the time limit: a proof that takes less comes before the model's own method


def solve(
    case: Case,
    *,
    method: str | None = None,
    model: str | None = None,
    hover: bool = False,
    time_limit: float = 60.0,
    seed: int = 1,
    options: Mapping[str, bool | str] | None = None,
    progress: Progress | None = None,
) -> Solution:
    """Solves a case file, or its content, within `time_limit` seconds.

    `progress(objective, bound)` is called whenever either improves.
    """
    task = Task.of(reader(case, model, hover), method, time_limit, options or {}, lambda _: None)
    return task.solve(seed, progress or Budget().progress)


def reader(case: Case, model: str | None, hover: bool) -> Callable[[], dict[str, Any]]:
    return lambda: load_case(case if isinstance(case, Mapping) else Path(case), model, hover)


@dataclass(frozen=True)
class Task:
    problem: Problem
    method: Method
    seconds: float
    keywords: Mapping[str, Any]

    @classmethod
    def of(
        cls,
        read: Callable[[], dict[str, Any]],
        name: str | None,
        time_limit: float,
        options: Mapping[str, object],
        announce: Announce,
    ) -> "Task":
        """Checks the input and loads the method, which takes up to half of the time limit."""
        started = time.perf_counter()
        if time_limit is None or not 0 < time_limit <= LONGEST_LIMIT_S:
            raise refusal("", f"the time limit cannot be {time_limit}; give seconds, such as 60")
        problem = read_case(read())
        # Options belong to a paper's method, so they ask for the model's own.
        method = _method_for(problem, name, 0.0 if options else CHEAP * time_limit)
        keywords = keywords_for(method, options)
        method.prepare(announce)
        left_s = max(time_limit / 2, time_limit - (time.perf_counter() - started))
        return cls(problem, method, left_s, keywords)

    def solve(self, seed: int, progress: Progress) -> Solution:
        started, budget = time.perf_counter(), Budget(seconds=self.seconds, progress=progress)
        result = self.method.solve(self.problem, budget, seed, None, **self.keywords)
        return Solution(self.problem, self.method.name, result, time.perf_counter() - started)


def _method_for(problem: Problem, name: str | None, cheap_s: float) -> Method:
    known, model = methods(), problem.rules.model
    fitting = [
        own.name for own in known.values() if model in own.models and not own.obstacle(problem)
    ]
    if name is None:
        quick = (own for own in fitting if known[own].is_quickest(problem, cheap_s))
        name = next(quick, fitting[0])
    if name not in known:
        raise refusal("", f"there is no method {name!r}; {suggest(name, fitting)}")
    if name not in fitting:
        fault = f"cannot solve a case of the {model} model"
        if model in known[name].models:
            fault = known[name].obstacle(problem)
        raise refusal("", f"{name!r} {fault}; use {' or '.join(fitting)}")
    return known[name]
