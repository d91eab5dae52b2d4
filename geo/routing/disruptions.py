"""Closures and slowdowns: which stretches of which streets they touch."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from random import Random

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from geo.network.classes import VehicleClass
from geo.network.streets import Ints, Network, Stretch

CLOSED = 0.0
_FEW_POINTS, _TILE_M = 10_000, 500.0


@dataclass(frozen=True, eq=False)
class Disruption:
    """Always in both directions."""

    id: str
    stretches: tuple[Stretch, ...]
    factor: float = CLOSED  # on speed
    area: BaseGeometry | None = None
    depth_m: float | None = None  # of water, which acts on each class in place of `factor`
    flood: str | None = None  # the id of the whole, if this is one depth of a flood

    def stops(self, vehicle: VehicleClass) -> bool:
        if self.depth_m is None:
            return self.factor == CLOSED
        return not vehicle.wading_mps(self.depth_m)

    def shape(self, network: Network) -> BaseGeometry:
        if self.area is not None:
            return self.area
        return shapely.MultiLineString([*map(network.line_of, self.stretches)])


def whole_streets(streets: Iterable[int]) -> tuple[Stretch, ...]:
    return tuple(Stretch(int(street), 0.0, 1.0) for street in streets)


def random_streets(network: Network, share: float, rng: Random) -> list[int]:
    """A larger share with the same stream closes the same streets, and more."""
    streets = np.flatnonzero(network.on_land)
    order = np.argsort([rng.random() for _ in streets], kind="stable")
    return sorted(streets[order[: round(share * len(streets))]].tolist())


def stretches_under(network: Network, area: BaseGeometry, *, bridges: bool) -> tuple[Stretch, ...]:
    shapely.prepare(area)
    streets = np.sort(network.tree.query(area, predicate="intersects"))
    if not bridges:
        streets = streets[~network.bridge[streets]]
    covered = shapely.covers(area, network.lines[streets])
    stretches = list(whole_streets(streets[covered]))
    for some, near in _by_tile(network, streets[~covered], area):
        stretches += (part for street in some for part in _covered_parts(network, street, near))
    return tuple(sorted(stretches))


def _by_tile(
    network: Network, streets: Ints, area: BaseGeometry
) -> Iterator[tuple[list[int], BaseGeometry]]:
    """Groups of streets, each with the area near it: to cut a street takes the area's length."""
    if shapely.get_num_coordinates(area) <= _FEW_POINTS:
        yield streets.tolist(), area
        return
    tiles = shapely.bounds(network.lines[streets])[:, :2] // _TILE_M
    for tile in np.unique(tiles, axis=0):
        some = streets[(tiles == tile).all(axis=1)]
        bounds = shapely.total_bounds(network.lines[some]) + _TILE_M / 5 * np.array([-1, -1, 1, 1])
        near = shapely.multipolygons(_polygons(area & shapely.box(*bounds)))
        shapely.prepare(near)
        yield some.tolist(), near


def _polygons(shape: BaseGeometry) -> list[BaseGeometry]:
    return [part for part in shapely.get_parts(shape) if part.area]


def _covered_parts(network: Network, street: int, area: BaseGeometry) -> tuple[Stretch, ...]:
    # Span by span, since projecting onto the whole line is ambiguous for a loop.
    fractions, points = network.bends(street)
    spans = shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1))
    parts = []
    for index in np.flatnonzero(shapely.intersects(area, spans)).tolist():
        start, end = fractions[index : index + 2]
        for piece in shapely.get_parts(shapely.intersection(spans[index], area)):
            if piece.length > 0:
                corners = shapely.points(shapely.get_coordinates(piece))
                shares = shapely.line_locate_point(spans[index], corners, normalized=True)
                low, high = np.interp([shares.min(), shares.max()], [0, 1], [start, end]).tolist()
                parts.append(Stretch(street, round(low, 9), round(high, 9)))
    return merged(parts)


def merged(stretches: Iterable[Stretch]) -> tuple[Stretch, ...]:
    """In order, with those that overlap made one."""
    joined: list[Stretch] = []
    for street, low, high in sorted(stretches):
        if joined and street == joined[-1].street and low <= joined[-1].end:
            _, low, reached = joined.pop()
            high = max(high, reached)
        joined.append(Stretch(street, low, high))
    return tuple(joined)
