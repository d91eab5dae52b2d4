"""Draws a move, as the pieces of the present tour in their new sequence."""

import numpy as np

from optim.search.tspd.layout import State
from optim.toolkit.jit import below, inlined, kernel

# The chances of the moves, each added to those before it. The rest move a short string.
REVERSE, EXCHANGE, SWAP, LOOP, REVISIT = 0.3, 0.4, 0.52, 0.54, 0.56
LONGEST_STRING = 4


@inlined
def draw_move(state: State) -> bool:
    """Each brings a node next to one of its neighbours. False if it would change nothing."""
    status, chance = state.status[0], np.random.random()
    at, status.pieces = 1 + below(status.end - 1), 0
    near, behind = _near(state, at), below(2)
    gap = near - behind  # the cut beside the neighbour lies after this position
    if chance < REVERSE:
        return _reverse(state, min(at, near) + 1 - behind, max(at, near) - behind)
    if not 0 <= gap < status.end:
        return False
    if chance < EXCHANGE:  # both ends of the string come to lie beside neighbours
        return _shift(state, at, _near(state, gap + 1 - behind), gap, behind)
    if chance < SWAP:
        return _swap(state, at, near if below(2) else gap + 1 - behind)
    if chance >= REVISIT:
        return _shift(state, at, at + below(LONGEST_STRING) * (2 * below(2) - 1), gap, behind)
    if state.nodes[state.tour[at].node].copies > 1 and below(2):
        return _drop(state, at)
    if status.end + 1 == len(state.tour):
        return False
    if chance < LOOP:
        return _loop(state, at, near)
    _add(state, 0, at - behind)
    _add(state, near, near)
    _add(state, at + 1 - behind, status.end)
    return True


@kernel
def _near(state: State, at: int) -> int:
    rank = int(state.neighbours.shape[1] * np.random.random() ** 2)
    node = state.neighbours[state.tour[at].node, rank]
    return 0 if node == 0 and below(2) else int(state.nodes[node].position)


@inlined
def _add(state: State, first: int, last: int) -> None:
    piece = state.pieces[state.status[0].pieces]
    piece.first, piece.last = first, last
    state.status[0].pieces += 1


@inlined
def _add_any(state: State, first: int, last: int) -> None:
    if first <= last:
        _add(state, first, last)


@inlined
def _reverse(state: State, low: int, high: int) -> bool:
    _add(state, 0, low - 1)
    _add(state, high, low)
    _add(state, high + 1, state.status[0].end)
    return bool(0 < low < high < state.status[0].end)


@inlined
def _shift(state: State, first: int, last: int, gap: int, turned: int) -> bool:
    """The string from `first` to `last` goes after position `gap`."""
    low, high, end = min(first, last), max(first, last), state.status[0].end
    if turned:
        first, last = last, first
    if gap < low:
        _add(state, 0, gap)
        _add(state, first, last)
        _add(state, gap + 1, low - 1)
    else:
        _add(state, 0, low - 1)
        _add(state, high + 1, gap)
        _add(state, first, last)
    _add(state, max(gap, high) + 1, end)
    return bool(low > 0 and high < end and not low - 1 <= gap <= high)


@inlined
def _swap(state: State, one: int, other: int) -> bool:
    low, high, end = min(one, other), max(one, other), state.status[0].end
    _add(state, 0, low - 1)
    _add(state, high, high)
    _add_any(state, low + 1, high - 1)
    _add(state, low, low)
    _add(state, high + 1, end)
    return bool(0 < low < high < end)


@inlined
def _drop(state: State, at: int) -> bool:
    _add(state, 0, at - 1)
    _add(state, at + 1, state.status[0].end)
    return True


@inlined
def _loop(state: State, at: int, stop: int) -> bool:
    """The site at `at` goes between two copies of the stop."""
    if stop < at:
        _add(state, 0, stop)
        _add(state, at, at)
        _add(state, stop, at - 1)
        _add(state, at + 1, state.status[0].end)
    else:
        _add(state, 0, at - 1)
        _add(state, at + 1, stop)
        _add(state, at, at)
        _add(state, stop, state.status[0].end)
    return stop != at
