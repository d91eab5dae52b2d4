"""One re-plan: brief the method, check its plan, and fall back if need be."""

import time
from collections.abc import Collection
from dataclasses import replace

from optim.method import Budget, Method, Result, Status
from optim.plan import Plan
from optim.registry import methods
from optim.schedule import schedule
from sim.briefing import Briefing
from sim.demand import Need
from sim.journal import Decision
from sim.translation import orders_for, plan_in_force
from sim.world import World

FALLBACK = "greedy"
EFFORT_A_PIECE_OF_NEWS = 0.15


def decide(world: World, heard_of: Collection[Need], news: list[str], number: int) -> Decision:
    started, policy = time.perf_counter(), world.scenario.policy
    briefing = Briefing(world, heard_of)
    full = not number or "period" in news
    budget = Budget(policy.effort * (1.0 if full else min(1.0, EFFORT_A_PIECE_OF_NEWS * len(news))))
    seed = int(world.scenario.chance(f"plan {number}").random() * 2**31)
    warm_start = plan_in_force(briefing) if number else None
    result, fault = _attempt(methods()[policy.method], briefing, budget, seed, warm_start)
    if fault:
        result, _ = _attempt(methods()[FALLBACK], briefing, budget, seed, warm_start)
    return Decision(
        at_s=world.clock.now_s,
        method=policy.method,
        status=str(result.status),
        fallback=fault is not None,
        fault=fault,
        requests=len(briefing.problem.requests),
        news=sorted(set(news)),
        orders=orders_for(briefing, result.plan, number) if result.plan else {},
        seconds=round(time.perf_counter() - started, 4),
    )


def _attempt(
    method: Method, briefing: Briefing, budget: Budget, seed: int, warm_start: Plan | None
) -> tuple[Result, str | None]:
    """A valid plan with its drones named, or no plan and the reason."""
    failure = Result(None, Status.UNKNOWN)
    try:
        result = method.solve(briefing.problem, budget, seed, warm_start)
        if result.plan is None:
            return failure, f"it returned no plan ({result.status})"
        timed = schedule(briefing.problem, result.plan)
    except Exception as error:  # a user's method must not end an exercise
        return failure, f"it raised {type(error).__name__}: {error}"
    if timed.violations:
        return failure, f"its plan breaks a rule: {timed.violations[0]}"
    sorties = (replace(s, drone=timed.drones[i]) for i, s in enumerate(result.plan.sorties))
    return replace(result, plan=replace(result.plan, sorties=tuple(sorties))), None
