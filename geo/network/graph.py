"""Connectivity of a network under a choice of open directions."""

import numpy as np
from scipy.sparse import csgraph, csr_array

from geo.network.streets import Flags, Ints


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

    def graph(self, allowed: Flags) -> csr_array:
        joined = np.zeros(len(self._heads), dtype=bool)
        joined[self._pair_of_arc[allowed.ravel()]] = True
        before = np.zeros(len(joined) + 1, dtype=np.int32)
        np.cumsum(joined, out=before[1:])
        return csr_array(
            (np.ones(before[-1]), self._heads[joined], before[self._first_pair]),
            shape=(len(self._first_pair) - 1,) * 2,
        )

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
