"""The method `search` for a relief operation: runs ruin and recreate within a budget."""

import time

import numpy as np

from optim.model.method import Announce, Budget, Result
from optim.model.plan import Plan
from optim.model.problem import Objective, Problem, Request, Vehicle, VehicleKind
from optim.search.core.anneal import COMPLETE, IMPROVE, Turn
from optim.search.relief import loop
from optim.search.relief.encoding import empty_solution, encode, scratch_for
from optim.search.relief.plans import read_plan, write_plan
from optim.toolkit.jit import announce_compiling

# The budget at an effort of 1: a count of work, and for small problems one of iterations.
WORK = 4_000_000
ITERATIONS_A_REQUEST = 150
STAGES = 50  # at one temperature each
HOT_S, COLD_S = 100.0, 1.0  # in seconds of delay to a request of mean weight
MARGIN = 0.01  # the share of its delay and waiting that a new plan must save


class Search:
    def __init__(self, problem: Problem, seed: int) -> None:
        self.problem, self.data = problem, encode(problem)
        self.best = empty_solution(problem)
        self._solutions = self.best, empty_solution(problem), empty_solution(problem)
        self._scratch = scratch_for(self.data, self.best)
        self._seeds = np.random.default_rng(seed % 2**63)

    def complete(self) -> float:
        return self._run(COMPLETE, 0, 0, 0.0)

    def improve(self, effort: float, progress: float) -> float:
        """Spends this much more effort, at the temperature for this share of the whole search."""
        status = self._scratch.status[0]
        iterations = ITERATIONS_A_REQUEST * len(self.problem.requests)
        temperature = HOT_S * (COLD_S / HOT_S) ** progress * self.data.rules["mean_weight"][0]
        work = status["work"] + effort * WORK
        return self._run(IMPROVE, work, status["iterations"] + effort * iterations, temperature)

    def _run(self, task: int, work: float, iterations: float, temperature: float) -> float:
        seed, counts = int(self._seeds.integers(2**31)), (round(work), int(np.ceil(iterations)))
        turn = Turn(task, seed, *counts, float(temperature))
        return loop.run(self.data, self._solutions, self._scratch, turn)


def solve(problem: Problem, budget: Budget, seed: int, warm_start: Plan | None) -> Result:
    if problem.objective is not Objective.RELIEF or problem.rules.model != "relief":
        raise ValueError("`search` plans relief operations only")
    if not problem.vehicles:
        return Result(Plan())
    started = time.perf_counter()
    search = Search(problem, seed)
    write_plan(problem, warm_start, search.best)
    first_cost = search.complete()
    first = read_plan(problem, search.best)
    if not problem.requests:
        return Result(first)
    routes = search.best.routes
    margin = MARGIN * (routes["cost"] + routes["overhead"]).sum() if warm_start else 0.0

    if budget.seconds is None:
        for stage in range(STAGES):
            search.improve(budget.effort / STAGES, stage / STAGES)
    else:
        while (spent_s := time.perf_counter() - started) < budget.seconds:
            search.improve(1 / STAGES, spent_s / budget.seconds)
    if search.complete() >= first_cost - margin:
        return Result(first)
    return Result(read_plan(problem, search.best))


def prepare(announce: Announce) -> None:
    announce_compiling(loop.run, announce, "the planner", "about a minute")
    truck = Vehicle("truck", VehicleKind.TRUCK, 0)
    solve(Problem(np.zeros((1, 1)), (Request("site", None, 0),), (truck,)), Budget(), 0, None)
