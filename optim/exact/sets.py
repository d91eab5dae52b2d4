"""Sets of sites as the bits of a number: place `i` is bit `i - 1`, and the depot has none."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from optim.toolkit.jit import inlined
from optim.toolkit.legs import Times

Numbers = NDArray[np.int64]
Pace = Callable[[], None]  # called between slices of work; it raises when time is up

SLICE = 10_000_000  # steps of an inner loop, which take some hundredths of a second


def in_slices(advance: Callable[[int], int], end: int, pace: Pace) -> None:
    """`advance` works from a position until its slice is used up, and says how far it came."""
    position = 0
    while position < end:
        pace()
        position = advance(position)


def places_in(sites: int) -> list[int]:
    return [place for place in range(1, sites.bit_length() + 1) if sites >> (place - 1) & 1]


def sums_by_set(values: Sequence[float] | Times) -> Times:
    sums = np.zeros(1)
    for value in values:
        sums = np.concatenate([sums, sums + value])
    return sums


def subsets_of(sites: int) -> Numbers:
    """In rising order, so that reversing them gives each one's complement."""
    return sums_by_set([1 << (place - 1) for place in places_in(sites)]).astype(np.int64)


@inlined
def bit_of(place: int) -> int:
    return (1 << place) >> 1
