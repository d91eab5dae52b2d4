"""The cheapest chain of stages that serves each set of sites and ends at each stop."""

import math
from typing import NamedTuple

import numpy as np

from optim.exact.sets import SLICE, Pace, bit_of, in_slices
from optim.exact.stages import row_of
from optim.model.problem import Matrix
from optim.toolkit.jit import entry_point, inlined


class Chains(NamedTuple):
    stages: Matrix
    revisits: bool
    least: Matrix  # by last stop and set; stop 0 is the route's end


class Link(NamedTuple):
    start: int
    sites: int
    end: int


def chains_of(stages: Matrix, revisits: bool, pace: Pace) -> Chains:
    sites = stages.shape[1] - 1
    chains = Chains(stages, revisits, np.full((sites + 1, 1 << sites), math.inf))
    chains.least[0, 0] = 0.0
    in_slices(lambda position: lengthen(chains, position), 1 << 2 * sites, pace)
    return chains


def links_of(chains: Chains, sites: int) -> list[Link]:
    """The stages of the best whole route for a set."""
    links, end = [], 0
    while sites:
        start, served, stop = last_stage(chains, sites, end)
        links += [Link(stop, 0, end)] * (stop != end) + [Link(start, served, stop)]
        sites, end = sites ^ served, start
    return links[::-1]


@entry_point
def lengthen(chains: Chains, position: int) -> int:
    """Takes each stage to all the chains that it can follow, so that a needless one costs nothing.

    On coming to a set, the stages whose highest bit is its lowest follow the chains that share its
    higher bits. Those are smaller sets, so they are final, and afterwards this one is too.
    `position` holds that set and the stage's lower bits.
    """
    stages, _, least = chains
    places, work = len(least), 0
    reached, lower = max(1, position >> (places - 1)), position & (least.shape[1] - 1)
    while reached < least.shape[1] and work < SLICE:
        top = reached & -reached
        higher, free, sites = reached ^ top, (top - 1) ^ lower, top | lower
        for start in range(places):
            bit = bit_of(start)
            if bit & (higher | free) == bit and (start or chains.revisits or not higher):
                optional = free & ~bit if start or chains.revisits else 0
                row = row_of(stages, start, sites)
                for end in range(places):
                    if stages[row, end] < math.inf:
                        link = Link(start, sites, end)
                        work += _follow(least, link, stages[row, end], higher | bit, optional)
                work += places
        lower += 1
        if lower == top:
            _drive_on(chains, reached)
            reached, lower = reached + 1, 0
    return reached << (places - 1) | lower


@inlined
def _follow(least: Matrix, link: Link, cost: float, served: int, optional: int) -> int:
    more, work = optional, 1
    while True:
        before = served | more
        after = before | link.sites
        least[link.end, after] = min(least[link.end, after], least[link.start, before] + cost)
        if not more:
            return work
        more, work = (more - 1) & optional, work + 1


@inlined
def _drive_on(chains: Chains, sites: int) -> None:
    """A leg that serves nobody leads to the route's end, or back to an earlier stop."""
    stages, revisits, least = chains
    for start in range(len(least)):
        if sites & bit_of(start) or (revisits and not start):
            row = row_of(stages, start, 0)
            for end in range(len(least)):
                least[end, sites] = min(least[end, sites], least[start, sites] + stages[row, end])


@entry_point
def last_stage(chains: Chains, sites: int, end: int) -> tuple[int, int, int]:
    """Its start, set and last stop, from which the truck drives on to `end` if that is another."""
    stages, revisits, least = chains
    best, lowest = (0, 0, 0), math.inf
    for start in range(len(least)):
        served = others = sites & ~bit_of(start)
        while served and (others != sites or not start):
            if start or revisits or served == sites:
                so_far, row = least[start, sites ^ served], row_of(stages, start, served)
                for stop in range(len(least)):
                    cost = so_far + stages[row, stop]
                    if cost < lowest and (stop == end or sites & bit_of(stop) or revisits):
                        cost += 0.0 if stop == end else stages[row_of(stages, stop, 0), end]
                        if cost < lowest:
                            best, lowest = (start, served, stop), cost
            served = (served - 1) & others
    return best
