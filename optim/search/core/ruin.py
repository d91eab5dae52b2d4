"""Chooses requests to take out and put back."""

import numpy as np

from optim.search.core.edits import remove_request
from optim.search.core.layout import NONE, Data, Scratch, Solution
from optim.toolkit.jit import below, kernel, overridable

MOST_REMOVED = 10
MOST_RETRIED = 5  # of the requests that were unserved already


@overridable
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
        if index != NONE and solution.placed[index]:
            remove_request(solution, index)
            scratch.queue[count] = index
            count += 1
    return count
