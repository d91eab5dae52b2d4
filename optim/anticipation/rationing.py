"""Holds goods back when they are short and weightier calls are likely."""

import math
from collections import Counter
from collections.abc import Sequence

from optim.model.problem import Problem

# Holding is a sure loss for a likely gain, and not every call that is foreseen can be reached.
CONSENSUS = 0.8

Call = tuple[float, float, str]  # weight, kilograms and the name of the good


def worth_holding(problem: Problem, futures: Sequence[Sequence[Call]]) -> set[int]:
    """The requests that nearly every future would leave out for the sake of its own calls."""
    return {i for good in range(len(problem.goods)) for i in _held(problem, good, futures)}


def _held(problem: Problem, good: int, futures: Sequence[Sequence[Call]]) -> list[int]:
    held = [problem.cargo_kg(vehicle)[good] for vehicle in range(len(problem.vehicles))]
    goods_kg = sum(held) + sum(problem.stock_kg(d)[good] for d in range(len(problem.depots)))
    if goods_kg == math.inf:
        return []
    name = problem.goods[good].name
    asking = [(i, r) for i, r in enumerate(problem.requests) if r.good == good and r.source is None]
    waiting = [(request.weight, request.kg, name) for _, request in asking]
    foreseen = ([call for call in calls if call[2] == name] for calls in futures)
    # With no call foreseen, the planner shares the goods out better, since it knows the routes.
    votes = Counter(i for calls in foreseen if calls for i in _left_out(waiting + calls, goods_kg))
    return [
        index
        for rank, (index, request) in enumerate(asking)
        if votes[rank] >= CONSENSUS * len(futures) > 0 and request.only_vehicle is None
    ]


def _left_out(calls: Sequence[Call], goods_kg: float) -> set[int]:
    """When the goods go to the most weight for each kilogram first."""
    left_out = set()
    for index in sorted(range(len(calls)), key=lambda i: calls[i][1] / (calls[i][0] or 1e-9)):
        if calls[index][1] > goods_kg:
            left_out.add(index)
        else:
            goods_kg -= calls[index][1]
    return left_out
