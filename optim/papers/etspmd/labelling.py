"""The ng-route labelling of section 4.2, compiled.

A label's resources are its negated profit and the times at which its drones are free, in rising
order. Comparing those covers the paper's `t` and `τ` at once, and is its second dominance rule.
"""

import math
from typing import NamedTuple

from optim.toolkit import labels as store
from optim.toolkit.arrays import Array, record
from optim.toolkit.jit import entry_point, inlined, kernel
from optim.toolkit.labels import Labels

EXTENSION_WORK = 4  # as much as comparing with this many blocks of labels
GOAL = record(integers="words found", floats="floor grade_width")


class Graph(NamedTuple):
    profit: Array  # minus infinity where a branch forbids the place
    deadline: Array
    drive: Array
    out: Array
    round_trip: Array
    onward: Array
    neighbours: Array  # place, word: what is remembered while the truck stands there
    goal: Array  # one element; `floor` is the profit to beat, and rises as tours are found
    best: Array  # the labels that raised it, the latest at `found` modulo its length


@entry_point
def run(graph: Graph, labels: Labels, work: int) -> int:
    """Goes on until no label waits or the count of work reaches this."""
    counts, goal, places = labels.counts[0], graph.goal[0], len(graph.profit)
    if not counts.stored:
        store.start(labels, 0)
    while counts.waiting:
        if counts.work >= work:
            return store.PAUSED
        if not store.has_room(labels, 2 * places):
            return store.FULL
        label = store.take_next(labels)
        grade = _grade(graph, labels, label)
        crowded = not goal.words and store.is_crowded(labels, label, grade)
        if crowded or not _has_hope(graph, labels, label):
            continue
        if store.is_dominated(labels, label, grade, goal.words):
            continue
        if labels.links[label].steps >= places:
            graph.best[0] = label
            return store.CYCLING
        store.settle(labels, label, grade)
        for place in range(1, places):
            if not store.holds(labels.closed, label, place):
                counts.work += EXTENSION_WORK
                _add_truck_arc(graph, labels, label, place)
                _add_drone_arc(graph, labels, label, place)
    return store.DONE


@inlined
def _grade(graph: Graph, labels: Labels, label: int) -> int:
    top = labels.buckets.shape[1] - 1
    return int(max(0.0, min(top, top + labels.resources[label, 0] / graph.goal[0].grade_width)))


@inlined
def _add_truck_arc(graph: Graph, labels: Labels, label: int, place: int) -> None:
    draft = labels.counts[0].stored
    arrival = labels.resources[label, -1] + graph.drive[labels.links[label].place, place]
    if arrival <= graph.deadline[place] and arrival < math.inf:
        for drone in range(1, labels.resources.shape[1]):
            labels.resources[draft, drone] = arrival
        _finish(graph, labels, label, place, place)


@inlined
def _add_drone_arc(graph: Graph, labels: Labels, label: int, place: int) -> None:
    draft, stop, free = labels.counts[0].stored, labels.links[label].place, labels.resources
    arrival = free[label, 1] + graph.out[stop, place]
    if graph.profit[place] <= 0 or not arrival <= graph.deadline[place]:
        return
    back, drone = free[label, 1] + graph.round_trip[stop, place], 1
    while drone + 1 < free.shape[1] and free[label, drone + 1] < back:
        free[draft, drone] = free[label, drone + 1]
        drone += 1
    free[draft, drone] = back
    for later in range(drone + 1, free.shape[1]):
        free[draft, later] = free[label, later]
    _finish(graph, labels, label, stop, place)


@kernel
def _finish(graph: Graph, labels: Labels, parent: int, stop: int, served: int) -> None:
    """Completes the drafted label, whose times are set, and keeps it if it has any hope."""
    draft, goal, free = labels.counts[0].stored, graph.goal[0], labels.resources
    free[draft, 0] = free[parent, 0] - graph.profit[served]
    store.draft_from(labels, parent, stop, served)
    for word in range(labels.closed.shape[1]):
        labels.closed[draft, word] &= graph.neighbours[stop, word]
    for place in range(1, len(graph.profit)):  # one that is out of reach is as good as visited
        soonest = min(
            free[draft, 1] + graph.out[stop, place], free[draft, -1] + graph.onward[stop, place]
        )
        if soonest > graph.deadline[place] or graph.profit[place] == -math.inf:
            store.include(labels.closed, draft, place)
    record = -free[draft, 0] > goal.floor
    if record:
        goal.floor, graph.best[goal.found % len(graph.best)] = -free[draft, 0] + 1e-9, draft
        goal.found += 1
    if record or _has_hope(graph, labels, draft):
        key = 0.0
        for drone in range(1, free.shape[1]):
            key += free[draft, drone]
        store.keep(labels, key + 1e-7 * free[draft, 0])


@inlined
def _has_hope(graph: Graph, labels: Labels, label: int) -> bool:
    """The third dominance rule, with each open site's own profit in place of the largest."""
    most = -labels.resources[label, 0]
    for place in range(1, len(graph.profit)):
        if graph.profit[place] > 0 and not store.holds(labels.closed, label, place):
            most += graph.profit[place]
    return bool(most > graph.goal[0].floor)
