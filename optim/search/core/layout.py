"""The arrays that the kernels work on.

A route is a row of tokens. A sortie is a LAUNCH, the DROPs that follow it, and a RECOVER in any
route. Gap `p` is the vehicle's state just before token `p`. Reloading has no token: a vehicle
reloads before a SERVE or a LAUNCH when it is short, or when the token says so.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Record = Any  # one element of a structured array

NONE = -1
SERVE, LAUNCH, DROP, RECOVER, MEET = range(5)  # MEET recovers a flight that is under way


def record(*, integers: str = "", floats: str = "") -> np.dtype[Any]:
    fields = [(name, "f8") for name in floats.split()] + [(name, "i8") for name in integers.split()]
    return np.dtype(fields)


REQUEST = record(
    integers="site kerb max_loads only_vehicle",
    floats="kg weight release_s due_s expires_s service_s drop_s",
)
VEHICLE = record(
    integers="start slots mobile packs chargers",  # chargers is NONE when packs are never short
    floats="start_s unloading_until_s capacity_kg load_kg",
)
AIRCRAFT = record(
    integers="columns max_visits",
    floats="payload_kg endurance_s usable_s climb_s descent_s swap_s recharge_s",
)
DRONE = record(integers="aircraft under_way", floats="ready_s overhead_s energy_s")
PACK = record(integers="aircraft", floats="charged_s")
RULES = record(
    integers="hover hand_over foresees shortlisted compared",
    floats="launch_s recover_s loading_s mean_weight busy_price energy_price stranding_price",
)

TOKEN = record(
    # `partner` and `rejoin` are the vehicle at a sortie's other end and the node of its recovery.
    integers="kind node request sortie aircraft partner rejoin reload_first drone depot",
    floats="kg at_s wait_s slack_s loaded_kg",
)
GAP = record(
    integers="node aboard claimed",
    # The last four describe the rest of the route: the price of each second that it is put off, how
    # far it can be put off, how much of that a wait would absorb, and the cargo that it can spare.
    floats="clock_s free_s load_kg price slack_s absorb_s spare_kg",
)
ROUTE = record(integers="length stale", floats="cost overhead")

CURSOR = record(
    integers="position node aboard claimed last_loading last_depot stamp",
    floats="clock_s unloading_until_s load_kg cost overhead",
)
FLIGHT = record(integers="drone stamp", floats="overhead_s energy_s")
MOVE = record(
    integers="kind vehicle position node aircraft reload_first partner rejoin_position rejoin",
    floats="kg estimate",
)
STATUS = record(integers="stamp work iterations group culprit moves move_limit")


class Data(NamedTuple):
    drive_s: Array
    flight_s: Array  # aircraft, from, to
    power: Array  # aircraft, phase, payload column
    requests: Array
    launch_points: Array  # request, rank
    neighbours: Array  # request, rank
    vehicles: Array
    carried: Array  # vehicle, rank: its drones, aboard or under way
    packs: Array  # vehicle, rank
    chargers_free_s: Array  # vehicle, rank
    loading_node: Array  # vehicle, depot
    aircraft: Array
    drones: Array
    rules: Array  # one element


class Solution(NamedTuple):
    routes: Array
    tokens: Array  # vehicle, position
    gaps: Array  # vehicle, position
    ready_s: Array  # vehicle, gap, aircraft: when the first such drone aboard can fly
    drawn_kg: Array  # vehicle, depot
    stock_kg: Array  # what the routes leave at each depot
    placed: Array  # request
    sortie_used: Array


class Scratch(NamedTuple):
    status: Array  # one element
    group: Array  # the vehicles being timed together
    cursors: Array
    aboard: Array  # vehicle, rank
    ready_s: Array  # drone
    packs: Array
    chargers_free_s: Array
    drawn_kg: Array
    stock_kg: Array
    flights: Array  # sortie
    moves: Array  # the last element is the move being drafted
    queue: Array  # requests to insert
    keys: Array  # request
