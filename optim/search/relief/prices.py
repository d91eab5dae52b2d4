"""The prices and times that timing and estimating share."""

import math

from optim.evaluate.objectives import WAITING_PRICE
from optim.search.relief.layout import Data
from optim.toolkit.arrays import NONE, Record
from optim.toolkit.jit import inlined


@inlined
def lateness_cost(request: Record, at_s: float) -> float:
    seconds = max(0.0, at_s - request.due_s) + WAITING_PRICE * (at_s - request.release_s)
    return float(request.weight * seconds)


@inlined
def drive(data: Data, vehicle: int, start: int, end: int) -> float:
    truck_class = data.vehicles[vehicle].truck_class
    return 0.0 if start == end else float(data.drive_s[truck_class, start, end])


@inlined
def joins(data: Data, before: int, index: int) -> bool:
    """As `Request.joins`."""
    if before == NONE or len(data.goods) == 1:
        return False
    last, request = data.requests[before], data.requests[index]
    return bool(last.call == request.call and last.good != request.good)


@inlined
def time_in_hand_s(data: Data, vehicle: int, node: int, free_s: float) -> float:
    """How much of its shift is left to a vehicle that sets out for its base from here."""
    carrier = data.vehicles[vehicle]
    way_s = 0.0 if carrier.base == NONE else drive(data, vehicle, node, carrier.base)
    return math.inf if carrier.until_s == math.inf else float(carrier.until_s - free_s - way_s)
