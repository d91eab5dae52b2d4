"""One chain of ruin and recreate on a case, from a problem to a plan."""

import math
from typing import Self

import numpy as np

from optim.model.plan import Plan
from optim.model.problem import Problem
from optim.search.cases import loop
from optim.search.cases.encoding import empty_solution, encode, read_plan, scratch_for
from optim.search.core.anneal import COMPLETE, IMPROVE, Turn
from optim.toolkit.legs import usual_cost

HEAT, COVERAGE_HEAT = (1.5, 0.05), (0.6, 0.12)  # a round's first and last, in usual costs
FADE = 0.02  # what is left of the guides by then
ITERATIONS = 30  # in a round, for each pair of sites


class RuinAndRecreate:
    def __init__(self, problem: Problem) -> None:
        self._problem, self._data, self._usual = problem, encode(problem), usual_cost(problem)
        self.round_iterations = ITERATIONS * len(problem.requests) ** 2
        self._solutions = empty_solution(problem), empty_solution(problem), empty_solution(problem)
        self._scratch = scratch_for(self._data, self._solutions[0])
        self._strength = 1.0
        self.cost, self.work, self.iterations = math.inf, 0, 0

    def restart(self, seed: int) -> None:
        self._solutions = empty_solution(self._problem), *self._solutions[1:]
        self._scratch.status["iterations"] = 0
        self._guide(1.0)
        self._take(Turn(COMPLETE, seed))

    def anneal(self, seed: int, work: int, iterations: int, progress: float) -> None:
        hot, cold = COVERAGE_HEAT if self._problem.rules.optional_requests else HEAT
        temperature = self._usual * hot * (cold / hot) ** progress
        self._guide(FADE**progress)
        self._take(Turn(IMPROVE, seed, self.work + work, self.iterations + iterations, temperature))

    def _guide(self, strength: float) -> None:
        """The guides fade as the search cools, so that in the end only the objective counts."""
        change, self._strength = strength / self._strength, strength
        self._data.rules["busy_price"] *= change
        self._data.rules["away_price"] *= change
        self._solutions[1].routes["overhead"] *= change

    def _take(self, turn: Turn) -> None:
        self.cost = loop.run(self._data, self._solutions, self._scratch, turn)
        self.work, self.iterations = self._scratch.status[["work", "iterations"]][0].tolist()

    def follow(self, leader: Self) -> None:
        width = leader._solutions[1].routes["length"].max() + 1  # the rest is never touched
        for own, led in zip(self._solutions[1], leader._solutions[1], strict=True):
            used = np.s_[:, :width] if own.ndim == 2 else np.s_[:]
            own[used] = led[used]

    def plan(self) -> Plan:
        return read_plan(self._problem, self._solutions[0])
