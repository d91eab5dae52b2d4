"""Column enumeration, which makes Heuristic-E's allocations the best that the tabu list allows."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.optimize import linear_sum_assignment

from optim.papers.dtdc import schemes
from optim.papers.dtdc.allocation import Column, Duals, Scheme
from optim.papers.dtdc.instance import Instance
from optim.papers.dtdc.labelling import EVERY_ROUTE
from optim.papers.dtdc.pricing import Labeller, Listing
from optim.toolkit.arrays import NONE, Array

FIRST_BAND, GROWTH = 0.02, 1.3  # the first is a share of the gap
WORK_A_SLICE, SCHEMES_A_SLICE, SCHEMES_A_BATCH = 20_000_000, 2000, 50_000
WORK_A_SCHEME = 20_000_000  # takes as long as scheduling one


class Enumeration:
    def __init__(self, instance: Instance, labeller: Labeller, bound: float, duals: Duals) -> None:
        """No scheme's delay is less than `bound` plus its routes' reduced costs."""
        self._instance, self._labeller, self._bound, self._duals = instance, labeller, bound, duals
        # Every scheme with less delay has been given, or cannot help.
        self.covered = bound - instance.incumbent.margin

    def in_order(self) -> Iterator[Scheme]:
        """Band by band, the most promising first. May raise `Unfinished`."""
        instance, incumbent = self._instance, self._instance.incumbent
        width, least = FIRST_BAND * (self._target() - self._bound), -math.inf
        while least < self._target():
            most = min(self._bound + max(width, 1e-3), self._target())
            pool = self._pool(most - self._bound)
            for found, bounds in self._batches(pool, least, most):
                for row in np.argsort(bounds, kind="stable"):
                    if incumbent.leaves_room(bounds[row]):
                        routes = [route for route in found[row] if route != NONE]
                        stops = Listing(pool.reduced[routes], pool.stops[routes]).routes()
                        scheme = frozenset(map(Column, pool.team[routes].tolist(), stops))
                        if incumbent.leaves_room(self._with_distinct_launches(scheme)):
                            yield scheme
                        incumbent.spend()
            self.covered = most if most < instance.ceiling else math.inf
            least, width = most, width * GROWTH

    def _target(self) -> float:
        return min(self._instance.incumbent.cutoff, self._instance.ceiling)

    def _pool(self, gap: float) -> schemes.Pool:
        duals, listings = self._duals, []
        for index, team in enumerate(self._instance.teams):
            limit = duals.teams[index] + gap + 1e-6
            listings.append(self._labeller.routes_below(team[0], duals.sites, limit, EVERY_ROUTE))
        longest = max(1, *(listing.stops.shape[1] for listing in listings))
        padding = ((((0, 0), (longest - each.stops.shape[1], 0)), each.stops) for each in listings)
        stops = np.concatenate([np.pad(rows, pad, constant_values=NONE) for pad, rows in padding])
        teams = np.repeat(np.arange(len(listings)), [len(listing.costs) for listing in listings])
        costs, real = np.concatenate([listing.costs for listing in listings]), stops != NONE
        pool = schemes.Pool(
            costs - duals.teams[teams],
            (real.astype(np.int64) << stops.clip(0)).sum(axis=1),
            real.sum(axis=1),
            costs + (real * duals.sites[stops]).sum(axis=1),
            teams,
            stops,
        )
        order = np.argsort(pool.reduced, kind="stable")
        return schemes.Pool(*(array[order] for array in pool))

    def _batches(
        self, pool: schemes.Pool, least: float, most: float
    ) -> Iterator[tuple[Array, Array]]:
        instance = self._instance
        sites, trucks = len(instance.sites), len(instance.trucks)
        needed = int((~instance.data.optional).sum())
        search = schemes.Search(
            instance.data,
            instance.off_road_delay,
            np.array([team[0] for team in instance.teams]),
            np.array([len(team) for team in instance.teams]),
            max(needed - sites // 3, int((instance.off_road_delay == math.inf).sum())),
            np.array([most - self._bound + 1e-6, least - 1e-6, most, 0]),
            np.array([0, *[NONE] * (trucks + 1)]),
            np.zeros(sites),
            np.zeros(sites, np.int64),
            np.zeros((SCHEMES_A_SLICE, trucks), np.int64),
            np.zeros(SCHEMES_A_SLICE),
        )
        found, bounds = [], []
        while search.cursor[0] >= 0:
            search.band[3] = self._target()
            count = schemes.advance(search, pool, WORK_A_SLICE)
            found.append(search.found[:count].copy())
            bounds.append(search.bounds[:count].copy())
            going_on = search.cursor[0] >= 0
            instance.incumbent.spend(going_on * WORK_A_SLICE / WORK_A_SCHEME)
            if not going_on or sum(map(len, found)) > SCHEMES_A_BATCH or len(found) > 100:
                yield np.concatenate(found), np.concatenate(bounds)
                found, bounds = [], []

    def _with_distinct_launches(self, scheme: Scheme) -> float:
        """A bound on the scheme's delay, in which no two flights leave one stop."""
        instance, data = self._instance, self._instance.data
        stops = np.array([stop for column in scheme for stop in column.stops])
        arrival = np.concatenate(
            [instance.arrivals(instance.teams[t][0], route) for t, route in scheme]
        )
        flown = np.setdiff1d(np.flatnonzero(~data.optional), stops)
        delays = instance.delay(arrival[:, None] + data.out[np.ix_(stops, flown)], flown)
        delays = np.minimum(delays, instance.ceiling)
        return float(
            instance.delay(arrival, stops).sum() + delays[linear_sum_assignment(delays)].sum()
        )
