"""Which trucks can reach each other, and where they stop for a site, as far as is known."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from geo.frame import Point
from geo.network.classes import Driving
from geo.network.streets import Position
from geo.routing.reach import Reach
from sim.world.access import kerb_for, launch_point, loading_place
from sim.world.demand import Depot
from sim.world.situation import Situation
from sim.world.vehicles.truck import Truck


@dataclass
class _Sector:
    """Trucks of one class that can reach each other. Closures may split a fleet into several."""

    trucks: list[Truck]
    reach: Reach
    depots: dict[Depot, Position]

    @property
    def driving(self) -> Driving:
        return self.trucks[0].driving

    @property
    def goods_kg(self) -> float:
        return sum(t.cargo.kg for t in self.trucks) + sum(d.stock.kg for d in self.depots)

    def can_unload(self, kerb: Position, site: Point) -> bool:
        return self.reach.includes(kerb) and not self.reach.router.conditions.closed_areas_over(
            site
        )

    def can_bring(self, good: str, units: float, loads: float) -> bool:
        held = sum(t.cargo[good] for t in self.trucks) + sum(d.stock[good] for d in self.depots)
        return units <= held and units / loads <= max(truck.holds(good) for truck in self.trucks)


class Sectors:
    """A problem has one kerb for each site, so it goes to the trucks best able to use it."""

    def __init__(
        self, known: Situation, trucks: Sequence[Truck], depots: Sequence[Depot], walk_m: float
    ) -> None:
        self._known, self._walk_m, self._sectors = known, walk_m, list[_Sector]()
        for driving in dict.fromkeys(truck.driving for truck in trucks):
            alike, router = [t for t in trucks if t.driving == driving], known.router(driving)
            joined = np.isfinite(router.matrix([truck.place for truck in alike]))
            groups: dict[int, list[Truck]] = {}
            for truck, mutual in zip(alike, joined & joined.T, strict=True):
                groups.setdefault(int(mutual.argmax()), []).append(truck)
            for group in groups.values():
                reach = Reach(router, [truck.place for truck in group])
                gates = {d: at for d in depots if (at := loading_place(reach, d, walk_m))}
                self._sectors.append(_Sector(group, reach, gates))
        self._sectors.sort(key=lambda sector: (-len(sector.trucks), -sector.goods_kg))
        self._reach_of = {truck: s.reach for s in self._sectors for truck in s.trucks}

    def kerb(self, point: Point, items: Sequence[tuple[str, float, float]]) -> Position | None:
        """Each item is a good, its units, and the loads that are left for it."""

        def drawbacks(sector: _Sector) -> tuple[int, bool]:
            return -sum(sector.can_bring(*item) for item in items), not sector.depots

        by_goods = sorted(self._sectors, key=drawbacks) if self._sectors[1:] else self._sectors
        return _shared(by_goods, lambda sector: kerb_for(sector.reach, point, self._walk_m))

    def depots_for(self, point: Point) -> list[Depot]:
        """Those from which a truck could bring goods there."""
        joined = (s for s in self._sectors if kerb_for(s.reach, point, self._walk_m))
        return [depot for sector in joined for depot in sector.depots]

    def kerb_of(self, truck: Truck, point: Point) -> Position | None:
        return kerb_for(self._reach_of[truck], point, self._walk_m)

    def roadside_of(self, truck: Truck, point: Point) -> Position | None:
        return launch_point(self._known, self._reach_of[truck], point)

    def gate(self, depot: Depot) -> Position | None:
        return _shared(self._sectors, lambda sector: sector.depots.get(depot))

    def launch_points(self, point: Point, kerb: Position | None, range_m: float) -> list[Position]:
        known, found = self._known, []
        # A sector whose trucks can drive to the kerb needs no other point.
        sectors = [s for s in self._sectors if not (kerb and s.can_unload(kerb, point))]
        if sectors and not known.airspace.forbids(point):
            sectors = self._sectors if len({s.driving for s in self._sectors}) == 1 else sectors
            found = [launch_point(known, sector.reach, point) for sector in sectors]
        locate = known.network.locate
        return [place for place in found if place and math.dist(locate(place), point) <= range_m]


def _shared(
    sectors: Sequence[_Sector], place_of: Callable[[_Sector], Position | None]
) -> Position | None:
    """The first sector's place, unless another class has one that more of them can reach too."""
    best, users = None, list[_Sector]()
    for sector in sectors:
        if any(user is sector or user.driving == sector.driving for user in users):
            continue
        if (place := place_of(sector)) and all(user.reach.includes(place) for user in users):
            best, users = place, [s for s in sectors if s is sector or s.reach.includes(place)]
    return best
