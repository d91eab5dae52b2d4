"""How long a vehicle takes from its depot to a place and back, if it goes nowhere else."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from geo.air.airspace import Airspace
from geo.frame import Floats, great_circle_m
from geo.network.classes import Driving
from geo.routing.conditions import RoadConditions
from geo.routing.disruptions import Disruption
from geo.routing.reach import Reach, depot_gate
from geo.routing.router import Router
from scenarios.model.aircraft import Aircraft
from scenarios.model.scenario import Scenario
from scenarios.model.schema import Depot, FleetLine, Request
from scenarios.model.sites import Site

Needy = Request | Site
_AT_ONCE = 100  # places in one table of travel times, which is square


class RoundTrips:
    """In seconds, with the loading and the handing over. With no way, they are infinite."""

    def __init__(self, scenario: Scenario, closures: Iterable[Disruption] = ()) -> None:
        self._scenario, self._closures = scenario, list(closures)
        self._routers: dict[Driving, Router] = {}
        self._airspace = Airspace(terrain=scenario.network.terrain)
        self._depots = {depot.id: depot for depot in scenario.depots}

    def _router(self, driving: Driving) -> Router:
        if driving not in self._routers:
            conditions = RoadConditions(self._scenario.network, driving)
            for closure in self._closures:
                conditions.add(closure)
            self._routers[driving] = Router(conditions)
        return self._routers[driving]

    def of(self, line: FleetLine, places: Sequence[Needy]) -> Floats:
        depot, work = self._depots[line.depot], self._scenario.operations
        if line.aircraft:
            return self.flown(self._scenario.aircraft[line.aircraft], depot, places)
        router = self._router(self._scenario.driving(line))
        return work.loading + self._driven(router, depot, places) + work.service

    def flown(self, aircraft: Aircraft, depot: Depot, places: Sequence[Needy]) -> Floats:
        """In still air, and within the range that it has when empty."""
        if not self._airspace.terrain:
            return self.flown_level(aircraft, depot, places)
        frame, (cruise_s, draw_s) = self._scenario.network.frame, np.empty((2, len(places)))
        for first in range(0, len(places), _AT_ONCE):
            some = slice(first, first + _AT_ONCE)
            points = frame.to_metres(
                [(depot.lon, depot.lat), *((p.lon, p.lat) for p in places[some])]
            )
            tables = np.array(self._airspace.tables(points, aircraft.performance))
            cruise_s[some], draw_s[some] = tables[:, 0, 1:] + tables[:, 1:, 0]
        return self._sortie_s(aircraft, cruise_s, draw_s)

    def flown_level(self, aircraft: Aircraft, depot: Depot, places: Sequence[Needy]) -> Floats:
        """The same, if the ground were flat."""
        ends = np.reshape([(p.lon, p.lat) for p in places], (-1, 2))
        cruise_s = 2 * great_circle_m(ends, (depot.lon, depot.lat)) / aircraft.speed
        return self._sortie_s(aircraft, cruise_s, cruise_s)

    def _sortie_s(self, aircraft: Aircraft, cruise_s: Floats, draw_s: Floats) -> Floats:
        work, frame = self._scenario.operations, aircraft.airframe("")
        up_and_down_s = frame.climb_s + frame.descent_s
        flight_s = cruise_s + up_and_down_s + work.drop
        in_range = draw_s + up_and_down_s + work.drop <= frame.usable_s
        return np.where(in_range, work.launch + flight_s + work.recover, math.inf)

    def _driven(self, router: Router, depot: Depot, places: Sequence[Needy]) -> Floats:
        network, walk_m = self._scenario.network, self._scenario.operations.walk
        seconds = np.full(len(places), math.inf)
        point = network.frame.point(depot.lon, depot.lat)
        if not (gate := depot_gate(network, point, walk_m, router.conditions.legal)):
            return seconds
        reach = Reach(router, [gate.position])
        kerbs = (reach.nearest(network.frame.point(p.lon, p.lat), walk_m + 1) for p in places)
        reached = [(index, kerb.position) for index, kerb in enumerate(kerbs) if kerb]
        for first in range(0, len(reached), _AT_ONCE):
            indices, positions = zip(*reached[first : first + _AT_ONCE], strict=True)
            table = router.matrix([gate.position, *positions])
            seconds[list(indices)] = table[0, 1:] + table[1:, 0]
        return seconds
