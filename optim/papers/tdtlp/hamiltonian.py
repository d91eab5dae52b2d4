"""The shortest Hamiltonian path from the start to the end, by an integer program (section 5)."""

import math
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise, product

from ortools.sat.python import cp_model

from optim.model.problem import Matrix
from optim.toolkit.incumbent import Incumbent
from optim.toolkit.milp import Limit
from optim.toolkit.tours import improved, nearest_first
from optim.toolkit.waiting import finished

MOST_PLACES = 200  # beyond this, 3-opt alone sequences them
STEPS = 1e9  # in the length of a path; CP-SAT counts in whole numbers
BUILDING_S = 2e-5  # for each arc
WORK_A_NODE = 0.02  # in CP-SAT's deterministic seconds


def shortest_path(times: Matrix, incumbent: Incumbent, limit: Limit) -> tuple[list[int], bool]:
    """The order, and whether it is proved shortest. It starts from a 3-optimal one."""
    leave_s = incumbent.seconds_left - limit.seconds if limit.seconds < math.inf else 0.0
    start = improved(times, nearest_first(times), lambda: incumbent.seconds_left > leave_s)
    if len(times) <= 3 or not _length(times, start):
        return start, True
    seconds = incumbent.seconds_left - leave_s - BUILDING_S * times.size
    if len(times) > MOST_PLACES or seconds <= 0:
        return start, False
    found, proved = _solve(times, start, limit._replace(seconds=seconds))
    return min(start, found, key=lambda order: _length(times, order)), proved


def _solve(times: Matrix, start: list[int], limit: Limit) -> tuple[list[int], bool]:
    """The end is joined to the start, which makes the path a circuit."""
    model, end, known = cp_model.CpModel(), len(times) - 1, set(pairwise(start))
    costs = (STEPS * times / _length(times, start)).clip(max=2 * STEPS).round().astype(int)
    legs = [(i, j) for i, j in product(range(end), range(1, end + 1)) if i != j % end]
    arcs = {leg: model.new_bool_var("") for leg in legs}
    model.add_circuit([(i, j % end, arc) for (i, j), arc in arcs.items()])
    model.minimize(cp_model.LinearExpr.weighted_sum([*arcs.values()], [costs[leg] for leg in legs]))
    for leg, arc in arcs.items():
        model.add_hint(arc, leg in known)
    solver = _solver(limit)
    # In a thread of its own, so that Ctrl-C still reaches this one.
    with ThreadPoolExecutor(1) as pool:
        try:
            status = finished(pool.submit(solver.solve, model)).result()
        finally:
            solver.stop_search()
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return start, False
    following, order = {i: j for (i, j), arc in arcs.items() if solver.value(arc)}, [0]
    while order[-1] != end:
        order.append(following[order[-1]])
    return order, status == cp_model.OPTIMAL


def _solver(limit: Limit) -> cp_model.CpSolver:
    """The linear relaxation with subtour cuts does the work, so the rest is switched off."""
    solver = cp_model.CpSolver()
    settings = solver.parameters
    settings.num_workers, settings.linearization_level = 1, 2
    settings.cp_model_probing_level = settings.symmetry_level = 0
    settings.cp_model_presolve = settings.catch_sigint_signal = False
    settings.max_time_in_seconds = limit.seconds
    settings.max_deterministic_time = WORK_A_NODE * limit.nodes
    return solver


def _length(times: Matrix, order: list[int]) -> float:
    return float(sum(times[leg] for leg in pairwise(order)))
