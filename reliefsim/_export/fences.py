"""Fences that enclose no-fly zones with few enough points for an autopilot. All is in metres."""

from collections.abc import Callable, Sequence
from functools import cache, cached_property
from itertools import pairwise

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from geo.frame import Point

FENCE_MARGIN_M = 10.0  # from the zones, and from the path
MOST_FENCE_POINTS = 60  # in all polygons together; PX4 has room for 64
FINEST_M = 2.0
_MITRE_LIMIT = 1.5  # in margins. It keeps a right angle as one point, and cuts sharper ones


class Fences:
    """Each fence is a coarse cover of the zones, with a corridor cut out for the path."""

    def __init__(self, zones: BaseGeometry) -> None:
        self._zones = zones
        shapely.prepare(zones)
        self._covers = cache(self._outlines), cache(self._boxes)

    def beside(self, path: Sequence[Point]) -> list[Polygon]:
        """The smallest that has few enough points, or else the one with the fewest."""
        if self._zones.is_empty:
            return []
        corridor = self._corridor(path)
        return min(
            (self._finest(cover, corridor) for cover in self._covers),
            key=lambda fence: (_excess(fence), sum(part.area for part in fence)),
        )

    def _finest(
        self, cover: Callable[[float], BaseGeometry], corridor: BaseGeometry
    ) -> list[Polygon]:
        west, south, east, north = self._zones.bounds
        tried, coarseness_m = list[list[Polygon]](), FINEST_M
        while not tried or (_excess(tried[-1]) and coarseness_m < east - west + north - south):
            parts = _without_holes(cover(coarseness_m).difference(corridor), corridor)
            tried.append([part for part in parts if self._zones.intersects(part)])
            coarseness_m *= 2
        return min(tried, key=_excess)

    def _outlines(self, tolerance_m: float) -> BaseGeometry:
        """Simplifying cuts corners by up to the tolerance, so the zones first grow by as much."""
        grown = self._widened.buffer(1.05 * tolerance_m, join_style="mitre", mitre_limit=2)
        outlines = grown.simplify(tolerance_m)
        return outlines if outlines.covers(self._widened) else grown

    def _boxes(self, gap_m: float) -> BaseGeometry:
        """A rectangle round each group of zones that lie within the gap of each other."""
        parts = shapely.get_parts(self._widened)
        hulls = shapely.convex_hull(parts)
        groups = shapely.get_parts(shapely.union_all(shapely.buffer(hulls, gap_m / 2)))
        members = (shapely.multipolygons(parts[shapely.intersects(g, hulls)]) for g in groups)
        return shapely.union_all([shapely.oriented_envelope(group) for group in members])

    @cached_property
    def _widened(self) -> BaseGeometry:
        # A buffer may fall short by a hundredth.
        return self._zones.buffer(1.02 * FENCE_MARGIN_M, join_style="mitre", mitre_limit=2)

    def _corridor(self, path: Sequence[Point]) -> BaseGeometry:
        """It narrows if the path is near a zone, and has a gap where the path crosses one."""
        steps = [shapely.MultiPoint(ends).convex_hull for ends in pairwise(path)]
        gaps_m = shapely.distance(self._zones, steps)
        if not gaps_m.any():
            return Polygon()
        half_m = min(FENCE_MARGIN_M, gaps_m[gaps_m > 0].min() / 3)
        clear = shapely.union_all(np.array(steps)[gaps_m > 0])
        line = shapely.line_merge(clear) if clear.length else clear
        return line.buffer(
            1.02 * half_m, cap_style="square", join_style="mitre", mitre_limit=_MITRE_LIMIT
        )


def count_points(fence: Sequence[Polygon]) -> int:
    return sum(len(part.exterior.coords) - 1 for part in fence)


def _excess(fence: Sequence[Polygon]) -> int:
    return max(0, count_points(fence) - MOST_FENCE_POINTS)


def _without_holes(shape: BaseGeometry, corridor: BaseGeometry) -> list[Polygon]:
    """A fence has none. So a polygon is cut in two at the hole that is flown in, or else filled."""
    found, filled = [], []
    for part in shapely.get_parts(shape):
        if not isinstance(part, Polygon) or part.is_empty:
            continue
        holes = (Polygon(ring) for ring in part.interiors)
        if (hole := next((h for h in holes if h.intersects(corridor)), None)) is None:
            filled.append(Polygon(part.exterior))
            continue
        west, south, east, north = part.buffer(1).bounds
        left, _, right, _ = hole.bounds
        middle, overlap_m = (left + right) / 2, min(1.0, (right - left) / 4)
        for side in ((west, middle + overlap_m), (middle - overlap_m, east)):
            half = part.intersection(shapely.box(side[0], south, side[1], north))
            found += _without_holes(half, corridor)
    # An island in a hole that was filled needs no fence of its own.
    return found + list(shapely.get_parts(shapely.union_all(filled))) if filled else found
