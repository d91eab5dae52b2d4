"""Times a move from the visits that it edits, only as far as anything changes, and undoes it."""

import math

from optim.search.dtdc.layout import State
from optim.toolkit.arrays import NONE, Record
from optim.toolkit.jit import inlined

# Flights take a shade longer, so that trucks that wait for each other in a circle never settle.
STRETCH, SHADE_S = 1 + 1e-13, 1e-300
MOST_CHANGES = 3  # of one flight in one move; more are taken for such a circle
STEP_WORK = 2


@inlined
def edit(state: State, index: int) -> Record:
    """The visit, once it has been saved for `undo`."""
    status, visit = state.status[0], state.visits[index]
    if visit.stamp != status.stamp:
        state.saved[status.edited], state.edited[status.edited] = visit, index
        status.edited, visit.stamp, visit.changes = status.edited + 1, status.stamp, 0
    return visit


@inlined
def mark(state: State, index: int) -> None:
    """Asks for the visit to be timed. The last to be marked is timed first."""
    status = state.status[0]
    if 0 <= index < len(state.nodes) - 1:
        state.due[status.due] = index
        status.due += 1


@inlined
def undo(state: State) -> None:
    for rank in range(state.status[0].edited):
        index = state.edited[rank]
        state.visits[index] = state.saved[rank]
        state.nodes[state.saved[rank].node].visit = index


@inlined
def retime(state: State, allowed: float) -> bool:
    """False if the priced delay ends above `allowed`, or looks sure to."""
    status, price = state.status[0], state.rules[0].fault_price
    marked, steps_left = status.due, len(state.due) - status.due - 1
    while status.due:
        status.due -= 1
        index, marked = state.due[status.due], min(marked, status.due)
        while index != NONE:
            visit = edit(state, index)
            left_s, aboard, truck = visit.leaves_s, visit.aboard, visit.truck
            if visit.launch == NONE:
                _time_stop(state, visit, index)
            else:
                _time_flight(state, visit)
            status.work, steps_left = status.work + STEP_WORK, steps_left - 1
            if visit.leaves_s == left_s and visit.aboard == aboard and visit.truck == truck:
                break
            visit.changes += visit.launch != NONE
            if steps_left <= 0 or visit.changes > MOST_CHANGES:
                return False
            only_worse = not marked and visit.leaves_s >= left_s and visit.aboard == aboard
            if only_worse and status.late_s + price * status.faults > allowed:
                return False
            index = visit.after if visit.launch == NONE else visit.landing
    return bool(status.late_s + price * status.faults <= allowed)


@inlined
def _time_stop(state: State, stop: Record, index: int) -> None:
    before, rules = state.visits[stop.before], state.rules[0]
    leg_s = state.drive_s[before.node, stop.node]
    faults, stop.aboard, stop.truck = int(leg_s == math.inf), before.aboard, before.truck
    stop.at_s = before.leaves_s + (0.0 if faults else leg_s)
    stop.leaves_s = stop.at_s + state.nodes[stop.node].service_s
    if stop.hosts != NONE:
        flight = state.visits[stop.hosts]
        if flight.launch == index:
            stop.aboard -= 1
            faults += stop.aboard < 0
            mark(state, stop.hosts)
        else:
            stop.aboard, stop.leaves_s = stop.aboard + 1, max(stop.leaves_s, flight.leaves_s)
            faults += stop.aboard > rules.slots
            faults += not rules.hand_over and flight.truck != stop.truck
    _book(state, stop, faults)


@inlined
def _time_flight(state: State, flight: Record) -> None:
    launch = state.visits[flight.launch]
    out_s = state.flight_s[launch.node, flight.node]
    back_s = state.flight_s[flight.node, state.visits[flight.landing].node]
    too_far = not out_s + back_s <= state.rules[0].reach_s
    if too_far:
        out_s = back_s = 0.0
    flight.at_s, flight.truck = launch.at_s + out_s, launch.truck
    overhead_s = flight.at_s + state.nodes[flight.node].service_s + back_s
    flight.leaves_s = overhead_s * STRETCH + SHADE_S
    _book(state, flight, int(too_far))


@inlined
def _book(state: State, visit: Record, faults: int) -> None:
    status, late_s = state.status[0], max(0.0, visit.at_s - state.nodes[visit.node].due_s)
    status.late_s += late_s - visit.late_s
    status.faults += faults - visit.faults
    visit.late_s, visit.faults = late_s, faults
