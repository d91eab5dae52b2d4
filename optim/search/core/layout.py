"""The arrays that hold a solution of ruin and recreate.

A route is a row of tokens. A sortie is a LAUNCH, the DROPs that follow it, and a RECOVER in any
route. Gap `p` is the vehicle's state just before token `p`. Reloading has no token: a vehicle
reloads before a SERVE or a LAUNCH when it is short, or when the token says so.
"""

from typing import Any, NamedTuple

from optim.toolkit.arrays import Array, record

# Each search has its own named tuples of arrays, whose fields of the same name mean the same.
Data = Any
Scratch = Any

SERVE, LAUNCH, DROP, RECOVER, MEET = range(5)  # MEET recovers a flight that is under way


TOKEN = record(
    # `partner` and `rejoin` are the vehicle at a sortie's other end and the node of its recovery.
    # A parcel's stop or sortie starts at the position `head`, and before that the vehicle loads at
    # the parcel's `depot`, if it has one. It has `loaded_kg` from the loading of the parcel at the
    # position `source`, and the rest from the cargo that the vehicle began with.
    integers="kind node request sortie aircraft partner rejoin reload_first drone "
    "depot source head",
    floats="kg at_s wait_s slack_s loaded_kg",
)
MOVE = record(
    integers="kind vehicle position node aircraft reload_first partner rejoin_position rejoin",
    floats="kg estimate",
)
STATUS = record(integers="stamp work iterations group culprit moves move_limit")


class Solution(NamedTuple):
    routes: Array
    tokens: Array  # vehicle, position
    gaps: Array  # vehicle, position
    ready_s: Array  # vehicle, gap, aircraft: when the first such drone aboard can fly
    at_hand_kg: Array  # vehicle, gap, good: what it could hand over there without reloading
    drawn_kg: Array  # vehicle, store: a store is one good at one depot
    stock_kg: Array  # what the routes leave in each store
    placed: Array  # request: whether all of it is brought
    sortie_used: Array
