"""The loop's own steps for a case: what to take out, in what order it goes back, and its cost."""

import numpy as np

from optim.search.cases import moves, timing  # noqa: F401 (their kernels replace the defaults)
from optim.search.cases.layout import Data, Scratch
from optim.search.core import anneal, recreate, ruin
from optim.search.core.edits import remove_request
from optim.search.core.layout import NONE, Solution
from optim.toolkit.jit import below, entry_point, inlined, kernel, overrides

MOST_REMOVED = 16
LONGEST_STRING = 10  # tokens
SCATTER_CHANCE = 0.05
NEAREST_CHANCE = 0.25
DRIVEN_CHANCE, BARRED_CHANCE, NOISE_CHANCE = 0.3, 0.3, 0.5


@entry_point
def run(data: Data, solutions: anneal.Solutions, scratch: Scratch, turn: anneal.Turn) -> float:
    return anneal.take_turn(data, solutions, scratch, turn)  # type: ignore[arg-type]


@overrides(ruin.ruin, Data)
@kernel
def take_out(data: Data, solution: Solution, scratch: Scratch) -> int:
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
        for own in range(first, count):
            remove_request(solution, scratch.queue[own])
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
            for own in range(start, min(start + size, route.length)):
                scratch.queue[count] = solution.tokens[vehicle, own].request
                count += scratch.queue[count] != NONE and own != position
            return count
    return count


@overrides(recreate.line_up, Data)
@kernel
def line_up(data: Data, solution: Solution, scratch: Scratch, count: int, first: bool) -> int:
    """Every unserved site: at random, or by price, deadline, load or distance from the depot."""
    rule, count = below(8), 0
    _draw_whim(data, solution, scratch, first)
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
            recreate.enqueue(scratch, count, index, key)  # type: ignore[arg-type]
            count += 1
    scratch.status[0].work += 16 * count
    return count


@inlined
def _draw_whim(data: Data, solution: Solution, scratch: Scratch, first: bool) -> None:
    """Where sites are optional, the first flights that fit would always keep the truck at home."""
    whim, rules = scratch.whim[0], data.rules[0]
    whim.driven, whim.barred, whim.noise = 0, NONE, 0.0
    if first or not rules.optional:
        return
    if np.random.random() < DRIVEN_CHANCE:
        whim.driven = 1 + below(4)
    if np.random.random() < BARRED_CHANCE:
        whim.barred = solution.gaps[0, below(solution.routes[0].length + 1)].node * below(2)
    if np.random.random() < NOISE_CHANCE:
        whim.noise = rules.noise * np.random.random()


@overrides(anneal.total_cost, Data)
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
