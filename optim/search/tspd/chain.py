"""One annealing chain for a `tspd` case: from a problem to arrays, and back to a plan."""

import math
from functools import partial
from typing import Self

import numpy as np

from optim.exact.plans import plan_of_tours
from optim.model.plan import Plan
from optim.model.problem import Problem
from optim.search.chains import Chain
from optim.search.core.anneal import COMPLETE, Turn
from optim.search.tspd import layout, loop
from optim.toolkit.arrays import NONE
from optim.toolkit.tandems import Stage
from optim.toolkit.tours import nearest_first

HOT, COLD = 0.6, 0.03  # in usual legs
ITERATIONS = 500  # in a round, for each pair of sites
NEIGHBOURS = 16
MOST_PIECES = 5


class TspdChain(Chain):
    def __init__(self, problem: Problem) -> None:
        self._state = _state_for(problem)
        super().__init__(problem, partial(loop.run, self._state), self._state.status, ITERATIONS)

    def restart(self, seed: int) -> None:
        state, nodes = self._state, len(self._state.nodes)
        closed = [*range(nodes), 0]  # nearest first, so that a short search has a fair start
        state.tour["node"][: nodes + 1] = *nearest_first(state.drive_s[closed][:, closed])[:-1], 0
        state.status[["end", "iterations", "best_s"]][0] = nodes, 0, math.inf
        self._take(Turn(COMPLETE, seed))

    def _cool_to(self, progress: float) -> float:
        return self._usual * HOT * (COLD / HOT) ** progress

    def follow(self, leader: Self) -> None:
        self._state.tour[:] = leader._state.tour
        self._state.status["end"] = leader._state.status["end"]
        self._take(Turn(COMPLETE, 0))

    def plan(self) -> Plan:
        labels, end = self._state.best, int(self._state.status["best_end"][0])
        nodes, stages = labels["node"].tolist(), list[Stage]()
        while end:
            start, flown = labels[["start", "flown"]][end].tolist()
            stops = tuple(nodes[at] for at in range(start, end + 1) if at != flown)
            stages.append(Stage(stops, () if flown == NONE else (nodes[flown],)))
            end = start
        return plan_of_tours(self._problem, {0: tuple(reversed(stages))})


def _state_for(problem: Problem) -> layout.State:
    times = np.array([problem.drive_s, problem.aircraft[0].flight_s])
    times[:, np.eye(nodes := len(problem.drive_s), dtype=bool)] = 0.0
    known = times < np.inf
    # A missing arc is priced above any whole tour, so that every tour has a time.
    times[~known] = 4 * nodes * times[known].max() + 1
    apart_s = times.min(axis=0) + np.diag(np.full(nodes, np.inf))
    nearest = np.argsort(apart_s, axis=1, kind="stable")[:, : min(NEIGHBOURS, nodes - 1)]
    tour, window, best = (np.zeros(2 * nodes + 2, layout.LABEL) for _ in range(3))
    return layout.State(
        drive_s=times[0],
        flight_s=times[1],
        neighbours=np.ascontiguousarray(nearest),
        tour=tour,
        places=np.zeros(len(tour), layout.PLACE),
        nodes=np.zeros(nodes, layout.NODE),
        pieces=np.zeros(MOST_PIECES, layout.PIECE),
        window=window,
        best=best,
        status=np.zeros(1, layout.STATUS),
    )
