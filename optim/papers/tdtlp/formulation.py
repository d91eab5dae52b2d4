"""The constraints that the whole model (section 3.2) and the ordered one (5.1) have in common.

No constraint has a large constant. A flight's arcs come in three kinds, since in an operation their
times differ: out to a site, on to another, and back to a stop.
"""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import NamedTuple

from optim.papers.tdtlp.instance import Instance
from optim.toolkit.milp import Arc, Chosen, Linear, Milp, Variable, sums_by, total, totals
from optim.toolkit.tandems import Stage, Tour

Arcs = Mapping[Arc, Variable]


class Network(NamedTuple):
    """The arcs that a model, or one of its sorties, may use."""

    road: Collection[Arc]
    out: Collection[Arc]
    hop: Collection[Arc]
    back: Collection[Arc]

    @classmethod
    def of(cls, instance: Instance, arcs: Collection[Arc]) -> "Network":
        flights = (instance.out, instance.hop, instance.back)
        return cls(
            [arc for arc in arcs if instance.move[arc] < math.inf],
            *([arc for arc in arcs if times[arc] <= instance.reach] for times in flights),
        )


class SortieModel:
    """One possible sortie: the drone's path, and the truck's while the drone is away."""

    def __init__(self, instance: Instance, milp: Milp, network: Network) -> None:
        self._instance, self._milp = instance, milp
        self.arcs = [{arc: milp.continuous(1) for arc in kind} for kind in network]
        self._road, self._out, self._hop, self._back = self.arcs
        self.launch, self.rendezvous = sums_by(0, self._out), sums_by(1, self._back)
        self.is_flown = total(self._out.values())
        self._served = sums_by(0, self._hop), sums_by(0, self._back)
        times = instance.move, instance.out, instance.hop, instance.back
        self._driven, *flown = (
            total(matrix[arc] * flow for arc, flow in kind.items())
            for matrix, kind in zip(times, self.arcs, strict=True)
        )
        self._flight = total(flown)
        places = sorted({place for kind in network for arc in kind for place in arc})

        self.add_truck_path(places)
        self.add_drone_path(places)
        self.add_endurance()
        self.add_capacity(places)
        self.wait = milp.continuous(math.inf)
        milp.require(self.wait >= self._flight - self._driven)  # (3.14), (5.7)

    def add_truck_path(self, places: Sequence[int]) -> None:
        """(3.7), (3.21) and (5.3)."""
        leaving, entering = sums_by(0, self._road), sums_by(1, self._road)
        for place in places:
            ends = self.launch[place] - self.rendezvous[place]
            self._milp.require(leaving[place] - entering[place] == ends)
            self._milp.require(leaving[place] >= self.launch[place])

    def add_drone_path(self, places: Sequence[int]) -> None:
        """(3.8), (3.20), (3.22) to (3.25) and (5.4)."""
        out, hop = sums_by(1, self._out), sums_by(1, self._hop)
        entering = sums_by(1, self._road)
        for place in places:
            self._milp.require(out[place] + hop[place] == self.serves(place))
            self._milp.require(self.serves(place) + entering[place] <= self.is_flown)

    def serves(self, place: int) -> Linear:
        return self._served[0][place] + self._served[1][place]

    def add_endurance(self) -> None:
        """(3.11), (3.12), (5.5) and (5.6)."""
        if (reach := self._instance.reach) < 1e299:
            for time in (self._flight, self._driven)[: 1 + self._instance.hover]:
                self._milp.require_within(time, reach, self.is_flown)

    def add_capacity(self, places: Sequence[int]) -> None:
        """(3.13), which the ordered model lacks, and in an operation the payload."""
        instance, hops = self._instance, total(self._hop.values())
        sites = [place for place in places if place in instance.sites]
        if instance.most_visits < len(sites):
            self._milp.require(hops <= (instance.most_visits - 1) * self.is_flown)
        if sum(instance.kg) > instance.payload_kg:
            load = total(instance.kg[site] * self.serves(site) for site in sites)
            self._milp.require(load <= instance.payload_kg * self.is_flown)


class TandemModel:
    """From the first of the places to the last."""

    def __init__(
        self,
        instance: Instance,
        milp: Milp,
        places: Sequence[int],
        network: Network,
        sorties: Sequence[Network],
    ) -> None:
        self._instance, self._milp, self._places = instance, milp, places
        self.sorties = [SortieModel(instance, milp, arcs) for arcs in sorties]
        self.road = {arc: milp.binary() for arc in network.road}
        self.by_air = {site: milp.binary() for site in places[1:-1]}
        self.carried = self.add_consistency()
        self.flown = [self._sums(kind, milp.binary) for kind in (1, 2, 3)]
        self.add_truck_routing()
        self.add_single_assignment()
        handling = (instance.handling(i) * flown for (i, _), flown in self.flown[0].items())
        self.duration = (
            total(instance.move[arc] * taken for arc, taken in self.road.items())
            + total(handling)
            + total(sortie.wait for sortie in self.sorties)
        )

    def _sums(self, kind: int, make: Callable[[], Variable]) -> Arcs:
        """A variable for each arc of this kind: its use by any sortie."""
        flows = totals(flow for sortie in self.sorties for flow in sortie.arcs[kind].items())
        sums = {arc: make() for arc in flows}
        for arc, flow in flows.items():
            self._milp.require(flow == sums[arc])
        return sums

    def add_consistency(self) -> Mapping[Arc, Linear]:
        """(3.15) to (3.19), (5.9) and (5.10): on a road the drone is carried, or on one sortie."""
        away = self._sums(0, lambda: self._milp.continuous(1))
        for arc, flow in away.items():
            self._milp.require(flow <= self.road[arc])
        return {arc: taken - away.get(arc, 0) for arc, taken in self.road.items()}

    def add_truck_routing(self) -> None:
        """(3.1), (3.2), (5.1) and (5.2)."""
        leaving, entering = sums_by(0, self.road), sums_by(1, self.road)
        self._milp.require(leaving[self._places[0]] == 1)
        for site in self.by_air:
            self._milp.require(leaving[site] == entering[site])

    def add_single_assignment(self) -> None:
        """(3.9), (3.10) and (5.8)."""
        entering = sums_by(1, self.road)
        for site, by_air in self.by_air.items():
            self._milp.require(total(sortie.serves(site) for sortie in self.sorties) == by_air)
            served = entering[site] + by_air
            self._milp.require(served <= 1 if site in self._instance.optional else served == 1)

    def tour(self, chosen: Chosen) -> Tour | None:
        """None unless the arcs join up."""
        road, out, hop, back = (
            {i: j for (i, j), arc in kind.items() if chosen(arc)}
            for kind in (self.road, *self.flown)
        )
        tour, at = [], self._places[0]
        try:
            while at != self._places[-1]:
                stops, flown = [at, road.pop(at)], [out[at]] if at in out else []
                while flown and flown[-1] in hop:
                    flown.append(hop.pop(flown[-1]))
                while flown and stops[-1] != back[flown[-1]]:
                    stops.append(road.pop(stops[-1]))
                tour.append(Stage(tuple(stops), tuple(flown)))
                at = stops[-1]
        except KeyError:
            return None
        return tuple(tour)
