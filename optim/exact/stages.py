"""The cost of every stage: from one stop with the drone aboard to the next, serving a set of sites.

The set holds the stage's last stop if the truck serves it, and never its first.
"""

import math

import numpy as np

from optim.exact.carrier import ROUNDING, Carrier
from optim.exact.sets import SLICE, Pace, bit_of, in_slices, sums_by_set
from optim.exact.sorties import Launch
from optim.model.problem import Matrix
from optim.toolkit.jit import entry_point, inlined

ROWS = 1 << 14  # copied at a time, since the first touch of so much memory is slow


def stage_costs(carrier: Carrier, pace: Pace) -> Matrix:
    """By `row_of` and last stop. Infinite if not allowed, or if smaller stages do as well."""
    sites = carrier.sites
    stages, row = np.empty(((sites + 2) << sites >> 1, sites + 1)), 0
    for start in range(sites + 1):
        costs = _costs_from(carrier, start, pace).T
        for first in range(0, len(costs), ROWS):
            pace()
            block = costs[first : first + ROWS]
            stages[row : row + len(block)] = block
            row += len(block)
    in_slices(lambda done: drop_needless(stages, done), 1 << sites, pace)
    return stages


def _costs_from(carrier: Carrier, start: int, pace: Pace) -> Matrix:
    others = [place for place in range(1, carrier.sites + 1) if place != start]
    launch = Launch(carrier, start, others, pace)
    pace()
    costs = np.full((carrier.sites + 1, 1 << len(others)), math.inf)
    for end in [0, *others, *[start] * (carrier.revisits and start > 0)]:
        if carrier.move[start, end] < math.inf:
            costs[end, 0] = carrier.tariff.drive * carrier.move[start, end]
        launch.price(end, costs[end])
        if end in others:
            by_own_bit = costs[end].reshape(-1, 2, 1 << others.index(end))
            by_own_bit[:, 1] = by_own_bit[:, 0]
            if not carrier.revisits:
                by_own_bit[:, 0] = math.inf
    costs[:, sums_by_set(carrier.kg[others]) > carrier.capacity_kg] = math.inf
    return costs


@inlined
def row_of(stages: Matrix, start: int, sites: int) -> int:
    """A set never holds the start, so leaving its bit out halves the table."""
    if start == 0:
        return sites
    below = bit_of(start) - 1
    return ((start + 1) << (stages.shape[1] - 2)) + (sites & below | sites >> 1 & ~below)


@entry_point
def drop_needless(stages: Matrix, done: int) -> int:
    """Most stages cost no less than a leg with the drone aboard and a smaller stage.

    Large sets come first, so that what they are compared with is still there.
    """
    places = stages.shape[1]
    sets = 1 << (places - 1)
    until = min(sets, done + 1 + 4 * SLICE // places**3)
    for sites in range(sets - 1 - done, sets - 1 - until, -1):
        for start in range(places):
            if not sites & bit_of(start):
                row = row_of(stages, start, sites)
                for end in range(places):
                    if stages[row, end] < math.inf and _splits(stages, start, sites, end):
                        stages[row, end] = math.inf
    return until


@inlined
def _splits(stages: Matrix, start: int, sites: int, end: int) -> bool:
    limit = stages[row_of(stages, start, sites), end] * (1 + ROUNDING)
    last = sites & bit_of(end)
    before = row_of(stages, start, sites ^ last)
    for stop in range(1, stages.shape[1]):
        bit = bit_of(stop)
        if sites & bit and stop != end:
            if stages[before, stop] + stages[row_of(stages, stop, last), end] <= limit:
                return True
            first_leg = stages[row_of(stages, start, bit), stop]
            if first_leg + stages[row_of(stages, stop, sites ^ bit), end] <= limit:
                return True
    return False
