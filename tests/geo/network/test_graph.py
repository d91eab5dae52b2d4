"""Connectivity, against NetworkX."""

import networkx as nx
import numpy as np
import pytest

from geo.network.graph import Arcs


@pytest.mark.parametrize("seed", range(10))
def test_a_truck_may_back_out_of_just_the_junctions_that_are_traps(seed):
    chance, junctions = np.random.default_rng(seed), 40
    ends = chance.integers(junctions, size=(55, 2))  # with loops and parallel streets
    allowed = chance.random(ends.shape) < 0.6
    graph = nx.empty_graph(junctions, nx.DiGraph)
    graph.add_edges_from(zip(ends[allowed], ends[:, ::-1][allowed], strict=True))
    free = set()
    for island in nx.weakly_connected_components(graph):
        parts = nx.strongly_connected_components(graph.subgraph(island))
        centre = min(min(parts, key=lambda part: (-len(part), min(part))))
        free |= {centre, *nx.ancestors(graph, centre)}

    def escapes(start, end):
        return start not in free and not nx.has_path(graph, start, end)

    expected = allowed[:, ::-1] & [[escapes(a, b), escapes(b, a)] for a, b in ends]
    assert expected.any()
    assert np.array_equal(Arcs(junctions, ends).ways_out_of_traps(allowed), expected)
