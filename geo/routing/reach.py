"""Where trucks can go from where they stand, and the nearest such place to a site."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from geo.frame import Floats, Point
from geo.network.graph import reachable, strong_components
from geo.network.nearby import Kerb, around, nearest_on, ranked
from geo.network.streets import BACKWARD, FORWARD, Flags, Ints, Network, Position, Stretch
from geo.network.tags import ON_THE_CARRIAGEWAY_M
from geo.routing.router import Router

BARRIER_CLEARANCE_M = 2.0
_FIRST_RADIUS_M = 250.0
_WHOLE_MAP_M = 4e7
_FEW_STREETS = 500  # quicker to measure than to search the map for


class Reach:
    """A snapshot: make a new one when the roads change."""

    def __init__(self, router: Router, origins: Sequence[Position]) -> None:
        self.router, self._origins = router, origins
        network = router.network
        self._origin_points = [network.locate(origin) for origin in origins]
        starts = [link.junction for origin in origins for link in router.exits(origin)]
        self.junctions = reachable(router.graph, starts)
        self._enterable = self.junctions[network.ends] & router.directions
        self._candidates = self._enterable[:, FORWARD] | self._enterable[:, BACKWARD]
        self._candidates[[origin.street for origin in origins]] = True
        is_confined = np.count_nonzero(self._candidates) <= _FEW_STREETS
        self._few = np.flatnonzero(self._candidates) if is_confined else None

    def nearest(self, point: Point, within_m: float = math.inf) -> Kerb | None:
        """Within a walk, a place to unload; at any distance, a place in the open air."""
        if not self._origins:
            return None
        stop_within_m = self.router.network.stop_within_m

        def may_stop(kerb: Kerb) -> bool:
            needed_m = kerb.distance_m if within_m < math.inf else 0.0
            return bool(needed_m <= stop_within_m[kerb.position.street])

        # A truck that cannot move still reaches the place where it stands.
        apart_m = (math.dist(point, origin) for origin in self._origin_points)
        standing = filter(may_stop, map(Kerb, apart_m, self._origins))
        best = min(standing, default=Kerb(math.inf, self._origins[0]))
        radius = _FIRST_RADIUS_M
        while True:
            radius = min(radius, within_m)
            for street, distance_m in zip(*self._candidates_around(point, radius), strict=True):
                if distance_m > min(best.distance_m, radius):
                    break
                for part in self._reached_parts(int(street)):
                    if (kerb := self.router.kerb_on(part, point)) < best and may_stop(kerb):
                        best = kerb
            if best.distance_m <= radius or radius >= min(within_m, _WHOLE_MAP_M):
                return best if best.distance_m <= within_m and best.distance_m < math.inf else None
            radius = radius * 3 if self._few is None else math.inf

    def includes(self, place: Position) -> bool:
        parts = self._reached_parts(place.street)
        return place in self._origins or any(p.start <= place.fraction <= p.end for p in parts)

    def _candidates_around(self, point: Point, radius_m: float) -> tuple[Ints, Floats]:
        network = self.router.network
        if radius_m <= _FIRST_RADIUS_M:
            streets, distances = self.router.streets_around(point, radius_m)
            kept = self._candidates[streets]
            return streets[kept], distances[kept]
        streets = around(network, point, radius_m) if self._few is None else self._few
        return ranked(network, streets[self._candidates[streets]], point)

    def _reached_parts(self, street: int) -> list[Stretch]:
        clearance = BARRIER_CLEARANCE_M / max(self.router.network.length_m[street], 1e-9)
        two_way = self.router.directions[street].all()
        parts = []
        for low, high in self.router.conditions.open_parts(street):
            if (
                (low == 0 and self._enterable[street, FORWARD])
                or (high == 1 and self._enterable[street, BACKWARD])
                or (two_way and any(s == street and low < f < high for s, f in self._origins))
            ):
                start = low if low == 0 else min(low + clearance, high)
                end = high if high == 1 else max(high - clearance, start)
                parts.append(Stretch(street, float(start), float(end)))
        return parts


def nearest_street(network: Network, point: Point, among: Flags | None = None) -> Kerb | None:
    """Ignores closures."""
    site = shapely.Point(point)
    if among is None:
        street = int(network.tree.query_nearest(site).min())
    elif among.any():
        radius = _FIRST_RADIUS_M
        while not among[streets := np.sort(network.tree.query(site, "dwithin", radius))].any():
            radius *= 4
        streets = streets[among[streets]]
        street = int(streets[np.argmin(shapely.distance(network.lines[streets], site))])
    else:
        return None
    return nearest_on(network, Stretch(street, 0.0, 1.0), point)


def stopping_streets(network: Network, point: Point, legal: Flags) -> Flags:
    """Those on which a class may load or unload for this point, however far off they are."""
    allowed = np.isinf(network.stop_within_m)
    near = network.tree.query(shapely.Point(point), "dwithin", ON_THE_CARRIAGEWAY_M)
    allowed[near] = network.stop_within_m[near] > 0
    return allowed & legal.any(axis=1)


def depot_gate(network: Network, point: Point, walk_m: float, legal: Flags) -> Kerb | None:
    """Where a depot's trucks start: on the best-connected street within a walk of the nearest."""
    nearest = nearest_street(network, point, allowed := stopping_streets(network, point, legal))
    if nearest is None:
        return None
    close = network.tree.query(
        shapely.Point(point), predicate="dwithin", distance=max(walk_m, nearest.distance_m + 1)
    )
    close = close[allowed[close]]
    junctions = len(network.junction_lonlat)
    component = strong_components(junctions, network.ends, legal)
    size = np.bincount(component)[component[network.ends[:, 0]]]
    return nearest_street(network, point, allowed & (size >= size[close].max()))
