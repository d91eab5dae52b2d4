"""Holds goods back when they are short and weightier calls are likely."""

import math
from collections import Counter
from collections.abc import Sequence

from optim.model.problem import Problem

# Holding is a sure loss for a likely gain, and not every call that is foreseen can be reached.
CONSENSUS = 0.8

Call = tuple[float, float]  # weight and kilograms


def worth_holding(problem: Problem, futures: Sequence[Sequence[Call]]) -> set[int]:
    """The requests that nearly every future would leave out for the sake of its own calls."""
    goods_kg = sum(v.load_kg for v in problem.vehicles) + sum(d.stock_kg for d in problem.depots)
    if goods_kg == math.inf:
        return set()
    waiting = [(request.weight, request.kg) for request in problem.requests]
    losers = [_left_out([*waiting, *calls], goods_kg) for calls in futures]
    # With no call foreseen, the planner shares the goods out better, since it knows the routes.
    votes = Counter(i for left, calls in zip(losers, futures, strict=True) if calls for i in left)
    return {
        index
        for index, request in enumerate(problem.requests)
        if votes[index] >= CONSENSUS * len(futures) > 0 and request.only_vehicle is None
    }


def _left_out(calls: Sequence[Call], goods_kg: float) -> set[int]:
    """When the goods go to the most weight for each kilogram first."""
    left_out = set()
    for index in sorted(range(len(calls)), key=lambda i: calls[i][1] / (calls[i][0] or 1e-9)):
        if calls[index][1] > goods_kg:
            left_out.add(index)
        else:
            goods_kg -= calls[index][1]
    return left_out
