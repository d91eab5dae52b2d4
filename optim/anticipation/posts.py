"""Where each truck should wait once its work is done, and whether it should reload first."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from optim.anticipation.rollout import NEVER_S, Fleet, Rollout
from optim.evaluate.schedule import schedule
from optim.model.plan import Plan
from optim.model.problem import Problem, Request

CALLS_AS_POSTS = 2  # of each future
SWEEPS = 2
# In seconds of delay to a call of mean weight. They stop trucks from roaming for a trifle.
DRIVING_PRICE, CHANGE_PRICE = 0.02, 10.0


class Post(NamedTuple):
    node: int
    depot: int | None = None  # to reload at on the way


def choose_posts(
    problem: Problem,
    plan: Plan,
    futures: Sequence[Sequence[Request]],
    present: Mapping[int, int | None],
    end_s: float,
) -> dict[int, Post]:
    """For the vehicles in `present`, which gives the post that each has now, if any.

    Each in turn takes its best post, given those of the others.
    """
    rollout, done = Rollout(problem, futures, end_s), _after(problem, plan)
    weight = np.mean([call.weight for calls in futures for call in calls])
    likely = [
        node
        for calls in futures
        for call in calls[:CALLS_AS_POSTS]
        for node in (call.launch_points if call.kerb is None else [call.kerb])
    ]
    fleet, chosen = Fleet(*(column.copy() for column in done)), {}
    for vehicle, node in present.items():
        if node is not None and rollout.drive_s(vehicle)[done.origin[vehicle], node] < NEVER_S:
            fleet.post[vehicle] = node
    for vehicle in [*present] * SWEEPS:
        held = [] if (node := present[vehicle]) is None else [node]
        posts, states, driving_s = zip(
            *_options(problem, rollout, done, vehicle, held + likely), strict=True
        )
        options = Fleet(*(np.repeat(column[None], len(posts), 0) for column in fleet))
        for column, values in zip(options, zip(*states, strict=True), strict=True):
            column[:, vehicle] = values
        changes = np.array([bool(held) and post.node != node for post in posts])
        prices = DRIVING_PRICE * np.array(driving_s) + CHANGE_PRICE * changes
        best = int((rollout.cost(options) + weight * prices).argmin())
        fleet, chosen[vehicle] = Fleet(*(column[best] for column in options)), posts[best]
    return chosen


def _options(
    problem: Problem, rollout: Rollout, done: Fleet, vehicle: int, nodes: Sequence[int]
) -> Iterator[tuple[Post, tuple[float, int, int, float], float]]:
    """Each post, the vehicle's entry in a `Fleet` if it takes it, and the driving."""
    drive_s, capacity_kg = rollout.drive_s(vehicle), problem.vehicles[vehicle].capacity_kg
    free_s, here, _, load_kg = (column[vehicle] for column in done)
    starts: list[tuple[int | None, int, float, float]] = [(None, int(here), free_s, load_kg)]
    for depot, source in enumerate(problem.depots):
        gate, kg = problem.loading_node(vehicle, depot), min(capacity_kg - load_kg, source.stock_kg)
        if gate is not None and kg > 0 and drive_s[here, gate] < NEVER_S:
            loaded_s = free_s + drive_s[here, gate] + problem.rules.loading_s
            starts.append((depot, gate, loaded_s, load_kg + kg))
    for reload, origin, at_s, kg in starts:
        for node in dict.fromkeys([origin, *nodes]):
            if max(drive_s[origin, node], drive_s[node, origin]) < NEVER_S:
                driving_s = drive_s[here, origin] + drive_s[origin, node]
                yield Post(node, reload), (at_s, origin, node, kg), driving_s


def _after(problem: Problem, plan: Plan) -> Fleet:
    """The fleet when the plan is done. A vehicle that reloads fills up, if the stock allows."""
    vehicles, timed = problem.vehicles, schedule(problem, plan)
    free_s = np.array([max(v.start_s, v.unloading_until_s) for v in vehicles], dtype=float)
    nodes = np.array([vehicle.start for vehicle in vehicles])
    load_kg = np.array([vehicle.load_kg for vehicle in vehicles], dtype=float)
    for index, route in enumerate(plan.routes):
        vehicle, kg = route.vehicle, load_kg[route.vehicle]
        for position, stop in enumerate(route.stops):
            if stop.loading:
                stock_kg = problem.depots[stop.loading.depot].stock_kg
                kg = min(vehicles[vehicle].capacity_kg, kg + stock_kg)
            flown = (p for s in plan.sorties if s.launch == (index, position) for p in s.parcels)
            kg -= sum(parcel.kg for parcel in (stop.delivery, *flown) if parcel)
        free_s[vehicle], nodes[vehicle] = timed.finish_s[index], route.stops[-1].node
        load_kg[vehicle] = kg
    return Fleet(free_s, nodes, nodes.copy(), load_kg)
