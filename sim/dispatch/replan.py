"""One re-plan: brief a method, check its plan, and fall back if need be."""

import time
from collections.abc import Callable, Collection
from dataclasses import replace
from typing import NamedTuple

from optim.evaluate.schedule import schedule
from optim.model.method import Budget, Method, Result, Status
from optim.model.plan import Plan
from optim.model.problem import Problem
from optim.registry import methods
from sim.dispatch.journal import Decision
from sim.dispatch.overrides import Steering
from sim.dispatch.policies.reactive import Stance
from sim.dispatch.snapshot import Briefing
from sim.dispatch.translation import plan_in_force
from sim.world.demand import Need
from sim.world.world import World

FALLBACK = "greedy"
EFFORT_A_PIECE_OF_NEWS = 0.15


class Draft(NamedTuple):
    decision: Decision
    plan: Plan
    briefing: Briefing


class Replan:
    """Drafting changes nothing in the world, so several drafts can be compared."""

    def __init__(
        self,
        world: World,
        heard_of: Collection[Need],
        news: list[str],
        number: int,
        steering: Steering,
        stances: Callable[[str], Stance],
    ) -> None:
        self.world, self.news, self.steering = world, sorted(set(news)), steering
        self._heard_of, self._number, self._stances = heard_of, number, stances
        self._briefings: dict[Stance, Briefing] = {}
        full = not number or "period" in news
        share = 1.0 if full else min(1.0, EFFORT_A_PIECE_OF_NEWS * len(news))
        self._budget = Budget(world.scenario.policy.effort * share)
        self.answer: Decision | None = None  # to issue in place of a fresh draft

    def draft(self, steering: Steering) -> Draft:
        started, number = time.perf_counter(), self._number
        if (stance := self._stances(steering.method)) not in self._briefings:
            self._briefings[stance] = stance.brief(self._heard_of)
        briefing, faults = self._briefings[stance], list[str]()
        seed = int(self.world.scenario.chance(f"plan {number}").random() * 2**31)
        warm_start = plan_in_force(briefing) if number else None

        def solve(problem: Problem) -> Result:
            task = problem, self._budget, seed, warm_start
            result, fault = _attempt(methods()[steering.method], *task)
            if fault:
                faults.append(fault)
                result, _ = _attempt(methods()[FALLBACK], *task)
            return result

        result = stance.plan(briefing, steering.problem(briefing), solve)
        orders = stance.orders(briefing, result.plan, number) if result.plan else {}
        decision = Decision(
            at_s=self.world.clock.now_s,
            method=steering.method,
            status=str(result.status),
            fallback=bool(faults),
            fault=next(iter(faults), None),
            requests=len(briefing.problem.requests),
            news=self.news,
            orders=orders,
            caution=dict(briefing.caution),
            seconds=round(time.perf_counter() - started, 4),
        )
        return Draft(decision, result.plan or Plan(), briefing)


def _attempt(
    method: Method, problem: Problem, budget: Budget, seed: int, warm_start: Plan | None
) -> tuple[Result, str | None]:
    """A valid plan with its drones named, or no plan and the reason."""
    failure = Result(None, Status.UNKNOWN)
    try:
        result = method.solve(problem, budget, seed, warm_start)
        if result.plan is None:
            return failure, f"it returned no plan ({result.status})"
        timed = schedule(problem, result.plan)
    except Exception as error:  # a user's method must not end an exercise
        return failure, f"it raised {type(error).__name__}: {error}"
    if timed.violations:
        return failure, f"its plan breaks a rule: {timed.violations[0]}"
    sorties = (replace(s, drone=timed.drones[i]) for i, s in enumerate(result.plan.sorties))
    return replace(result, plan=replace(result.plan, sorties=tuple(sorties))), None
