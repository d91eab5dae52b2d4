"""The state of the roads for one class of vehicle: a network with the disruptions in force."""

import math
from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from geo.frame import Floats, Point
from geo.network.classes import ANY_DRIVING, Driving
from geo.network.streets import BACKWARD, FORWARD, Network, Position, Stretch
from geo.routing.disruptions import Disruption


class _Effect(NamedTuple):
    """What a disruption does to one class on one stretch."""

    stretch: Stretch
    factors: tuple[float, float]  # on speed, forward and backward
    disruption: Disruption


class RoadConditions:
    def __init__(self, network: Network, driving: Driving = ANY_DRIVING) -> None:
        self.network, self.driving = network, driving
        self.legal = driving.directions(network)
        self._closed_areas: list[Disruption] = []
        self.version = 0
        self._free_seconds = driving.seconds(network)
        self.street_seconds = self._free_seconds.copy()
        self._closures: dict[int, list[_Effect]] = defaultdict(list)  # by street
        self._slowdowns: dict[int, list[_Effect]] = defaultdict(list)

    def add(self, disruption: Disruption) -> None:
        stops = disruption.stops(self.driving.vehicle)
        if stops and disruption.area is not None:
            self._closed_areas.append(disruption)
        depth_m, factors = disruption.depth_m, (disruption.factor,) * 2
        wading_mps = None if stops or depth_m is None else self.driving.vehicle.wading_mps(depth_m)
        for stretch in disruption.stretches:
            if wading_mps is not None:
                wading_s = max(self.network.length_m[stretch.street] / wading_mps, 1e-9)
                factors = tuple(np.minimum(1, self._free_seconds[stretch.street] / wading_s))
            effects = self._closures if stops else self._slowdowns
            effects[stretch.street].append(_Effect(stretch, factors, disruption))
        self._retime(disruption)

    def remove(self, disruption: Disruption) -> None:
        if disruption in self._closed_areas:
            self._closed_areas.remove(disruption)
        effects = self._closures if disruption.stops(self.driving.vehicle) else self._slowdowns
        for street, _, _ in disruption.stretches:
            effects[street] = [e for e in effects[street] if e.disruption is not disruption]
        self._retime(disruption)

    def _retime(self, disruption: Disruption) -> None:
        self.version += 1
        for street, _, _ in disruption.stretches:
            self.street_seconds[street] = (
                self.seconds(Stretch(street, 0.0, 1.0)),
                self.seconds(Stretch(street, 1.0, 0.0)),
            )

    def seconds(self, stretch: Stretch) -> float:
        """Infinite when any part is closed. One-way rules are the router's business."""
        street, start, end = stretch
        low, high = sorted((start, end))
        if any(a < high and low < b for a, b in self._closed(street)):
            return math.inf
        return sum(seconds for _, seconds in self.paces(stretch))

    def seconds_between(self, street: int, fractions: Floats) -> Floats:
        """What `seconds` gives from each of these places on one street to each other."""
        start, end = fractions[:, None], fractions[None]
        low, high = np.minimum(start, end), np.maximum(start, end)
        if self._free_seconds[street, FORWARD] == math.inf:
            return np.full(low.shape, np.inf)
        forward, backward = (
            sum(
                (high.clip(a, b) - low.clip(a, b)) * self._free_seconds[street, side] / factor
                for a, b, factor in self._parts(street, 0.0, 1.0, side)
            )
            for side in (FORWARD, BACKWARD)
        )
        seconds = np.where(start <= end, forward, backward)
        for a, b in self._closed(street):
            seconds[(a < high) & (low < b)] = np.inf
        return seconds

    def paces(self, stretch: Stretch) -> list[tuple[Stretch, float]]:
        """The stretch cut where its speed changes, with each part's time if nothing is closed."""
        street, start, end = stretch
        side = FORWARD if start <= end else BACKWARD
        whole_s = float(self._free_seconds[street, side])
        if not self._slowdowns.get(street):
            return [(stretch, abs(end - start) and abs(end - start) * whole_s)]
        return [
            (Stretch(street, *((a, b) if side == FORWARD else (b, a))), (b - a) * whole_s / factor)
            for a, b, factor in self._parts(street, min(start, end), max(start, end), side)
        ]

    def wading_seconds(self, part: Stretch) -> float:
        """The least that one of the `paces` can take, however light the traffic. 0 if it is dry."""
        middle = (part.start + part.end) / 2
        speeds_mps = [
            self.driving.vehicle.wading_mps(disruption.depth_m)
            for stretch, _, disruption in self._slowdowns.get(part.street, ())
            if disruption.depth_m is not None and stretch.start <= middle <= stretch.end
        ]
        metres = abs(part.end - part.start) * float(self.network.length_m[part.street])
        return metres / min(speeds_mps, default=math.inf)

    def _parts(
        self, street: int, low: float, high: float, side: int
    ) -> list[tuple[float, float, float]]:
        """The lower end, upper end and factor of each part, in driving order."""
        slow = [(e.stretch, float(e.factors[side])) for e in self._slowdowns.get(street, ())]
        cuts = {low, high} | {f for s, _ in slow for f in (s.start, s.end) if low < f < high}
        parts = [
            (a, b, min((f for s, f in slow if s.start <= (a + b) / 2 <= s.end), default=1.0))
            for a, b in pairwise(sorted(cuts))
        ]
        return parts if side == FORWARD else parts[::-1]

    def open_parts(self, street: int) -> list[tuple[float, float]]:
        parts, reached = [], 0.0
        for low, high in sorted(self._closed(street)):
            if low > reached:
                parts.append((reached, low))
            reached = max(reached, high)
        return [*parts, (reached, 1.0)] if reached < 1 else parts

    def way_off(self, position: Position) -> Stretch | None:
        """How a truck leaves a street that closed under it: by the nearer end.

        Nothing drives out of a closed area, or on through another closed stretch.
        """
        street, fraction = position
        closures = [(s, d) for s, _, d in self._closures.get(street, ())]
        if not any(d.area is None and s.start < fraction < s.end for s, d in closures):
            return None
        for end in (0.0, 1.0) if fraction <= 0.5 else (1.0, 0.0):
            low, high = sorted((fraction, end))
            ahead = (s for s, d in closures if d.area is not None or not s.start < fraction < s.end)
            if not any(s.start < high and low < s.end for s in ahead):
                return Stretch(street, fraction, end)
        return None

    def closed_areas_over(self, point: Point) -> list[Disruption]:
        return [flood for flood in self._closed_areas if shapely.intersects_xy(flood.area, *point)]

    def _closed(self, street: int) -> list[tuple[float, float]]:
        return [(s.start, s.end) for s, _, _ in self._closures.get(street, ())]
