"""`search` on a routing case: the kind of chain that suits each model."""

from collections.abc import Callable
from typing import Any, NamedTuple

from optim.cases.formats import read_case
from optim.model.method import Announce, Budget, Result, Status
from optim.model.plan import Plan
from optim.model.problem import Problem
from optim.search import chains
from optim.search.cases import loop as cases_loop
from optim.search.cases.chain import RuinAndRecreate
from optim.search.dtdc import loop as relays_loop
from optim.search.dtdc.chain import Relaying
from optim.search.tspd import loop as orders_loop
from optim.search.tspd.chain import Reordering
from optim.toolkit.jit import must_compile


class Engine(NamedTuple):
    chain: Callable[[Problem], chains.Chain]
    kernel: Callable[..., Any]
    compiles_in: str


_OWN = {
    "tspd": Engine(Reordering, orders_loop.run, "about 10 s"),
    "dtdc": Engine(Relaying, relays_loop.run, "about 15 s"),
}


def engine_for(model: str) -> Engine:
    return _OWN.get(model, Engine(RuinAndRecreate, cases_loop.run, "under a minute"))


def solve(problem: Problem, budget: Budget, seed: int, warm_start: Plan | None) -> Result:
    if not problem.vehicles:
        return Result(None, Status.INFEASIBLE) if problem.requests else Result(Plan())
    return chains.search(problem, budget, seed, engine_for(problem.rules.model).chain)


def prepare(announce: Announce, model: str) -> None:
    engine = engine_for(model)
    if must_compile(engine.kernel):
        announce(f"Compiling the search (first run only; {engine.compiles_in})")
    fields = {"trucks": 1, "drones": 0, "slots": 0, "endurance": 0}
    case = {"model": model if model in _OWN else "etspmd", "truck_time": [[0]], "drone_time": [[0]]}
    engine.chain(read_case(case | fields)).restart(0)
