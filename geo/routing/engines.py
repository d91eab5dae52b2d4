"""Shortest paths between junctions, in whole milliseconds.

Arc 2s runs along street s and arc 2s + 1 against it. An infinite time means no way.
"""

from itertools import pairwise
from typing import Any, Protocol
from weakref import WeakKeyDictionary

import numpy as np
from scipy.sparse import csgraph, csr_array

from geo.frame import Floats
from geo.network.streets import Ints, Network

try:
    import routingkit_cch as cch

    HAS_CONTRACTION = True
except ImportError:  # no wheel for this platform
    HAS_CONTRACTION = False

_NO_WAY = 2**31 - 1
_hierarchies: WeakKeyDictionary[Network, Any] = WeakKeyDictionary()  # all classes share one
Start = list[tuple[int, int]]  # junctions, each with the time that it takes to get there


class Engine(Protocol):
    def reweigh(self, arc_ms: Floats) -> None: ...

    def table(self, sources: list[int], targets: list[int]) -> Floats: ...

    def table_from(self, starts: list[Start], targets: list[int]) -> Floats:
        """A row for each start, by the best of its junctions."""

    def arcs(self, source: int, target: int) -> list[int]:
        """The quickest way between two junctions that are known to be joined."""


def best_engine(network: Network) -> Engine:
    return ContractionEngine(network) if HAS_CONTRACTION else DijkstraEngine(network)


def contraction_order(junction_lonlat: Floats, ends: Ints) -> Ints:
    if not HAS_CONTRACTION:
        return np.empty(0, dtype=np.int64)
    lon, lat = junction_lonlat.T.tolist()
    tails, heads = ends.T.tolist()
    return np.array(cch.compute_order_inertial(len(lon), tails, heads, lat, lon), dtype=np.int64)


class ContractionEngine:
    """Customizable contraction hierarchies: a closure updates only the arcs that it touches."""

    def __init__(self, network: Network) -> None:
        if network not in _hierarchies:
            order = network.contraction_order
            if not len(order):
                order = contraction_order(network.junction_lonlat, network.ends)
            tails, heads = network.ends.ravel().tolist(), network.ends[:, ::-1].ravel().tolist()
            _hierarchies[network] = cch.CCH(order.tolist(), tails, heads, False)
        self._hierarchy = _hierarchies[network]
        self._weights: Ints | None = None

    def reweigh(self, arc_ms: Floats) -> None:
        weights = np.minimum(arc_ms, _NO_WAY).astype(np.int64)
        if self._weights is None:
            self._metric = cch.CCHMetric(self._hierarchy, weights.tolist())
        elif len(changed := np.flatnonzero(weights != self._weights)):
            updates = dict(zip(changed.tolist(), weights[changed].tolist(), strict=True))
            # Not kept: it fails if another thread uses it or collects it as garbage.
            cch.CCHMetricPartialUpdater(self._hierarchy).apply(self._metric, updates)
        self._weights = weights

    def table(self, sources: list[int], targets: list[int]) -> Floats:
        query = cch.CCHOneToMany(self._metric, targets)
        table = np.array([query.distances_from(source) for source in sources], dtype=float)
        return np.where(np.isnan(table), np.inf, table)

    def table_from(self, starts: list[Start], targets: list[int]) -> Floats:
        query, nowhere = cch.CCHOneToMany(self._metric, targets), [None] * len(targets)
        rows = [query.distances_from_multi(start) if start else nowhere for start in starts]
        return np.nan_to_num(np.array(rows, dtype=float), nan=np.inf)

    def arcs(self, source: int, target: int) -> list[int]:
        return cch.CCHQuery(self._metric).run(source, target).arc_path


class DijkstraEngine:
    def __init__(self, network: Network) -> None:
        self._junctions = len(network.junction_lonlat)
        self._tails, self._heads = network.ends.ravel(), network.ends[:, ::-1].ravel()

    def reweigh(self, arc_ms: Floats) -> None:
        # A sparse matrix would add parallel arcs up, so keep only the quickest of each pair.
        by_time = np.argsort(arc_ms, kind="stable")[: np.isfinite(arc_ms).sum()]
        pairs = self._tails[by_time] * self._junctions + self._heads[by_time]
        self._pairs, first = np.unique(pairs, return_index=True)
        self._kept = kept = by_time[first]
        self._graph = csr_array(
            (arc_ms[kept], (self._tails[kept], self._heads[kept])), shape=(self._junctions,) * 2
        )

    def table(self, sources: list[int], targets: list[int]) -> Floats:
        return np.array([csgraph.dijkstra(self._graph, indices=s)[targets] for s in sources])

    def table_from(self, starts: list[Start], targets: list[int]) -> Floats:
        rows = np.full((len(starts), len(targets)), np.inf)
        sources = sorted({junction for start in starts for junction, _ in start})
        onward = dict(zip(sources, self.table(sources, targets), strict=True))
        for row, start in zip(rows, starts, strict=True):
            for junction, lead_ms in start:
                np.minimum(row, lead_ms + onward[junction], out=row)
        return rows

    def arcs(self, source: int, target: int) -> list[int]:
        previous = csgraph.dijkstra(self._graph, indices=source, return_predecessors=True)[1]
        junctions = [target]
        while junctions[-1] != source:
            junctions.append(int(previous[junctions[-1]]))
        pairs = [tail * self._junctions + head for tail, head in pairwise(reversed(junctions))]
        return [int(arc) for arc in self._kept[np.searchsorted(self._pairs, pairs)]]
