"""Where trucks can stop for a site or a depot, as far as is known."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from geo.frame import Point
from geo.network.streets import Position
from geo.routing.reach import Reach
from sim.world.demand import Depot
from sim.world.situation import Situation
from sim.world.world import World

if TYPE_CHECKING:
    from sim.world.vehicles.truck import Truck

# With `walk: 0 m`, a site drawn on the road must still be served.
ON_THE_ROAD_M = 1.0
_JUNCTIONS_TRIED = 2000


def kerb_for(situation: Situation, reach: Reach, point: Point, walk_m: float) -> Position | None:
    if situation.roads.closed_areas_over(point):
        return None
    kerb = reach.nearest(point, walk_m + ON_THE_ROAD_M)
    return kerb.position if kerb else None


def loading_place(
    situation: Situation, reach: Reach, depot: Depot, walk_m: float
) -> Position | None:
    gate_m = depot.gate.distance_m if depot.gate else 0.0
    return kerb_for(situation, reach, depot.point, max(walk_m, gate_m))


def launch_point(situation: Situation, reach: Reach, point: Point) -> Position | None:
    """The nearest place to a site that a truck can reach and a drone may leave."""
    network, airspace = situation.roads.network, situation.airspace
    kerb = reach.nearest(point)
    if kerb is None or not airspace.forbids(network.locate(kerb.position)):
        return kerb.position if kerb else None
    streets, ends = np.nonzero(reach.junctions[network.ends] & situation.router.passable)
    corners = network.frame.to_metres(network.junction_lonlat[network.ends[streets, ends]])
    for index in np.argsort(np.hypot(*(corners - point).T), kind="stable")[:_JUNCTIONS_TRIED]:
        if not airspace.forbids(tuple(corners[index])):
            return Position(int(streets[index]), float(ends[index]))
    return None


@dataclass
class _Sector:
    """Trucks that can reach each other. Closures may split a fleet into several."""

    trucks: list["Truck"]
    reach: Reach
    depots: dict[Depot, Position]

    @property
    def goods_kg(self) -> float:
        return sum(t.load_kg for t in self.trucks) + sum(d.stock_kg for d in self.depots)

    def can_bring(self, kg: float, loads: int) -> bool:
        return kg <= min(self.goods_kg, loads * max(truck.capacity_kg for truck in self.trucks))


class Access:
    """A problem has one kerb for each site, so it goes to the trucks best able to use it."""

    def __init__(self, world: World, known: Situation, trucks: Sequence["Truck"]) -> None:
        self._world, self._known = world, known
        router = known.router
        joined = np.isfinite(router.matrix([truck.place for truck in trucks]))
        groups: dict[int, list[Truck]] = {}
        for truck, mutual in zip(trucks, joined & joined.T, strict=True):
            groups.setdefault(int(mutual.argmax()), []).append(truck)
        self._sectors = []
        for group in groups.values():
            reach = Reach(router, [truck.place for truck in group])
            depots = {
                d: at
                for d in world.depots.values()
                if (at := loading_place(known, reach, d, world.operations.walk))
            }
            self._sectors.append(_Sector(group, reach, depots))
        self._sectors.sort(key=lambda sector: (-len(sector.trucks), -sector.goods_kg))

    def _kerb_in(self, sector: _Sector, point: Point) -> Position | None:
        return kerb_for(self._known, sector.reach, point, self._world.operations.walk)

    def kerb(self, point: Point, kg: float, loads: int) -> Position | None:
        by_goods = sorted(self._sectors, key=lambda s: (not s.can_bring(kg, loads), not s.depots))
        return next(filter(None, (self._kerb_in(sector, point) for sector in by_goods)), None)

    def _sector_of(self, truck: "Truck") -> _Sector:
        return next(sector for sector in self._sectors if truck in sector.trucks)

    def kerb_of(self, truck: "Truck", point: Point) -> Position | None:
        return self._kerb_in(self._sector_of(truck), point)

    def roadside_of(self, truck: "Truck", point: Point) -> Position | None:
        return launch_point(self._known, self._sector_of(truck).reach, point)

    def gate(self, depot: Depot) -> Position | None:
        return next((s.depots[depot] for s in self._sectors if depot in s.depots), None)

    def launch_points(self, point: Point, kerb: Position | None, range_m: float) -> list[Position]:
        known, found = self._known, []
        if (kerb is None or len(self._sectors) > 1) and not known.airspace.forbids(point):
            found = [launch_point(known, sector.reach, point) for sector in self._sectors]
        locate = self._world.network.locate
        return [place for place in found if place and math.dist(locate(place), point) <= range_m]
