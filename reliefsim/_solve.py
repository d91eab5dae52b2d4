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
        given = read()
        method = _method_for(given["model"], name)
        keywords = keywords_for(method, options)
        method.prepare(announce)
        left_s = max(time_limit / 2, time_limit - (time.perf_counter() - started))
        return cls(read_case(given), method, left_s, keywords)

    def solve(self, seed: int, progress: Progress) -> Solution:
        started, budget = time.perf_counter(), Budget(seconds=self.seconds, progress=progress)
        result = self.method.solve(self.problem, budget, seed, None, **self.keywords)
        return Solution(self.problem, self.method.name, result, time.perf_counter() - started)


def _method_for(model: str, name: str | None) -> Method:
    known = methods()
    fitting = [candidate.name for candidate in known.values() if model in candidate.models]
    name = fitting[0] if name is None else name
    if name not in known:
        raise refusal("", f"there is no method {name!r}; {suggest(name, fitting)}")
    if name not in fitting:
        cure = f"use {' or '.join(fitting)}"
        raise refusal("", f"{name!r} cannot solve a case of the {model} model; {cure}")
    return known[name]
