"""`solve`: picks the method for one routing case, and runs it within the time limit."""

import os
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from optim.cases.formats import read_case
from optim.model.method import Announce, Budget, Method, Progress, Status
from optim.model.problem import Objective, Problem
from optim.registry import methods
from reliefsim._solve.attempts import Attempts
from reliefsim._solve.options import keywords_for
from reliefsim._solve.solution import Solution
from scenarios.cases.case_file import load_case
from scenarios.model.blocks import suggest
from scenarios.model.findings import refusal

Case = str | os.PathLike[str] | Mapping[str, Any]
SEARCH = "search"
LONGEST_LIMIT_S = 1e7
PROOF_SHARE = 0.5  # of the time limit: what the default gives to a proof, before it searches
FIRST_TRY = 0.03  # likewise, for a first try of each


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
    """Finds the best plan for one routing case that it can within a time limit.

    Args:
        case: The path of a case file, or the content of a JSON case as a dictionary.
        method: The name of a method. By default it tries for a proof if one is likely in half of
            the time limit, and otherwise uses `search`.
        model: The model under which to read a benchmark file that does not name its own.
        hover: Whether a drone that waits for its truck uses up its endurance, for such a file.
        time_limit: The seconds that it may take.
        seed: The seed of the method's random choices.
        options: The method's own switches, such as `{"capacity_cuts": False}` for `vrpd-bpc`.
        progress: A function to call with the best objective and the bound, when either improves.
            Each is None until it is known.

    Returns:
        The best plan that was found, and what was proved about it.

    Raises:
        ScenarioError: The case cannot be read, or the method, an option or the limit does not suit
            it.
    """
    task = Task.of(reader(case, model, hover), method, time_limit, options or {}, lambda _: None)
    return task.solve(Attempts(task.problem, seed, progress or Budget().progress))


def reader(case: Case, model: str | None, hover: bool) -> Callable[[], dict[str, Any]]:
    return lambda: load_case(case if isinstance(case, Mapping) else Path(case), model, hover)


@dataclass(frozen=True)
class Task:
    problem: Problem
    method: Method
    limit_s: float
    seconds: float  # what is left of it
    keywords: Mapping[str, Any]
    then: Method | None  # takes over if the first does not finish its proof
    announce: Announce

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
        method = _method_for(problem, name, PROOF_SHARE * time_limit, bool(options))
        keywords = keywords_for(method, options)
        method.prepare_for(problem.rules.model, announce)
        left_s = max(time_limit / 2, time_limit - (time.perf_counter() - started))
        then = None if name or options or method.name == SEARCH else methods()[SEARCH]
        return cls(problem, method, time_limit, left_s, keywords, then, announce)

    def solve(self, attempts: Attempts) -> Solution:
        if not self.then:
            return self._attempt(attempts, self.method, 1.0)
        # To serve every site is a proof in itself, and one that `search` finds far sooner.
        try_both = self.problem.objective is Objective.COVERAGE
        turns = [(self.method, FIRST_TRY), (self.then, 2 * FIRST_TRY)] * try_both + [
            (self.method, PROOF_SHARE)
        ]
        for method, until in turns:
            solution = self._attempt(attempts, method, until)
            if solution.status in (Status.OPTIMAL, Status.INFEASIBLE):
                return solution
        self._attempt(attempts, self.then, 1.0)
        names = self.method.name, self.then.name
        return attempts.best("{} did not finish its proof, so {} had the time left.".format(*names))

    def _attempt(self, attempts: Attempts, method: Method, until: float) -> Solution:
        """Runs until this share of the time is gone, but for a quarter of that at least."""
        if method is self.then:
            method.prepare_for(self.problem.rules.model, self.announce)
        end_s, whole_s = until * self.seconds, None if self.then else self.limit_s
        budget = Budget(seconds=max(end_s / 4, end_s - attempts.seconds), whole_s=whole_s)
        return attempts.make(method, budget, self.keywords)


def _method_for(problem: Problem, name: str | None, proof_s: float, has_options: bool) -> Method:
    known, model = methods(), problem.rules.model
    fitting = [m.name for m in known.values() if model in m.models and not m.obstacle(problem)]
    if name is None and has_options:
        name = next((each for each in fitting if known[each].options), None)
        if name is None:
            raise refusal("", f"a case of the {model} model has no options; leave them out")
    elif name is None:  # `exact` is listed after the papers' methods
        quick = (each for each in reversed(fitting) if known[each].is_quickest(problem, proof_s))
        name = next(quick, SEARCH)
    if name not in known:
        raise refusal("", f"there is no method {name!r}; {suggest(name, fitting)}")
    if name not in fitting:
        fault = f"cannot solve a case of the {model} model"
        if model in known[name].models:
            fault = known[name].obstacle(problem)
        raise refusal("", f"{name!r} {fault}; use one of {', '.join(fitting)}")
    return known[name]
