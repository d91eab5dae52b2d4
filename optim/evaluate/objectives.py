"""The value of a timed plan under each objective."""

import math
from collections.abc import Mapping, Sequence

from optim.evaluate.timeline import Timeline
from optim.model.aim import Aim
from optim.model.problem import Objective, Problem, Request

# Of a call that is not completed, each item is worth this much of the share that it gets. A sliver
# is worth nothing, so that it is brought only by a vehicle with nothing better to do.
PART_WORTH, SLIVER = 0.6, 0.1
# Under a fair aim, the areas that are nearly the worst count this much beside the worst.
RUNNERS_UP = 1e-3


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
    aim, cost = problem.aim, 0.0
    served = [area.served for area in aim.areas]
    for items in problem.calls:
        done_s = max(served_s.get(index, math.inf) for index in items)
        for index in items:
            request = problem.requests[index]
            share, at_s = (1.0, served_s[index]) if index in served_s else parts.get(index, (0, 0))
            worth = PART_WORTH * share * (share >= SLIVER)
            if done_s < math.inf:
                worth, at_s = 1.0, done_s
            cost += (1 - worth) * unserved_cost(aim, request)
            cost += worth and worth * served_cost(aim, request, at_s)
            if request.area is not None:
                served[request.area] += worth * request.weight
    short = [1 - weight / area.called for weight, area in zip(served, aim.areas, strict=True)]
    unfairness = max(short, default=0.0) + RUNNERS_UP * sum(share**4 for share in short)
    return cost + aim.unfair_s * sum(area.called for area in aim.areas) * unfairness


def doubt_s(aim: Aim, limit_s: float) -> float:
    """How long before a time limit the risk of missing it begins."""
    return max(1.0, aim.doubt * (limit_s - aim.now_s)) if limit_s < math.inf else 1.0


def lapse_s(aim: Aim, request: Request) -> float:
    """The price of being planned just before it expires."""
    return aim.lapse and aim.lapse * (aim.unserved_s + max(0.0, aim.end_s - request.expires_s))


def served_cost(aim: Aim, request: Request, at_s: float, *, may_lapse: bool = True) -> float:
    def risk(limit_s: float) -> float:
        return min(1.0, max(0.0, 1 + (at_s - limit_s) / doubt_s(aim, limit_s)))

    seconds, over_s = aim.waiting * (at_s - request.release_s), at_s - request.due_s
    seconds += aim.close_call_s * risk(request.due_s)
    seconds += lapse_s(aim, request) * risk(request.expires_s) if may_lapse else 0.0
    return request.weight * (seconds + (over_s + aim.late_s if over_s > 0 else 0.0))


def unserved_cost(aim: Aim, request: Request) -> float:
    """It waits on until the end, or until the next shift if it loses little by that."""
    cost = request.weight * request.loss * aim.unserved_s
    until_s = min(aim.end_s, aim.next_shift_s if request.loss < 1 else math.inf)
    if request.loss == 1:
        cost += request.weight * aim.late_s * (until_s <= request.due_s)
    if until_s > request.release_s:
        cost += served_cost(aim, request, until_s, may_lapse=False)
    return cost
