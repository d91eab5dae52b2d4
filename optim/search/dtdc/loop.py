"""Simulated annealing over small moves, for a `dtdc` case."""

import math

import numpy as np

from optim.search.core.anneal import COMPLETE, Turn
from optim.search.dtdc.layout import State
from optim.search.dtdc.moves import make_move
from optim.search.dtdc.timing import retime, undo
from optim.toolkit.jit import entry_point, inlined


@entry_point
def run(state: State, turn: Turn) -> float:
    """Returns the least delay of a plan that keeps every rule. COMPLETE times what is marked."""
    np.random.seed(turn.seed)
    status, price, completing = state.status[0], state.rules[0].fault_price, turn.task == COMPLETE
    drawing_work = 8 + len(state.nodes) // 14  # a large case is slower to reach in memory
    while completing or (status.work < turn.work and status.iterations < turn.iterations):
        status.stamp, status.edited = status.stamp + 1, 0
        status.iterations, status.work = status.iterations + 1, status.work + drawing_work
        late_s, faults, allowed = status.late_s, status.faults, math.inf
        if not completing:
            status.due = 0
            make_move(state)
            if not status.edited:
                continue
            allowed = late_s + price * faults - turn.temperature * math.log(1 - np.random.random())
        completing = False
        if not retime(state, allowed):
            undo(state)
            status.late_s, status.faults = late_s, faults
        elif not status.faults and status.late_s < status.best_s:
            _keep_as_best(state)
    return float(status.best_s)


@inlined
def _keep_as_best(state: State) -> None:
    status, late_s = state.status[0], 0.0
    for index in range(len(state.visits)):
        state.best[index] = state.visits[index]
        late_s += state.visits[index].late_s
    status.best_s = status.late_s = late_s  # summed afresh, since rounding builds up
    status.work += len(state.visits) // 4
