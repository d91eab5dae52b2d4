"""`search` on a routing case: the kind of chain that suits each model."""

from collections.abc import Callable
from typing import Any, NamedTuple

from optim.cases.formats import warm_up_problem
from optim.model.method import Announce, Budget, Result, Status
from optim.model.plan import Plan
from optim.model.problem import Problem
from optim.search import chains
from optim.search.cases import loop as cases_loop
from optim.search.cases.chain import CaseChain
from optim.search.dtdc import loop as dtdc_loop
from optim.search.dtdc.chain import DtdcChain
from optim.search.tspd import loop as tspd_loop
from optim.search.tspd.chain import TspdChain
from optim.toolkit.jit import announce_compiling


class Engine(NamedTuple):
    chain: Callable[[Problem], chains.Chain]
    kernel: Callable[..., Any]
    compiles_in: str


_SPECIALISED = {
    "tspd": Engine(TspdChain, tspd_loop.run, "about 10 s"),
    "dtdc": Engine(DtdcChain, dtdc_loop.run, "about 15 s"),
}


def engine_for(model: str) -> Engine:
    return _SPECIALISED.get(model, Engine(CaseChain, cases_loop.run, "about 10 s"))


def solve(problem: Problem, budget: Budget, seed: int, warm_start: Plan | None) -> Result:
    if not problem.vehicles:
        return Result(None, Status.INFEASIBLE) if problem.requests else Result(Plan())
    return chains.search(problem, budget, seed, engine_for(problem.rules.model).chain)


def prepare(announce: Announce, model: str) -> None:
    engine = engine_for(model)
    announce_compiling(engine.kernel, announce, "the search", engine.compiles_in)
    engine.chain(warm_up_problem(model if model in _SPECIALISED else "etspmd")).restart(0)
