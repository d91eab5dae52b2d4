"""Planning for what is known, with no thought of what may come."""

from collections.abc import Callable, Collection

from optim.model.method import Result
from optim.model.plan import Plan
from optim.model.problem import Problem
from sim.dispatch.snapshot import Briefing
from sim.dispatch.translation import orders_for
from sim.world.demand import Need
from sim.world.orders import Orders
from sim.world.world import World

Solver = Callable[[Problem], Result]


class Stance:
    """The three steps of a re-plan. None may change the world or depend on an earlier draft."""

    def __init__(self, world: World) -> None:
        self.world = world

    @property
    def looks_ahead(self) -> bool:
        """Whether it has something to plan while no request waits."""
        return False

    def brief(self, heard_of: Collection[Need]) -> Briefing:
        return Briefing(self.world, heard_of)

    def plan(self, briefing: Briefing, problem: Problem, solve: Solver) -> Result:
        return solve(problem)

    def orders(self, briefing: Briefing, plan: Plan, decision: int) -> Orders:
        return orders_for(briefing, plan, decision)
