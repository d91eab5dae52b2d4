"""Finds truck routes for the allocation sub-problem: by the genetic algorithm, or by labelling."""

import math
from collections.abc import Sequence
from random import Random
from typing import NamedTuple

import numpy as np

from optim.papers.dtdc import genetic, labelling
from optim.papers.dtdc.instance import Instance, Routes
from optim.toolkit.arrays import NONE, Array
from optim.toolkit.labels import DONE, FULL, WORK_A_SLICE, cleared, doubled, empty_labels
from optim.toolkit.legs import Times

POPULATION, PRICING_GENERATIONS = 30, 15
ROUTES_A_ROUND = 30
MOST_BYTES = 1e9
MOST_PERIODS = 600
_UNKNOWN_GAINS = np.zeros((0, 0)), 1.0


class Unfinished(Exception):
    """The labelling ran out of its work or its memory."""


class Listing(NamedTuple):
    costs: Times  # less the duals
    stops: Array  # route, position; padded in front with NONE

    def routes(self) -> list[tuple[int, ...]]:
        return [tuple(stop for stop in row if stop != NONE) for row in self.stops.tolist()]


class Breeder:
    def __init__(self, instance: Instance, rng: Random) -> None:
        self._instance, self._rng = instance, rng
        sites, trucks, rows = len(instance.sites), len(instance.trucks), 2 * POPULATION
        self._population = genetic.Population(
            np.array([rng.sample(range(sites + 1), sites + 1) for _ in range(rows)]),
            np.zeros(rows),
            np.arange(rows),
            np.zeros(sites, np.int64),
            np.zeros(trucks, np.int64),
            np.zeros(trucks),
            np.zeros(sites + 1, bool),
        )

    def plant(self, beginnings: Sequence[Sequence[int]]) -> None:
        """In place of the least fit members."""
        genes, separator = self._population.genes, len(self._instance.sites)
        for row, first in zip(self._population.ranking[:POPULATION:-1], beginnings, strict=False):
            rest = genes[row, ~np.isin(genes[row], [*first, separator])]
            genes[row] = [*first, separator, *rest]

    def evolve(self, truck: int, prices: Times, generations: int) -> list[Routes]:
        """The living members, the fittest first."""
        instance, population = self._instance, self._population
        goal = genetic.Goal(instance.data, truck, prices, instance.ceiling)
        genetic.evolve(goal, population, generations, self._rng.getrandbits(31))
        members = list[Routes]()
        for row in population.ranking[:POPULATION]:
            genetic.decode(goal, population, row)
            routes = [list[int]() for _ in instance.trucks]
            sites = population.genes[row, population.genes[row] < len(prices)]
            for site in sites[population.truck_of[sites] != NONE].tolist():
                routes[population.truck_of[site]].append(site)
            members.append(routes)
        return members


class Labeller:
    def __init__(self, instance: Instance) -> None:
        self._instance, data, sites = instance, instance.data, len(instance.sites)
        self._labels = empty_labels(sites + len(instance.trucks), 1, 2, sites)
        direct = data.drive.copy()
        direct[instance.sites, instance.sites] = 0
        detours = (data.drive[:, s, None] + data.service[s] + data.drive[s] for s in instance.sites)
        self._shortcut = np.array([(detour < direct - 1e-9).any() for detour in detours])

    def routes_below(
        self, truck: int, duals: Times, limit: float, mode: int, work: float = math.inf
    ) -> Listing:
        """The cheapest first. All of them for EVERY_ROUTE, and the very cheapest for EXACT."""
        instance, counts = self._instance, cleared(self._labels).counts[0]
        gains, period = _UNKNOWN_GAINS if mode == labelling.QUICK else self._most_to_gain(duals)
        network = instance.data, truck, duals, instance.onward, self._shortcut
        graph = labelling.Graph(*network, gains, period, mode, np.array([float(limit)]))
        while (
            outcome := labelling.run(graph, self._labels, counts["work"] + WORK_A_SLICE)
        ) != DONE:
            instance.incumbent.spend()
            size = sum(array.nbytes for array in self._labels) * (1 + (outcome == FULL))
            if counts["work"] > work or size > MOST_BYTES:
                if mode != labelling.QUICK:
                    raise Unfinished
                break
            if outcome == FULL:
                self._labels = doubled(self._labels)
        costs = self._labels.resources[: counts["stored"], labelling.COST]
        found = 1 + np.flatnonzero(costs[1:] < limit)
        found = found[np.argsort(costs[found], kind="stable")]
        if mode != labelling.EVERY_ROUTE:
            found = found[:ROUTES_A_ROUND]
        return Listing(costs[found], self._traced(found))

    def _traced(self, labels: Array) -> Array:
        links, backwards = self._labels.links, []
        while labels.any():
            backwards.append(np.where(labels > 0, links["place"][labels], NONE).astype(np.int16))
            labels = links["parent"][labels].clip(0)
        return np.array(backwards[::-1], np.int16).reshape(len(backwards), len(labels)).T.copy()

    def _most_to_gain(self, duals: Times) -> tuple[Array, float]:
        """After leaving a stop in each period, if sites could be served more than once."""
        instance, data, sites = self._instance, self._instance.data, len(duals)
        legs, paying = data.drive[:sites], duals > 0
        shortest = (legs + data.service).min(initial=1e300)
        width = max(shortest, 1e-9)  # of a period
        worthless = data.due[paying] + duals[paying] / data.weight[paying].clip(1e-300)
        periods = min(worthless.max(initial=0), instance.horizon) / width
        if periods > MOST_PERIODS:
            return _UNKNOWN_GAINS
        table = np.zeros((int(periods) + 2, sites))
        steps = np.minimum((legs + data.service) / width, len(table)).astype(int).clip(1)
        for period in reversed(range(len(table) - 1)):
            later = table[np.minimum(period + steps, len(table) - 1), np.arange(sites)]
            profits = duals - instance.delay(period * shortest + legs) + later
            table[period] = profits.max(axis=1).clip(0)
        return table, width
