"""When each vehicle would get a loading bay, behind those that are loading or on their way to."""

import heapq
import math
from collections.abc import Iterator
from dataclasses import replace

from optim.model.problem import Problem
from sim.dispatch.snapshot import Snapshot
from sim.world.orders import Load


def with_queues(problem: Problem, snapshot: Snapshot) -> Problem:
    turns = [dict(_turns(problem, snapshot, depot)) for depot in range(len(problem.depots))]
    vehicles = (
        replace(vehicle, bays_free_s=tuple(at_depot.get(index, 0.0) for at_depot in turns))
        for index, vehicle in enumerate(problem.vehicles)
    )
    return replace(problem, vehicles=tuple(vehicles))


def _turns(problem: Problem, snapshot: Snapshot, number: int) -> Iterator[tuple[int, float]]:
    """Each vehicle is taken to go there at once, but only one with that order takes up a bay."""
    depot, carriers = snapshot.depots[number], snapshot.carriers
    busy_s = sorted(c.busy_until_ms / 1000 for c in carriers if c.loading_at is depot)
    bays_s = [0.0] * (int(depot.bays.capacity) - len(busy_s)) + busy_s
    arrivals = sorted(
        (max(vehicle.start_s, vehicle.unloading_until_s) + way_s, index)
        for index, vehicle in enumerate(problem.vehicles)
        if (gate := problem.loading_node(index, number)) is not None
        if (way_s := problem.move_s(index, vehicle.start, gate)) < math.inf
    )
    for at_s, index in arrivals:
        yield index, bays_s[0]
        match carriers[index].orders:
            case [Load(_, depot.id), *_]:
                heapq.heapreplace(bays_s, max(at_s, bays_s[0]) + problem.rules.loading_s)
