"""The entry of the method `exact`: runs its dynamic programmes within the time limit."""

import math
from collections import Counter
from contextlib import suppress

import numpy as np

from optim.cases.formats import warm_up_problem
from optim.exact.carrier import carrier_of
from optim.exact.chains import lengthen
from optim.exact.limits import expected_seconds, obstacle
from optim.exact.plans import plan_of_tours
from optim.exact.routes import routes_of
from optim.exact.sets import Pace
from optim.exact.sharing import share_out
from optim.heuristics import insertion
from optim.model.method import Announce, Budget, Result
from optim.model.plan import Plan
from optim.model.problem import Objective, Problem
from optim.toolkit.incumbent import Incumbent, OutOfBudget, unit_near
from optim.toolkit.jit import announce_compiling
from optim.toolkit.legs import route_through, typical_leg

# The passes have no plan until they end, so a heuristic makes one if time runs short.
LATE, HEURISTIC = 0.3, 0.15  # of the time limit: what is left by then, and what it may use
UNFINISHED = "The proof ran out of time, so any plan is `insertion`'s. `search` may do better."


def solve(problem: Problem, budget: Budget, seed: int, warm_start: Plan | None) -> Result:
    if reason := obstacle(problem):
        raise ValueError(f"'exact' {reason}")
    incumbent = Incumbent(problem, budget, unit=unit_near(typical_leg(problem)))
    limit_s = budget.seconds or math.inf
    late_s = LATE * limit_s if expected_seconds(problem) < limit_s else math.inf

    def pace() -> None:
        nonlocal late_s
        if (left_s := incumbent.seconds_left) < late_s:
            late_s = -math.inf
            quick = insertion.solve(
                problem, Budget(seconds=min(left_s, HEURISTIC * limit_s)), seed, None
            )
            incumbent.offer(quick.plan)
        incumbent.spend()

    with suppress(OutOfBudget):
        optimum, plan = _optimum(problem, pace)
        incumbent.offer(plan)
        incumbent.tighten(optimum / incumbent.unit)
        return incumbent.result()
    return incumbent.result(UNFINISHED)


def _optimum(problem: Problem, pace: Pace) -> tuple[float, Plan | None]:
    if not problem.requests:
        return _without_sites(problem)
    # In a case, the vehicles of one kind are alike, and each that is used serves a site.
    fleet, kinds, counted = {}, {}, Counter[str]()
    for index, vehicle in enumerate(problem.vehicles):
        if vehicle.kind not in kinds:
            kinds[vehicle.kind] = routes_of(carrier_of(problem, index), pace)
        counted[vehicle.kind] += 1
        if counted[vehicle.kind] <= len(problem.requests):
            fleet[index] = kinds[vehicle.kind]
    if not fleet:
        return math.inf, None
    latest = problem.objective is Objective.MAKESPAN
    optimum, shares = share_out([routes.costs for routes in fleet.values()], latest, pace)
    if optimum == math.inf:
        return optimum, None
    used = zip(fleet, shares, strict=True)
    return optimum, plan_of_tours(problem, {v: fleet[v].tour(sites) for v, sites in used if sites})


def _without_sites(problem: Problem) -> tuple[float, Plan | None]:
    """A fleet stays at home, but a lone truck must still drive to its end."""
    if problem.rules.model not in ("tdtlp", "tspd"):
        return 0.0, Plan()
    return float(carrier_of(problem, 0).move[0, 0]), Plan((route_through(problem, 0, []),))


def prepare(announce: Announce) -> None:
    announce_compiling(lengthen, announce, "the dynamic programme", "a few seconds")
    solve(warm_up_problem("tspd"), Budget(), 0, None)
    share_out([np.arange(2.0)] * 3, False, lambda: None)  # only a fleet of three needs its kernel
