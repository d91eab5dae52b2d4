"""Bounds from relaxed routes: on what finishing a route costs, and on the whole plan."""

import math
from collections import Counter

import numpy as np

from optim.papers.vrpd.instance import Instance, Truck
from optim.papers.vrpd.master import box_width
from optim.papers.vrpd.relaxed_routes import Table, fill, trace
from optim.toolkit.arrays import NONE, Array
from optim.toolkit.incumbent import Incumbent
from optim.toolkit.legs import Times, shortest_times
from optim.toolkit.master import Box, Master

LOAD_SIZES = 60  # in a full truck
MOST_NEIGHBOURS, MOST_ENTRIES = 6, 2_000_000
ASCENT_STEPS, CLOSE_ENOUGH = 100, 2e-4
ENTRIES_A_WORK = 20  # filling this many takes as long as extending one state


class Relaxation:
    """Of one kind of truck."""

    def __init__(self, truck: Truck, incumbent: Incumbent) -> None:
        self.truck, self._incumbent, places = truck, incumbent, len(truck.kg)
        is_limited = 0 < truck.capacity < truck.kg.sum()
        self.size_per_kg = LOAD_SIZES / truck.capacity if is_limited else 0.0
        rounded = np.floor(np.minimum(truck.kg * self.size_per_kg * (1 - 1e-9), 2 * LOAD_SIZES))
        size = np.maximum(rounded, 1).astype(np.int64)
        size[[0, -1]] = 0
        rounded_up = int((truck.kg[1:-1] * self.size_per_kg < 1).sum())
        rooms = 1 + min(int(size.sum()), LOAD_SIZES + rounded_up)
        bits = int(math.log2(max(1, MOST_ENTRIES // (rooms * places**2))))
        bits = min(bits, MOST_NEIGHBOURS, max(0, places - 3))
        self._shape = (2, rooms, places, places, 2**bits)

        flights = np.array([truck.flights(site) for site in range(places)])
        limits = np.broadcast_to(truck.reach[:, None, None], flights.shape)
        usable = np.where(flights < math.inf, limits if truck.hover else flights, -1.0)
        self.longest = usable.max(axis=(0, 2))
        shortest = shortest_times(truck.move)
        # By way of each stop, to the first recovery that is still in range.
        spare = (usable.max(axis=0)[:, None, :] - shortest).max(axis=2) - shortest
        away = spare >= 0 if truck.hover else (self.longest >= 0)[:, None] & (shortest < math.inf)
        np.fill_diagonal(away, False)
        self.empty = Table(
            np.empty((2, 0, 0, 0, 0)),
            np.zeros(places),
            size,
            *_memories(truck, bits),
            away.T.copy(),
        )

    def table(self, prices: Times) -> Table:
        table = self.empty._replace(least=np.full(self._shape, math.inf), prices=prices)
        fill(self.truck, table)
        self._incumbent.spend(table.least.size / ENTRIES_A_WORK)
        return table

    def best_routes(self, prices: Times) -> list[tuple[float, Times]]:
        """For each first stop, a relaxed route's cost less its prices, and its visits."""
        table, visits = self.table(prices), np.zeros((len(prices), len(prices)))
        values = (trace(self.truck, table, first, visits[first]) for first in range(1, len(prices)))
        return [(value, visits[first]) for first, value in enumerate(values, 1) if value < math.inf]


def _memories(truck: Truck, bits: int) -> tuple[Array, Array, Array]:
    """Each stop's nearest sites, and how a memory of them changes with each move."""
    places = np.arange(len(truck.kg))
    apart = np.minimum.reduce([truck.move, truck.move.T, 2 * truck.out, 2 * truck.back.T])
    apart = np.minimum(apart, 1e300)
    apart[:, [0, -1]] = math.inf
    np.fill_diagonal(apart, math.inf)
    neighbours = np.argsort(apart, axis=1, kind="stable")[:, :bits].copy()
    held = np.arange(2**bits)[:, None] >> np.arange(bits) & 1
    sets = (1 << neighbours) @ held.T | 1 << places[:, None]  # stop, memory
    with_place = sets[:, None, :] | 1 << places[:, None]  # stop, place, memory
    repeats = with_place == sets[:, None, :]

    def remembered(near: Array) -> Array:
        memory = (with_place[..., None] >> near & 1) @ (1 << np.arange(bits))
        return np.where(repeats, NONE, memory).astype(np.int8)

    return neighbours, remembered(neighbours[:, None]), remembered(neighbours[:, None, None])


def ascend(
    instance: Instance, relaxations: list[Relaxation], incumbent: Incumbent, prices: Times
) -> Times:
    """Column generation over relaxed routes, whose duals bound the plan. Returns the best duals."""
    sites, fewest = list(instance.sites), instance.fewest_trucks(instance.kg.sum())
    kinds = Counter(relaxations)
    rows = [*((1.0, 1.0) for _ in sites), (fewest, math.inf), *((0, n) for n in kinds.values())]
    master, best, best_prices = Master(rows, maximise=False), -math.inf, prices
    box = Box(master, dict(enumerate(prices[sites])), 4 * box_width(prices[sites]))
    for step in range(ASCENT_STEPS):
        least = []
        for row, kind in enumerate(kinds, len(sites) + 1):
            routes = kind.best_routes(prices)
            least += [min((value for value, _ in routes), default=math.inf)] * kinds[kind]
            for value, visits in routes:
                entries = dict(enumerate(visits[sites])) | {len(sites): 1, row: 1}
                master.add_column(value + float(visits @ prices), entries)
        least.sort()
        bound = prices.sum() + sum(least[:fewest]) + sum(min(0, value) for value in least[fewest:])
        incumbent.tighten(bound)
        if bound > best:
            best, best_prices = bound, prices
            box.move(dict(enumerate(prices[sites])))
        if not incumbent.leaves_room(bound):
            break
        relaxation = master.solve()
        if step and relaxation.value - best <= CLOSE_ENOUGH * abs(best):
            break
        prices = np.zeros(len(prices))
        prices[sites] = relaxation.duals[: len(sites)]
    return best_prices
