"""A graph of the roads beyond a class's reach, on which to look for closures worth opening.

Its nodes are the junctions, the ends of closures in mid-street, the closures themselves and the
places that are cut off. Only the step into a closure costs anything.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import count, pairwise
from typing import NamedTuple

import numpy as np
from scipy.sparse import csgraph, csr_array

from geo.frame import Point
from geo.network.graph import Arcs, reachable
from geo.network.streets import BACKWARD, FORWARD, Flags, Position, Stretch
from geo.routing.router import Router
from sim.access.closures import Closure

# Of two ways with as many closures, the one with less closed road is taken.
_COST_A_METRE, _FREE = 1e-7, 1e-12
_WAYS_WEIGHED = 200

Way = tuple[int, ...]  # closures, in the order in which a crew meets them


class _Part(NamedTuple):
    """A part of a street that is all open or all closed."""

    stretch: Stretch
    entries: list[int]  # the nodes from which it is driven
    exits: list[int]  # those that a truck standing on it gets to


class ClosureGraph:
    """Closures and places go by their numbers. `directions` are those allowed on each street."""

    def __init__(
        self,
        router: Router,
        gates: Sequence[Position],
        closures: Sequence[Closure],
        places: Mapping[int, Point],
        walk_m: float,
        directions: Flags,
    ) -> None:
        self._router, network = router, router.network
        self._directions = directions
        self._passable = directions & np.isfinite(router.conditions.street_seconds)
        junctions = len(network.junction_lonlat)
        starts = [link.junction for gate in gates for link in router.exits(gate)]
        reached = reachable(
            Arcs(junctions, network.ends).graph(directions & router.passable), starts
        )
        self._first_closure, self._closures = junctions, closures
        self._nodes = count(self._first_closure + len(closures))
        self._place_nodes = {place: next(self._nodes) for place in places}
        self._source, self._arcs = next(self._nodes), list[tuple[int, int]]()

        gaps = defaultdict[int, dict[Stretch, int]](dict)
        for node, closure in enumerate(closures, self._first_closure):
            for gap in closure.stretches:
                gaps[gap.street][gap] = node
        self._parts = {street: [*self._cut(street, closed)] for street, closed in gaps.items()}
        for gate in gates:
            for (_, low, high), _, exits in self._parts.get(gate.street, ()):
                if low <= gate.fraction <= high:
                    self._arcs += [(self._source, node) for node in exits]
        for place, point in places.items():
            self._arcs += [(node, self._place_nodes[place]) for node in self._by(point, walk_m)]
        self._arcs += [(self._source, j) for j in np.flatnonzero(reached).tolist()]

        size, whole = next(self._nodes), np.stack([network.ends, network.ends[:, ::-1]], axis=1)
        arcs = np.vstack([whole[self._passable], np.array(self._arcs, int).reshape(-1, 2)])
        is_reached = np.pad(reached, (0, size - junctions))
        arcs = arcs[~is_reached[arcs[:, 1]] | (arcs[:, 0] == self._source)]
        self._is_closure = np.zeros(size, bool)
        self._is_closure[self._first_closure :][: len(closures)] = True
        self._all, self._open = (
            _graph(arcs, size),
            _graph(arcs[~self._is_closure[arcs[:, 1]]], size),
        )
        self._costs = np.full(size, _FREE)
        self._costs[self._is_closure] = [1 + _COST_A_METRE * c.metres(network) for c in closures]
        self._places_behind = cache(self._find_places_behind)

    def _cut(self, street: int, closed: Mapping[Stretch, int]) -> Iterator[_Part]:
        tail, head = self._router.network.ends[street].tolist()
        inner = sorted({end for gap in closed for end in gap[1:]} - {0.0, 1.0})
        nodes = {0.0: tail, **{fraction: next(self._nodes) for fraction in inner}, 1.0: head}
        allowed = self._directions[street]
        for low, high in pairwise(nodes):
            ends = (nodes[low], nodes[high]), (nodes[high], nodes[low])
            ways = [ends[side] for side in (FORWARD, BACKWARD) if allowed[side]]
            if (closure := closed.get(stretch := Stretch(street, low, high))) is None:
                self._arcs += ways
                yield _Part(stretch, [start for start, _ in ways], [nodes[low], nodes[high]])
            else:
                self._arcs += [arc for a, b in ways for arc in ((a, closure), (closure, b))]
                yield _Part(stretch, [closure] * bool(ways), [closure])

    def _by(self, point: Point, walk_m: float) -> Iterator[int]:
        """The nodes from which a truck gets within a walk of the point."""
        router, network = self._router, self._router.network
        streets, distances = router.streets_around(point, walk_m)
        near = distances <= np.minimum(walk_m, network.stop_within_m[streets])
        for street in streets[near].tolist():
            if street not in self._parts:
                yield from network.ends[street][self._passable[street]].tolist()
            for stretch, entries, _ in self._parts.get(street, ()):
                if router.kerb_on(stretch, point).distance_m <= walk_m:
                    yield from entries

    def _find_places_behind(self, closure: int) -> frozenset[int]:
        """Those that open roads lead to from it."""
        node = self._first_closure + closure
        beyond = csgraph.breadth_first_order(self._open, node, return_predecessors=False)
        nodes = np.fromiter(self._place_nodes.values(), int)
        return frozenset(np.fromiter(self._place_nodes, int)[np.isin(nodes, beyond)].tolist())

    def ways(
        self,
        places: set[int],
        opened: Collection[int],
        people: Sequence[float],
        *,
        wet: bool,
    ) -> dict[Way, set[int]]:
        """What may be worth opening next, with those of the places that it leads to.

        That is every single closure that helps, and the fewest closures on the way to each place.
        Only if `wet` may they be flooded.
        """
        costs = self._costs.copy()
        if not wet:
            costs[self._is_closure] += [0 if c.is_clearable else np.inf for c in self._closures]
        costs[[self._first_closure + closure for closure in opened]] = _FREE
        self._all.data = costs[self._all.indices]
        spent, before, _ = csgraph.dijkstra(
            self._all, indices=[self._source], min_only=True, return_predecessors=True
        )
        goals = {p: node for p in sorted(places) if spent[node := self._place_nodes[p]] < np.inf}
        if not goals:
            return {}
        at_the_end = defaultdict[Way, float](float)
        for place, way in zip(goals, self._trace(goals.values(), before.tolist()), strict=True):
            at_the_end[tuple(closure for closure in way if closure not in opened)] += people[place]
        likely = sorted(filter(None, at_the_end), key=lambda way: -at_the_end[way] / len(way))
        back = csgraph.dijkstra(self._open.T, indices=[*goals.values()], min_only=True)
        at_hand = np.isfinite(back) & (spent.round() == 1) & (costs > _FREE)
        singles = np.flatnonzero(at_hand[self._is_closure])
        return {
            way: places & set[int]().union(*map(self._places_behind, way))
            for way in (*zip(singles.tolist()), *likely[:_WAYS_WEIGHED])
        }

    def _trace(self, goals: Iterable[int], before: list[int]) -> Iterator[Way]:
        known: dict[int, Way] = {}
        for node in goals:
            trail = []
            while node not in known and before[node] >= 0:
                trail.append(node)
                node = before[node]
            way = known.get(node, ())
            for node in reversed(trail):
                way = (*way, node - self._first_closure) if self._is_closure[node] else way
                known[node] = way
            yield way


def _graph(arcs: np.ndarray, size: int) -> csr_array:
    return csr_array((np.ones(len(arcs)), tuple(arcs.T.astype(np.int32))), shape=(size, size))
