"""Where trucks can go from where they stand, and the nearest such place to a site."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from geo.frame import Point
from geo.graph import adjacency, reachable, strong_components
from geo.network import BACKWARD, FORWARD, Flags, Network, Position, Stretch
from geo.router import Router

BARRIER_CLEARANCE_M = 2.0
_FIRST_RADIUS_M = 250.0


class Kerb(NamedTuple):
    distance_m: float
    position: Position


class Reach:
    """A snapshot: make a new one when the roads change."""

    def __init__(self, router: Router, origins: Sequence[Position]) -> None:
        self._router, self._origins = router, origins
        network = router.network
        graph = adjacency(len(network.junction_lonlat), network.ends, router.passable)
        starts = [link.junction for origin in origins for link in router.exits(origin)]
        self.junctions = reachable(graph, starts)
        self._enterable = self.junctions[network.ends] & router.directions
        self._candidates = self._enterable[:, FORWARD] | self._enterable[:, BACKWARD]
        self._candidates[[origin.street for origin in origins]] = True

    def nearest(self, point: Point, within_m: float = math.inf) -> Kerb | None:
        network, site = self._router.network, shapely.Point(point)
        if not self._origins:
            return None
        # A truck that cannot move still reaches the place where it stands.
        standing = min(Kerb(math.dist(point, network.locate(o)), o) for o in self._origins)
        best, radius = standing, _FIRST_RADIUS_M
        while True:
            radius = min(radius, within_m)
            streets = network.tree.query(shapely.box(*_square(point, radius)))
            streets = streets[self._candidates[streets]]
            distances = shapely.distance(network.lines[streets], site)
            for index in np.lexsort((streets, distances)).tolist():
                if distances[index] > min(best.distance_m, radius):
                    break
                for part in self._reached_parts(int(streets[index])):
                    best = min(best, nearest_on(network, part, point))
            if best.distance_m <= radius or radius >= within_m:
                return best if best.distance_m <= within_m else None
            radius *= 3

    def _reached_parts(self, street: int) -> list[Stretch]:
        clearance = BARRIER_CLEARANCE_M / max(self._router.network.length_m[street], 1e-9)
        two_way = self._router.directions[street].all()
        parts = []
        for low, high in self._router.conditions.open_parts(street):
            if (
                (low == 0 and self._enterable[street, FORWARD])
                or (high == 1 and self._enterable[street, BACKWARD])
                or (two_way and any(s == street and low < f < high for s, f in self._origins))
            ):
                start = low if low == 0 else min(low + clearance, high)
                end = high if high == 1 else max(high - clearance, start)
                parts.append(Stretch(street, float(start), float(end)))
        return parts


def nearest_on(network: Network, stretch: Stretch, point: Point) -> Kerb:
    outline = network.outline(stretch)
    line = shapely.linestrings([xy for _, xy in outline])
    share = 0.0
    if line.length:
        share = float(shapely.line_locate_point(line, shapely.Point(point), normalized=True))
    fraction = round(stretch.start + share * (stretch.end - stretch.start), 9)
    position = Position(stretch.street, fraction)
    return Kerb(math.dist(point, network.locate(position)), position)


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


def depot_gate(network: Network, point: Point, walk_m: float) -> Kerb | None:
    """Where a depot's trucks start: on the best-connected street within a walk of the nearest."""
    nearest = nearest_street(network, point, ~network.stub)
    if nearest is None:
        return None
    close = network.tree.query(
        shapely.Point(point), predicate="dwithin", distance=max(walk_m, nearest.distance_m + 1)
    )
    close = close[~network.stub[close]]
    junctions = len(network.junction_lonlat)
    component = strong_components(junctions, network.ends, network.speed_mps > 0)
    size = np.bincount(component)[component[network.ends[:, 0]]]
    return nearest_street(network, point, ~network.stub & (size >= size[close].max()))


def _square(centre: Point, radius: float) -> tuple[float, float, float, float]:
    x, y = centre
    return x - radius, y - radius, x + radius, y + radius
