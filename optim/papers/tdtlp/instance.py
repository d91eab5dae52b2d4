"""A `tdtlp` problem as arrays. Place 0 is the start, `i` is request `i - 1`, the last the end."""

import math
from itertools import pairwise

from optim.model.method import Budget
from optim.model.plan import Plan, Sortie, StopRef
from optim.model.problem import Problem
from optim.toolkit.incumbent import Incumbent, unit_near
from optim.toolkit.legs import (
    between_sites,
    legs_of,
    parcel_for,
    route_through,
    slackened,
    typical_leg,
)
from optim.toolkit.tandems import Tour

LEG = 32.0  # times are scaled so that a leg takes about this, whatever their unit


class Instance:
    def __init__(self, problem: Problem, budget: Budget, work: float = math.inf) -> None:
        unit, rules = unit_near(typical_leg(problem) / LEG), problem.rules
        self.incumbent = Incumbent(problem, budget, work, unit)
        legs = legs_of(problem, 0).in_units(unit)
        self.move, self.out, self.back = legs.with_the_end()
        self.hop = between_sites(problem, 0) / unit
        self.end = len(self.move) - 1
        self.sites = range(1, self.end)
        self.optional = {place for place in self.sites if problem.requests[place - 1].waypoint}
        self.kg = [0.0, *(request.kg for request in problem.requests)]
        self.start = problem.vehicles[0].start_s / unit
        self.hover = rules.hover
        self._launch, self._recover = rules.launch_s / unit, rules.recover_s / unit
        self.reach = min(legs.endurance, 1e300) - self._recover
        self.most_visits, self.payload_kg = len(self.sites), math.inf
        if legs.drones:
            aircraft = problem.aircraft[problem.drones[legs.drones[0]].aircraft]
            self.most_visits = aircraft.max_visits or len(self.sites)
            self.payload_kg = slackened(aircraft.airframe.payload_kg)

    def handling(self, launch: int) -> float:
        """A launch at the start is prepared beforehand."""
        return self._recover + (self._launch if launch else 0.0)

    def duration(self, tour: Tour) -> float:
        """Of stages that keep the rules."""
        duration = 0.0
        for stops, flown in tour:
            driven = sum(self.move[leg] for leg in pairwise(stops))
            if flown:
                flight = self.out[stops[0], flown[0]] + self.back[flown[-1], stops[-1]]
                flight += sum(self.hop[leg] for leg in pairwise(flown))
                driven = max(driven, flight) + self.handling(stops[0])
            duration += driven
        return float(duration)

    def plan(self, tour: Tour) -> Plan:
        problem, stops = self.incumbent.problem, [0]
        sorties = []
        for stage in tour:
            launch = StopRef(0, len(stops) - 1)
            stops += stage.stops[1:]
            if parcels := tuple(parcel_for(problem, site) for site in stage.flown):
                sorties.append(Sortie(launch, parcels, StopRef(0, len(stops) - 1)))
        return Plan((route_through(problem, 0, stops[1:-1]),), tuple(sorties))

    def offer(self, tour: Tour | None) -> None:
        if tour is not None:
            self.incumbent.offer(self.plan(tour))
