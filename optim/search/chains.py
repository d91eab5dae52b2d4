"""Anneals two chains side by side, on a count of work that a time limit usually leaves room for."""

import math
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Self

import numpy as np

from optim.model.method import Budget, Result
from optim.model.plan import Plan
from optim.model.problem import Problem
from optim.search.core.anneal import IMPROVE, Turn
from optim.toolkit.arrays import Array
from optim.toolkit.incumbent import Incumbent, unit_near
from optim.toolkit.legs import usual_cost

CHAINS = 2
MOST_ROUNDS = 10  # each starts afresh; a small case gains nothing from more
MEETINGS = (0.4, 0.6, 0.8)  # the shares of a round at which the worse chain follows the better
WORK_A_SECOND = 45e6  # about half of what a core of the benchmark machine does
SECONDS_AN_EFFORT = 2.0
MOST_WORK_A_TURN = 2e6  # the clock is read between turns
STAGES = 40  # at least this many temperatures a round
LAG = 0.25  # of the time limit: how far behind the work may fall before the clock takes over
CLOCK_NOTE = "The clock cut the search short, so another run may give another plan."


class Chain(ABC):
    """One annealing chain: a solution, and the kernel that improves it turn by turn."""

    def __init__(
        self, problem: Problem, run: Callable[[Turn], float], status: Array, iterations: int
    ) -> None:
        """`run` counts its work in `status`. A round has `iterations` for each pair of sites."""
        self._problem, self._run, self._status = problem, run, status
        self._usual = usual_cost(problem)
        self.round_iterations = iterations * len(problem.requests) ** 2
        self.cost, self.work, self.iterations = math.inf, 0, 0  # all but the work in this round

    def anneal(self, seed: int, work: int, iterations: int, progress: float) -> None:
        """Until either count is reached, at the temperature for this share of a round."""
        temperature = self._cool_to(progress)
        self._take(Turn(IMPROVE, seed, self.work + work, self.iterations + iterations, temperature))

    def _take(self, turn: Turn) -> None:
        self.cost = self._run(turn)
        self.work, self.iterations = self._status[["work", "iterations"]][0].tolist()

    @abstractmethod
    def _cool_to(self, progress: float) -> float: ...  # gives the temperature

    @abstractmethod
    def restart(self, seed: int) -> None: ...

    @abstractmethod
    def follow(self, leader: Self) -> None: ...

    @abstractmethod
    def plan(self) -> Plan: ...


class WorkBudget:
    """The work that each chain may do, and how much of it is gone."""

    def __init__(self, budget: Budget) -> None:
        self._started, self._seconds = time.perf_counter(), budget.seconds or math.inf
        nominal_s = budget.whole_s or budget.seconds or SECONDS_AN_EFFORT * budget.effort
        self.work = WORK_A_SECOND * nominal_s
        self.cut_short = False

    def spent(self, work: int) -> float:
        clock = (time.perf_counter() - self._started) / self._seconds
        by_clock = self.work * (clock - LAG) / (0.97 - LAG)
        self.cut_short |= by_clock > work
        return max(work, by_clock)


class ParallelChains:
    """The chains meet only between turns, so the result does not depend on which is faster."""

    def __init__(self, chains: list[Chain], work_budget: WorkBudget, seed: int) -> None:
        self._chains, self._budget = chains, work_budget
        self._seeds = np.random.default_rng(seed % 2**63)

    def leaders(self) -> Iterator[Chain]:
        """The chain with the best solution, ten times a round."""
        with ThreadPoolExecutor(len(self._chains)) as self._threads:
            for done in range(MOST_ROUNDS):
                spent = self._spent()
                if done and self._budget.work - spent < spent / done / 10:
                    return
                self._on_each(lambda chain, seed: chain.restart(seed))
                yield from self._round()

    def _round(self) -> Iterator[Chain]:
        """Cools over its iterations or over all the work that is left, whichever ends first."""
        first, iterations = self._spent(), self._chains[0].round_iterations
        work = self._budget.work - first
        turn = round(min(MOST_WORK_A_TURN, work / STAGES)) + 1, iterations // STAGES + 1
        progress = 0.0 if work > 0 and iterations else 1.0
        while progress < 1:
            self._on_each(lambda chain, seed: chain.anneal(seed, *turn, progress))  # noqa: B023
            done = max(chain.iterations for chain in self._chains)
            before, progress = progress, max((self._spent() - first) / work, done / iterations)
            if any(before < meeting <= progress for meeting in MEETINGS):
                leader = self._leader()
                for chain in self._chains:
                    chain.follow(leader)
            if int(10 * before) < int(10 * progress) < 10:
                yield self._leader()
        yield self._leader()

    def _leader(self) -> Chain:
        return min(self._chains, key=lambda chain: chain.cost)

    def _spent(self) -> float:
        return self._budget.spent(max(chain.work for chain in self._chains))

    def _on_each(self, step: Callable[[Chain, int], None]) -> None:
        seeds = self._seeds.integers(2**31, size=len(self._chains)).tolist()
        list(self._threads.map(step, self._chains, seeds))


def search(problem: Problem, budget: Budget, seed: int, kind: Callable[[Problem], Chain]) -> Result:
    work_budget, best = WorkBudget(budget), math.inf
    incumbent = Incumbent(problem, budget, unit=unit_near(usual_cost(problem)))
    for leader in ParallelChains(
        [kind(problem) for _ in range(CHAINS)], work_budget, seed
    ).leaders():
        if leader.cost < best:
            best = leader.cost
            incumbent.offer(leader.plan())
        if best == 0 and incumbent.plan:  # nothing is late, lost or paid for
            incumbent.tighten_to_ideal()
            return incumbent.result()
    return incumbent.result(CLOCK_NOTE * work_budget.cut_short)
