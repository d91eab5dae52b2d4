"""Connectivity of a network under a choice of open directions."""

import numpy as np
from scipy.sparse import csgraph, csr_array

from geo.network import Flags, Ints


def adjacency(junctions: int, ends: Ints, allowed: Flags) -> csr_array:
    """`allowed` has a forward and a backward flag for each street."""
    tails, heads = ends[allowed], ends[:, ::-1][allowed]
    return csr_array((np.ones(len(tails)), (tails, heads)), shape=(junctions, junctions))


def strong_components(junctions: int, ends: Ints, allowed: Flags) -> Ints:
    graph = adjacency(junctions, ends, allowed)
    return np.asarray(csgraph.connected_components(graph, connection="strong")[1], dtype=np.int64)


def reachable(graph: csr_array, sources: list[int]) -> Flags:
    reached = np.zeros(graph.shape[0], dtype=bool)
    for source in sources:
        if not reached[source]:
            reached[csgraph.breadth_first_order(graph, source, return_predecessors=False)] = True
    return reached


def ways_out_of_traps(junctions: int, ends: Ints, allowed: Flags) -> Flags:
    """The one-way streets that a truck must drive backwards to leave a dead end.

    A trap is a junction that cannot reach the largest well-connected part of its own island.
    """
    graph = adjacency(junctions, ends, allowed)
    island = csgraph.connected_components(graph, connection="weak")[1]
    component = csgraph.connected_components(graph, connection="strong")[1]
    by_size = np.argsort(-np.bincount(component)[component], kind="stable")
    centres = by_size[np.unique(island[by_size], return_index=True)[1]]
    steps = csgraph.dijkstra(graph.T, indices=centres, unweighted=True, min_only=True)
    trapped = np.isinf(steps)
    joins_components = component[ends[:, 0]] != component[ends[:, 1]]
    return np.asarray(allowed[:, ::-1] & trapped[ends] & joins_components[:, None])
