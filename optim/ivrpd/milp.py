"""The fleet's model: every site is served once, and the return times are least."""

import math
from contextlib import suppress
from dataclasses import replace
from itertools import combinations

import numpy as np

from optim.exact.milp import Chosen, Linear, Milp, total
from optim.incumbent import Incumbent, OutOfBudget, unit_near
from optim.insertion import Insertion
from optim.ivrpd.route import RouteModel
from optim.method import Budget, Result
from optim.plan import Plan
from optim.problem import Objective, Problem
from optim.tandems import plan_of

NODES = 60
LEG = 32.0  # the model's times are scaled so that a leg takes about this, whatever their unit
START_PATIENCE = 6
SOLVER_SHARE = 0.7  # of a time limit, which the starting heuristic leaves to it


def solve(problem: Problem, budget: Budget, seed: int, warm_start: Plan | None) -> Result:
    incumbent = Incumbent(problem, budget, NODES, unit_near(_typical_leg(problem) / LEG))
    incumbent.tighten(0.0)
    with suppress(OutOfBudget):
        leave_s = SOLVER_SHARE * (budget.seconds or 0.0)
        try:
            Insertion(incumbent, seed).run(START_PATIENCE * budget.effort, leave_s)
        finally:
            incumbent.start_from(incumbent.plan)
        if incumbent.objective > 0:
            FleetModel(incumbent).solve()
    return incumbent.result()


def _typical_leg(problem: Problem) -> float:
    """A short one, since a case may write huge numbers for missing arcs."""
    times = np.ravel([problem.drive_s, *(aircraft.flight_s for aircraft in problem.aircraft)])
    legs = times[(times > 0) & (times < np.inf)]
    return float(np.quantile(legs, 0.25)) if len(legs) else LEG


class FleetModel:
    def __init__(self, incumbent: Incumbent) -> None:
        self._problem, self._milp, self._unit = incumbent.problem, Milp(incumbent), incumbent.unit
        fleet = range(len(self._problem.vehicles))
        self._routes = [RouteModel(incumbent, vehicle, self._milp) for vehicle in fleet]

    def solve(self) -> None:
        self.add_single_service()
        self.add_symmetry_breaking()
        self._milp.solve(self._objective(), self._plan)

    def add_single_service(self) -> None:
        """(2)."""
        for place, request in enumerate(self._problem.requests, 1):
            served = total(route.serves(place) for route in self._routes)
            self._milp.require(served <= 1 if request.waypoint else served == 1)

    def add_symmetry_breaking(self) -> None:
        """Of two vehicles that are alike, the first serves the lowest-numbered site of both."""
        places = range(1, len(self._problem.requests) + 1)
        for one, other in combinations(self._routes, 2):
            if self._are_alike(one, other):
                for place in places:
                    earlier = total(one.serves(before) for before in range(1, place))
                    self._milp.require(other.serves(place) <= earlier)

    @staticmethod
    def _are_alike(one: RouteModel, other: RouteModel) -> bool:
        a, b = one.legs, other.legs
        return (
            replace(one.vehicle, id="") == replace(other.vehicle, id="")
            and (len(a.drones), a.endurance) == (len(b.drones), b.endurance)
            and all(map(np.array_equal, (a.move, a.out, a.back), (b.move, b.out, b.back)))
        )

    def _objective(self) -> Linear:
        """(1), or the makespan of section 3.2."""
        if self._problem.objective is Objective.TOTAL_TIME:
            return total(route.duration for route in self._routes)
        makespan = self._milp.continuous(math.inf)
        for route in self._routes:
            start = route.vehicle.start_s / self._unit
            self._milp.require(makespan >= start * route.is_used + route.duration)
        return makespan

    def _plan(self, chosen: Chosen) -> Plan:
        return plan_of(self._problem, tuple(route.tandem(chosen) for route in self._routes))
