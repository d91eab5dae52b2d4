"""The fleet's model: every site is served once, and the return times are least."""

import math
from contextlib import suppress
from dataclasses import replace
from itertools import combinations

import numpy as np

from optim.exact.milp import Chosen, Linear, Milp, total
from optim.incumbent import Incumbent, OutOfBudget
from optim.insertion import Insertion
from optim.ivrpd.route import RouteModel
from optim.method import Budget, Result
from optim.plan import Plan
from optim.problem import Objective, Problem
from optim.tandems import plan_of

NODES = 60
START_PATIENCE = 6
SOLVER_SHARE = 0.7  # of a time limit, which the starting heuristic leaves to it


def solve(problem: Problem, budget: Budget, seed: int, warm_start: Plan | None) -> Result:
    incumbent = Incumbent(problem, budget, NODES)
    incumbent.tighten(0.0)
    with suppress(OutOfBudget):
        leave_s = SOLVER_SHARE * (budget.seconds or 0.0)
        try:
            Insertion(incumbent, seed).run(START_PATIENCE * budget.effort, leave_s)
        finally:
            incumbent.start_from(incumbent.plan)
        if incumbent.leaves_room(0.0):
            FleetModel(problem, Milp(incumbent), incumbent.objective).solve()
    return incumbent.result()


class FleetModel:
    def __init__(self, problem: Problem, milp: Milp, known_objective: float) -> None:
        self._problem, self._milp = problem, milp
        self._routes = [
            RouteModel(problem, vehicle, milp, known_objective)
            for vehicle in range(len(problem.vehicles))
        ]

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
            self._milp.require(makespan >= route.vehicle.start_s * route.is_used + route.duration)
        return makespan

    def _plan(self, chosen: Chosen) -> Plan:
        return plan_of(self._problem, tuple(route.tandem(chosen) for route in self._routes))
