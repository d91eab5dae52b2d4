"""The labelling of Algorithm 1, compiled.

A label's resources are its cost less its duals, and its time of departure. Routes are open, so
each label is a route.
"""

import math
from typing import NamedTuple

from optim.papers.dtdc.instance import Data
from optim.toolkit import labels as store
from optim.toolkit.arrays import Array
from optim.toolkit.jit import entry_point, inlined, kernel
from optim.toolkit.labels import Labels

# Dominance ignores the open sites, is Proposition 1, or is off.
QUICK, EXACT, EVERY_ROUTE = range(3)
COST, TIME = range(2)


class Graph(NamedTuple):
    data: Data
    truck: int
    duals: Array
    onward: Array
    shortcut: Array  # by site: a route may be quicker for stopping there
    most_to_gain: Array  # period, stop; no rows if it is not known
    period: float
    mode: int
    limit: Array  # one element: the cost to stay below; it falls as routes are found, in EXACT


@entry_point
def run(graph: Graph, labels: Labels, work: int) -> int:
    """Goes on until no label waits or the count of work reaches this."""
    counts, sites = labels.counts[0], len(graph.duals)
    if not counts.stored:
        store.start(labels, sites + graph.truck)
        labels.resources[0, TIME] = graph.data.start[graph.truck]
    while counts.waiting:
        if counts.work >= work:
            return store.PAUSED
        if not store.has_room(labels, sites):
            return store.FULL
        label = store.take_next(labels)
        if graph.mode != EVERY_ROUTE:
            words = labels.closed.shape[1] if graph.mode == EXACT else 0
            if store.is_dominated(labels, label, 0, words) or (
                not words and store.is_crowded(labels, label, 0)
            ):
                continue
            store.settle(labels, label, 0)
        for site in range(sites):
            if not store.holds(labels.closed, label, site):
                _extend(graph, labels, label, site)
    return store.DONE


@kernel
def _extend(graph: Graph, labels: Labels, parent: int, site: int) -> None:
    data, draft = graph.data, labels.counts[0].stored
    arrival = labels.resources[parent, TIME] + data.drive[labels.links[parent].place, site]
    if arrival == math.inf:
        return
    profit, leaves = _profit(graph, site, arrival), arrival + data.service[site]
    cost = labels.resources[parent, COST] - profit
    if profit <= 0 and graph.mode == QUICK and not graph.shortcut[site]:
        return
    if len(graph.most_to_gain):
        period = int(min(leaves / graph.period, len(graph.most_to_gain) - 1))
        if cost - graph.most_to_gain[period, site] >= graph.limit[0]:
            return
    labels.counts[0].work += 1 + len(graph.duals) // 8
    store.draft_from(labels, parent, site, site)
    gain = 0.0
    for other in range(len(graph.duals)):
        if not store.holds(labels.closed, draft, other):
            most = _profit(graph, other, leaves + graph.onward[site, other])
            if most > 0:
                gain += most
            elif graph.mode != EVERY_ROUTE and not graph.shortcut[other]:
                store.include(labels.closed, draft, other)
    if cost - gain < graph.limit[0]:
        labels.resources[draft, COST], labels.resources[draft, TIME] = cost, leaves
        store.keep(labels, leaves + 1e-7 * cost)
        if graph.mode == EXACT:
            graph.limit[0] = min(graph.limit[0], cost)


@inlined
def _profit(graph: Graph, site: int, arrival: float) -> float:
    if arrival == math.inf:
        return -math.inf
    data = graph.data
    return float(graph.duals[site] - data.weight[site] * max(0.0, arrival - data.due[site]))
