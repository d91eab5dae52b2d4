"""The value of a timed plan under each objective."""

import math
from collections.abc import Mapping, Sequence

from optim.evaluate.timeline import Timeline
from optim.model.problem import Objective, Problem

# The relief objective in weighted seconds of delay. Its three aims are ranked by these prices.
UNSERVED_PRICE_S = 1e7
WAITING_PRICE = 0.1
# Of a call that is not completed, each item is worth this much of the share that it gets. A sliver
# is worth nothing, so that it is brought only by a vehicle with nothing better to do.
PART_WORTH, SLIVER = 0.6, 0.1


def objective_value(
    problem: Problem,
    served_s: Mapping[int, float],
    parts: Mapping[int, tuple[float, float]],
    used: Sequence[Timeline],
    cruise_s: float,
) -> float:
    """`parts` has the share and the last time of each request that counts though it is not whole.

    `used` holds the vehicles that do any work; `cruise_s` is the flying time of all sorties.
    """
    requests, prices = problem.requests, problem.prices
    match problem.objective:
        case Objective.RELIEF:
            return _relief(problem, served_s, parts)
        case Objective.COVERAGE:
            return sum(requests[index].weight for index in served_s)
        case Objective.DELAY:
            return sum(
                requests[i].weight * max(0.0, s - requests[i].due_s) for i, s in served_s.items()
            )
        case Objective.TOTAL_TIME:
            return sum(timeline.free_s - timeline.vehicle.start_s for timeline in used)
        case Objective.MAKESPAN:
            return max((timeline.free_s for timeline in used), default=0.0)
        case Objective.COST:
            return prices.fly * cruise_s + sum(
                prices.fixed
                + prices.drive * timeline.driven_s
                + prices.wait * (timeline.free_s - timeline.vehicle.start_s - timeline.driven_s)
                for timeline in used
            )


def _relief(
    problem: Problem, served_s: Mapping[int, float], parts: Mapping[int, tuple[float, float]]
) -> float:
    """A call is served when the last of its items is."""
    cost = 0.0
    for items in problem.calls:
        done_s = max(served_s.get(index, math.inf) for index in items)
        for index in items:
            request = problem.requests[index]
            share, at_s = (1.0, served_s[index]) if index in served_s else parts.get(index, (0, 0))
            if done_s < math.inf:
                at_s = done_s
            else:
                worth = PART_WORTH * share * (share >= SLIVER)
                cost += UNSERVED_PRICE_S * request.weight * request.loss * (1 - worth)
            seconds = max(0.0, at_s - request.due_s) + WAITING_PRICE * (at_s - request.release_s)
            cost += share * request.weight * seconds
    return cost
