"""The best way to share the sites of a tour between the truck and the drone."""

import math

from optim.search.tspd.layout import State
from optim.toolkit.arrays import NONE, Array
from optim.toolkit.jit import inlined, kernel

SPAN = 20  # the most stops of a stage on either side of its flown site
MARGIN = 2  # positions on either side of a cut that are split afresh, at least


@kernel
def split(drive_s: Array, flight_s: Array, labels: Array, end: int) -> int:
    """Labels each position with the least time to it, and returns the work done.

    Once the truck takes longer than the drone, no longer stage can beat this one and a leg.
    """
    labels[0].driven_s, labels[0].cost_s, labels[0].start = 0.0, 0.0, NONE
    for at in range(1, end + 1):
        leg_s = drive_s[labels[at - 1].node, labels[at].node]
        labels[at].driven_s, labels[at].cost_s = labels[at - 1].driven_s + leg_s, math.inf
    work = end
    for flown in range(1, end + 1):
        site, before = labels[flown], labels[flown - 1]
        _relax(labels, flown, before.cost_s + site.driven_s - before.driven_s, flown - 1, NONE)
        if flown == end:
            break
        after, last = labels[flown + 1], min(end, flown + SPAN)
        saved_s = after.driven_s - before.driven_s - drive_s[before.node, after.node]
        start = flown - 1
        while last > flown and start >= max(0, flown - SPAN):
            launch = labels[start]
            out_s, skipped_s = flight_s[launch.node, site.node], launch.driven_s + saved_s
            for stop in range(flown + 1, last + 1):
                truck_s = labels[stop].driven_s - skipped_s
                drone_s = out_s + flight_s[site.node, labels[stop].node]
                _relax(labels, stop, launch.cost_s + max(truck_s, drone_s), start, flown)
                work += 1
                if truck_s >= drone_s:
                    last = stop - 1
                    break
            start -= 1
    return work


@inlined
def _relax(labels: Array, at: int, cost_s: float, start: int, flown: int) -> None:
    label = labels[at]
    if cost_s < label.cost_s:
        label.cost_s, label.start, label.flown = cost_s, start, flown


@inlined
def price(state: State) -> float:
    """The time of the tour that the pieces make, split afresh only round its cuts."""
    status, places, size, cost_s = state.status[0], state.places, 0, 0.0
    for rank in range(status.pieces):
        first, last = state.pieces[rank].first, state.pieces[rank].last
        low, high = min(first, last), max(first, last)
        low = 0 if rank == 0 else places[min(low + MARGIN, status.end)].after
        high = status.end if rank == status.pieces - 1 else places[max(high - MARGIN, 0)].before
        if low > high:
            size = append(state, size, first, last)
            continue
        if first <= last:
            cost_s += places[high].forward_s - places[low].forward_s
        else:
            cost_s += places[high].backward_s - places[low].backward_s
            low, high = high, low
        size = append(state, size, first, low)
        status.work += split(state.drive_s, state.flight_s, state.window, size - 1)
        cost_s += state.window[size - 1].cost_s
        size = append(state, 0, high, last)
    status.work += split(state.drive_s, state.flight_s, state.window, size - 1)
    return float(cost_s + state.window[size - 1].cost_s)


@inlined
def append(state: State, size: int, first: int, last: int) -> int:
    """Adds a piece of the tour to the window, and returns the window's size."""
    step, count = 1 if first <= last else -1, abs(last - first) + 1
    for offset in range(count):
        state.window[size + offset].node = state.tour[first + step * offset].node
    return size + count


@kernel
def settle(state: State) -> None:
    """Splits the whole tour, and notes what moves and their prices need to know."""
    status, tour = state.status[0], state.tour
    while True:
        for index in range(len(state.nodes)):
            state.nodes[index].copies = 0
        for at in range(status.end + 1):
            state.nodes[tour[at].node].position = at
            state.nodes[tour[at].node].copies += 1
        status.work += status.end + split(state.drive_s, state.flight_s, tour, status.end)
        idle = _idle_copy(state)
        if idle == NONE:
            _note_anchors(state)
            return
        status.end -= 1
        for at in range(idle, status.end + 1):
            tour[at].node = tour[at + 1].node


@inlined
def _note_anchors(state: State) -> None:
    tour, places, end, backward_s = state.tour, state.places, state.status[0].end, 0.0
    while end >= 0:
        place, label = places[end], tour[end]
        place.before = place.after = end
        place.forward_s, place.backward_s = label.cost_s, -backward_s
        truck_s, drone_s, node = 0.0, 0.0, label.node
        for at in range(end - 1, max(label.start, 0) - 1, -1):
            places[at].before, places[at].after, passed = label.start, end, tour[at].node
            if at == label.flown:
                drone_s = state.flight_s[label.node, passed]
                drone_s += state.flight_s[passed, tour[label.start].node]
            else:
                truck_s, node = truck_s + state.drive_s[node, passed], passed
        end, backward_s = label.start, backward_s + max(truck_s, drone_s)


@inlined
def _idle_copy(state: State) -> int:
    """The position of a second copy that is flown to, or that stands beside the first."""
    tour, end = state.tour, state.status[0].end
    if end == len(state.nodes):
        return NONE
    for at in range(1, end):
        if tour[at].node in (tour[at - 1].node, tour[at + 1].node):
            return at
    while end > 0:
        flown = tour[end].flown
        if flown != NONE and state.nodes[tour[flown].node].copies > 1:
            return int(flown)
        end = tour[end].start
    return NONE
