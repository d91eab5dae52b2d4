"""The state of the roads: a network with the disruptions in force."""

import math
from collections import defaultdict
from itertools import pairwise

import numpy as np
import shapely

from geo.frame import Floats, Point
from geo.network.streets import BACKWARD, FORWARD, Network, Position, Stretch
from geo.routing.disruptions import CLOSED, Disruption


class RoadConditions:
    def __init__(self, network: Network, speed_factor: float = 1.0) -> None:
        self.network = network
        self.active: dict[str, Disruption] = {}
        self._closed_areas: list[Disruption] = []
        self.version = 0
        # A truck that turns back on a one-way street keeps that street's speed.
        speed = np.where(network.speed_mps > 0, network.speed_mps, network.speed_mps[:, ::-1])
        self._free_seconds = network.length_m[:, None] / (speed * speed_factor)
        self.street_seconds = self._free_seconds.copy()
        self._on_street: dict[int, list[tuple[Stretch, Disruption]]] = defaultdict(list)

    def add(self, disruption: Disruption) -> None:
        self.active[disruption.id] = disruption
        if disruption.area is not None and disruption.factor == CLOSED:
            self._closed_areas.append(disruption)
        for stretch in disruption.stretches:
            self._on_street[stretch.street].append((stretch, disruption))
        self._retime(disruption)

    def remove(self, disruption: Disruption) -> None:
        del self.active[disruption.id]
        if disruption in self._closed_areas:
            self._closed_areas.remove(disruption)
        for stretch in disruption.stretches:
            self._on_street[stretch.street].remove((stretch, disruption))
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
        slow = [(s, d.factor) for s, d in self._on_street.get(street, ()) if d.factor != CLOSED]
        cuts = sorted({0.0, 1.0, *(f for s, _ in slow for f in (s.start, s.end))})
        parts = [
            (a, b, min((f for s, f in slow if s.start <= (a + b) / 2 <= s.end), default=1.0))
            for a, b in pairwise(cuts)
        ]
        forward, backward = (
            sum((high.clip(a, b) - low.clip(a, b)) * whole_s / factor for a, b, factor in order)
            for whole_s, order in zip(self._free_seconds[street], (parts, parts[::-1]), strict=True)
        )
        seconds = np.where(start <= end, forward, backward)
        for a, b in self._closed(street):
            seconds[(a < high) & (low < b)] = np.inf
        return seconds

    def paces(self, stretch: Stretch) -> list[tuple[Stretch, float]]:
        """The stretch cut where its speed changes, with each part's time if nothing is closed."""
        street, start, end = stretch
        whole_s = float(self._free_seconds[street, FORWARD if start <= end else BACKWARD])
        slow = [(s, d.factor) for s, d in self._on_street.get(street, ()) if d.factor != CLOSED]
        if not slow:
            return [(stretch, abs(end - start) * whole_s)]
        low, high = sorted((start, end))
        cuts = {low, high} | {f for s, _ in slow for f in (s.start, s.end) if low < f < high}
        paces = []
        for a, b in pairwise(sorted(cuts, reverse=start > end)):
            factor = min((f for s, f in slow if s.start <= (a + b) / 2 <= s.end), default=1.0)
            paces.append((Stretch(street, a, b), abs(b - a) * whole_s / factor))
        return paces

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
        closures = [(s, d) for s, d in self._on_street.get(street, ()) if d.factor == CLOSED]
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
        return [(s.start, s.end) for s, d in self._on_street.get(street, ()) if d.factor == CLOSED]
