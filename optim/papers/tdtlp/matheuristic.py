"""The matheuristic of section 5: the best plan in the order of the shortest Hamiltonian path."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain

from optim.model.method import Budget, Result
from optim.model.plan import Plan
from optim.model.problem import Problem
from optim.papers.tdtlp.hamiltonian import shortest_path
from optim.papers.tdtlp.instance import Instance
from optim.papers.tdtlp.ordered import best_in_order
from optim.papers.tdtlp.splitting import Splitter, ordering_times
from optim.toolkit.incumbent import UNIMPROVED, OutOfBudget, SolverFailed
from optim.toolkit.milp import Limit
from optim.toolkit.tandems import Tour

NODES = 100  # for one integer program, without a time limit
PATH_SHARE, WINDOW_SHARE = 0.4, 0.1  # of a time limit
FIRST_WINDOW, WIDENING, WIDEST = 12, 4, 40  # places
REPAIR_TRIES = 400  # for each place
REORDERED = "No plan keeps the shortest path's order, so it changed the order."


def solve(problem: Problem, budget: Budget, seed: int, warm_start: Plan | None) -> Result:
    instance = Instance(problem, budget, NODES)
    incumbent, splitter = instance.incumbent, Splitter(instance)
    seconds, nodes = incumbent.seconds_left, incumbent.work_left
    limit = Limit(PATH_SHARE * seconds, nodes)
    order, path_proved = shortest_path(ordering_times(instance), incumbent, limit)
    tour, note, order_proved = splitter.split(order)[1], "", False
    instance.offer(tour)
    start = incumbent.plan
    with suppress(OutOfBudget, SolverFailed):
        if tour is None and len(order) <= WIDEST:
            tour, order_proved = best_in_order(instance, order, None, limit)
            instance.offer(tour)
    if tour is None:
        tour = splitter.search(order, REPAIR_TRIES * len(order), seed, 0.0, first=True)
        order = [0, *chain(*(flown + stops[1:] for stops, flown in tour or ()))]
        note, order_proved = REORDERED * (tour is not None), False
        instance.offer(tour)
    with suppress(OutOfBudget, SolverFailed):
        if tour and not order_proved:
            order_proved = _improve(instance, order, tour, Limit(WINDOW_SHARE * seconds, nodes))
    unchanged = start is not None and incumbent.plan is start and not order_proved
    details = {"path_proved": int(path_proved and not note), "order_proved": int(order_proved)}
    return replace(incumbent.result(note or UNIMPROVED * unchanged), details=details)


def _improve(instance: Instance, order: Sequence[int], tour: Tour, limit: Limit) -> bool:
    """The MILP on ever wider windows of the order, and last on the whole. Says if that is proved.

    Beyond about 20 places the whole model is too slow to find plans, and windows are not.
    """
    for width in range(FIRST_WINDOW, WIDEST + 1, WIDENING):
        if len(order) <= width + WIDENING or (limit.nodes < math.inf and len(order) <= WIDEST):
            best, proved = best_in_order(instance, order, tour, limit._replace(seconds=math.inf))
            instance.offer(best)
            return proved
        for begin in range(0, len(order) - width // 2, width // 3):
            window = set(order[begin : begin + width])
            if inside := tuple(stage for stage in tour if window.issuperset(stage.stops)):
                first, places = tour.index(inside[0]), _between(order, inside)
                better = best_in_order(instance, places, inside, limit)[0] or ()
                tour = (*tour[:first], *better, *tour[first + len(inside) :])
                instance.offer(tour)
    return False


def _between(order: Sequence[int], stages: Tour) -> Sequence[int]:
    return order[order.index(stages[0].stops[0]) : order.index(stages[-1].stops[-1]) + 1]
