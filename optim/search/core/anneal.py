"""The search loop: ruin, recreate, and accept by simulated annealing."""

import math
from typing import NamedTuple

import numpy as np

from optim.evaluate.objectives import UNSERVED_PRICE_S
from optim.search.core.edits import copy_solution, repair
from optim.search.core.layout import NONE, Data, Scratch, Solution
from optim.search.core.prices import lateness_cost
from optim.search.core.recreate import insert_request, line_up
from optim.search.core.ruin import ruin
from optim.toolkit.jit import entry_point, flag, inlined, integer, kernel, overridable

COMPLETE, IMPROVE = 0, 1


class Turn(NamedTuple):
    """COMPLETE mends `best` and adds all that fits. IMPROVE goes on from `current` until the
    counts of work or iterations reach these.
    """

    task: int
    seed: int
    work: int = 0
    iterations: int = 0
    temperature: float = 0.0


Solutions = tuple[Solution, Solution, Solution]  # the best, the current and the trial


@entry_point
def run(data: Data, solutions: Solutions, scratch: Scratch, turn: Turn) -> float:
    return take_turn(data, solutions, scratch, turn)


@inlined
def take_turn(data: Data, solutions: Solutions, scratch: Scratch, turn: Turn) -> float:
    """Returns the cost of the best solution."""
    (best, current, trial), (task, seed, work, iterations, temperature) = solutions, turn
    np.random.seed(seed)
    status, completing = scratch.status[0], task == COMPLETE
    if completing:
        repair(data, best, scratch)
        for thorough in (False, True):
            count = integer(0)
            for index in range(len(data.requests)):
                scratch.queue[count] = index
                count += not best.placed[index]
            for rank in range(line_up(data, best, scratch, count, flag(True))):
                insert_request(data, best, scratch, scratch.queue[rank], thorough)
        copy_solution(best, current)
    best_cost, _ = total_cost(data, best, scratch)
    _, current_cost = total_cost(data, current, scratch)
    while not completing and status.work < work and status.iterations < iterations:
        status.iterations += 1
        copy_solution(current, trial)
        count = ruin(data, trial, scratch)
        repair(data, trial, scratch)
        for rank in range(line_up(data, trial, scratch, count, completing)):
            insert_request(data, trial, scratch, scratch.queue[rank], completing)
        cost, guiding_cost = total_cost(data, trial, scratch)
        if guiding_cost < current_cost - temperature * math.log(1 - np.random.random()):
            copy_solution(trial, current)
            current_cost = guiding_cost
        if cost < best_cost:
            copy_solution(trial, best)
            best_cost = cost
    return best_cost


@overridable
@kernel
def total_cost(data: Data, solution: Solution, scratch: Scratch) -> tuple[float, float]:
    """What ranks the best solution, and what guides the search. Here both are the relief
    objective plus each route's overhead.
    """
    served_s, cost = scratch.keys, 0.0
    for index in range(len(data.requests)):
        served_s[index] = -math.inf
    for vehicle in range(len(solution.routes)):
        cost += solution.routes[vehicle].overhead
        scratch.status[0].work += 8 * solution.routes[vehicle].length  # stands for the copying too
        for position in range(solution.routes[vehicle].length):
            token = solution.tokens[vehicle, position]
            if token.request != NONE:
                served_s[token.request] = max(served_s[token.request], token.at_s)
    for index in range(len(data.requests)):
        request = data.requests[index]
        if solution.placed[index]:
            cost += lateness_cost(request, served_s[index])
        else:
            cost += UNSERVED_PRICE_S * request.weight
    return cost, cost
