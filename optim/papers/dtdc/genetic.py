"""A genetic algorithm on permutations with strengthened elitism (SEGA), compiled.

The paper names it without details, so the coding and the operators are ours. It has two uses. For
a first allocation, the sites before the separator gene each go to the truck that is there soonest,
and the rest to drones. For pricing, one truck takes the sites in order wherever that pays.
"""

import math
from typing import NamedTuple

import numpy as np

from optim.papers.dtdc.instance import Data
from optim.toolkit.arrays import NONE, Array
from optim.toolkit.jit import below, entry_point, inlined, kernel

CROSSOVER_SHARE = 0.5


class Goal(NamedTuple):
    data: Data
    truck: int  # whose routes to price; NONE for an allocation
    prices: Array  # the duals, or else what each site costs off the road
    fault_price: float


class Population(NamedTuple):
    genes: Array  # member, position; twice as many rows as live, for the children
    fitness: Array
    ranking: Array  # rows, the fittest first
    truck_of: Array  # by site, in the member decoded last; NONE if no truck stops there
    last_stop: Array  # by truck
    clock: Array
    copied: Array  # by gene


@entry_point
def decode(goal: Goal, population: Population, row: int) -> float:
    data, sites = goal.data, len(goal.prices)
    last_stop, clock = population.last_stop, population.clock
    for truck in range(len(clock)):
        last_stop[truck], clock[truck] = sites + truck, data.start[truck]
    pricing = goal.truck != NONE
    cost, spare_stops, separated = 0.0, 0, False
    for site in population.genes[row]:
        if site == sites:
            separated = True
            continue
        chosen, arrival = NONE, math.inf
        for truck in range(goal.truck, goal.truck + 1) if pricing else range(len(clock)):
            if clock[truck] + data.drive[last_stop[truck], site] < arrival:
                chosen, arrival = truck, clock[truck] + data.drive[last_stop[truck], site]
        delay = data.weight[site] * max(0.0, arrival - data.due[site])
        if pricing and not delay < goal.prices[site]:
            chosen = NONE
        if not pricing and separated and goal.prices[site] < math.inf:
            chosen = NONE
        population.truck_of[site] = chosen
        if chosen != NONE:
            last_stop[chosen], clock[chosen] = site, arrival + data.service[site]
            cost = cost + delay - (goal.prices[site] if pricing else 0)
            spare_stops += 1
        elif not pricing:
            cost += min(goal.prices[site], goal.fault_price)
            spare_stops -= 0 if data.optional[site] else 2
    return cost + goal.fault_price * max(0, -spare_stops)


@entry_point
def evolve(goal: Goal, population: Population, generations: int, seed: int) -> None:
    """Parents and children compete, and the fitter half lives on."""
    np.random.seed(seed)
    ranking, fitness, live = population.ranking, population.fitness, len(population.ranking) // 2
    for row in range(len(ranking)):
        fitness[row] = decode(goal, population, row)
    _rank(population)
    for _ in range(generations):
        for child in ranking[live:]:
            mother, father = min(below(live), below(live)), min(below(live), below(live))
            _breed(population, ranking[mother], ranking[father], child)
            fitness[child] = decode(goal, population, child)
            for parent in ranking[:live]:  # or one member's copies would take over
                if fitness[child] == fitness[parent]:
                    fitness[child] = math.inf
        _rank(population)


@kernel
def _rank(population: Population) -> None:
    ranking, fitness = population.ranking, population.fitness
    for end in range(1, len(ranking)):
        row, rank = ranking[end], end
        while rank > 0 and fitness[ranking[rank - 1]] > fitness[row]:
            ranking[rank], rank = ranking[rank - 1], rank - 1
        ranking[rank] = row


@inlined
def _breed(population: Population, mother: int, father: int, child: int) -> None:
    """Her first genes and then the rest in his order; then one gene moves, or two swap."""
    genes, size = population.genes, population.genes.shape[1]
    filled = below(size) if np.random.random() < CROSSOVER_SHARE else size
    for gene in range(size):
        population.copied[gene] = False
    for position in range(filled):
        genes[child, position] = genes[mother, position]
        population.copied[genes[mother, position]] = True
    for gene in genes[father]:
        if not population.copied[gene]:
            genes[child, filled], filled = gene, filled + 1
    mutant, here, there = genes[child], below(size), below(size)
    step = (there - here) if below(2) else (1 if there > here else -1)
    while here != there:
        mutant[here], mutant[here + step] = mutant[here + step], mutant[here]
        here += step
