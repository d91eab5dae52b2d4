"""One annealing chain for a `dtdc` case: from a problem to arrays, and back to a plan."""

import math
from functools import partial
from itertools import pairwise
from typing import Self

import numpy as np

from optim.model.plan import Plan
from optim.model.problem import Problem, Rejoin
from optim.search.chains import Chain
from optim.search.core.anneal import COMPLETE, Turn
from optim.search.dtdc import layout, loop
from optim.toolkit.arrays import NONE
from optim.toolkit.legs import slackened
from optim.toolkit.tandems import Hop, plan_across
from optim.toolkit.tours import neighbours

HOT, COLD = 1.2, 0.18  # in usual legs
QUENCH = 0.1  # the share of a round, at its end, in which the heat falls to nothing
# A broken rule is priced, in usual legs. The price rises while the chain breaks one.
LEAST_FAULT_PRICE, RISE, FALL = 1.5, 2.0, 0.8
ITERATIONS = 4000  # in a round, for each pair of sites
NEIGHBOURS = 24


class DtdcChain(Chain):
    def __init__(self, problem: Problem) -> None:
        self._state = _state_for(problem)
        super().__init__(problem, partial(loop.run, self._state), self._state.status, ITERATIONS)

    def restart(self, seed: int) -> None:
        """The trucks take the sites in turn, in the order in which they are due."""
        state, sites, trucks = self._state, len(self._problem.requests), len(self._problem.vehicles)
        visits = state.visits
        visits[:] = np.zeros(1, layout.VISIT)
        visits[["before", "after", "hosts", "launch", "landing", "truck"]] = NONE
        visits["node"][:sites] = 1 + np.argsort(state.nodes["due_s"][1:], kind="stable")
        state.nodes["visit"][visits["node"]] = range(len(visits))
        visits["truck"][sites:] = range(trucks)
        visits["aboard"][sites:] = len(self._problem.drones) // trucks
        for truck in range(trucks):
            for before, after in pairwise([sites + truck, *range(truck, sites, trucks)]):
                visits["after"][before], visits["before"][after] = after, before
        state.due[: min(sites, trucks)] = range(min(sites, trucks))
        state.status[["due", "faults", "iterations"]][0] = min(sites, trucks), 0, 0
        state.status[["late_s", "best_s"]][0] = 0.0, math.inf
        self._take(Turn(COMPLETE, seed))

    def _cool_to(self, progress: float) -> float:
        price, faults = self._state.rules["fault_price"], self._state.status["faults"][0]
        least = LEAST_FAULT_PRICE * self._usual
        price[:] = np.clip(price * (RISE if faults else FALL), least, 1e9 * least)
        temperature = self._usual * HOT * (COLD / HOT) ** progress
        return temperature * min(1.0, (1 - progress) / QUENCH)

    def follow(self, leader: Self) -> None:
        state, led = self._state, leader._state
        state.visits[:], state.nodes[:], state.visits["stamp"] = led.visits, led.nodes, 0
        state.status[["late_s", "faults"]] = led.status[["late_s", "faults"]]

    def plan(self) -> Plan:
        visits = self._state.best[["node", "after", "launch", "landing"]].tolist()
        nodes, routes = [visit[0] for visit in visits], list[list[int]]()
        for _, stop, _, _ in visits[len(self._problem.requests) :]:
            routes.append([])
            while stop != NONE:
                routes[-1].append(nodes[stop])
                stop = visits[stop][1]
        hops = [Hop(nodes[out], site, nodes[back]) for site, _, out, back in visits if out != NONE]
        return plan_across(self._problem, routes, hops)


def _state_for(problem: Problem) -> layout.State:
    sites, aircraft = len(problem.requests), problem.aircraft[0]
    nodes = np.zeros(sites + 1, layout.NODE)
    nodes[["due_s", "service_s"]][1:] = [(r.due_s, r.service_s) for r in problem.requests]
    rules = np.zeros(1, layout.RULES)
    rules["reach_s"] = min(slackened(aircraft.airframe.usable_s), 1e300) if problem.drones else -1
    rules["slots"] = problem.vehicles[0].slots
    rules["hand_over"] = Rejoin.OTHER_TRUCK in problem.rules.rejoin
    visits, best, saved = (np.zeros(sites + len(problem.vehicles), layout.VISIT) for _ in range(3))
    return layout.State(
        drive_s=np.array(problem.drive_s),
        flight_s=np.array(aircraft.flight_s),
        neighbours=np.ascontiguousarray(neighbours(problem, NEIGHBOURS + 1)[:, sites > 1 :]),
        nodes=nodes,
        visits=visits,
        best=best,
        saved=saved,
        edited=np.zeros(len(visits), np.int64),
        due=np.zeros(6 * sites + 100, np.int64),  # also bounds the steps in timing one move
        rules=rules,
        status=np.zeros(1, layout.STATUS),
    )
