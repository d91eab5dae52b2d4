"""Which trucks can reach each other, and where they stop for a site, as far as is known."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from geo.frame import Point
from geo.network.streets import Position
from geo.routing.reach import Reach
from sim.world.access import kerb_for, launch_point, loading_place
from sim.world.demand import Depot
from sim.world.situation import Situation
from sim.world.vehicles.truck import Truck


@dataclass
class _Sector:
    """Trucks that can reach each other. Closures may split a fleet into several."""

    trucks: list[Truck]
    reach: Reach
    depots: dict[Depot, Position]

    @property
    def goods_kg(self) -> float:
        return sum(t.cargo.kg for t in self.trucks) + sum(d.stock.kg for d in self.depots)

    def can_bring(self, good: str, units: float, loads: float) -> bool:
        held = sum(t.cargo[good] for t in self.trucks) + sum(d.stock[good] for d in self.depots)
        return units <= held and units / loads <= max(truck.holds(good) for truck in self.trucks)


class Sectors:
    """A problem has one kerb for each site, so it goes to the trucks best able to use it."""

    def __init__(
        self, known: Situation, trucks: Sequence[Truck], depots: Sequence[Depot], walk_m: float
    ) -> None:
        self._known, self._walk_m = known, walk_m
        router = known.router
        joined = np.isfinite(router.matrix([truck.place for truck in trucks]))
        groups: dict[int, list[Truck]] = {}
        for truck, mutual in zip(trucks, joined & joined.T, strict=True):
            groups.setdefault(int(mutual.argmax()), []).append(truck)
        self._sectors = []
        for group in groups.values():
            reach = Reach(router, [truck.place for truck in group])
            gates = {d: at for d in depots if (at := loading_place(known, reach, d, walk_m))}
            self._sectors.append(_Sector(group, reach, gates))
        self._sectors.sort(key=lambda sector: (-len(sector.trucks), -sector.goods_kg))
        self._reach_of = {truck: s.reach for s in self._sectors for truck in s.trucks}

    def kerb(self, point: Point, items: Sequence[tuple[str, float, float]]) -> Position | None:
        """Each item is a good, its units, and the loads that are left for it."""

        def drawbacks(sector: _Sector) -> tuple[int, bool]:
            return -sum(sector.can_bring(*item) for item in items), not sector.depots

        by_goods = sorted(self._sectors, key=drawbacks) if self._sectors[1:] else self._sectors
        kerbs = (kerb_for(self._known, sector.reach, point, self._walk_m) for sector in by_goods)
        return next(filter(None, kerbs), None)

    def depots_for(self, point: Point) -> list[Depot]:
        """Those from which a truck could bring goods there."""
        joined = (s for s in self._sectors if kerb_for(self._known, s.reach, point, self._walk_m))
        return [depot for sector in joined for depot in sector.depots]

    def kerb_of(self, truck: Truck, point: Point) -> Position | None:
        return kerb_for(self._known, self._reach_of[truck], point, self._walk_m)

    def roadside_of(self, truck: Truck, point: Point) -> Position | None:
        return launch_point(self._known, self._reach_of[truck], point)

    def gate(self, depot: Depot) -> Position | None:
        return next((s.depots[depot] for s in self._sectors if depot in s.depots), None)

    def launch_points(self, point: Point, kerb: Position | None, range_m: float) -> list[Position]:
        known, found = self._known, []
        if (kerb is None or len(self._sectors) > 1) and not known.airspace.forbids(point):
            found = [launch_point(known, sector.reach, point) for sector in self._sectors]
        locate = known.roads.network.locate
        return [place for place in found if place and math.dist(locate(place), point) <= range_m]
