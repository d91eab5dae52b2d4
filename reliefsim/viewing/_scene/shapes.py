"""Shapes as lists of [longitude, latitude], in one piece across the 180th meridian."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike

from geo.frame import Floats, wrap_degrees
from geo.network.streets import Network, Position, Stretch

DETAIL_M = 2.0
STEPS_A_DEGREE = 100_000
Line = list[list[float]]


@dataclass(frozen=True)
class MapShapes:
    network: Network

    def unwrapped(self, lonlat: ArrayLike) -> Floats:
        points, middle = np.array(lonlat, float), self.network.frame.lon
        points[..., 0] = middle + wrap_degrees(points[..., 0] - middle)
        return points.round(6)

    def point(self, lon: float, lat: float) -> list[float]:
        return self.unwrapped((lon, lat)).tolist()

    def from_metres(self, xy: ArrayLike) -> Any:
        return self.unwrapped(self.network.frame.to_degrees(xy)).tolist()

    def place(self, place: Position) -> list[float]:
        return self.from_metres(self.network.locate(place))

    def stretch(self, stretch: Stretch) -> Line:
        return self.from_metres([point for _, point in self.network.outline(stretch)])

    def rings(self, metres: shapely.Geometry, detail_m: float = DETAIL_M) -> list[Line]:
        rings = shapely.get_rings(shapely.get_parts(metres.simplify(detail_m)))
        return [self.from_metres(shapely.get_coordinates(ring)) for ring in rings]

    def streets(self) -> dict[str, Any]:
        """Each point is a whole number of steps from the one before, which keeps the data small."""
        simple = shapely.simplify(self.network.lines, DETAIL_M, preserve_topology=False)
        lonlat = self.unwrapped(self.network.frame.to_degrees(shapely.get_coordinates(simple)))
        steps = np.diff((lonlat * STEPS_A_DEGREE).round().astype(int), axis=0, prepend=0)
        return {
            "steps_a_degree": STEPS_A_DEGREE,
            "steps": steps.ravel().tolist(),
            "points": shapely.get_num_coordinates(simple).tolist(),
            "major": self.network.major.astype(int).tolist(),
        }
