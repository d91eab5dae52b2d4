"""The starting heuristic. The paper names one without describing it, so this design is our own."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from optim.etspmd.instance import Instance, Tour, Visit
from optim.legs import Times
from optim.method import Budget, Result
from optim.plan import Plan
from optim.problem import Problem

# Each pair makes one tour: how much a near deadline counts, and how dear a drone's time is.
_URGENCIES = (0.0, 0.1, 0.3)
_FLIGHT_PRICES = (1.0, 0.5, 2.0)


def solve(problem: Problem, budget: Budget, seed: int, warm_start: Plan | None) -> Result:
    instance = Instance.of(problem)
    return Result(instance.plan(best_tour(instance, instance.weight)))


def best_tour(instance: Instance, profit: Times) -> Tour:
    """A place with a profit of minus infinity is never visited."""
    tours = (
        tuple(_build(instance, profit, *prices)) for prices in product(_URGENCIES, _FLIGHT_PRICES)
    )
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
        # A stop is also worth the best flight from it, which is all that a launch point is worth.
        in_time = driven[:, None] + instance.out <= deadline
        gains = wanted + np.where(in_time, wanted, 0).max(axis=1) * (wanted == 0)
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
