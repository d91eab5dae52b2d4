"""Mends routes after a removal, and inserts requests: whole if it can, or else in loads."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from optim.evaluate.objectives import SLIVER
from optim.search.core.edits import apply_move, remove_request, undo_move
from optim.search.core.layout import LAUNCH, Data, Scratch, Solution
from optim.toolkit.arrays import NONE, Record
from optim.toolkit.jit import flag, inlined, integer, kernel

SPLIT_FIRST_CHANCE = 0.15
SHARING_CHANCE = 0.5
BLINK_CHANCE = 0.03
EPSILON = 1e-7  # kilograms
# In place of a count of loads, for a request that cannot be completed. A load of any size may come
# at the end of a route, and one that is no sliver anywhere.
ANY_SIZE, NO_SLIVER = 10**6, round(1 / SLIVER)

Kernel = Callable[..., Any]


def build_repair(time_route: Kernel) -> Kernel:
    @kernel
    def repair(data: Data, solution: Solution, scratch: Scratch) -> None:
        """Times the routes that have changed, dropping requests until every rule holds."""
        vehicle = integer(0)
        while vehicle < len(solution.routes):
            route, status = solution.routes[vehicle], scratch.status[0]
            if route.stale and time_route(data, solution, scratch, vehicle, flag(True)) == math.inf:
                if status.culprit == NONE:  # a flight under way that no road leads to
                    route.stale = False
                    continue
                for member in range(status.group):
                    solution.routes[scratch.group[member]].stale = True
                remove_request(solution, status.culprit)
                vehicle = integer(0)
            else:
                vehicle += 1

    return repair


def build_insertion(shortlist: Kernel, time_route: Kernel, repair: Kernel) -> Kernel:
    @kernel
    def insert_request(
        data: Data, solution: Solution, scratch: Scratch, index: int, thorough: bool
    ) -> None:
        """`thorough` times every move at the routes' ends, so as to overlook no idle vehicle."""
        request = data.requests[index]
        needed_kg, loads, partial = request.kg, request.max_loads, data.rules[0].partial
        for vehicle in range(len(solution.routes) if partial else 0):  # a part may be planned
            for position in range(solution.routes[vehicle].length):
                if solution.tokens[vehicle, position].request == index:
                    needed_kg, loads = needed_kg - solution.tokens[vehicle, position].kg, loads - 1
        limit = len(scratch.moves) - 1 if thorough else data.rules[0].shortlisted
        scratch.status[0].move_limit = limit
        whole = thorough or np.random.random() >= SPLIT_FIRST_CHANCE
        allowed = 1 if whole or needed_kg == 0 else loads
        smallest = (ANY_SIZE if thorough else NO_SLIVER) if partial else 0
        while loads > 0:
            shortlist(data, solution, scratch, index, needed_kg, allowed, thorough)
            kg = take_best(data, solution, scratch, index, thorough)
            if kg >= 0:
                needed_kg, loads = needed_kg - kg, loads - 1
                # Or the largest vehicle would bring all the rest, while smaller ones stood idle.
                shares = partial and (thorough or np.random.random() < SHARING_CHANCE)
                allowed = loads if shares else 1
                if needed_kg <= EPSILON:
                    solution.placed[index] = True
                    break
            elif needed_kg > 0 and allowed < max(loads, smallest):
                allowed = loads if allowed < loads else smallest
            else:
                break
        if not (partial or solution.placed[index]) and loads < request.max_loads:
            remove_request(solution, index)
        repair(data, solution, scratch)

    @kernel
    def take_best(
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
        if best == NONE or (best_cost > request.most_cost and not thorough):
            return -1.0
        move = scratch.moves[best]
        apply_move(solution, move, index, request.site, sortie)
        solution.sortie_used[sortie] = move.kind == LAUNCH
        time_route(data, solution, scratch, move.vehicle, flag(True))
        return float(move.kg)

    return insert_request


@inlined
def enqueue(scratch: Scratch, count: int, index: int, key: float) -> None:
    """Adds a request to the first `count`, which are in the order of their keys."""
    scratch.keys[index] = key
    while count > 0 and scratch.keys[scratch.queue[count - 1]] > key:
        scratch.queue[count] = scratch.queue[count - 1]
        count -= 1
    scratch.queue[count] = index


@inlined
def file_draft(scratch: Scratch) -> None:
    """Puts the drafted move on the shortlist, if its estimate earns it a place."""
    status, draft = scratch.status[0], scratch.moves[-1]
    rank = min(status.moves, status.move_limit - 1)
    if not draft.estimate < (math.inf if rank == status.moves else scratch.moves[rank].estimate):
        return
    status.moves = rank + 1
    while rank > 0 and scratch.moves[rank - 1].estimate > draft.estimate:
        scratch.moves[rank] = scratch.moves[rank - 1]
        rank -= 1
    scratch.moves[rank] = draft


@inlined
def share(request: Record, kg: float) -> float:
    """Each load of a split request bears its share of the cost, so that routes add up."""
    return float(kg / request.kg) if request.kg > 0 else 1.0
