"""Ruin and recreate for a routing case: what to take out, its sequence, and the cost."""

import numpy as np

from optim.search.cases.layout import Data, Scratch
from optim.search.cases.moves import shortlist
from optim.search.cases.timing import time_route
from optim.search.core.anneal import Kernels, Solutions, Turn, build_loop
from optim.search.core.edits import remove_request
from optim.search.core.layout import Solution
from optim.search.core.recreate import enqueue
from optim.toolkit.arrays import NONE
from optim.toolkit.jit import below, entry_point, inlined, kernel
from optim.toolkit.references import by_reference

MOST_REMOVED = 16
LONGEST_STRING = 10  # tokens
SCATTER_CHANCE = 0.05
NEAREST_CHANCE = 0.25
DRIVEN_CHANCE, BARRED_CHANCE, NOISE_CHANCE = 0.3, 0.3, 0.5


@kernel
def ruin(data: Data, solution: Solution, scratch: Scratch) -> int:
    """Sites anywhere, the nearest to one, or strings through those (Christiaens and Vanden
    Berghe, 2020).
    """
    requests, chance = len(data.requests), np.random.random()
    centre, wanted, count = below(requests), 1 + below(min(MOST_REMOVED, requests)), 0
    for rank in range(data.neighbours.shape[1]):
        index = below(requests) if chance < SCATTER_CHANCE else data.neighbours[centre, rank]
        if count >= wanted:
            break
        if not solution.placed[index]:
            continue
        first, scratch.queue[count] = count, index
        count += 1
        if chance >= SCATTER_CHANCE + NEAREST_CHANCE:
            count = _add_string(solution, scratch, count, 1 + below(LONGEST_STRING))
        for slot in range(first, count):
            remove_request(solution, scratch.queue[slot])
        scratch.status[0].work += (count - first) * (8 + requests // 4)
    return count


@kernel
def _add_string(solution: Solution, scratch: Scratch, count: int, size: int) -> int:
    """Queues the sites round the last one queued, unless its route has lost some already."""
    index = scratch.queue[count - 1]
    for vehicle in range(len(solution.routes)):
        route = solution.routes[vehicle]
        for position in range(route.length):
            if solution.tokens[vehicle, position].request != index:
                continue
            if route.stale and len(solution.routes) > 1:
                return count - 1
            start = max(0, min(position - below(size), route.length - size))
            for slot in range(start, min(start + size, route.length)):
                scratch.queue[count] = solution.tokens[vehicle, slot].request
                count += scratch.queue[count] != NONE and slot != position
            return count
    return count


@kernel
def line_up(data: Data, solution: Solution, scratch: Scratch, count: int, first: bool) -> int:
    """Every unserved site: at random, or by price, deadline, load or distance from the depot."""
    rule, count = below(8), 0
    _draw_perturbation(data, solution, scratch, first)
    for index in range(len(data.requests)):
        if not solution.placed[index]:
            request, key = data.requests[index], np.random.random()
            if rule < 2 and data.rules[0].optional:
                key = -request.price * (1 + key)
            elif rule < 2 and request.kg:
                key = -request.kg * (1 + key / 4)
            elif rule == 2 and request.expires_s < np.inf:
                key = request.expires_s * (1 + key / 4)
            elif rule == 3:
                key = -data.move_s[0, 0, request.site]
            elif rule == 4:
                key = data.move_s[0, 0, request.site]
            enqueue(scratch, count, index, key)
            count += 1
    scratch.status[0].work += 16 * count
    return count


@inlined
def _draw_perturbation(data: Data, solution: Solution, scratch: Scratch, first: bool) -> None:
    """Where sites are optional, the first flights that fit would always keep the truck at home."""
    perturbation, rules = scratch.perturbation[0], data.rules[0]
    perturbation.driven, perturbation.barred, perturbation.noise = 0, NONE, 0.0
    if first or not rules.optional:
        return
    if np.random.random() < DRIVEN_CHANCE:
        perturbation.driven = 1 + below(4)
    if np.random.random() < BARRED_CHANCE:
        perturbation.barred = solution.gaps[0, below(solution.routes[0].length + 1)].node * below(2)
    if np.random.random() < NOISE_CHANCE:
        perturbation.noise = rules.noise * np.random.random()


@kernel
def total_cost(data: Data, solution: Solution, scratch: Scratch) -> tuple[float, float]:
    cost = overhead = makespan_s = 0.0
    for vehicle in range(len(solution.routes)):
        route = solution.routes[vehicle]
        cost, overhead = cost + route.cost, overhead + route.overhead
        makespan_s = max(makespan_s, route.finish_s)
        scratch.status[0].work += 2 * route.length + 2  # stands for the copying too
    for index in range(len(data.requests)):
        cost += 0.0 if solution.placed[index] else data.requests[index].price
    cost += data.rules[0].makespan_price * makespan_s
    return cost, cost + overhead


_take_turn = build_loop(Kernels(ruin, line_up, shortlist, time_route, total_cost))


@entry_point
def run(data: Data, solutions: Solutions, scratch: Scratch, turn: Turn) -> float:
    best, current, trial = solutions
    three = by_reference(best), by_reference(current), by_reference(trial)
    return _take_turn(by_reference(data), three, by_reference(scratch), turn)
