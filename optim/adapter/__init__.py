"""Lets a paper's method plan a relief operation.

`triage` picks the loads for each vehicle's next trip, `framing` states them in the paper's model,
the method chooses their order and what brings them, and `lifting` times its choice under the real
rules. The adapter may leave a load out, but never adds or reorders one.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from optim.adapter.framing import Fit, Frame
from optim.adapter.lifting import Lifter
from optim.adapter.triage import Trip, next_trips
from optim.model.actions import assemble
from optim.model.method import Budget, Result, Solve, Status
from optim.model.plan import Plan
from optim.model.problem import Problem
from optim.toolkit.incumbent import Replan

SECOND_TRIES = 3  # for a vehicle that is left without work
MOST_LAUNCH_POINTS = 4  # beyond the loads that a method takes


def adapted(solve: Solve, fit: Fit) -> Solve:
    """Problems in a paper's own model go straight through."""

    def solve_any(
        problem: Problem, budget: Budget, seed: int, warm_start: Plan | None, **options: object
    ) -> Result:
        if problem.rules.model != "relief":
            return solve(problem, budget, seed, warm_start, **options)
        return _plan_relief(problem, solve, fit, budget, seed)

    return solve_any


def _plan_relief(problem: Problem, solve: Solve, fit: Fit, budget: Budget, seed: int) -> Result:
    trips = next_trips(problem)
    lifter, working = Lifter(problem, trips), [trip for trip in trips if trip.offers]
    groups = _grouped(problem, working, fit)
    seconds = budget.seconds and budget.seconds / max(1, len(groups))
    budget = Replan(budget.effort, seconds, budget.progress, budget.whole_s, budget.found)

    def plan_for(frame: Frame) -> bool:
        if (plan := solve(frame.problem, budget, seed, None).plan) is not None:
            lifter.lift(frame.choices(plan))
        return plan is not None

    for group in groups:
        if not any(map(plan_for, _ever_smaller_frames(problem, group, fit))):
            return Result(None, Status.UNKNOWN)
    for trip in working:
        for offer in [o for o in trip.offers if o not in lifter.taken][:SECOND_TRIES]:
            if trip.vehicle not in lifter.busy:
                plan_for(Frame(problem, [replace(trip, offers=(offer,))], fit, as_offered=True))
    return Result(assemble(problem, lifter.actions))


def _grouped(problem: Problem, trips: Sequence[Trip], fit: Fit) -> list[list[Trip]]:
    """A model knows one class of truck, and pools only those with one type of drone.

    A truck with none joins the first type.
    """
    kinds = defaultdict[tuple[int, int], list[Trip]](list)
    types = {trip.vehicle: problem.drones[trip.drones[0]].aircraft for trip in trips if trip.drones}
    alone = [trip for trip in trips if trip.is_cargo and not fit.cargo_drones]
    for trip in trips:
        if not trip.is_cargo or fit.cargo_drones:
            first, _ = next(iter(kinds), (0, 0))
            aircraft = types.get(trip.vehicle, first) if fit.is_pooled else 0
            kinds[aircraft, problem.vehicles[trip.vehicle].truck_class].append(trip)
    counts = ((alike, -(-len(alike) // fit.vehicles)) for alike in kinds.values())
    groups = [alike[first::count] for alike, count in counts for first in range(count)]
    return [*groups, *([trip] for trip in alone)]


def _ever_smaller_frames(problem: Problem, group: Sequence[Trip], fit: Fit) -> Iterator[Frame]:
    """A model that must serve every site may have a plan only for fewer."""
    share = min(max(1, fit.loads // len(group)), max(len(trip.offers) for trip in group))
    while share:
        frame = Frame(problem, [replace(t, offers=t.offers[:share]) for t in group], fit)
        if share > 1 and len(frame.problem.requests) > fit.loads + MOST_LAUNCH_POINTS:
            share -= 1
        else:
            yield frame
            share //= 2
