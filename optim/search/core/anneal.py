"""The search loop: ruin, recreate, and accept by simulated annealing."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from optim.search.core.edits import copy_solution
from optim.search.core.layout import Data, Scratch, Solution
from optim.search.core.recreate import Kernel, build_insertion, build_repair
from optim.toolkit.jit import flag, integer, kernel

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


class Kernels(NamedTuple):
    """The steps that differ by kind of problem. Each starts with (data, solution, scratch)."""

    ruin: Kernel  # removes and queues requests
    line_up: Kernel  # sorts the queue
    shortlist: Kernel  # ranks the moves that would insert one load
    time_route: Kernel  # times and prices a changed route
    total_cost: Kernel  # what ranks the best solution, and what guides the search


Solutions = tuple[Solution, Solution, Solution]  # the best, the current and the trial


def build_loop(kernels: Kernels) -> Callable[[Data, Solutions, Scratch, Turn], float]:
    """Call it from an `entry_point` at the top of a module, since numba caches only such a one."""
    ruin, line_up, shortlist, time_route, total_cost = kernels
    repair = build_repair(time_route)
    insert_request = build_insertion(shortlist, time_route, repair)

    @kernel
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

    return take_turn
