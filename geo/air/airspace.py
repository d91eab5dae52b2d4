"""Flight times and paths in wind, round no-fly zones and over terrain."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from itertools import accumulate

import numpy as np
import shapely
from scipy.sparse import csgraph
from shapely.geometry.base import BaseGeometry

from geo.air.crossings import Crossings
from geo.air.hills import Hills
from geo.air.ways import Performance, Way
from geo.frame import Floats, Point
from geo.routing.track import Track
from geo.terrain import Terrain

CLEARANCE_M = 20.0
_SKIES_KEPT = 12  # each for one type of aircraft


@dataclass(frozen=True)
class Wind:
    speed_mps: float = 0.0
    from_degrees: float = 0.0  # clockwise from north

    def seconds(self, offsets: Floats, airspeed_mps: float) -> Floats:
        """Time to fly straight over each offset. Nothing flies in a wind above its airspeed."""
        distance = np.hypot(offsets[..., 0], offsets[..., 1])
        if self.speed_mps >= airspeed_mps:
            return np.full(distance.shape, np.inf)
        if not self.speed_mps:
            return np.asarray(distance / airspeed_mps)
        angle = math.radians(self.from_degrees)
        upwind = offsets[..., 0] * math.sin(angle) + offsets[..., 1] * math.cos(angle)
        tailwind = -self.speed_mps * upwind / np.maximum(distance, 1e-9)
        ground_speed = tailwind + np.sqrt(airspeed_mps**2 - self.speed_mps**2 + tailwind**2)
        return np.asarray(distance / ground_speed)


CALM = Wind()


class Airspace:
    """One state of the sky. Flights turn at the corners of a fence just outside the zones."""

    def __init__(
        self, zones: Sequence[BaseGeometry] = (), wind: Wind = CALM, terrain: Terrain | None = None
    ) -> None:
        self.wind, self.terrain = wind, terrain
        self._hills: dict[Performance, Hills] = {}
        self._zones = shapely.union_all(list(zones))
        shapely.prepare(self._zones)
        self._crossings = Crossings(self._zones)
        self._corner_routes: dict[float, tuple[Floats, np.ndarray]] = {}

    def forbids(self, point: Point) -> bool:
        return bool(shapely.intersects_xy(self._zones, *point))

    def tables(self, points: Floats, aircraft: Performance) -> tuple[Floats, Floats | None]:
        """The seconds of `way` between all pairs of points, and over terrain its `draw_s`."""
        if hills := self._hills_for(aircraft):
            return hills.tables(points)
        return self.matrix(points, aircraft.speed_mps), None

    def way(self, start: Point, end: Point, aircraft: Performance) -> Way | None:
        if hills := self._hills_for(aircraft):
            return hills.way(start, end)
        track = self.path(start, end, aircraft.speed_mps)
        return Way.level(track) if track else None

    def _hills_for(self, aircraft: Performance) -> Hills | None:
        if not self.terrain or self.wind.speed_mps >= aircraft.speed_mps:
            return None
        if aircraft not in self._hills:
            self._hills[aircraft] = self._shared_hills(
                self.terrain, self.wind, self._zones, aircraft
            )
        return self._hills[aircraft]

    @staticmethod
    @lru_cache(_SKIES_KEPT)
    def _shared_hills(
        terrain: Terrain, wind: Wind, zones: BaseGeometry, aircraft: Performance
    ) -> Hills:
        """The truth and what is known mostly have the same sky, and a calm one comes back."""
        sky, level_s = Airspace([zones]), partial(wind.seconds, airspeed_mps=aircraft.speed_mps)
        crosses = None if zones.is_empty else sky._crossings.between
        return Hills(terrain, aircraft, sky._corners, level_s, crosses)

    def matrix(self, points: Floats, airspeed_mps: float) -> Floats:
        """Seconds between all pairs over flat ground; infinite to and from a point in a zone."""
        seconds = self._direct(points, points, airspeed_mps)
        if len(self._corners):
            between, _ = self._between_corners(airspeed_mps)
            first = self._direct(points, self._corners, airspeed_mps)
            last = self._direct(self._corners, points, airspeed_mps)
            for corner in range(len(self._corners)):
                to_corner = (first + between[:, corner]).min(axis=1)
                np.minimum(seconds, to_corner[:, None] + last[corner], out=seconds)
        return seconds

    def path(self, start: Point, end: Point, airspeed_mps: float) -> Track | None:
        """Over flat ground."""
        origin, target = np.array([start]), np.array([end])
        if np.isfinite(self._direct(origin, target, airspeed_mps)[0, 0]):
            return self._timed([start, end], airspeed_mps)
        if not len(self._corners):
            return None
        between, previous = self._between_corners(airspeed_mps)
        total = (
            self._direct(origin, self._corners, airspeed_mps).T
            + between
            + self._direct(self._corners, target, airspeed_mps).T
        )
        first, last = np.unravel_index(np.argmin(total), total.shape)
        if np.isinf(total[first, last]):
            return None
        turns = [last]
        while turns[-1] != first:
            turns.append(previous[first, turns[-1]])
        corners = [(x, y) for x, y in self._corners[turns[::-1]].tolist()]
        return self._timed([start, *corners, end], airspeed_mps)

    def way_out(self, point: Point, aircraft: Performance) -> Way | None:
        """The shortest flight out of the zone that holds the point."""
        x, y = shapely.shortest_line(self._fence.boundary, shapely.Point(point)).coords[0]
        if hills := self._hills_for(aircraft):
            return hills.along([point, (x, y)])
        track = self._timed([point, (x, y)], aircraft.speed_mps)
        return Way.level(track) if math.isfinite(track.duration_s) else None

    def _timed(self, points: list[Point], airspeed_mps: float) -> Track:
        legs = self.wind.seconds(np.diff(points, axis=0), airspeed_mps)
        return Track(list(accumulate(legs.tolist(), initial=0.0)), points)

    @cached_property
    def _fence(self) -> BaseGeometry:
        return self._zones.buffer(CLEARANCE_M, join_style="mitre").simplify(CLEARANCE_M / 2)

    @cached_property
    def _corners(self) -> Floats:
        """A shortest path turns only where the fence is convex."""
        corners = [np.empty((0, 2))]
        if not self._zones.is_empty:
            polygons = shapely.get_parts(shapely.orient_polygons(self._fence))
            for ring in shapely.get_rings(polygons):
                xy = shapely.get_coordinates(ring)[:-1]
                before, after = xy - np.roll(xy, 1, axis=0), np.roll(xy, -1, axis=0) - xy
                corners.append(xy[before[:, 0] * after[:, 1] > before[:, 1] * after[:, 0]])
        return np.concatenate(corners)

    def _between_corners(self, airspeed_mps: float) -> tuple[Floats, np.ndarray]:
        if airspeed_mps not in self._corner_routes:
            direct = self._direct(self._corners, self._corners, airspeed_mps)
            self._corner_routes[airspeed_mps] = csgraph.shortest_path(
                np.where(np.isfinite(direct), direct, 0), return_predecessors=True
            )
        return self._corner_routes[airspeed_mps]

    def _direct(self, starts: Floats, ends: Floats, airspeed_mps: float) -> Floats:
        seconds = self.wind.seconds(ends[None] - starts[:, None], airspeed_mps)
        if not self._zones.is_empty:
            seconds[self._crossings.between(starts, ends)] = np.inf
        return seconds
