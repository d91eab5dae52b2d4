"""The method `search` for a relief operation: runs ruin and recreate within a budget."""

import math
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import repeat

import numpy as np

from optim.model.method import Announce, Budget, Result
from optim.model.plan import Plan
from optim.model.problem import Objective, Problem, Request, Vehicle, VehicleKind
from optim.search.core.anneal import COMPLETE, IMPROVE, Turn
from optim.search.core.layout import Solution
from optim.search.relief import loop
from optim.search.relief.encoding import empty_solution, encode, mean_weight, scratch_for
from optim.search.relief.layout import Data
from optim.search.relief.plans import read_plan, write_plan
from optim.toolkit.jit import announce_compiling

# The budget of each chain at an effort of 1: a count of work, and for small problems of iterations.
WORK = 3_000_000
ITERATIONS_A_REQUEST = 100
CHAINS, ROUNDS, STAGES = 2, 3, 5  # they meet after each round; a stage has one temperature
HOT_S, COLD_S = 500.0, 10.0  # in seconds of delay to a call of mean weight
MARGIN = 0.01  # the share of its delay and waiting that a new plan must save
_BY_POSITION = {"tokens", "gaps", "ready_s", "at_hand_kg"}  # mostly unused, and slow to copy whole


class Search:
    """One annealing chain."""

    def __init__(self, problem: Problem, seed: int, data: Data | None = None) -> None:
        self.problem, self.data = problem, data or encode(problem)
        self.best, self.cost = empty_solution(problem), math.inf
        self._solutions = self.best, empty_solution(problem), empty_solution(problem)
        self._scratch = scratch_for(self.data, self.best)
        self._weight = mean_weight(problem)
        self._seeds = np.random.default_rng(seed % 2**63)

    def complete(self) -> float:
        return self._run(COMPLETE, 0, 0, 0.0)

    def improve(self, effort: float, progress: float) -> float:
        """Spends this much more effort, at the temperature for this share of the whole search."""
        status = self._scratch.status[0]
        iterations = ITERATIONS_A_REQUEST * len(self.problem.requests)
        temperature = HOT_S * (COLD_S / HOT_S) ** progress * self._weight
        work = status["work"] + effort * WORK
        return self._run(IMPROVE, work, status["iterations"] + effort * iterations, temperature)

    def follow(self, leader: "Search") -> None:
        """Goes on from the best solution that the leader has found."""
        used = leader.best.routes["length"].max() + 1
        for solution in self._solutions[:2]:
            for name, mine, theirs in zip(Solution._fields, solution, leader.best, strict=True):
                part = np.s_[:, :used] if name in _BY_POSITION else np.s_[:]
                mine[part] = theirs[part]
        self.cost = leader.cost

    def _run(self, task: int, work: float, iterations: float, temperature: float) -> float:
        seed, counts = int(self._seeds.integers(2**31)), (round(work), int(np.ceil(iterations)))
        turn = Turn(task, seed, *counts, float(temperature))
        self.cost = loop.run(self.data, self._solutions, self._scratch, turn)
        return self.cost


def solve(problem: Problem, budget: Budget, seed: int, warm_start: Plan | None) -> Result:
    if problem.objective is not Objective.RELIEF or problem.rules.model != "relief":
        raise ValueError("`search` plans relief operations only")
    if not problem.vehicles:
        return Result(Plan())
    started, leader = time.perf_counter(), Search(problem, seed)
    write_plan(problem, warm_start, leader.best)
    first_cost = leader.complete()
    first = read_plan(problem, leader.best)
    if not problem.requests:
        return Result(first)
    routes = leader.best.routes
    margin = MARGIN * (routes["cost"] + routes["overhead"]).sum() if warm_start else 0.0

    def anneal(chain: Search, done: int) -> None:
        for stage in range(done * STAGES, (done + 1) * STAGES) if budget.seconds is None else ():
            chain.improve(budget.effort / (ROUNDS * STAGES), stage / (ROUNDS * STAGES - 1))
        while (spent_s := time.perf_counter() - started) < (done + 1) / ROUNDS * seconds:
            chain.improve(0.02, spent_s / seconds)

    seconds = budget.seconds or 0.0
    chains = [leader, *(Search(problem, seed + n, leader.data) for n in range(1, CHAINS))]
    # They meet only between rounds, so the plan does not depend on which thread is faster.
    with ThreadPoolExecutor(CHAINS) as threads:
        for done in range(ROUNDS):
            for chain in chains:
                if chain is not leader:
                    chain.follow(leader)
            list(threads.map(anneal, chains, repeat(done)))
            leader = min(chains, key=lambda chain: chain.cost)
    if leader.complete() >= first_cost - margin:
        return Result(first)
    return Result(read_plan(problem, leader.best))


def prepare(announce: Announce) -> None:
    announce_compiling(loop.run, announce, "the planner", "about 15 s")
    truck = Vehicle("truck", VehicleKind.TRUCK, 0)
    solve(Problem(np.zeros((1, 1)), (Request("site", None, 0),), (truck,)), Budget(), 0, None)
