"""Ruin and recreate for a relief operation: what to take out, its sequence, and the cost."""

import math

import numpy as np

from optim.evaluate.objectives import PART_WORTH, RUNNERS_UP, SLIVER
from optim.search.core.anneal import Kernels, Solutions, Turn, build_loop
from optim.search.core.edits import remove_request
from optim.search.core.layout import Solution
from optim.search.core.recreate import enqueue, share
from optim.search.relief.layout import Data, Scratch
from optim.search.relief.moves import shortlist
from optim.search.relief.prices import served_cost
from optim.search.relief.timing import time_route
from optim.toolkit.arrays import NONE
from optim.toolkit.jit import below, entry_point, inlined, integer, kernel
from optim.toolkit.references import by_reference

MOST_REMOVED = 10
MOST_RETRIED = 5  # of the requests that were unserved already


@kernel
def ruin(data: Data, solution: Solution, scratch: Scratch) -> int:
    """Queues what it removes and a few unserved requests, and returns how many that is."""
    requests = len(data.requests)
    count = unserved = 0
    for index in range(requests):  # a reservoir sample
        if not solution.placed[index]:
            unserved += 1
            slot = count if count < MOST_RETRIED else below(unserved)
            if slot < MOST_RETRIED:
                scratch.queue[slot] = index
                count = max(count, slot + 1)

    way, wanted = below(4), 1 + below(min(MOST_REMOVED, requests))
    centre = scratch.queue[0] if count and np.random.random() < 0.3 else below(requests)
    vehicle = below(len(data.vehicles))
    position = below(solution.routes[vehicle].length)
    for rank in range(wanted):
        if way == 0:
            index = below(requests)
        elif way == 1:  # a string of one route
            index = NONE
            while index == NONE and position < solution.routes[vehicle].length:
                index = solution.tokens[vehicle, position].request
                position += index == NONE
        else:
            index = data.neighbours[centre, rank]
        if index != NONE:
            count = _remove_call(data, solution, scratch, data.requests[index].call, count)
    return count


@inlined
def _remove_call(data: Data, solution: Solution, scratch: Scratch, call: int, count: int) -> int:
    """All its items go together, since a stop is worth moving only as a whole."""
    index = call
    while index < len(data.requests) and data.requests[index].call == call:
        if solution.placed[index] or data.rules[0].partial:
            remove_request(solution, index)
            rank = 0
            while rank < count and scratch.queue[rank] != index:
                rank += 1
            scratch.queue[rank] = index
            count = max(count, rank + 1)
        index += 1
    return count


@kernel
def line_up(data: Data, solution: Solution, scratch: Scratch, count: int, first: bool) -> int:
    """Sorts the queue: by weight, deadline, weight for its load, or at random. Gives its length."""
    rule, call, call_key = integer(0) if first else below(4), NONE, 0.0
    for rank in range(count):
        request, key = data.requests[scratch.queue[rank]], np.random.random()
        if rule == 0:
            key = -request.unserved_cost * (1 + key)
        elif rule == 1:
            key += min(request.due_s, request.expires_s, 1e12)
        elif rule == 2:
            key = -request.weight * (1 + key) / (1 + request.kg)
        if request.call != call:
            call, call_key = request.call, key
        elif first or np.random.random() < 0.5:  # or a heavy item would leave no room for it
            call_key = np.nextafter(call_key, -math.inf)
        enqueue(scratch, rank, scratch.queue[rank], call_key)
    return count


@kernel
def total_cost(data: Data, solution: Solution, scratch: Scratch) -> tuple[float, float]:
    """The relief objective plus each route's overhead, both to rank and to guide."""
    served_s, cost = scratch.keys, 0.0
    for index in range(len(data.requests)):
        served_s[index], scratch.brought_kg[index] = -math.inf, 0.0
    for vehicle in range(len(solution.routes)):
        cost += solution.routes[vehicle].overhead
        scratch.status[0].work += 8 * solution.routes[vehicle].length  # stands for the copying too
        for position in range(solution.routes[vehicle].length):
            token = solution.tokens[vehicle, position]
            if token.request != NONE:
                served_s[token.request] = max(served_s[token.request], token.at_s)
                scratch.brought_kg[token.request] += token.kg
    for area in range(len(data.areas)):
        scratch.served[area] = data.areas[area].served
    done_s = 0.0
    for index in range(len(data.requests)):
        request, at_s, worth = data.requests[index], served_s[index], 1.0
        if request.call == index:
            done_s = _call_done_s(data, solution, scratch, index)
        if done_s < math.inf:
            at_s = done_s
        else:
            if not solution.placed[index]:
                worth = share(request, scratch.brought_kg[index]) if at_s > -math.inf else 0.0
            worth = PART_WORTH * worth if worth >= SLIVER else 0.0
            cost += (1 - worth) * request.unserved_cost
        if worth > 0:
            cost += worth * served_cost(data, request, at_s)
        if request.area != NONE:
            scratch.served[request.area] += worth * request.weight
    worst = others = 0.0
    for area in range(len(data.areas)):
        short = 1 - scratch.served[area] / data.areas[area].called
        worst, others = max(worst, short), others + short**4
    cost += data.rules[0].unfair_cost * (worst + RUNNERS_UP * others)
    return cost, cost


@inlined
def _call_done_s(data: Data, solution: Solution, scratch: Scratch, call: int) -> float:
    index, done_s = call, -math.inf
    while index < len(data.requests) and data.requests[index].call == call:
        done_s = max(done_s, scratch.keys[index] if solution.placed[index] else math.inf)
        index += 1
    return done_s


_take_turn = build_loop(Kernels(ruin, line_up, shortlist, time_route, total_cost))


@entry_point
def run(data: Data, solutions: Solutions, scratch: Scratch, turn: Turn) -> float:
    best, current, trial = solutions
    three = by_reference(best), by_reference(current), by_reference(trial)
    return _take_turn(by_reference(data), three, by_reference(scratch), turn)
