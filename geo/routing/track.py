"""A timed line over the ground, by road or by air."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from geo.frame import Point
from geo.network.streets import Position, Stretch, interpolate
from geo.routing.conditions import RoadConditions


@dataclass(frozen=True)
class Track:
    seconds: list[float]  # from the start, at each point
    points: list[Point]

    @property
    def duration_s(self) -> float:
        return self.seconds[-1]

    def at(self, second: float) -> Point:
        return interpolate(self.seconds, self.points, second)

    def until(self, second: float) -> "Track":
        passed = [index for index, mark in enumerate(self.seconds) if mark < second] or [0]
        count = passed[-1] + 1
        return Track([*self.seconds[:count], second], [*self.points[:count], self.at(second)])

    def first_touch(self, shape: BaseGeometry) -> float | None:
        """The second at which the track first meets the shape."""
        if shapely.intersects_xy(shape, *self.points[0]):
            return 0.0
        spans = shapely.linestrings(np.stack([self.points[:-1], self.points[1:]], axis=1))
        for index in np.flatnonzero(shapely.intersects(shape, spans)).tolist():
            span = spans[index]
            inside = shapely.intersection(span, shape)
            share = 0.0
            if span.length and not inside.is_empty:
                share = shapely.distance(shapely.Point(self.points[index]), inside) / span.length
            start, end = self.seconds[index : index + 2]
            return float(start + share * (end - start))
        return None

    def first_within(self, shape: BaseGeometry, metres: float) -> float | None:
        """As `first_touch` of the shape widened by so much, for one too intricate to widen."""
        spans = shapely.linestrings(np.stack([self.points[:-1], self.points[1:]], axis=1))
        if not (near := np.flatnonzero(shapely.dwithin(shape, spans, metres))).size:
            return None
        start, early_s, late_s = self.points[near[0]], *self.seconds[near[0] : near[0] + 2]
        while late_s - early_s > 1e-4:
            middle_s = (early_s + late_s) / 2
            if shapely.dwithin(shape, shapely.LineString([start, self.at(middle_s)]), metres):
                late_s = middle_s
            else:
                early_s = middle_s
        return float(early_s)


@dataclass(frozen=True)
class Drive:
    """A road path timed under the real conditions."""

    track: Track
    stretches: list[Stretch] = field(default_factory=list)
    entered_s: list[float] = field(default_factory=list)  # each stretch, then the finish

    @classmethod
    def along(
        cls,
        path: Sequence[Stretch],
        conditions: RoadConditions,
        traffic: Callable[[int, float], float] = lambda street, second: 1.0,
    ) -> "Drive":
        """`traffic` is a factor on a street's time, given when in the drive it is entered."""
        network = conditions.network
        seconds, points = [0.0], [network.locate(Position(path[0].street, path[0].start))]
        stretches, entered_s = [], [0.0]
        for whole in path:
            for stretch, duration_s in conditions.paces(whole):
                factor = traffic(stretch.street, entered_s[-1])
                taken_s = max(factor * duration_s, conditions.wading_seconds(stretch))
                pace = taken_s / (stretch.end - stretch.start)
                for fraction, point in network.outline(stretch)[1:]:
                    seconds.append(entered_s[-1] + (fraction - stretch.start) * pace)
                    points.append(point)
                stretches.append(stretch)
                entered_s.append(seconds[-1])
        return cls(Track(seconds, points), stretches, entered_s)

    def position(self, second: float) -> Position:
        if second >= self.track.duration_s:
            return Position(self.stretches[-1].street, self.stretches[-1].end)
        index = bisect_right(self.entered_s, second) - 1
        street, start, end = self.stretches[index]
        entered, left = self.entered_s[index : index + 2]
        return Position(street, start + (end - start) * (second - entered) / (left - entered))

    def driven(self, second: float) -> list[tuple[Stretch, float, float]]:
        """The stretches covered by then, each with the seconds of entering and leaving it."""
        driven = []
        for index, stretch in enumerate(self.stretches):
            entered, left = self.entered_s[index : index + 2]
            if left <= second:
                driven.append((stretch, entered, left))
            elif entered < second:
                driven.append(
                    (stretch._replace(end=self.position(second).fraction), entered, second)
                )
        return driven
