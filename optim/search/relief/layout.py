"""The arrays that describe a relief operation to the kernels, and that they work in."""

from typing import NamedTuple

from optim.toolkit.arrays import Array, record

REQUEST = record(
    # `call` is the index of the first item of its call.
    integers="site kerb max_loads good source call area",
    # No way of bringing it is tried that costs more than `most_cost`.
    floats="kg weight release_s due_s doubt_s expires_s expiry_doubt_s service_s drop_s "
    "lapse_s unserved_cost most_cost",
)
VEHICLE = record(
    # With NONE chargers, packs are never short.
    integers="start slots mobile base truck_class packs chargers",
    floats="start_s unloading_until_s until_s capacity_kg capacity_l",
)
AREA = record(floats="called served")
GOOD = record(floats="litres_a_kg unit_kg")
AIRCRAFT = record(
    integers="columns max_visits",
    floats="payload_kg endurance_s usable_s climb_s descent_s swap_s recharge_s",
)
DRONE = record(integers="aircraft under_way", floats="ready_s overhead_s energy_s")
PACK = record(integers="aircraft", floats="charged_s")
RULES = record(
    integers="hover hand_over foresees partial shortlisted compared",
    floats="launch_s recover_s loading_s busy_price energy_price stranding_price "
    "waiting late_s close_call_s unfair_cost hold_up energy_doubt diversion_price mishaps",
)

GAP = record(
    integers="node aboard claimed trip_end",  # the gap before the next loading, or the last
    # The rest describe what follows in the route: the price of each second that it is put off, how
    # far it can be put off, how much of that a wait would absorb, how far it can be put off before
    # one more request is late, and what that costs.
    floats="clock_s free_s price slack_s absorb_s on_time_s late_cost",
)
ROUTE = record(integers="length stale", floats="cost overhead")

# The parcels before `supplied` have their goods.
# `depot` is that of the last loading, and the room is what that loading has left.
CURSOR = record(
    integers="position node aboard claimed unloaded supplied depot stamp",
    floats="clock_s unloading_until_s room_kg room_l cost overhead",
)
# A loading to which parcels can still be added, with the least room from there to the last one.
SOURCE = record(integers="position", floats="room_kg room_l")
FLIGHT = record(integers="drone stamp", floats="left_s overhead_s energy_s")


class Data(NamedTuple):
    drive_s: Array  # class, from, to
    flight_s: Array  # aircraft, from, to
    draw_s: Array  # the same, for energy
    power: Array  # aircraft, phase, payload column
    requests: Array
    launch_points: Array  # request, rank
    neighbours: Array  # request, rank
    may_serve: Array  # request, vehicle
    goods: Array
    vehicles: Array
    cargo_kg: Array  # vehicle, good
    carried: Array  # vehicle, rank: its drones, aboard or under way
    packs: Array  # vehicle, rank
    chargers_free_s: Array  # vehicle, rank
    loading_node: Array  # vehicle, depot; a last column stands for the cargo at the start
    bays_free_s: Array  # vehicle, depot
    aircraft: Array
    drones: Array
    areas: Array
    rules: Array  # one element


class Scratch(NamedTuple):
    status: Array  # one element
    group: Array  # the vehicles being timed together
    cursors: Array
    aboard: Array  # vehicle, rank
    ready_s: Array  # drone
    packs: Array
    chargers_free_s: Array
    sources: Array  # vehicle, depot
    drawn_kg: Array
    stock_kg: Array
    flights: Array  # sortie
    moves: Array  # the last element is the move being drafted
    queue: Array  # requests to insert
    keys: Array  # request
    brought_kg: Array  # request
    served: Array  # area
