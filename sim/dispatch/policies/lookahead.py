"""Planning for what is known, and preparing for futures sampled from the forecast."""

from collections.abc import Collection
from dataclasses import replace

from optim.anticipation.posts import Post, choose_posts
from optim.anticipation.rationing import worth_holding
from optim.evaluate.schedule import schedule
from optim.model.method import Result
from optim.model.plan import Plan
from optim.model.problem import Problem
from sim.dispatch.policies.futures import Futures
from sim.dispatch.policies.reactive import Solver, Stance
from sim.dispatch.policies.road_risk import RoadRisk
from sim.dispatch.policies.scouting import add_scouts
from sim.dispatch.snapshot import Briefing
from sim.world.demand import Need
from sim.world.orders import Load, Order, Orders, Stand
from sim.world.vehicles.truck import Truck
from sim.world.world import World

FEWEST_CALLS, MOST_CALLS = 3, 10  # of each future, that the posts are chosen for


class Lookahead(Stance):
    def __init__(self, world: World) -> None:
        super().__init__(world)
        self._futures = Futures(world.scenario)
        self._risk = RoadRisk(world, self._futures)

    @property
    def looks_ahead(self) -> bool:
        return any(self.world.scenario.forecast)

    def brief(self, heard_of: Collection[Need]) -> Briefing:
        return Briefing(self.world, heard_of, self._risk.caution())

    def plan(self, briefing: Briefing, problem: Problem, solve: Solver) -> Result:
        futures = [
            [(call.weight, call.request.kg) for call in calls]
            for calls in self._futures.calls_after(self.world.clock.now_s)
        ]
        begun = {
            i for i, n in enumerate(briefing.subjects) if isinstance(n, Need) and n.delivered_kg
        }
        held = worth_holding(problem, futures) - begun
        requests = (
            replace(request, kerb=None, site=None) if index in held else request
            for index, request in enumerate(problem.requests)
        )
        return solve(replace(problem, requests=tuple(requests)))

    def orders(self, briefing: Briefing, plan: Plan, decision: int) -> Orders:
        orders = super().orders(briefing, plan, decision)
        for vehicle, post in self._posts(briefing, plan).items():
            orders[briefing.carriers[vehicle].name] += _orders_to_take(briefing, vehicle, post)
        add_scouts(self.world, self._risk, orders, decision)
        return orders

    def _posts(self, briefing: Briefing, plan: Plan) -> dict[int, Post]:
        """For the trucks that will run out of work before the next review."""
        world, timed = self.world, schedule(briefing.problem, plan)
        review_s = world.clock.now_s + world.scenario.policy.every
        busy = {r.vehicle for r, s in zip(plan.routes, timed.finish_s, strict=True) if s > review_s}
        carriers = enumerate(briefing.carriers)
        free = {
            index: own for index, own in carriers if isinstance(own, Truck) and index not in busy
        }
        count = min(MOST_CALLS, FEWEST_CALLS + len(briefing.carriers))
        futures = [calls[:count] for calls in self._futures.calls_after(world.clock.now_s)]
        if not free or not any(futures):
            return {}
        present = {
            index: next(
                (briefing.node(own, o.place) for o in own.orders if isinstance(o, Stand)), None
            )
            for index, own in free.items()
        }
        problem, calls = briefing.widened([call for own in futures for call in own])
        return choose_posts(
            problem,
            plan,
            [[calls[call] for call in own] for own in futures],
            present,
            world.end_ms / 1000,
        )


def _orders_to_take(briefing: Briefing, vehicle: int, post: Post) -> list[Order]:
    stand = Stand(briefing.places[post.node])
    if post.depot is None:
        return [stand]
    gate = briefing.problem.loading_node(vehicle, post.depot)
    assert gate is not None
    return [Load(briefing.places[gate], briefing.depots[post.depot].id, 0.0, standing=True), stand]
