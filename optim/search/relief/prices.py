"""The prices and times that timing and estimating share."""

import math

from optim.search.relief.layout import Data
from optim.toolkit.arrays import NONE, Record
from optim.toolkit.jit import inlined


@inlined
def served_cost(data: Data, request: Record, at_s: float) -> float:
    """As in `objectives`."""
    rules, over_s = data.rules[0], at_s - request.due_s
    seconds = rules.waiting * (at_s - request.release_s)
    seconds += rules.close_call_s * min(1.0, max(0.0, 1 + over_s / request.doubt_s))
    lapse = min(1.0, max(0.0, 1 + (at_s - request.expires_s) / request.expiry_doubt_s))
    seconds += request.lapse_s * lapse
    return float(request.weight * (seconds + (over_s + rules.late_s if over_s > 0 else 0.0)))


@inlined
def delay_price(data: Data, request: Record, at_s: float) -> float:
    """How fast that cost rises."""
    rules, over_s = data.rules[0], at_s - request.due_s
    at_risk = rules.close_call_s / request.doubt_s if over_s > -request.doubt_s else 0.0
    may_lapse = at_s > request.expires_s - request.expiry_doubt_s
    price = rules.waiting + (request.lapse_s / request.expiry_doubt_s if may_lapse else 0.0)
    return float(request.weight * (price + (1.0 if over_s > 0 else at_risk)))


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
