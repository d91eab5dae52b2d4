"""The method `ivrpd-milp`: every site is served once, and the return times are least."""

import math
from contextlib import suppress

from optim.heuristics.insertion import Insertion
from optim.model.method import Budget, Result
from optim.model.plan import Plan
from optim.model.problem import Objective, Problem
from optim.papers.ivrpd.route import RouteModel
from optim.toolkit.fleet import add_single_service, add_symmetry_breaking
from optim.toolkit.incumbent import Incumbent, OutOfBudget, unit_near
from optim.toolkit.legs import typical_leg
from optim.toolkit.milp import Chosen, Linear, Milp, total
from optim.toolkit.proofs import proving
from optim.toolkit.tandems import plan_of

NODES = 60
LEG = 32.0  # the model's times are scaled so that a leg takes about this, whatever their unit
START_PATIENCE = 6
SOLVER_SHARE = 0.7  # of a time limit, which the starting heuristic leaves to it


@proving
def solve(problem: Problem, budget: Budget, seed: int, warm_start: Plan | None) -> Result:
    incumbent = Incumbent(problem, budget, NODES, unit_near(typical_leg(problem) / LEG))
    incumbent.tighten(0.0)
    with suppress(OutOfBudget):
        leave_s = SOLVER_SHARE * (budget.seconds or 0.0)
        Insertion(incumbent, seed).run(START_PATIENCE * budget.effort, leave_s)
    return incumbent.finish(lambda: FleetModel(incumbent).solve())


class FleetModel:
    def __init__(self, incumbent: Incumbent) -> None:
        self._problem, self._milp, self._unit = incumbent.problem, Milp(incumbent), incumbent.unit
        fleet = range(len(self._problem.vehicles))
        self._routes = [RouteModel(incumbent, vehicle, self._milp) for vehicle in fleet]

    def solve(self) -> None:
        add_single_service(self._milp, self._problem, self._routes)  # (2)
        add_symmetry_breaking(self._milp, self._problem, self._routes)
        self._milp.solve(self._objective(), self._plan)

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
