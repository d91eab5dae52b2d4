"""The shortest path from one place through every set of sites to every other place (Held, Karp)."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from optim.exact.sets import SLICE, Numbers, Pace, in_slices, places_in
from optim.model.problem import Matrix
from optim.toolkit.jit import entry_point


class Paths(NamedTuple):
    times: Matrix
    places: Numbers  # the site that each bit of a set stands for
    most: int  # sites on one path
    least: Matrix  # by last place and the set before it; meaningless if the set holds that place


def paths_from(times: Matrix, start: int, places: Sequence[int], most: int, pace: Pace) -> Paths:
    least = np.full((len(times), 1 << len(places)), math.inf)
    least[:, 0] = times[start]
    paths, row = Paths(times, np.array(places, np.int64), most, least), np.empty(len(times))
    in_slices(lambda first: extend(paths, row, first), least.shape[1], pace)
    return paths


def order_of(paths: Paths, sites: int, end: int) -> tuple[int, ...]:
    """The places of a set, as its shortest path to `end` takes them."""
    order = [end]
    while sites:
        ways = ((int(paths.places[rank - 1]), sites ^ 1 << (rank - 1)) for rank in places_in(sites))
        last, sites = min(ways, key=lambda way: paths.least[way] + paths.times[way[0], order[-1]])
        order.append(last)
    return tuple(order[:0:-1])


@entry_point
def extend(paths: Paths, row: Matrix, first: int) -> int:
    times, places, most, least = paths
    until = min(least.shape[1], first + 1 + SLICE // len(times) ** 2)
    for sites in range(max(1, first), until):
        size = 0
        for rank in range(len(places)):
            size += sites >> rank & 1
        if size > most:
            continue
        for end in range(len(row)):
            row[end] = math.inf
        for rank in range(len(places)):
            if sites >> rank & 1:
                last = places[rank]
                so_far = least[last, sites ^ 1 << rank]
                for end in range(len(row)):
                    row[end] = min(row[end], so_far + times[last, end])
        for end in range(len(row)):
            least[end, sites] = row[end]
    return until
