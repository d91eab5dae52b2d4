"""Planning for what is known, and preparing for sampled futures."""

from collections.abc import Collection
from dataclasses import replace

from optim.anticipation.posts import Post, choose_posts
from optim.anticipation.rationing import worth_holding
from optim.evaluate.schedule import schedule
from optim.model.method import Result
from optim.model.plan import Plan
from optim.model.problem import Problem
from sim.dispatch.knowledge import Knowledge
from sim.dispatch.policies.futures import Futures
from sim.dispatch.policies.reactive import Reactive, Solver
from sim.dispatch.policies.road_risk import RoadRisk
from sim.dispatch.policies.scouting import add_scouts
from sim.dispatch.policies.trucks_only import by_road
from sim.dispatch.snapshot import Snapshot
from sim.world.demand import Need
from sim.world.orders import Load, Order, Orders, Stand
from sim.world.vehicles.truck import Truck

FEWEST_CALLS, MOST_CALLS = 3, 10  # of each future, that the posts are chosen for


class Lookahead(Reactive):
    def __init__(self, knowledge: Knowledge) -> None:
        super().__init__(knowledge)
        self._futures = Futures(knowledge.scenario)
        self._risk = RoadRisk(knowledge, self._futures)

    @property
    def looks_ahead(self) -> bool:
        return any(self.knowledge.scenario.forecast)

    def _expected(self) -> list[list[Need]]:
        return self._futures.calls_after(self.knowledge.clock.now_s, self.knowledge.needs.values())

    def snapshot(self, needs: Collection[Need]) -> Snapshot:
        return Snapshot(self.knowledge, needs, self._risk.caution())

    def plan(self, snapshot: Snapshot, problem: Problem, solve: Solver) -> Result:
        futures = [
            [
                (call.weight / len(call.asked), call.goods.kg({good: units}), good)
                for call in calls
                for good, units in call.asked.items()
            ]
            for calls in self._expected()
        ]
        begun = {i for i, n in enumerate(snapshot.subjects) if isinstance(n, Need) and n.is_begun}
        held = worth_holding(problem, futures) - begun
        requests = (
            replace(request, kerb=None, site=None) if index in held else request
            for index, request in enumerate(problem.requests)
        )
        return solve(replace(problem, requests=tuple(requests)))

    def orders(self, snapshot: Snapshot, plan: Plan, decision: int, may_fly: bool) -> Orders:
        orders = super().orders(snapshot, plan, decision, may_fly)
        for vehicle, post in self._posts(snapshot, plan, may_fly).items():
            orders[snapshot.carriers[vehicle].name] += _orders_to_take(snapshot, vehicle, post)
        if may_fly:
            add_scouts(self.knowledge, self._risk, orders, decision)
        return orders

    def _posts(self, snapshot: Snapshot, plan: Plan, may_fly: bool) -> dict[int, Post]:
        """For the trucks that will run out of work before the next review."""
        knowledge, timed = self.knowledge, schedule(snapshot.problem, plan)
        review_s = knowledge.clock.now_s + knowledge.scenario.policy.every
        busy = {r.vehicle for r, s in zip(plan.routes, timed.finish_s, strict=True) if s > review_s}
        carriers = enumerate(snapshot.carriers)
        free = {index: c for index, c in carriers if isinstance(c, Truck) and index not in busy}
        count = min(MOST_CALLS, FEWEST_CALLS + len(snapshot.carriers))
        futures = [calls[:count] for calls in self._expected()]
        if not free or not any(futures):
            return {}
        present = {
            index: next(
                (snapshot.node(truck, o.place) for o in truck.orders if isinstance(o, Stand)), None
            )
            for index, truck in free.items()
        }
        problem, calls = snapshot.widened([call for future in futures for call in future])
        return choose_posts(
            problem,
            plan,
            [[calls[c] if may_fly else by_road(calls[c]) for c in future] for future in futures],
            present,
            knowledge.clock.end_s,
        )


def _orders_to_take(snapshot: Snapshot, vehicle: int, post: Post) -> list[Order]:
    stand = Stand(snapshot.places[post.node])
    if post.depot is None:
        return [stand]
    gate = snapshot.problem.loading_node(vehicle, post.depot)
    assert gate is not None
    return [Load(snapshot.places[gate], snapshot.depots[post.depot].id, 0.0, standing=True), stand]
