"""The cheapest way to split the sites between a launch and a recovery among truck and drone."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from optim.exact.carrier import Carrier, Tariff
from optim.exact.paths import order_of, paths_from
from optim.exact.sets import SLICE, Numbers, Pace, in_slices, sums_by_set
from optim.toolkit.jit import entry_point, inlined
from optim.toolkit.legs import Times
from optim.toolkit.tandems import Stage


class Pairing(NamedTuple):
    """For one launch and one recovery. Times and costs are by set."""

    driven: Times
    flown: Times
    reach: Times
    flights: Numbers  # the sets that the drone can serve
    sites: int  # those that either may serve
    hover: bool
    handling: float
    tariff: Tariff


class Launch:
    """The sorties from one place. The bits of its sets stand for `places`, in that order."""

    def __init__(self, carrier: Carrier, start: int, places: Sequence[int], pace: Pace) -> None:
        self._carrier, self._start, self._places, self._pace = carrier, start, places, pace
        self._driven = paths_from(carrier.move, start, places, len(places), pace)
        self._flown = paths_from(carrier.flight, start, places, carrier.most_visits, pace)
        self._reach = np.array([math.inf])
        for place in places:
            self._reach = np.append(self._reach, np.minimum(self._reach, carrier.reach[place]))
        sizes = sums_by_set([1.0] * len(places))
        self._parcels = np.flatnonzero((sizes > 0) & (sizes <= carrier.most_visits))

    def price(self, end: int, costs: Times) -> None:
        """Lowers `costs`, by the set of sites before `end`, to those of the best sorties."""
        pairing = self._pairing(end)
        in_slices(lambda first: pair(pairing, costs, first), len(pairing.flights), self._pace)

    def stage(self, end: int) -> Stage:
        """The best sortie that serves all of the places."""
        pairing = self._pairing(end)
        flown = best_flight(pairing)
        stops = (self._start, *order_of(self._driven, pairing.sites ^ flown, end), end)
        return Stage(stops, order_of(self._flown, flown, end))

    def _pairing(self, end: int) -> Pairing:
        carrier, parcels, flown = self._carrier, self._parcels, self._flown.least[end]
        sites = sum(1 << rank for rank, place in enumerate(self._places) if place != end)
        flights = parcels[(flown[parcels] <= self._reach[parcels]) & (parcels & ~sites == 0)]
        return Pairing(
            self._driven.least[end],
            flown,
            self._reach,
            flights,
            sites,
            carrier.hover,
            float(carrier.handling[self._start]),
            carrier.tariff,
        )


@inlined
def _cost(pairing: Pairing, by_air: int, by_road: int) -> float:
    """The shortest paths give the least, unless waiting costs more than driving."""
    driven, flown, tariff = pairing.driven[by_road], pairing.flown[by_air], pairing.tariff
    cost = tariff.drive * driven + tariff.fly * flown
    cost += tariff.wait * (max(0.0, flown - driven) + pairing.handling)
    return cost if driven <= (pairing.reach[by_air] if pairing.hover else 1e300) else math.inf


@entry_point
def pair(pairing: Pairing, costs: Times, first: int) -> int:
    work = 0
    while first < len(pairing.flights) and work < SLICE:
        by_air = pairing.flights[first]
        by_road = others = pairing.sites ^ by_air
        while True:
            both = by_air | by_road
            costs[both] = min(costs[both], _cost(pairing, by_air, by_road))
            work += 1
            if not by_road:
                break
            by_road = (by_road - 1) & others
        first += 1
    return first


@entry_point
def best_flight(pairing: Pairing) -> int:
    best, least = 0, math.inf
    for by_air in pairing.flights:
        cost = _cost(pairing, by_air, pairing.sites ^ by_air)
        if cost < least:
            best, least = by_air, cost
    return best
