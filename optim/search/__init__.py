"""An anytime ruin-and-recreate search, compiled with numba, which loads only when it is used."""

from optim.method import Announce, Budget, Result
from optim.plan import Plan
from optim.problem import Problem


def solve(problem: Problem, budget: Budget, seed: int, warm_start: Plan | None) -> Result:
    from optim.search import planner

    return planner.solve(problem, budget, seed, warm_start)


def prepare(announce: Announce) -> None:
    from optim.search import planner

    planner.prepare(announce)
