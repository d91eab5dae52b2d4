"""The arrays for a routing case that the kernels work on.

A truck stops only where it serves, so a LAUNCH or a RECOVER happens wherever the truck then stands,
and moves when a stop is put in or taken out. A closed route holds a FINISH. A cargo drone's sites
are SERVEs. Node 0 is the depot.
"""

from typing import NamedTuple

from optim.search.core.layout import MEET
from optim.toolkit.arrays import Array, record

FINISH = MEET + 1
AT_START, AT_SITE, AT_END = range(3)  # the kinds of stop

# `reach_s` is the longest flight with this parcel; `price` is for leaving the request unserved.
REQUEST = record(integers="site max_loads", floats="kg expires_s reach_s price most_cost")
# `way` is its matrix in `move_s`; `follows` is an equal vehicle that is used first, if any.
VEHICLE = record(integers="way drones follows", floats="capacity_kg longest_s")
RULES = record(
    # With `stands`, drones fly out and back while the truck waits. Without, a stop hosts at most a
    # recovery and then a launch.
    integers="hover stands flies_at_ends max_visits optional partial shortlisted compared",
    # The prices from `busy_price` on only guide the search; they are no part of the objective.
    floats="launch_s recover_s drain_s drive_price wait_price fly_price fixed_price"
    " makespan_price fault_price busy_price away_price stranding_price noise",
)

GAP = record(
    # `ahead` is the next stop. The last three say what may be put here.
    integers="node ahead aboard may_serve may_launch may_recover",
    # At the next recovery of a drone now aloft, the truck waits `wait_s` or the drone `idle_s`.
    floats="clock_s ready_s leaves_s slack_s wait_s idle_s",
)
ROUTE = record(integers="length stale used", floats="cost overhead finish_s load_kg")
CURSOR = record(
    integers="position node stop aboard launches recoveries served",
    floats="clock_s arrived_s driven_s load_kg cost overhead",
)
# For one iteration: how many of the first sites go by road only, a node that launches nothing, and
# the most that chance adds to an estimate.
PERTURBATION = record(integers="driven barred", floats="noise")
FLIGHT = record(integers="drone node launch", floats="left_s dropped_s flown_s reach_s")


class Data(NamedTuple):
    move_s: Array  # way, from, to
    flight_s: Array  # of a carried drone
    requests: Array
    neighbours: Array
    vehicles: Array
    drones: Array
    rules: Array


class Scratch(NamedTuple):
    status: Array
    group: Array  # the vehicle last timed
    cursor: Array  # one element
    ready_s: Array  # drone
    flights: Array
    perturbation: Array  # one element
    moves: Array
    queue: Array
    keys: Array
