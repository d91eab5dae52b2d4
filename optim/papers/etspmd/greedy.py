"""The starting heuristic. The paper names one without describing it, so this design is our own."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from optim.model.method import Budget, Result
from optim.model.plan import Plan
from optim.model.problem import Problem
from optim.papers.etspmd.instance import Instance, Tour, Visit
from optim.toolkit.incumbent import Incumbent
from optim.toolkit.legs import Times

# Each pair makes one tour: how much a near deadline counts, and how dear a drone's time is.
_URGENCIES = (0.0, 0.1, 0.3)
_FLIGHT_PRICES = (1.0, 0.5, 2.0)
PROOF_WEIGHT = 256.0  # of the heaviest site, so that a millionth of it still shows in a solver


def solve(problem: Problem, budget: Budget, seed: int, warm_start: Plan | None) -> Result:
    return Result(started(problem, budget)[1].plan)


def started(problem: Problem, budget: Budget, work: float = 0) -> tuple[Instance, Incumbent]:
    """The incumbent holds the heuristic's plan, and a bound that needs no search."""
    incumbent = Incumbent(problem, budget, work)  # first, since it starts the clock
    instance = Instance.of(problem, PROOF_WEIGHT if incumbent.is_strict else 1.0)
    incumbent.unit = instance.unit
    incumbent.offer(instance.plan(best_tour(instance, instance.weight, incumbent)))
    incumbent.tighten(instance.reachable_weight)
    return instance, incumbent


def best_tour(instance: Instance, profit: Times, incumbent: Incumbent) -> Tour:
    """A place with a profit of minus infinity is never visited. The first tour is always built."""
    tours: list[Tour] = []
    for prices in product(_URGENCIES, _FLIGHT_PRICES):
        if not tours or incumbent.seconds_left > 0:
            tours.append(tuple(_build(instance, profit, *prices)))
    return max(tours, key=lambda tour: round(sum(profit[place] for place, _ in tour), 9))


def _build(
    instance: Instance, profit: Times, urgency: float, flight_price: float
) -> Iterator[Visit]:
    """Takes the visit with the most profit for the time that it costs, again and again."""
    stop, free = 0, np.zeros(max(1, len(instance.drones)))
    is_open, deadline = profit > -np.inf, instance.deadline
    while True:
        wanted = np.where(is_open, np.maximum(profit, 0), 0)
        driven, flown = free.max() + instance.drive[stop], free.min() + instance.out[stop]
        # A stop with no weight of its own is worth the best flight from it.
        gains, bare = wanted.copy(), is_open & (wanted == 0) & (driven <= deadline)
        in_time = driven[bare, None] + instance.out[bare] <= deadline
        gains[bare] = np.where(in_time, wanted, 0).max(axis=1)
        arrival = np.stack([driven, flown])
        cost = np.stack(
            [instance.drive[stop], flight_price * instance.round_trip[stop] / len(free)]
        )
        possible = is_open & (arrival <= deadline) & (arrival < np.inf)
        slack = np.minimum(deadline - np.where(possible, arrival, 0), 1e9)
        cost = np.where(possible, cost + urgency * slack, np.inf)
        worth = np.stack([gains, wanted]) / (cost + 1e-9)
        if worth.max() <= 0:
            return
        by_air, place = divmod(int(worth.argmax()), len(profit))
        is_open[place] = False
        if by_air:
            free[free.argmin()] += instance.round_trip[stop, place]
        else:
            stop, free[:] = place, driven[place]
        yield Visit(place, bool(by_air))
