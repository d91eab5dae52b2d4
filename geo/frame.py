"""Converts between degrees and a flat map in metres around one town."""

from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray
from shapely.geometry.base import BaseGeometry

EARTH_RADIUS_M = 6_371_009.0
METRES_PER_DEGREE = EARTH_RADIUS_M * np.pi / 180

Floats = NDArray[np.float64]
Point = tuple[float, float]


def wrap_degrees(degrees: ArrayLike) -> Floats:
    return (np.asarray(degrees, dtype=float) + 180) % 360 - 180


@dataclass(frozen=True)
class Frame:
    """An equirectangular projection, so that a straight line in degrees stays straight."""

    lon: float
    lat: float

    @classmethod
    def around(cls, lonlat: Floats) -> "Frame":
        # Offsets from one point keep a town on the 180th meridian in one piece.
        east = wrap_degrees(lonlat[:, 0] - lonlat[0, 0])
        lon = wrap_degrees(lonlat[0, 0] + (east.min() + east.max()) / 2)
        return cls(float(lon), float(lonlat[:, 1].min() + lonlat[:, 1].max()) / 2)

    @property
    def _scale(self) -> Floats:
        return np.array([np.cos(np.radians(self.lat)), 1.0]) * METRES_PER_DEGREE

    def to_metres(self, lonlat: ArrayLike) -> Floats:
        offset = np.asarray(lonlat, dtype=float) - (self.lon, self.lat)
        offset[..., 0] = wrap_degrees(offset[..., 0])
        return offset * self._scale

    def to_degrees(self, xy: ArrayLike) -> Floats:
        lonlat = np.asarray(xy, dtype=float) / self._scale + (self.lon, self.lat)
        lonlat[..., 0] = wrap_degrees(lonlat[..., 0])
        return lonlat

    def point(self, lon: float, lat: float) -> Point:
        x, y = self.to_metres((lon, lat)).tolist()
        return x, y

    def shape_to_metres(self, shape: BaseGeometry) -> BaseGeometry:
        return shapely.transform(shape, self.to_metres)

    def shape_to_degrees(self, shape: BaseGeometry) -> BaseGeometry:
        return shapely.transform(shape, self.to_degrees)


def great_circle_m(start: ArrayLike, end: ArrayLike) -> Floats:
    """Distances between (lon, lat) pairs."""
    a, b = np.radians(np.asarray(start, dtype=float)), np.radians(np.asarray(end, dtype=float))
    half = np.sin((b - a) / 2) ** 2
    chord = half[..., 1] + np.cos(a[..., 1]) * np.cos(b[..., 1]) * half[..., 0]
    return 2 * EARTH_RADIUS_M * np.arcsin(np.sqrt(np.minimum(chord, 1)))
