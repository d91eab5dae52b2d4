"""Writes a plan in the JSON form that goes with a case."""

from collections import defaultdict
from typing import Any

from optim.evaluate.schedule import schedule
from optim.model.plan import Plan
from optim.model.problem import Problem, VehicleKind


def write_plan(problem: Problem, plan: Plan) -> dict[str, list[dict[str, Any]]]:
    """A cargo drone's flight is its route. Drones are numbered among those of their first truck."""
    routes: list[dict[str, Any]] = [
        {"vehicle": str(problem.vehicles[r.vehicle].kind), "stops": [int(s.node) for s in r.stops]}
        for r in plan.routes
    ]
    flown_by, sorties, carried = schedule(problem, plan).drones, [], defaultdict(list)
    for index, drone in enumerate(problem.drones):
        carried[drone.vehicle].append(index)
    for index, sortie in enumerate(plan.sorties):
        assert sortie.launch is not None
        visits = [problem.requests[parcel.request].site for parcel in sortie.parcels]
        if (route := routes[sortie.launch.route])["vehicle"] == VehicleKind.CARGO_DRONE:
            route["stops"][1:1] = visits
            continue
        sorties.append(
            {
                "drone": carried[problem.drones[flown_by[index]].vehicle].index(flown_by[index]),
                "launch": list(sortie.launch),
                "visits": visits,
                "recover": list(sortie.recover),
            }
        )
    return {"routes": routes, "sorties": sorties}
