"""The valid inequalities of section 5.6, and their separation."""

import math
from itertools import combinations
from random import Random
from typing import NamedTuple

import numpy as np

from optim.papers.vrpd.branching import Mix, as_set
from optim.papers.vrpd.instance import Instance
from optim.toolkit.arrays import Array

VIOLATION = 0.02
CUTS_A_ROUND = 12  # of each kind
SUBSET_ROWS = ((4, 3), (3, 2))  # sites and divisor: the paper's, and the commonest choice elsewhere
GREEDY_CHOICES = 2


class Cut(NamedTuple):
    """With a divisor, a subset-row inequality (5-53); without, a capacity inequality (5-49)."""

    sites: int
    divisor: int
    limit: int

    @property
    def bounds(self) -> tuple[float, float]:
        return (-math.inf, self.limit) if self.divisor else (self.limit, math.inf)

    def entries(self, routes: Array) -> Array:
        return _entries(routes & self.sites, self.divisor)


def _entries(common: Array, divisor: int) -> Array:
    return np.bitwise_count(common) // divisor if divisor else common != 0


def _used(mix: Mix) -> tuple[Array, Array]:
    routes, shares = np.array([c.sites for c, _ in mix], np.int64), [share for _, share in mix]
    return routes, np.array(shares)


def capacity_cuts(instance: Instance, mix: Mix, rng: Random) -> list[Cut]:
    """Augerat's greedy randomised separation: grow a set by sites that add few routes to it."""
    (routes, shares), found = _used(mix), {}
    for first in instance.sites:
        inside, kg, outside = 1 << first, instance.kg[first], [*instance.sites]
        outside.remove(first)
        while outside:
            grown = inside | 1 << np.array(outside)
            touching = _entries(grown[:, None] & routes, 0) @ shares
            order = np.lexsort((-instance.kg[outside], touching.round(6)))
            pick = rng.choice(order[:GREEDY_CHOICES])
            inside, kg = int(grown[pick]), kg + instance.kg[outside.pop(pick)]
            needed = instance.fewest_trucks(kg)
            found[Cut(inside, 0, needed)] = needed - touching[pick]
    return _most_violated(found)


def subset_row_cuts(instance: Instance, mix: Mix) -> list[Cut]:
    """By complete enumeration."""
    (routes, shares), cuts = _used(mix), []
    fractional = int(np.bitwise_or.reduce(routes[shares < 1 - VIOLATION], initial=0))
    sites = [site for site in instance.sites if fractional >> site & 1]
    for size, divisor in SUBSET_ROWS:
        sets = np.fromiter(map(as_set, combinations(sites, size)), np.int64)
        excess = np.full(len(sets), -1.0)
        for route, share in zip(routes, shares, strict=True):
            excess += share * _entries(sets & route, divisor)
        worst = np.argsort(-excess, kind="stable")[:CUTS_A_ROUND]
        cuts += _most_violated({Cut(int(sets[i]), divisor, 1): excess[i] for i in worst})
    return cuts


def _most_violated(violations: dict[Cut, float]) -> list[Cut]:
    ranked = sorted(violations, key=lambda cut: -violations[cut])
    return [cut for cut in ranked[:CUTS_A_ROUND] if violations[cut] > VIOLATION]
