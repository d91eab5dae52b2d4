"""The height of the ground, and of the surface above which flights keep their altitude.

A raster gives one height for a whole cell, which may be read as it is or blended with those of its
neighbours. The surface lies above both readings: each corner of a cell is as high as the highest
cell that it touches, and two flat triangles span the cell.
"""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray
from scipy import ndimage

from geo.frame import Floats, Frame, Point

Heights = NDArray[np.int16]
PROFILE_TOLERANCE_M = 2.0
_LOW_POINTS, _ROUND_THE_MAP_M = 500, 2000.0


class Terrain:
    def __init__(self, heights_m: Heights, bounds: Floats, frame: Frame, streets: Floats) -> None:
        """`heights_m` has each cell's mean and its highest, in rows from the north.

        `bounds` are its west, south, east and north, and `streets` the map's points in metres.
        """
        self._mean_m, self._highest_m = heights_m
        self._origin, far = frame.to_metres([bounds[[0, 3]], bounds[[2, 1]]])
        self._size = np.array(self._mean_m.shape[::-1])
        self._cell_m = (far - self._origin) / self._size
        self._map = streets.min(axis=0) - _ROUND_THE_MAP_M, streets.max(axis=0) + _ROUND_THE_MAP_M

    def in_cells(self, points: ArrayLike) -> Floats:
        """Columns and rows from the north-west corner."""
        return np.asarray((np.reshape(points, (-1, 2)) - self._origin) / self._cell_m)

    def covers(self, point: Point) -> bool:
        cell = self.in_cells(point)
        return bool(((cell >= 0) & (cell <= self._size)).all())

    def ground_m(self, points: ArrayLike) -> Floats:
        """Beyond the edge, the ground is as high as at the edge."""
        places = self.in_cells(points).T[::-1] - 0.5
        return np.asarray(ndimage.map_coordinates(self._mean_m, places, float, 1, mode="nearest"))

    @cached_property
    def corners_m(self) -> Heights:
        padded = np.pad(self._highest_m, 1, mode="edge")
        across = np.maximum(padded[:, :-1], padded[:, 1:])
        return np.asarray(np.maximum(across[:-1], across[1:]))

    def surface_m(self, points: ArrayLike) -> Floats:
        places = self.in_cells(points).clip(0, self._size)
        cells = np.minimum(places.astype(int), self._size - 1)
        (column, row), (east, south) = cells.T, (places - cells).T
        more, less, is_upper = np.maximum(east, south), np.minimum(east, south), east > south
        return np.asarray(
            self.corners_m[row, column] * (1 - more)
            + self.corners_m[row + ~is_upper, column + is_upper] * (more - less)
            + self.corners_m[row + 1, column + 1] * less
        )

    def creases(self, start: Point, end: Point) -> tuple[Floats, Floats]:
        """The shares of a straight line, and its points, between which the surface is straight."""
        columns, rows = self.in_cells([start, end]).T
        crossings = (
            (np.arange(np.floor(min(first, last)) + 1, max(first, last)) - first) / (last - first)
            for first, last in (columns, rows, columns - rows)
        )
        shares = np.unique(np.concatenate([[0.0, 1.0], *crossings]))
        return shares, np.outer(1 - shares, start) + np.outer(shares, end)

    def profile(self, turns: Sequence[Point]) -> Floats:
        """The turns of a line, and few enough points between them to follow the surface closely."""
        kept = [np.array(turns[:1])]
        for start, end in pairwise(turns):
            shares, points = self.creases(start, end)
            heights = self.surface_m(points)
            # So long a line is nearly level, and the tolerance is then one of height alone.
            side = np.column_stack([1e9 * shares, heights, np.arange(len(shares))])
            plain = shapely.LineString(side).simplify(PROFILE_TOLERANCE_M, preserve_topology=False)
            indices = shapely.get_coordinates(plain, include_z=True)[:, 2].astype(int)
            kept.append(points[np.union1d(indices, [heights.argmax()])[1:]])
        return np.concatenate(kept)

    @cached_property
    def low_points(self) -> tuple[Floats, float]:
        """The lowest point in each square of a lattice over the map, and the squares' side."""
        side_m = float(np.sqrt(np.prod(self._map[1] - self._map[0]) / _LOW_POINTS))
        wide, tall = np.ceil(side_m / np.abs(self._cell_m)).astype(int)
        columns, rows = np.sort(self.in_cells(self._map).clip(0, self._size), axis=0).astype(int).T
        found = []
        for top in range(rows[0], rows[1] + 1, tall):
            for left in range(columns[0], columns[1] + 1, wide):
                square = self.corners_m[top : top + tall, left : left + wide]
                row, column = np.unravel_index(square.argmin(), square.shape)
                found.append((left + column, top + row))
        side_m = float(np.abs(self._cell_m * (wide, tall)).max())
        return self._origin + self._cell_m * found, side_m
