"""The best way to share the sites among a fleet, given each vehicle's cost for every set."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from optim.exact.sets import SLICE, Pace, in_slices, subsets_of
from optim.toolkit.jit import entry_point
from optim.toolkit.legs import Times


class Addition(NamedTuple):
    """Costs by set."""

    so_far: Times
    vehicle: Times
    together: Times
    latest: bool  # the objective is the greatest of the vehicles' costs, not their sum


def share_out(costs: Sequence[Times], latest: bool, pace: Pace) -> tuple[float, list[int]]:
    """The optimum, and each vehicle's set. Vehicles that are alike have the same array."""
    nobody = np.full(len(costs[0]), math.inf)
    nobody[0] = 0.0
    # By the number of vehicles. The last needs no table, since it takes what the others leave.
    fleets = [nobody, costs[0]]
    for before, added in pairwise(costs[:-1]):
        no_gain = added is before and np.array_equal(fleets[-1], fleets[-2])
        fleets.append(fleets[-1] if no_gain else _with_another(fleets[-1], added, latest, pace))
    left, shares, values = len(nobody) - 1, [], []
    for vehicle in reversed(range(len(costs))):
        sets = subsets_of(left)
        totals = (np.maximum if latest else np.add)(
            fleets[vehicle][sets[::-1]], costs[vehicle][sets]
        )
        shares.append(int(sets[totals.argmin()]))
        values.append(float(totals.min()))
        left ^= shares[-1]
    return values[0], shares[::-1]


def _with_another(so_far: Times, vehicle: Times, latest: bool, pace: Pace) -> Times:
    addition = Addition(so_far, vehicle, np.minimum(so_far, vehicle), latest)
    in_slices(lambda first: add_vehicle(addition, first), len(vehicle), pace)
    return addition.together


@entry_point
def add_vehicle(addition: Addition, sites: int) -> int:
    so_far, vehicle, together, latest = addition
    work = 0
    while sites < len(vehicle) and work < SLICE:
        added = vehicle[sites]
        if added < math.inf:
            served = others = (len(vehicle) - 1) ^ sites
            while served:
                total = max(so_far[served], added) if latest else so_far[served] + added
                together[served | sites] = min(together[served | sites], total)
                served, work = (served - 1) & others, work + 1
        sites += 1
    return sites
