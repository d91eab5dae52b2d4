"""For writing a planning method of your own."""

from optim.evaluate.schedule import schedule
from optim.model.method import Budget, Method, Result, Solve, Status
from optim.model.plan import Loading, Parcel, Plan, Route, Sortie, Stop, StopRef
from optim.model.problem import Problem
from optim.registry import methods, register
from scenarios.model.policy import SHORTHANDS, method_behind
from sim.dispatch.policies.trucks_only import grounded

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
    """Makes a method of your own available to runs, exercises and studies in this process.

    Args:
        name: What a policy calls it. It cannot be the name of a built-in method.
        solve: Is called as `solve(problem, budget, seed, warm_start)`, and returns a `Result`.
            `warm_start` is the plan in force, or None.
        summary: A line for the list of methods.
    """
    if name in SHORTHANDS:
        raise ValueError(f"{name!r} is a built-in method; choose another name")
    register(Method(name, solve, summary))


def get_method(name: str) -> Solve:
    """Gives a method's `solve` function, for your own method to call.

    Args:
        name: Any name from `reliefsim.list_methods`.
    """
    solve = methods()[method_behind(name)].solve
    if name == "trucks-only":
        return lambda problem, *rest: solve(grounded(problem), *rest)
    return solve
