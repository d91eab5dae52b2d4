"""The value of a timed plan under each objective."""

from collections.abc import Mapping, Sequence

from optim.evaluate.timeline import Timeline
from optim.model.problem import Objective, Problem

# The relief objective in weighted seconds of delay. Its three aims are ranked by these prices.
UNSERVED_PRICE_S = 1e7
WAITING_PRICE = 0.1
PART_WORTH = 0.9  # of its share, for part of a request, so that a whole one is worth a little more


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
    delay = sum(requests[i].weight * max(0.0, at - requests[i].due_s) for i, at in served_s.items())
    match problem.objective:
        case Objective.RELIEF:
            lost = sum(
                r.weight * r.loss for index, r in enumerate(requests) if index not in served_s
            )
            waiting = sum(
                requests[i].weight * (at - requests[i].release_s) for i, at in served_s.items()
            )
            for index, (share, at_s) in parts.items():
                request = requests[index]
                lost -= PART_WORTH * share * request.weight * request.loss
                delay += share * request.weight * max(0.0, at_s - request.due_s)
                waiting += share * request.weight * (at_s - request.release_s)
            return UNSERVED_PRICE_S * lost + delay + WAITING_PRICE * waiting
        case Objective.COVERAGE:
            return sum(requests[index].weight for index in served_s)
        case Objective.DELAY:
            return delay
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
