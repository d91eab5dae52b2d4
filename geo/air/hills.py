"""The ways of least energy over terrain: straight, or by valleys and the corners of zones.

A cost is a complex number, whose real part is the energy and whose imaginary part is the time.
NumPy adds both parts and compares by the first, so the cheapest way brings its own time along.
"""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csgraph, csr_array

from geo.air.climbs import there_and_back
from geo.air.ways import Performance, Way
from geo.frame import Floats, Point
from geo.network.streets import Flags, Ints
from geo.terrain import Terrain

Costs = NDArray[np.complex128]
NO_WAY = complex(math.inf, math.inf)
_SQUARES_A_HOP = 2.5  # how far off a low point may be, for a flight to head for it
_LEAST_GAIN_S = 1e-3  # so that rounding never bends a flight
_POINTS_KEPT, _WAYS_KEPT = 8000, 500


class _Hops(NamedTuple):
    """Between a point and the turning points that it may head for."""

    turns: Ints
    out: Costs
    back: Costs


class Hills:
    """For one type of aircraft under one sky."""

    def __init__(
        self,
        terrain: Terrain,
        aircraft: Performance,
        zone_corners: Floats,
        level_s: Callable[[Floats], Floats],
        crosses_a_zone: Callable[[Floats, Floats], Flags] | None,
    ) -> None:
        """`level_s` gives the seconds to fly each offset over flat ground."""
        self._terrain, self._aircraft = terrain, aircraft
        self._level_s, self._crosses_a_zone = level_s, crosses_a_zone
        low_points, side_m = terrain.low_points
        self._turns = np.concatenate([low_points, zone_corners])
        self._hop_m = np.full(len(self._turns), math.inf)
        self._hop_m[: len(low_points)] = _SQUARES_A_HOP * side_m
        self._hops = lru_cache(_POINTS_KEPT)(self._find_hops)
        self.way = lru_cache(_WAYS_KEPT)(self._find_way)
        self._between, self._previous = self._between_turns()
        self._known: tuple[dict[Point, int], Costs] = {}, np.empty((0, 0), complex)

    def tables(self, xy: Floats) -> tuple[Floats, Floats]:
        """The time and the energy between all pairs; infinite where no pack would last.

        Each plan asks for mostly the same points as the last, so only the new ones are worked out.
        """
        points = [(x, y) for x, y in xy.tolist()]
        index, table = self._known
        if not index.keys() >= set(points):
            self._known = index, table = self._table_of(list(dict.fromkeys(points)))
        rows = np.array([index[point] for point in points], int)
        costs = table[rows][:, rows]
        return costs.imag.copy(), costs.real.copy()

    def _table_of(self, points: list[Point]) -> tuple[dict[Point, int], Costs]:
        index, known = self._known
        points.sort(key=lambda point: point not in index)
        old = np.array([index[point] for point in points if point in index], int)
        table, xy = np.empty((len(points),) * 2, complex), np.array(points)
        table[: len(old), : len(old)] = known[old][:, old]
        hops = [self._hops(point) for point in points]
        turns, out, back = map(np.concatenate, zip(*hops, strict=True))
        firsts = np.cumsum([0, *(len(each.turns) for each in hops)])
        for new in range(len(old), len(points)):
            own, count = hops[new], new + 1  # it is paired with itself and all before it
            to_turn = (own.out[:, None] + self._between[own.turns]).min(axis=0)
            from_turn = (self._between[:, own.turns] + own.back).min(axis=1)
            end = firsts[count]
            by_turns = [to_turn[turns[:end]] + back[:end], out[:end] + from_turn[turns[:end]]]
            bent = np.minimum.reduceat(by_turns, firsts[:count], axis=1)
            straight = self._straight(xy[new], xy[:count], self._aircraft.endurance_s)
            costs = np.where(bent.real < straight.real - _LEAST_GAIN_S, bent, straight)
            costs[costs.real > self._aircraft.endurance_s] = NO_WAY
            table[new, :count], table[:count, new] = costs
        return {point: row for row, point in enumerate(points)}, table

    def _find_way(self, start: Point, end: Point) -> Way | None:
        first, last = self._hops(start), self._hops(end)
        bent = (
            first.out[:, None] + self._between[np.ix_(first.turns, last.turns)] + last.back
        ).real
        straight = self._straight(np.array(start), np.array([end]))[0, 0].real
        if not bent.min() < straight - _LEAST_GAIN_S:
            return self.along([start, end]) if straight < math.inf else None
        leaves, joins = np.unravel_index(bent.argmin(), bent.shape)
        turns = [last.turns[joins]]
        while turns[-1] != first.turns[leaves]:
            turns.append(self._previous[first.turns[leaves], turns[-1]])
        return self.along([start, *((x, y) for x, y in self._turns[turns[::-1]].tolist()), end])

    def along(self, turns: Sequence[Point]) -> Way:
        """Straight from each point to the next."""
        aircraft, lines, level_s = self._aircraft, [np.array(turns[:1], float)], []
        for start, end in pairwise(turns):
            shares, points = self._terrain.creases(start, end)
            lines.append(points[1:])
            level_s.append(np.diff(shares) * self._level_s(np.subtract([end], start)))
        points = np.concatenate(lines)
        rise_m = np.diff(self._terrain.surface_m(points))
        vertical_s = np.maximum(rise_m / aircraft.climb_mps, -rise_m / aircraft.descent_mps)
        seconds = np.maximum(np.concatenate(level_s), vertical_s)
        return Way(
            [0.0, *seconds.cumsum().tolist()],
            [(x, y) for x, y in points.tolist()],
            (np.cumsum([len(line) for line in lines]) - 1).tolist(),
            [0.0, *self._draw_s(seconds, rise_m.clip(0)).cumsum().tolist()],
        )

    def _draw_s(self, seconds: Floats, risen_m: Floats) -> Floats:
        """A climb costs extra, and a descent gives nothing back."""
        return seconds + risen_m / self._aircraft.climb_mps * (self._aircraft.climb_power - 1)

    def _straight(self, start: Floats, ends: Floats, most_s: float = math.inf) -> Costs:
        """A row for the way out to each end, and one for the way back."""
        level_s = self._level_s(np.stack([ends - start, start - ends]))
        is_open = level_s.min(axis=0) < most_s
        if self._crosses_a_zone:
            is_open &= ~self._crosses_a_zone(start[None], ends)[0]
        rates_mps = self._aircraft.climb_mps, self._aircraft.descent_mps
        seconds, risen_m = there_and_back(
            self._terrain, start, ends[is_open], level_s[:, is_open], rates_mps
        )
        costs = np.full(level_s.shape, NO_WAY)
        costs[:, is_open] = self._draw_s(seconds, risen_m) + 1j * seconds
        return costs

    def _find_hops(self, point: Point) -> _Hops:
        """A drone that is stopped on a hop can still head for its end, and so loses nothing."""
        slack_m = self._hop_m - np.hypot(*(self._turns - point).T)
        turns = np.flatnonzero(slack_m >= min(0.0, slack_m.max()))  # never none
        return _Hops(turns, *self._straight(np.array(point), self._turns[turns]))

    def _between_turns(self) -> tuple[Costs, Ints]:
        """The cheapest way from each turning point to each, and the last one before its end."""
        count = len(self._turns)
        hops = np.full((count, count), NO_WAY)
        for turn, (x, y) in enumerate(self._turns.tolist()):
            found = self._find_hops((x, y))
            hops[turn, found.turns], hops[found.turns, turn] = found.out, found.back
        graph = csr_array(np.where(np.isfinite(hops), hops.real, 0))
        draw_s, previous = csgraph.dijkstra(graph, return_predecessors=True)
        # Each round adds up the times of twice as many hops as the last.
        own = np.broadcast_to(np.arange(count), previous.shape)
        earlier = np.where(previous < 0, own, previous)
        seconds = np.where(previous < 0, 0.0, hops.imag[earlier, own])
        while not np.array_equal(further := np.take_along_axis(earlier, earlier, 1), earlier):
            seconds, earlier = seconds + np.take_along_axis(seconds, earlier, 1), further
        return np.where(np.isfinite(draw_s), draw_s + 1j * seconds, NO_WAY), previous
