"""For writing a planning method. Provisional: these names may change in any release."""

from optim.evaluate.schedule import schedule
from optim.model.method import Budget, Method, Result, Solve, Status
from optim.model.plan import Loading, Parcel, Plan, Route, Sortie, Stop, StopRef
from optim.model.problem import Problem
from optim.registry import methods, register

__all__ = [
    "Budget",
    "Loading",
    "Parcel",
    "Plan",
    "Problem",
    "Result",
    "Route",
    "Sortie",
    "Status",
    "Stop",
    "StopRef",
    "get_method",
    "register_method",
    "schedule",
]


def register_method(name: str, solve: Solve, summary: str = "") -> None:
    """`solve(problem, budget, seed, warm_start)` returns a `Result`."""
    register(Method(name, solve, summary))


def get_method(name: str) -> Solve:
    return methods()[name].solve
