"""The ng-route labelling of section 4.2, compiled.

A label's resources are its negated profit and the times at which its drones are free, in rising
order. Comparing those covers the paper's `t` and `τ` at once, and is its second dominance rule.
"""

import math
from typing import NamedTuple

import numpy as np

from optim.toolkit.jit import entry_point, inlined, kernel
from optim.toolkit.labels import (
    NONE,
    Array,
    Labels,
    has_room,
    holds,
    include,
    is_crowded,
    is_dominated,
    keep,
    settle,
    take_next,
)

DONE, PAUSED, FULL, CYCLING = range(4)
EXTENSION_WORK = 4  # as much as comparing with this many blocks of labels
GOAL = np.dtype([("floor", "f8"), ("grade_width", "f8"), ("words", "i8"), ("found", "i8")])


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
        _start(labels)
    while counts.waiting:
        if counts.work >= work:
            return PAUSED
        if not has_room(labels, 2 * places):
            return FULL
        label = take_next(labels)
        grade = _grade(graph, labels, label)
        if not _has_hope(graph, labels, label) or (
            not goal.words and is_crowded(labels, label, grade)
        ):
            continue
        if is_dominated(labels, label, grade, goal.words):
            continue
        if labels.links[label].steps >= places:
            graph.best[0] = label
            return CYCLING
        settle(labels, label, grade)
        for place in range(1, places):
            if not holds(labels.closed, label, place):
                counts.work += EXTENSION_WORK
                _add_truck_arc(graph, labels, label, place)
                _add_drone_arc(graph, labels, label, place)
    return DONE


@inlined
def _start(labels: Labels) -> None:
    for resource in range(labels.resources.shape[1]):
        labels.resources[0, resource] = 0.0
    for word in range(labels.closed.shape[1]):
        labels.closed[0, word] = 0
    link = labels.links[0]
    link.parent, link.place, link.move, link.steps = NONE, 0, 0, 0
    keep(labels, 0.0)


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
    if (
        graph.profit[place] <= 0
        or not free[label, 1] + graph.out[stop, place] <= graph.deadline[place]
    ):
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
    link = labels.links[draft]
    link.parent, link.place, link.move = parent, stop, served
    link.steps = labels.links[parent].steps + 1
    for word in range(labels.closed.shape[1]):
        labels.closed[draft, word] = labels.closed[parent, word]
    include(labels.closed, draft, served)
    for word in range(labels.closed.shape[1]):
        labels.closed[draft, word] &= graph.neighbours[stop, word]
    for place in range(1, len(graph.profit)):  # one that is out of reach is as good as visited
        soonest = min(
            free[draft, 1] + graph.out[stop, place], free[draft, -1] + graph.onward[stop, place]
        )
        if soonest > graph.deadline[place] or graph.profit[place] == -math.inf:
            include(labels.closed, draft, place)
    record = -free[draft, 0] > goal.floor
    if record:
        goal.floor, graph.best[goal.found % len(graph.best)] = -free[draft, 0] + 1e-9, draft
        goal.found += 1
    if record or _has_hope(graph, labels, draft):
        key = 0.0
        for drone in range(1, free.shape[1]):
            key += free[draft, drone]
        keep(labels, key + 1e-7 * free[draft, 0])


@inlined
def _has_hope(graph: Graph, labels: Labels, label: int) -> bool:
    """The third dominance rule, with each open site's own profit in place of the largest."""
    most = -labels.resources[label, 0]
    for place in range(1, len(graph.profit)):
        if graph.profit[place] > 0 and not holds(labels.closed, label, place):
            most += graph.profit[place]
    return bool(most > graph.goal[0].floor)
