"""Branching: on a site and a truck as in section 5.5, or on two sites after Ryan and Foster."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from optim.toolkit.arrays import Array
from optim.toolkit.tandems import Tandem

WHOLE = 1e-6  # a share this close to 0 or 1 is not fractional
Pairs = frozenset[tuple[int, int]]


def as_set(places: Iterable[int]) -> int:
    return sum(1 << int(place) for place in places)


def members(places: int) -> list[int]:
    return [place for place in range(places.bit_length()) if places >> place & 1]


class Column(NamedTuple):
    group: int  # of trucks, any of which can drive it
    sites: int
    cost: float
    tandem: Tandem


Mix = Sequence[tuple[Column, float]]  # the columns in use, and their shares


class Choices(NamedTuple):
    together: Pairs = frozenset()
    apart: Pairs = frozenset()
    assigned: Pairs = frozenset()  # a site, and the group that serves it
    banned: Pairs = frozenset()

    def forbidden(self, group: int) -> int:
        others = {site for site, server in self.assigned if server != group}
        return as_set(others | {site for site, server in self.banned if server == group})

    def allow(self, group: int, sites: Array) -> Array:
        """Which of these sets the group may serve."""
        allowed = sites & self.forbidden(group) == 0
        for one, other in self.together:
            allowed &= (sites >> one ^ sites >> other) & 1 == 0
        for one, other in self.apart:
            allowed &= sites >> one & sites >> other & 1 == 0
        return allowed

    def evened_out(self, duals: Array) -> Array:
        """Sites that go together share their duals, which would otherwise drift far apart."""
        team = np.arange(len(duals))
        for one, other in self.together:
            team[team == team[one]] = team[other]
        return (np.bincount(team, duals) / np.bincount(team).clip(1))[team]

    def clashes(self, places: int) -> Array:
        clashes = np.zeros(places, np.int64)
        for one, other in self.apart:
            clashes[one] |= 1 << other
            clashes[other] |= 1 << one
        return clashes


def children(choices: Choices, mix: Mix, *, by_pairs: bool) -> list[Choices]:
    """None for a whole solution. The child that joins comes last."""
    paired, assigned = (defaultdict[tuple[int, int], float](float) for _ in range(2))
    for column, share in mix:
        for pair in combinations(members(column.sites), 2):
            paired[pair] += share
        for site in members(column.sites):
            assigned[site, column.group] += share
    rules = [(paired, "apart", "together")] * by_pairs + [(assigned, "banned", "assigned")]
    for shares, *sides in rules:
        distance, pair = min(((abs(s - 0.5), p) for p, s in shares.items()), default=(1, (0, 0)))
        if distance < 0.5 - WHOLE:
            return [choices._replace(**{side: getattr(choices, side) | {pair}}) for side in sides]
    return []
