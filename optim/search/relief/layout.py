"""The arrays that describe a relief operation to the kernels, and that they work in."""

from typing import NamedTuple

from optim.toolkit.arrays import Array, record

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
