"""`search` on a routing case: the kind of chain that suits each model."""

from collections.abc import Callable
from typing import Any, NamedTuple

from optim.cases import read_case
from optim.jit import must_compile
from optim.method import Announce, Budget, Result, Status
from optim.plan import Plan
from optim.problem import Problem
from optim.search import chains
from optim.search.cases import chain as cases
from optim.search.orders import chain as orders
from optim.search.relays import chain as relays


class Engine(NamedTuple):
    chain: Callable[[Problem], chains.Chain]
    kernel: Callable[..., Any]
    compiles_in: str


_USUAL = Engine(cases.RuinAndRecreate, cases.loop.run, "about half a minute")
_OWN = {
    "tspd": Engine(orders.Reordering, orders.loop.run, "a few seconds"),
    "dtdc": Engine(relays.Relaying, relays.loop.run, "a few seconds"),
}


def solve(problem: Problem, budget: Budget, seed: int, warm_start: Plan | None) -> Result:
    if not problem.vehicles:
        return Result(None, Status.INFEASIBLE) if problem.requests else Result(Plan())
    return chains.search(problem, budget, seed, _OWN.get(problem.rules.model, _USUAL).chain)


def prepare(announce: Announce, model: str) -> None:
    engine = _OWN.get(model, _USUAL)
    if must_compile(engine.kernel):
        announce(f"Compiling the search (first run only; {engine.compiles_in})")
    fields = {"trucks": 1, "drones": 0, "slots": 0, "endurance": 0}
    case = {"model": model if model in _OWN else "etspmd", "truck_time": [[0]], "drone_time": [[0]]}
    engine.chain(read_case(case | fields)).restart(0)
