"""`search` on a routing case."""

from optim.cases import read_case
from optim.jit import must_compile
from optim.method import Announce, Budget, Result
from optim.plan import Plan
from optim.problem import Problem
from optim.search import chains
from optim.search.cases import loop as case_loop
from optim.search.cases.chain import RuinAndRecreate
from optim.search.orders import loop as order_loop
from optim.search.orders.chain import Reordering


def solve(problem: Problem, budget: Budget, seed: int, warm_start: Plan | None) -> Result:
    kind = Reordering if problem.rules.model == "tspd" else RuinAndRecreate
    return chains.search(problem, budget, seed, kind)


def prepare(announce: Announce, model: str) -> None:
    tspd = model == "tspd"
    if must_compile(order_loop.run if tspd else case_loop.run):
        wait = "about ten seconds" if tspd else "under a minute"
        announce(f"Compiling the search (first run only; {wait})")
    case = {"model": "tspd" if tspd else "etspmd", "drones": 0, "endurance": 0}
    solve(read_case(case | {"truck_time": [[0]], "drone_time": [[0]]}), Budget(), 0, None)
