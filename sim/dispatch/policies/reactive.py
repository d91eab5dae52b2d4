"""Planning for what is known, with no thought of what may come."""

from collections.abc import Callable, Collection, Sequence

from optim.model.method import Result
from optim.model.plan import Plan
from optim.model.problem import Problem
from sim.dispatch.knowledge import Knowledge
from sim.dispatch.snapshot import Snapshot
from sim.dispatch.translation import orders_for
from sim.world.demand import Need
from sim.world.orders import Orders

Solver = Callable[[Problem], Result]


class Reactive:
    """The four steps of a re-plan. None may change the world or depend on an earlier draft."""

    effort = 1.0  # a factor on the policy's

    def __init__(self, knowledge: Knowledge) -> None:
        self.knowledge = knowledge

    @property
    def looks_ahead(self) -> bool:
        """Whether it has something to plan while no request waits."""
        return False

    def calls(self, heard_of: Sequence[Need]) -> Sequence[Need]:
        return heard_of

    def snapshot(self, needs: Collection[Need]) -> Snapshot:
        return Snapshot(self.knowledge, needs)

    def plan(self, snapshot: Snapshot, problem: Problem, solve: Solver) -> Result:
        return solve(problem)

    def orders(self, snapshot: Snapshot, plan: Plan, decision: int, may_fly: bool) -> Orders:
        return orders_for(snapshot, plan, decision)
