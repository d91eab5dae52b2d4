"""The price of lateness and of a drive, which timing and estimating share."""

import math

from optim.evaluate.objectives import WAITING_PRICE
from optim.search.core.recreate import EPSILON
from optim.search.relief.layout import Data
from optim.toolkit.arrays import NONE, Array, Record
from optim.toolkit.jit import inlined


@inlined
def lateness_cost(request: Record, at_s: float) -> float:
    seconds = max(0.0, at_s - request.due_s) + WAITING_PRICE * (at_s - request.release_s)
    return float(request.weight * seconds)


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
