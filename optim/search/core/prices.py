"""Small sums that timing and estimating share."""

import math

from optim.evaluate.objectives import WAITING_PRICE
from optim.search.core.layout import NONE, Array, Data, Record
from optim.toolkit.jit import inlined

EPSILON = 1e-7
CLIMB, CRUISE, DROPPING, HOVER, DESCENT = range(5)  # the rows of a power table


@inlined
def lateness_cost(request: Record, at_s: float) -> float:
    seconds = max(0.0, at_s - request.due_s) + WAITING_PRICE * (at_s - request.release_s)
    return float(request.weight * seconds)


@inlined
def share(request: Record, kg: float) -> float:
    """Each load of a split request bears its share of the cost, so that routes add up."""
    return float(kg / request.kg) if request.kg > 0 else 1.0


@inlined
def power(table: Array, frame: Record, aircraft: int, phase: int, kg: float) -> float:
    place = kg / frame.payload_kg * (frame.columns - 1) if frame.payload_kg > 0 else 0.0
    below = max(0, min(int(place), frame.columns - 2))
    low = table[aircraft, phase, below]
    return float(low + (place - below) * (table[aircraft, phase, below + 1] - low))


@inlined
def drive(drive_s: Array, start: int, end: int) -> float:
    return 0.0 if start == end else float(drive_s[start, end])


@inlined
def best_depot(
    data: Data, stock_kg: Array, vehicle: int, start: int, end: int, short_kg: float
) -> tuple[int, float]:
    """The depot least out of the way that holds enough, and the drive by way of it."""
    best, best_s = NONE, math.inf
    for depot in range(len(stock_kg)):
        node = data.loading_node[vehicle, depot]
        if node != NONE and stock_kg[depot] > 0 and stock_kg[depot] >= short_kg - EPSILON:
            seconds = drive(data.drive_s, start, node) + drive(data.drive_s, node, end)
            if seconds < best_s:
                best, best_s = depot, seconds
    return best, best_s
