"""Inserts requests, whole where it can and in loads where it must."""

import math

import numpy as np

from optim.search.core.edits import apply_move, remove_request, repair, undo_move
from optim.search.core.layout import LAUNCH, NONE, Data, Scratch, Solution
from optim.search.core.moves import shortlist
from optim.search.core.prices import EPSILON, share
from optim.search.core.timing import time_route
from optim.toolkit.jit import below, flag, inlined, integer, kernel, overridable

SPLIT_FIRST_CHANCE = 0.15
BLINK_CHANCE = 0.03


@kernel
def insert_request(
    data: Data, solution: Solution, scratch: Scratch, index: int, thorough: bool
) -> None:
    """`thorough` times every move at the routes' ends, so that no idle vehicle is overlooked."""
    request = data.requests[index]
    needed_kg, loads = request.kg, request.max_loads
    limit = len(scratch.moves) - 1 if thorough else data.rules[0].shortlisted
    scratch.status[0].move_limit = limit
    whole = thorough or np.random.random() >= SPLIT_FIRST_CHANCE
    while True:
        allowed = 1 if whole or needed_kg == 0 else loads
        shortlist(data, solution, scratch, index, needed_kg, allowed, thorough)
        kg = _take_best(data, solution, scratch, index, thorough)
        if kg >= 0:
            needed_kg, loads, whole = needed_kg - kg, loads - 1, True
            if needed_kg <= EPSILON:
                solution.placed[index] = True
                break
        elif allowed < loads and needed_kg > 0:
            whole = False
        else:
            if loads < request.max_loads:  # half a delivery helps nobody
                remove_request(solution, index)
            break
    repair(data, solution, scratch)


@inlined
def _take_best(
    data: Data, solution: Solution, scratch: Scratch, index: int, thorough: bool
) -> float:
    """The kilograms that the best move brings; negative if none works."""
    request, status = data.requests[index], scratch.status[0]
    sortie = len(data.drones)
    while solution.sortie_used[sortie]:
        sortie += 1
    best, best_cost, working = NONE, math.inf, 0
    for rank in range(status.moves):
        if working and not thorough and np.random.random() < BLINK_CHANCE:
            continue
        move = scratch.moves[rank]
        if move.kind == LAUNCH and move.partner == NONE:
            continue
        apply_move(solution, move, index, request.site, sortie)
        cost = time_route(data, solution, scratch, move.vehicle, flag(False))
        undo_move(solution, move)
        status.work += solution.routes[move.vehicle].length
        if cost < data.rules[0].stranding_price / 2:
            working += 1
            cost /= share(request, move.kg)
            if cost < best_cost:
                best, best_cost = rank, cost
            if working == data.rules[0].compared:
                break
    if best == NONE:
        return -1.0
    move = scratch.moves[best]
    apply_move(solution, move, index, request.site, sortie)
    solution.sortie_used[sortie] = move.kind == LAUNCH
    time_route(data, solution, scratch, move.vehicle, flag(True))
    return float(move.kg)


@overridable
@kernel
def line_up(data: Data, solution: Solution, scratch: Scratch, count: int, first: bool) -> int:
    """Sorts the queue: by weight, deadline, weight for its load, or at random. Gives its length."""
    rule = integer(0) if first else below(4)
    for rank in range(count):
        request, key = data.requests[scratch.queue[rank]], np.random.random()
        if rule == 0:
            key = -request.weight * (1 + key)
        elif rule == 1:
            key += min(request.due_s, request.expires_s, 1e12)
        elif rule == 2:
            key = -request.weight * (1 + key) / (1 + request.kg)
        enqueue(scratch, rank, scratch.queue[rank], key)
    return count


@inlined
def enqueue(scratch: Scratch, count: int, index: int, key: float) -> None:
    """Adds a request to the first `count`, which are in the order of their keys."""
    scratch.keys[index] = key
    while count > 0 and scratch.keys[scratch.queue[count - 1]] > key:
        scratch.queue[count] = scratch.queue[count - 1]
        count -= 1
    scratch.queue[count] = index
