"""One chain of ruin and recreate on a case, from a problem to a plan."""

from typing import Self

import numpy as np

from optim.model.plan import Plan
from optim.model.problem import Problem
from optim.search.cases import loop
from optim.search.cases.encoding import empty_solution, encode, read_plan, scratch_for
from optim.search.chains import Chain
from optim.search.core.anneal import COMPLETE, Turn

HEAT, COVERAGE_HEAT = (1.5, 0.05), (0.6, 0.12)  # a round's first and last, in usual costs
FADE = 0.02  # what is left of the guides by then
ITERATIONS = 30  # in a round, for each pair of sites


class CaseChain(Chain):
    def __init__(self, problem: Problem) -> None:
        self._data, self._strength = encode(problem), 1.0
        self._solutions = empty_solution(problem), empty_solution(problem), empty_solution(problem)
        scratch = scratch_for(self._data, self._solutions[0])

        def run(turn: Turn) -> float:
            return loop.run(self._data, self._solutions, scratch, turn)

        super().__init__(problem, run, scratch.status, ITERATIONS)

    def restart(self, seed: int) -> None:
        self._solutions = empty_solution(self._problem), *self._solutions[1:]
        self._status["iterations"] = 0
        self._guide(1.0)
        self._take(Turn(COMPLETE, seed))

    def _cool_to(self, progress: float) -> float:
        hot, cold = COVERAGE_HEAT if self._problem.rules.optional_requests else HEAT
        self._guide(FADE**progress)
        return self._usual * hot * (cold / hot) ** progress

    def _guide(self, strength: float) -> None:
        """The guides fade as the search cools, so that in the end only the objective counts."""
        change, self._strength = strength / self._strength, strength
        self._data.rules["busy_price"] *= change
        self._data.rules["away_price"] *= change
        self._solutions[1].routes["overhead"] *= change

    def follow(self, leader: Self) -> None:
        width = leader._solutions[1].routes["length"].max() + 1  # the rest is never touched
        for target, source in zip(self._solutions[1], leader._solutions[1], strict=True):
            used = np.s_[:, :width] if target.ndim == 2 else np.s_[:]
            target[used] = source[used]

    def plan(self) -> Plan:
        return read_plan(self._problem, self._solutions[0])
