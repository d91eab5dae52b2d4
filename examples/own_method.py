"""A planning method from scratch, which uses only trucks. The demand is invented."""

import math
from pathlib import Path

import reliefsim
from reliefsim.planning import Parcel, Plan, Result, Route, Stop, register_method


def nearest_first(problem, budget, seed, warm_start):
    """Sends each truck to the nearest request that it has the goods for."""
    waiting = {n: request for n, request in enumerate(problem.requests) if request.kerb is not None}
    routes = []
    for number, vehicle in enumerate(problem.vehicles):
        stops = [Stop(vehicle.start)]
        drives_s = {
            n: problem.move_s(number, vehicle.start, request.kerb)
            for n, request in waiting.items()
            if request.kg <= vehicle.load_kg
        }
        nearest = min(drives_s, key=drives_s.get, default=None)
        if nearest is not None and math.isfinite(drives_s[nearest]):
            request = waiting.pop(nearest)
            stops.append(Stop(request.kerb, delivery=Parcel(nearest, request.kg)))
        routes.append(Route(number, tuple(stops)))
    return Result(Plan(routes=tuple(routes)))


register_method("nearest-first", nearest_first, "Each truck drives to the nearest request.")

for method in ("nearest-first", "greedy"):
    kpis = reliefsim.run(Path(__file__).parent / "river-town" / "scenario.yaml", method=method).kpis
    print(f"{method}: {kpis['weighted_coverage']:.0%} covered, {kpis['fallbacks']} fallbacks")
