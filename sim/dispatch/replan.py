"""One re-plan: put the problem to a method, check its plan, and fall back if need be."""

import time
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from optim.evaluate.loading_lists import loaded_to_order
from optim.evaluate.schedule import schedule
from optim.model.method import Budget, Method, Result, Status
from optim.model.plan import Plan
from optim.model.problem import Problem
from optim.registry import methods
from scenarios.model.policy import DEFAULT_METHOD
from sim.dispatch.aims import aimed
from sim.dispatch.bays import with_queues
from sim.dispatch.journal import Decision
from sim.dispatch.knowledge import Knowledge
from sim.dispatch.overrides import Overrides
from sim.dispatch.policies.foresight import Foresights
from sim.dispatch.policies.reactive import Reactive
from sim.dispatch.policies.trucks_only import grounded
from sim.dispatch.shortlist import shortlist
from sim.dispatch.snapshot import Snapshot
from sim.dispatch.translation import plan_in_force
from sim.world.demand import Need

FALLBACK = "greedy"
EFFORT_A_PIECE_OF_NEWS = 0.15


class Draft(NamedTuple):
    decision: Decision
    plan: Plan
    snapshot: Snapshot
    problem: Problem  # with the overrides, the aim and the queues


class Replan:
    """Drafting changes nothing in the world, so several drafts can be compared."""

    def __init__(
        self,
        knowledge: Knowledge,
        heard_of: Sequence[Need],
        news: list[str],
        number: int,
        overrides: Overrides,
        foresights: Foresights,
    ) -> None:
        self.knowledge, self.news, self.overrides = knowledge, sorted(set(news)), overrides
        self._heard_of, self._number, self._foresights = heard_of, number, foresights
        self._snapshots: dict[tuple[Reactive, tuple[Need, ...]], Snapshot] = {}
        full = not number or "period" in news
        self._effort_share = 1.0 if full else min(1.0, EFFORT_A_PIECE_OF_NEWS * len(news))
        self.answer: Decision | None = None  # to issue in place of a fresh draft

    def draft(self, overrides: Overrides) -> Draft:
        started, number = time.perf_counter(), self._number
        policy = self.knowledge.scenario.policy.spelt_out(overrides.method)
        foresight = self._foresights.of(policy)
        calls, named = foresight.calls(self._heard_of), {*overrides.pins, *overrides.priorities}
        needs = tuple(shortlist(calls, self.knowledge.fleet, named))
        if (foresight, needs) not in self._snapshots:
            self._snapshots[foresight, needs] = foresight.snapshot(needs)
        snapshot, faults = self._snapshots[foresight, needs], list[str]()
        seed = int(self.knowledge.scenario.chance(f"plan {number}").random() * 2**31)
        warm_start = plan_in_force(snapshot) if number else None
        share = self._effort_share if overrides.aim == self.overrides.aim else 1.0

        def solve(problem: Problem) -> Result:
            task = problem, Budget(policy.effort * foresight.effort * share), seed, warm_start
            result, fault = _attempt(methods()[policy.method], *task)
            if fault:
                faults.append(fault)
                result, _ = _attempt(methods()[FALLBACK], *task)
            return result

        problem = aimed(overrides.problem(snapshot), snapshot, overrides.aim)
        if policy.method == DEFAULT_METHOD:
            problem = with_queues(problem, snapshot)
        may_fly = not policy.trucks_only
        result = foresight.plan(snapshot, problem if may_fly else grounded(problem), solve)
        orders = foresight.orders(snapshot, result.plan, number, may_fly) if result.plan else {}
        decision = Decision(
            at_s=self.knowledge.clock.now_s,
            method=overrides.method,
            status=str(result.status),
            fallback=bool(faults),
            fault=next(iter(faults), None),
            requests=len(snapshot.problem.requests),
            deferred=len(calls) - len(needs),
            news=self.news,
            orders=orders,
            caution=dict(snapshot.caution),
            seconds=round(time.perf_counter() - started, 4),
        )
        return Draft(decision, result.plan or Plan(), snapshot, problem)


def _attempt(
    method: Method, problem: Problem, budget: Budget, seed: int, warm_start: Plan | None
) -> tuple[Result, str | None]:
    """A valid plan with its drones named and its loading lists, or no plan and the reason."""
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
    plan = loaded_to_order(problem, result.plan)
    sorties = (replace(s, drone=timed.drones[i]) for i, s in enumerate(plan.sorties))
    return replace(result, plan=replace(plan, sorties=tuple(sorties))), None
