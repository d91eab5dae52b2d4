"""One vehicle's variables and constraints in the `ivrpd` MILP.

The paper follows each drone with a launch state and arrival times, tied by large constants. Here a
sortie is a unit of flow along the arcs that its truck drives while it is away. That one flow puts
launch before recovery, counts the drones aloft, and says how long the truck must wait.
"""

import math
from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from optim.model.problem import VehicleKind
from optim.toolkit.fleet import Ends, chosen_hops
from optim.toolkit.incumbent import Incumbent
from optim.toolkit.legs import legs_of, shortest_times, slackened
from optim.toolkit.milp import Arc, Chosen, Linear, Milp, Variable, sums_by, total
from optim.toolkit.tandems import END, START, Tandem


class RouteModel:
    def __init__(self, incumbent: Incumbent, index: int, milp: Milp) -> None:
        """Leaves out the arcs that no better plan than the incumbent can use."""
        self._problem, self._milp, longest = incumbent.problem, milp, incumbent.objective
        self.vehicle = self._problem.vehicles[index]
        self.legs = legs_of(self._problem, index).in_units(incumbent.unit)
        legs, self._flies = self.legs, self.vehicle.kind is VehicleKind.CARGO_DRONE
        longest = min(slackened(longest), legs.endurance if self._flies else math.inf, 1e300)
        shortest = shortest_times(legs.move)
        there, home = shortest[START], (shortest + legs.home)[:, 1:].min(axis=1, initial=math.inf)
        self._round_trip = there + home
        self._stops = [j for j in range(1, len(there)) if self._round_trip[j] <= longest]
        self._time = {
            (i, j): legs.move[i, j]
            for i in (START, *self._stops)
            for j in self._stops
            if there[i] + legs.move[i, j] + home[j] <= longest
        } | {(i, END): legs.home[i] for i in self._stops if there[i] + legs.home[i] <= longest}
        self._arcs = {arc: milp.binary() for arc in self._time}
        self._visits = {j: milp.binary() for j in self._stops}
        self.is_used = total(x for (i, _), x in self._arcs.items() if i == START)
        self._launches: Ends = {}
        self._recoveries: Ends = {}

        self.add_flow_balance()
        self.add_subtour_elimination()
        self.add_sorties()
        self.add_capacity()
        self.duration = self._length(self._arcs) + self.add_synchronisation()
        self.add_duration_bounds()

    def _length(self, flows: Mapping[Arc, Variable]) -> Linear:
        return total(self._time[arc] * flow for arc, flow in flows.items())

    def serves(self, place: int) -> Linear:
        return self._visits.get(place, 0) + self._flown(place)

    def _flown(self, site: int) -> Linear:
        return total(self._launches.get(site, {}).values())

    def add_flow_balance(self) -> None:
        """(3) to (11). A vehicle may stay unused."""
        self._milp.require(self.is_used <= 1)
        leaving, entering = sums_by(0, self._arcs), sums_by(1, self._arcs)
        for place, visited in self._visits.items():
            self._milp.require(leaving[place] == visited)
            self._milp.require(entering[place] == visited)
            self._milp.require(visited <= self.is_used)

    def add_subtour_elimination(self) -> None:
        """In place of (39) to (44): the start sends a unit of flow to each stop."""
        milp, size = self._milp, len(self._stops)
        flows = {arc: milp.continuous(size) for arc in self._arcs if arc[1] != END}
        for (i, j), flow in flows.items():
            milp.require(flow <= (size - (i != START)) * self._arcs[i, j])
            milp.require(flow >= self._arcs[i, j])
            if i < j and (j, i) in flows:
                for end in (i, j):
                    milp.require(self._arcs[i, j] + self._arcs[j, i] <= self._visits[end])
        leaving, entering = sums_by(0, flows), sums_by(1, flows)
        for place, visited in self._visits.items():
            milp.require(leaving[place] - entering[place] + visited == 0)

    def add_sorties(self) -> None:
        """(12) to (17), (26), (30): from one stop to another, one of each a stop, within range."""
        legs, milp, stops = self.legs, self._milp, self._stops
        for site in range(1, len(legs.move)):
            flights = legs.out[stops, site, None] + legs.back[site, stops]
            fits = flights <= min(legs.endurance, 1e300)
            np.fill_diagonal(fits, False)
            if not fits.any():
                continue
            launches = {stops[i]: milp.binary() for i in np.flatnonzero(fits.any(axis=1))}
            recoveries = {stops[p]: milp.binary() for p in np.flatnonzero(fits.any(axis=0))}
            self._launches[site], self._recoveries[site] = launches, recoveries
            milp.require(total(recoveries.values()) == self._flown(site))
            for row, stop in enumerate(stops):
                if stop in launches:
                    in_range = (recoveries[stops[p]] for p in np.flatnonzero(fits[row]))
                    milp.require(launches[stop] <= total(in_range))
                    milp.require(launches[stop] + recoveries.get(stop, 0) <= self._visits[stop])
        for ends in (self._launches, self._recoveries):
            for stop in stops:
                uses = total(by_stop[stop] for by_stop in ends.values() if stop in by_stop)
                milp.require(uses <= self._visits[stop])

    def add_capacity(self) -> None:
        """(27) to (29), and a cargo drone's battery, (31) and (32)."""
        requests = list(enumerate(self._problem.requests, 1))
        if sum(request.kg for _, request in requests) > (most := slackened(self.vehicle.load_kg)):
            load = total(request.kg * self.serves(place) for place, request in requests)
            self._milp.require_within(load, most, self.is_used)
        if self._flies and self.legs.endurance < math.inf:
            self._milp.require_within(self._length(self._arcs), self.legs.endurance, self.is_used)

    def add_synchronisation(self) -> Linear:
        """In place of (18) to (25) and (33) to (37). Returns the time that the truck waits."""
        milp, legs, drones = self._milp, self.legs, len(self.legs.drones)
        inner = [arc for arc in self._arcs if START not in arc and END not in arc]
        aloft, waits = defaultdict(list), []
        if drones > 1 and self._launches:
            waits = [milp.continuous(math.inf) for _ in self._stops]
        for site, launches in self._launches.items():
            recoveries = self._recoveries[site]
            away = {arc: milp.continuous(1) for arc in inner if site not in arc}
            leaving, entering = sums_by(0, away), sums_by(1, away)
            for stop in self._stops:
                ends = launches.get(stop, 0) - recoveries.get(stop, 0)
                milp.require(leaving[stop] - entering[stop] == ends)
            for arc, flow in away.items():
                aloft[arc].append(flow)
                if drones > 1:
                    milp.require(flow <= self._arcs[arc])
            for stop, launched in launches.items():
                milp.require(leaving[stop] >= launched)
            flight = total(legs.out[i, site] * launched for i, launched in launches.items())
            flight += total(legs.back[site, p] * landed for p, landed in recoveries.items())
            if drones > 1:
                waited = self._waits_during(site, entering, waits)
            else:
                waits.append(waited := milp.continuous(math.inf))
            milp.require(self._length(away) + waited >= flight)
        for arc, flows in aloft.items():
            milp.require(total(flows) <= drones * self._arcs[arc])
        return total(waits)

    def _waits_during(
        self, site: int, arrives: Mapping[int, Linear], waits: list[Variable]
    ) -> Linear:
        """With several drones, a wait for one also passes the time of the others aloft."""
        legs, shares = self.legs, []
        longest = max(legs.out[i, site] for i in self._launches[site])
        longest += max(legs.back[site, p] for p in self._recoveries[site])
        for stop, wait in zip(self._stops, waits, strict=True):
            shares.append(share := self._milp.continuous(math.inf))
            self._milp.require(share <= wait)
            self._milp.require(share <= min(longest, legs.endurance) * arrives[stop])
        return total(shares)

    def add_duration_bounds(self) -> None:
        """A route is no shorter than the way to any one of its stops and back."""
        for place, visited in self._visits.items():
            self._milp.require(self.duration >= self._round_trip[place] * visited)

    def tandem(self, chosen: Chosen) -> Tandem:
        hops = chosen_hops(self._launches, self._recoveries, chosen)
        return Tandem.along((arc for arc, taken in self._arcs.items() if chosen(taken)), hops)
