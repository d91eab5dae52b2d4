"""Simulated annealing over the tour of a `tspd` case."""

import math

import numpy as np

from optim.search.core.anneal import COMPLETE, Turn
from optim.search.tspd.layout import State
from optim.search.tspd.moves import draw_move
from optim.search.tspd.split import append, price, settle
from optim.toolkit.jit import entry_point

DRAWING_WORK = 36  # in steps of a split


@entry_point
def run(state: State, turn: Turn) -> float:
    """Returns the time of the best tour. COMPLETE only takes in the present one."""
    np.random.seed(turn.seed)
    status, tour, changed = state.status[0], state.tour, turn.task == COMPLETE
    while True:
        if changed:
            settle(state)
            if tour[status.end].cost_s < status.best_s:
                status.best_s, status.best_end = tour[status.end].cost_s, status.end
                for at in range(status.end + 1):
                    state.best[at] = tour[at]
        if status.work >= turn.work or status.iterations >= turn.iterations:
            return float(status.best_s)
        status.iterations += 1
        status.work += DRAWING_WORK
        allowed_s = tour[status.end].cost_s - turn.temperature * math.log(1 - np.random.random())
        changed = draw_move(state) and price(state) < allowed_s
        if changed:
            size = 0
            for rank in range(status.pieces):
                size = append(state, size, state.pieces[rank].first, state.pieces[rank].last)
            status.end = size - 1
            for at in range(size):
                tour[at].node = state.window[at].node
