"""Compiles or loads the kernels, by solving a tiny case."""

from optim.cases.formats import read_case
from optim.model.method import Announce, Budget
from optim.papers.dtdc import baselines, matheuristic, moves
from optim.toolkit.jit import must_compile

_SITES = range(5)
_TIMES = [[(3 * i + 7 * j) % 10 + 1 for j in _SITES] for i in _SITES]
_CASE = {"model": "dtdc", "trucks": 1, "drones": 1, "slots": 1, "endurance": 99}
_CASE |= {"due": [0] * 5, "service": [1] * 5, "truck_time": _TIMES, "drone_time": _TIMES}


def prepare(announce: Announce) -> None:
    if must_compile(moves.wander):
        announce("Compiling the moves and the labelling (first run only; about twenty seconds)")
    for solve in (baselines.tabu_search, matheuristic.heuristic_e):
        solve(read_case(_CASE), Budget(), 0, None)
