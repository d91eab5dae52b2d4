"""Compiles or loads the kernels of the `dtdc` methods, by solving a tiny case."""

from optim.cases.formats import warm_up_problem
from optim.model.method import Announce, Budget
from optim.papers.dtdc import baselines, matheuristic, moves
from optim.toolkit.jit import announce_compiling


def prepare(announce: Announce) -> None:
    announce_compiling(
        moves.wander, announce, "the moves and the labelling", "about twenty seconds"
    )
    for solve in (baselines.tabu_search, matheuristic.heuristic_e):
        solve(warm_up_problem("dtdc"), Budget(), 0, None)
