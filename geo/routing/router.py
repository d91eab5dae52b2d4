"""Travel times and paths between positions, under the conditions in force."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, lru_cache, partial
from types import MappingProxyType
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from geo.frame import Floats
from geo.network.graph import Arcs
from geo.network.nearby import nearest_on, ranked_around
from geo.network.streets import BACKWARD, FORWARD, Flags, Network, Position, Stretch
from geo.routing.conditions import RoadConditions
from geo.routing.engines import Engine, best_engine

Caution = Mapping[int, float]  # seconds added to the streets that a route should rather avoid
CAREFREE: Caution = MappingProxyType({})
_REMEMBERED = 8192  # answers of each kind


class Link(NamedTuple):
    """The part of a street between a position and a junction."""

    junction: int
    seconds: float
    stretch: Stretch


class _Ways:
    """Where a truck may drive under one version of the conditions."""

    def __init__(self, arcs: Arcs, conditions: RoadConditions, before: "_Ways | None") -> None:
        self._arcs, self.version = arcs, conditions.version
        is_open = np.isfinite(conditions.street_seconds)
        self.allowed: Flags = conditions.legal & is_open
        # Most closures cut nothing off, and to search the whole map for traps is slow.
        if before and arcs.connects_as_before(self.allowed, before.allowed):
            self.escapes: Flags = before.escapes & self.allowed[:, ::-1]
        else:
            self.escapes = arcs.ways_out_of_traps(self.allowed)
        self.directions = conditions.legal | self.escapes
        self.passable = self.directions & is_open
        self.links: dict[Position, tuple[list[Link], list[Link]]] = {}  # exits and entries

    @cached_property
    def graph(self) -> csr_array:
        return self._arcs.graph(self.passable)


class Router:
    """Follows its conditions as they change. One-way stubs are never driven."""

    def __init__(
        self, conditions: RoadConditions, engine: Callable[[Network], Engine] = best_engine
    ) -> None:
        self.conditions = conditions
        self.network = conditions.network
        # Every re-plan asks about the same sites again.
        self.streets_around = lru_cache(_REMEMBERED)(partial(ranked_around, self.network))
        self.kerb_on = lru_cache(_REMEMBERED)(partial(nearest_on, self.network))
        self._make_engine = engine
        self._ways: _Ways | None = None
        self._weighed = -1, CAREFREE

    @property
    def directions(self) -> Flags:
        """For each street, whether a truck may go forward and backward along its open parts."""
        return self._current_ways().directions

    @property
    def passable(self) -> Flags:
        return self._current_ways().passable

    @property
    def graph(self) -> csr_array:
        """The junctions, joined by what is passable."""
        return self._current_ways().graph

    def _current_ways(self) -> _Ways:
        if self._ways is None or self._ways.version != self.conditions.version:
            self._ways = _Ways(self._arcs, self.conditions, self._ways)
        return self._ways

    @cached_property
    def _arcs(self) -> Arcs:
        return Arcs(len(self.network.junction_lonlat), self.network.ends)

    @cached_property
    def _stale_engine(self) -> Engine:
        return self._make_engine(self.network)

    def _engine(self, caution: Caution) -> Engine:
        if self._weighed != (self.conditions.version, caution):
            arc_ms = np.maximum(1, np.round(self.conditions.street_seconds * 1000))
            arc_ms[list(caution)] += np.round(np.reshape(list(caution.values()), (-1, 1)) * 1000)
            self._stale_engine.reweigh(np.where(self.passable, arc_ms, np.inf).ravel())
            self._weighed = self.conditions.version, caution
        return self._stale_engine

    def between(self, junctions: list[int], caution: Caution = CAREFREE) -> Floats:
        return self._engine(caution).table(junctions, junctions) / 1000

    def exits(self, position: Position) -> list[Link]:
        if way_off := self.conditions.way_off(position):
            seconds = sum(seconds for _, seconds in self.conditions.paces(way_off))
            link = Link(self._junction(way_off.street, way_off.end), seconds, way_off)
            return [link] if seconds < math.inf else []  # the street may be for other classes
        return self._links([Stretch(*position, end) for end in (0.0, 1.0)], leaving=True)

    def entries(self, position: Position) -> list[Link]:
        street, fraction = position
        return self._links([Stretch(street, end, fraction) for end in (0.0, 1.0)], leaving=False)

    def _links(self, stretches: list[Stretch], *, leaving: bool) -> list[Link]:
        return [
            Link(self._junction(s.street, s.end if leaving else s.start), seconds, s)
            for s in stretches
            if (seconds := self._seconds(s, may_turn_back=leaving)) < math.inf
        ]

    def matrix(
        self, positions: Sequence[Position], caution: Caution = CAREFREE, *, rounded: bool = False
    ) -> Floats:
        """Seconds from each position to each other; infinite where there is no way.

        With `rounded`, the way to the first junction is in whole milliseconds: half the work.
        """
        if not positions:
            return np.empty((0, 0))
        links = self._current_ways().links  # one re-plan after another asks for the same places
        if len(links) > _REMEMBERED:
            links.clear()
        links |= {p: (self.exits(p), self.entries(p)) for p in positions if p not in links}
        exits, entries = ([links[p][side] for p in positions] for side in (0, 1))
        seconds = self._by_junctions(exits, entries, caution, rounded)
        on_street = defaultdict(list)
        for index, position in enumerate(positions):
            on_street[position.street].append(index)
        np.fill_diagonal(seconds, 0)
        for street, indices in on_street.items():
            if len(indices) > 1:
                pairs = np.ix_(indices, indices)
                direct = self._along(street, np.array([positions[i].fraction for i in indices]))
                seconds[pairs] = np.minimum(seconds[pairs], direct)
        return seconds

    def table(self, starts: Sequence[Position], ends: Sequence[Position]) -> Floats:
        """Seconds from each start to each end; infinite where there is no way."""
        seconds = self._by_junctions([*map(self.exits, starts)], [*map(self.entries, ends)])
        for row, start in enumerate(starts):
            for column, end in enumerate(ends):
                if start.street == end.street:
                    direct_s = self._seconds(Stretch(*start, end.fraction), may_turn_back=True)
                    seconds[row, column] = min(seconds[row, column], direct_s)
        return seconds

    def _by_junctions(
        self,
        exits: list[list[Link]],
        entries: list[list[Link]],
        caution: Caution = CAREFREE,
        rounded: bool = False,
    ) -> Floats:
        engine, (targets, entry_at, entry_s) = self._engine(caution), _tabulate(entries)
        if rounded:
            starts = [[(x.junction, round(1000 * x.seconds)) for x in links] for links in exits]
            to_target = engine.table_from(starts, targets) / 1000
        else:
            sources, exit_at, exit_s = _tabulate(exits)
            between = engine.table(sources, targets) / 1000
            to_target = (exit_s[:, :, None] + between[exit_at]).min(axis=1)
        return np.asarray((to_target[:, entry_at] + entry_s).min(axis=2))

    def _along(self, street: int, fractions: Floats) -> Floats:
        """What `_seconds` gives between all these places on one street, with turning back."""
        seconds = self.conditions.seconds_between(street, fractions)
        for side, far_end in ((FORWARD, 0.0), (BACKWARD, 1.0)):
            if not self.directions[street, side]:
                onward = (Stretch(street, fraction, far_end) for fraction in fractions.tolist())
                must_go_on = np.isfinite([self.conditions.seconds(s) for s in onward])[:, None]
                offset = fractions[None] - fractions[:, None]
                seconds[must_go_on & (offset > 0 if side == FORWARD else offset < 0)] = np.inf
        seconds[fractions[:, None] == fractions] = 0
        return seconds

    def path(
        self, start: Position, end: Position, caution: Caution = CAREFREE
    ) -> list[Stretch] | None:
        """The quickest way, or None. It is empty when the two are one place."""
        best_s, best = math.inf, None
        if start.street == end.street:
            direct = Stretch(*start, end.fraction)
            best_s, best = self._seconds(direct, may_turn_back=True), [direct]
        exits, entries = self.exits(start), self.entries(end)
        if exits and entries:
            between = self._engine(caution).table(
                [x.junction for x in exits], [e.junction for e in entries]
            )
            seconds, leave, enter = min(
                (x.seconds + between[i, j] / 1000 + e.seconds, x, e)
                for i, x in enumerate(exits)
                for j, e in enumerate(entries)
            )
            if seconds < best_s:
                same = leave.junction == enter.junction
                arcs = [] if same else self._engine(caution).arcs(leave.junction, enter.junction)
                middle = [Stretch(arc // 2, float(arc % 2), float(1 - arc % 2)) for arc in arcs]
                best_s, best = seconds, [leave.stretch, *middle, enter.stretch]
        if best is None or best_s == math.inf:
            return None
        return [stretch for stretch in best if stretch.start != stretch.end]

    def _junction(self, street: int, end: float) -> int:
        return int(self.network.ends[street, int(end)])

    def _seconds(self, stretch: Stretch, *, may_turn_back: bool) -> float:
        street, start, end = stretch
        if start == end:
            return 0.0
        forward = start < end
        allowed = self.directions[street, FORWARD if forward else BACKWARD]
        if not allowed and may_turn_back:
            onward = Stretch(street, start, 0.0 if forward else 1.0)
            allowed = self.conditions.seconds(onward) == math.inf
        return self.conditions.seconds(stretch) if allowed else math.inf


def _tabulate(links: list[list[Link]]) -> tuple[list[int], np.ndarray, Floats]:
    """The distinct junctions, and two (junction index, seconds) columns for each position."""
    junctions = sorted({link.junction for of_position in links for link in of_position}) or [0]
    column = {junction: index for index, junction in enumerate(junctions)}
    at, seconds = np.zeros((len(links), 2), dtype=int), np.full((len(links), 2), np.inf)
    for row, of_position in enumerate(links):
        for side, link in enumerate(of_position):
            at[row, side], seconds[row, side] = column[link.junction], link.seconds
    return junctions, at, seconds
