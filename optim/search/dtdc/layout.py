"""The arrays that the search on a `dtdc` case works on.

A visit is a truck's stop or a drone's flight, and holds one site. Stops are linked in routes, each
behind a visit that stands for its truck's start. A stop hosts at most one end of a flight. Two
sites can trade visits, which leaves the pattern of routes and flights as it is.
"""

from typing import NamedTuple

from optim.toolkit.arrays import Array, record

# `launch` and `landing` are NONE for a stop. A flight's `leaves_s` is when it is over its landing.
VISIT = record(
    integers="node before after hosts launch landing truck aboard faults stamp changes",
    floats="at_s leaves_s late_s",
)
NODE = record(integers="visit", floats="due_s service_s")
RULES = record(integers="slots hand_over", floats="reach_s fault_price")
STATUS = record(
    # `edited` counts the visits that the move has changed, and `due` those still to be timed.
    integers="stamp edited due faults work iterations",
    floats="late_s best_s",
)


class State(NamedTuple):
    drive_s: Array
    flight_s: Array
    neighbours: Array  # site, rank
    nodes: Array
    visits: Array  # one for each site, and then the starts
    best: Array  # visits
    saved: Array  # visits, as they were before the move
    edited: Array  # which those are
    due: Array
    rules: Array  # one element
    status: Array  # one element
