"""The three metaheuristics of section 5.1.3. The paper only names them; the designs are ours."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import count
from random import Random

import numpy as np

from optim.model.method import Budget, Result, Solve
from optim.model.plan import Plan
from optim.model.problem import Problem
from optim.papers.dtdc.instance import LEG, Instance
from optim.papers.dtdc.walker import ALL_MOVES, Walker, started
from optim.toolkit.incumbent import OutOfBudget

TRIES_A_SITE = 10_000  # without a time limit
PATIENCE = 500  # tries without a better plan, times the cube of the number of sites
HOTTEST, COLDEST, COOLING = 2 * LEG, LEG / 100, 0.95

Driver = Callable[[Walker, int, Random], Iterator[int]]  # yields the moves that it has tried


def _annealing(walker: Walker, sites: int, rng: Random) -> Iterator[int]:
    """Cools again and again, each time more slowly."""
    for cooling in count():
        temperature, batches = HOTTEST, 2**cooling
        while temperature > COLDEST:
            for _ in range(batches):
                walker.wander(ALL_MOVES, 10 * sites, temperature)
                yield 10 * sites
            temperature *= COOLING


def _tabu_search(walker: Walker, sites: int, rng: Random) -> Iterator[int]:
    """A site that has moved stays put for a few steps."""
    free_at, tries = np.zeros(sites, int), 50 + 20 * sites
    for step in count():
        if (site := walker.step_to_best(tries, free_at > step)) is not None:
            free_at[site] = step + rng.randint(2, 2 + sites // 2)
        yield tries


def _neighbourhood_search(walker: Walker, sites: int, rng: Random) -> Iterator[int]:
    """Shakes the best plan ever harder, then descends through one kind of move after another."""
    strength, tries = 0, 15 * sites
    while True:
        best, kind = walker.best_cost, 0
        walker.back_to_best()
        walker.wander(ALL_MOVES, tries, 20 * HOTTEST, most=2 * strength)
        while kind in ALL_MOVES:
            before = walker.cost
            walker.wander([kind], tries)
            kind = 0 if walker.cost < before - 1e-9 else kind + 1
            yield tries
        strength = 1 if walker.best_cost < best else strength % 8 + 1


def _method(driver: Driver) -> Solve:
    def solve(problem: Problem, budget: Budget, seed: int, warm_start: Plan | None) -> Result:
        sites, stale = len(problem.requests), 0
        instance = Instance(problem, budget, TRIES_A_SITE * sites)
        if (walker := started(instance, seed, share=1.0)) is not None:
            best = math.inf
            with suppress(OutOfBudget):
                for tried in driver(walker, sites, Random(seed)):
                    stale = 0 if walker.best_cost < best else stale + tried
                    best = walker.best_cost
                    walker.offer_best()
                    instance.incumbent.spend(tried)
                    if best == 0 or stale > PATIENCE * sites**3:
                        break
        return instance.incumbent.result()

    return solve


annealing, tabu_search, neighbourhood_search = map(
    _method, (_annealing, _tabu_search, _neighbourhood_search)
)
