"""Solving one routing case."""

import os
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from optim.cases import read_case
from optim.method import Announce, Budget, Method, Progress
from optim.problem import Problem
from optim.registry import methods
from reliefsim._solution import Solution
from scenarios.cases import checked_case, read_case_file
from scenarios.findings import refusal
from scenarios.schema import suggest

Case = str | os.PathLike[str] | Mapping[str, Any]
LONGEST_LIMIT_S = 1e7


def solve(
    case: Case,
    *,
    method: str | None = None,
    time_limit: float = 60.0,
    seed: int = 1,
    progress: Progress | None = None,
) -> Solution:
    """Solves a case file, or its content, within `time_limit` seconds.

    `progress(objective, bound)` is called whenever either improves.
    """
    problem, chosen = prepared(case, method, time_limit, lambda _: None)
    return solved(problem, chosen, time_limit, seed, progress or Budget().progress)


def solved(
    problem: Problem, method: Method, time_limit: float, seed: int, progress: Progress
) -> Solution:
    started = time.perf_counter()
    result = method.solve(problem, Budget(seconds=time_limit, progress=progress), seed, None)
    return Solution(problem, method.name, result, time.perf_counter() - started)


def prepared(
    case: Case, method: str | None, time_limit: float, announce: Announce
) -> tuple[Problem, Method]:
    """Checks the input and compiles what the method needs, which the time limit does not count."""
    if not 0 < time_limit <= LONGEST_LIMIT_S:
        raise refusal("", f"the time limit cannot be {time_limit:g}; give seconds, such as 60")
    given = (
        checked_case(case, "the case") if isinstance(case, Mapping) else read_case_file(Path(case))
    )
    model, known = given["model"], methods()
    fitting = [name for name, candidate in known.items() if model in candidate.models]
    name = fitting[0] if method is None else method
    if name not in known:
        raise refusal("", f"there is no method {name!r}; {suggest(name, fitting)}")
    if name not in fitting:
        raise refusal(
            "", f"{name!r} cannot solve a case of the {model} model; use {' or '.join(fitting)}"
        )
    known[name].prepare(announce)
    return read_case(given), known[name]
