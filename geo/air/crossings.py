"""Which straight lines between two sets of points meet a shape."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from geo.frame import Floats
from geo.network.streets import Flags, Ints

FEW_LINES = 200  # quicker to test against the shape than against its circles first
_MARGIN_M = 0.01


class _Circles(NamedTuple):
    """One inside a part of the shape, and one round it."""

    centre: Floats
    inner_m: float
    outer_m: float


class Crossings:
    def __init__(self, shape: BaseGeometry) -> None:
        self._shape, self._bounds = shape, shapely.bounds(shape)

    def between(self, starts: Floats, ends: Floats) -> Flags:
        """A flag for each start and end."""
        meets = (
            shapely.intersects_xy(self._shape, starts)[:, None]
            | shapely.intersects_xy(self._shape, ends)[None]
        )
        doubtful = ~meets & ((self._sides(starts)[:, None] & self._sides(ends)) == 0)
        doubtful &= (starts[:, :1] != ends[:, 0]) | (starts[:, 1:] != ends[:, 1])
        rows, columns = np.nonzero(doubtful)
        if len(rows) > FEW_LINES:
            through, near = self._by_circles(starts[rows], ends[columns])
            meets[rows, columns] = through
            rows, columns = rows[near & ~through], columns[near & ~through]
        lines = shapely.linestrings(np.stack([starts[rows], ends[columns]], axis=1))
        meets[rows, columns] = shapely.intersects(self._shape, lines)
        return np.asarray(meets)

    def _sides(self, points: Floats) -> Ints:
        """A bit for each side of the shape's box that a point lies beyond."""
        beyond = np.hstack([points < self._bounds[:2], points > self._bounds[2:]])
        return np.asarray(np.packbits(beyond, axis=1)[:, 0])

    def _by_circles(self, starts: Floats, ends: Floats) -> tuple[Flags, Flags]:
        """The lines that surely meet the shape, and those that may."""
        through, near = np.zeros((2, len(starts)), dtype=bool)
        (x, y), (east, north) = starts.T.copy(), (ends - starts).T.copy()
        length = np.sqrt(east**2 + north**2)
        east, north = east / length, north / length
        offset = x * north - y * east
        for (centre_x, centre_y), inner_m, outer_m in self._circles:
            aside = centre_x * north - centre_y * east - offset
            close = np.flatnonzero(np.abs(aside) <= outer_m)
            along = (centre_x - x[close]) * east[close] + (centre_y - y[close]) * north[close]
            apart = np.hypot(aside[close], along - np.clip(along, 0, length[close]))
            through[close[apart < inner_m]] = True
            near[close[apart <= outer_m]] = True
        return through, near

    @cached_property
    def _circles(self) -> list[_Circles]:
        circles = []
        for part in shapely.get_parts(self._shape):
            corners = shapely.get_coordinates(part)
            centre = (corners.min(axis=0) + corners.max(axis=0)) / 2
            is_inside = part.geom_type == "Polygon" and shapely.contains_xy(part, *centre)
            inner_m = part.boundary.distance(shapely.Point(centre)) if is_inside else 0.0
            outer_m = np.hypot(*(corners - centre).T).max()
            circles.append(_Circles(centre, inner_m - _MARGIN_M, outer_m + _MARGIN_M))
        return circles
