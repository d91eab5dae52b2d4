"""Connectivity of a network under a choice of open directions."""

from itertools import islice

import numpy as np
from scipy.sparse import csgraph, csr_array

from geo.network.streets import Flags, Ints

_FEW_ARCS, _NEAR_JUNCTIONS = 12, 120


class Arcs:
    """A network's arcs, sorted once, so that each closure gives a new graph with no sorting.

    `allowed` has a forward and a backward flag for each street.
    """

    def __init__(self, junctions: int, ends: Ints) -> None:
        self._ends = ends
        codes = ends * junctions + ends[:, ::-1]
        pairs, self._pair_of_arc = np.unique(codes.ravel(), return_inverse=True)
        self._heads = (pairs % junctions).astype(np.int32)
        self._first_pair = np.searchsorted(pairs, np.arange(junctions + 1) * junctions)

    def _joined(self, allowed: Flags) -> Flags:
        joined = np.zeros(len(self._heads), dtype=bool)
        joined[self._pair_of_arc[allowed.ravel()]] = True
        return joined

    def graph(self, allowed: Flags) -> csr_array:
        joined = self._joined(allowed)
        before = np.zeros(len(joined) + 1, dtype=np.int32)
        np.cumsum(joined, out=before[1:])
        return csr_array(
            (np.ones(before[-1]), self._heads[joined], before[self._first_pair]),
            shape=(len(self._first_pair) - 1,) * 2,
        )

    def connects_as_before(self, allowed: Flags, before: Flags) -> bool:
        """Whether a few arcs have closed, each with a way round nearby, and none has opened."""
        changed = np.flatnonzero(allowed.ravel() != before.ravel())
        if len(changed) > _FEW_ARCS or allowed.ravel()[changed].any():
            return False
        joined, ends = self._joined(allowed), self._ends.ravel()
        return all(self._is_near(joined, int(ends[arc]), int(ends[arc ^ 1])) for arc in changed)

    def _is_near(self, joined: Flags, start: int, goal: int) -> bool:
        found = [start]
        for junction in islice(found, _NEAR_JUNCTIONS):  # which grows as it is read
            pairs = slice(*self._first_pair[junction : junction + 2])
            found += [j for j in self._heads[pairs][joined[pairs]].tolist() if j not in found]
            if goal in found:
                return True
        return False

    def strong_components(self, allowed: Flags) -> Ints:
        labels = csgraph.connected_components(self.graph(allowed), connection="strong")[1]
        return np.asarray(labels, dtype=np.int64)

    def ways_out_of_traps(self, allowed: Flags) -> Flags:
        """The one-way streets that a truck must drive backwards to leave a dead end.

        A trap is a junction that cannot reach the largest well-connected part of its own island.
        """
        component = self.strong_components(allowed)
        sides = component[self._ends]
        joining = np.flatnonzero(sides[:, 0] != sides[:, 1])
        # The rest is done on the far smaller graph that has a node for each component.
        size = np.bincount(component)
        graph = Arcs(len(size), sides[joining]).graph(allowed[joining])
        island = csgraph.connected_components(graph, connection="weak")[1]
        first_junction = np.full(len(size), len(component))
        np.minimum.at(first_junction, component, np.arange(len(component)))
        by_size = np.lexsort((first_junction, -size))
        centres = by_size[np.unique(island[by_size], return_index=True)[1]]
        steps = csgraph.dijkstra(graph.T, indices=centres, unweighted=True, min_only=True)
        escapes = np.zeros_like(allowed)
        escapes[joining] = allowed[joining, ::-1] & np.isinf(steps)[sides[joining]]
        return escapes


def strong_components(junctions: int, ends: Ints, allowed: Flags) -> Ints:
    return Arcs(junctions, ends).strong_components(allowed)


def reachable(graph: csr_array, sources: list[int]) -> Flags:
    reached = np.zeros(graph.shape[0], dtype=bool)
    for source in sources:
        if not reached[source]:
            reached[csgraph.breadth_first_order(graph, source, return_predecessors=False)] = True
    return reached
