"""One chain of the search over orders, from a problem to a plan."""

import math
from typing import Self

import numpy as np

from optim.exact.plans import plan_of_tours
from optim.model.plan import Plan
from optim.model.problem import Problem
from optim.papers.tdtlp.instance import Stage
from optim.search.core.anneal import COMPLETE, IMPROVE, Turn
from optim.search.core.layout import NONE
from optim.search.tspd import layout, loop
from optim.toolkit.legs import usual_leg

HOT, COLD = 0.6, 0.03  # in usual legs
ITERATIONS = 500  # in a round, for each pair of sites
NEIGHBOURS = 16
MOST_PIECES = 5


class Reordering:
    def __init__(self, problem: Problem) -> None:
        self._problem, self._state, self._usual_s = problem, _state_for(problem), usual_leg(problem)
        self.round_iterations = ITERATIONS * len(problem.requests) ** 2
        self.cost, self.work, self.iterations = math.inf, 0, 0

    def restart(self, seed: int) -> None:
        state, nodes = self._state, len(self._state.nodes)
        waiting, order = np.ones(nodes, bool), [0]
        for _ in range(nodes - 1):  # the nearest next, so that a short search has a fair start
            waiting[order[-1]] = False
            order.append(int(np.where(waiting, state.drive_s[order[-1]], np.inf).argmin()))
        state.order["node"][: nodes + 1] = *order, 0
        state.status[["end", "iterations", "best_s"]][0] = nodes, 0, math.inf
        self._take(Turn(COMPLETE, seed))

    def anneal(self, seed: int, work: int, iterations: int, progress: float) -> None:
        temperature = self._usual_s * HOT * (COLD / HOT) ** progress
        self._take(Turn(IMPROVE, seed, self.work + work, self.iterations + iterations, temperature))

    def _take(self, turn: Turn) -> None:
        self.cost = loop.run(self._state, turn)
        self.work, self.iterations = self._state.status[["work", "iterations"]][0].tolist()

    def follow(self, leader: Self) -> None:
        self._state.order[:] = leader._state.order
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
    # A missing arc is priced above any whole tour, so that every order has a time.
    times[~known] = 4 * nodes * times[known].max() + 1
    apart_s = times.min(axis=0) + np.diag(np.full(nodes, np.inf))
    nearest = np.argsort(apart_s, axis=1, kind="stable")[:, : min(NEIGHBOURS, nodes - 1)]
    order, window, best = (np.zeros(2 * nodes + 2, layout.LABEL) for _ in range(3))
    return layout.State(
        drive_s=times[0],
        flight_s=times[1],
        neighbours=np.ascontiguousarray(nearest),
        order=order,
        places=np.zeros(len(order), layout.PLACE),
        nodes=np.zeros(nodes, layout.NODE),
        pieces=np.zeros(MOST_PIECES, layout.PIECE),
        window=window,
        best=best,
        status=np.zeros(1, layout.STATUS),
    )
