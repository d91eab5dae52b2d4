"""One chain of small moves, from a problem to a plan."""

import math
from itertools import pairwise
from typing import Self

import numpy as np

from optim.model.plan import Plan, Route, Sortie, StopRef
from optim.model.problem import Problem, Rejoin
from optim.search.core.anneal import COMPLETE, IMPROVE, Turn
from optim.search.core.layout import NONE
from optim.search.dtdc import layout, loop
from optim.search.relief.encoding import neighbours
from optim.toolkit.legs import parcel_for, route_through, slackened, usual_leg

HOT, COLD = 1.2, 0.18  # in usual legs
QUENCH = 0.1  # the share of a round, at its end, in which the heat falls to nothing
# A broken rule is priced, in usual legs. The price rises while the chain breaks one.
LEAST_FAULT_PRICE, RISE, FALL = 1.5, 2.0, 0.8
ITERATIONS = 4000  # in a round, for each pair of sites
NEIGHBOURS = 24


class Relaying:
    def __init__(self, problem: Problem) -> None:
        self._problem, self._state, self._usual_s = problem, _state_for(problem), usual_leg(problem)
        self.round_iterations = ITERATIONS * len(problem.requests) ** 2
        self.cost, self.work, self.iterations = math.inf, 0, 0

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

    def anneal(self, seed: int, work: int, iterations: int, progress: float) -> None:
        price, faults = self._state.rules["fault_price"], self._state.status["faults"][0]
        least = LEAST_FAULT_PRICE * self._usual_s
        price[:] = np.clip(price * (RISE if faults else FALL), least, 1e9 * least)
        temperature = self._usual_s * HOT * (COLD / HOT) ** progress
        temperature *= min(1.0, (1 - progress) / QUENCH)
        self._take(Turn(IMPROVE, seed, self.work + work, self.iterations + iterations, temperature))

    def _take(self, turn: Turn) -> None:
        self.cost = loop.run(self._state, turn)
        self.work, self.iterations = self._state.status[["work", "iterations"]][0].tolist()

    def follow(self, leader: Self) -> None:
        own, led = self._state, leader._state
        own.visits[:], own.nodes[:], own.visits["stamp"] = led.visits, led.nodes, 0
        own.status[["late_s", "faults"]] = led.status[["late_s", "faults"]]

    def plan(self) -> Plan:
        problem, sites = self._problem, len(self._problem.requests)
        visits = self._state.best[["node", "after", "launch", "landing"]].tolist()
        routes, where = list[Route](), dict[int, StopRef]()
        for truck, (_, stop, _, _) in enumerate(visits[sites:]):
            places = []
            while stop != NONE:
                places.append(visits[stop][0])
                where[stop], stop = StopRef(len(routes), len(places)), visits[stop][1]
            routes += [route_through(problem, truck, places)] if places else []
        sorties = [
            Sortie(where[launch], (parcel_for(problem, node),), where[landing])
            for node, _, launch, landing in visits
            if launch != NONE
        ]
        return Plan(tuple(routes), tuple(sorted(sorties, key=lambda sortie: sortie.launch or ())))


def _state_for(problem: Problem) -> layout.State:
    sites, aircraft = len(problem.requests), problem.aircraft[0]
    nodes = np.zeros(sites + 1, layout.NODE)
    nodes[["due_s", "service_s"]][1:] = [(own.due_s, own.service_s) for own in problem.requests]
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
