"""The prices behind each of the policy's aims, scaled to the operation at hand."""

import math
from collections import defaultdict
from dataclasses import replace
from itertools import takewhile
from statistics import median

from optim.model.aim import Aim, Area
from optim.model.problem import Problem, VehicleKind
from sim.dispatch.knowledge import Knowledge
from sim.dispatch.snapshot import Snapshot
from sim.results.events import Discovered, Released
from sim.results.key_figures import area_of
from sim.world.demand import Need

# These were chosen on the operations of benchmarks/aims.py. The first three are in round trips.
LATE, CLOSE_CALL, UNSERVED = 1.0, 0.5, 1.8
LAPSE, DOUBT = 0.45, 0.5
# In a quiet operation and in a hectic one, which is judged by the last hours.
BUSY, HOLD_UP, MISHAPS_AN_HOUR = (0.02, 0.15), (0.1, 0.6), (0.0, 5.0)
RECENT_S, HECTIC_CALLS = 3 * 3600, 8
DEVIATIONS = 1.5  # of the scenario's noise, that a plan allows for
SHORTEST_TRIP_S = 600.0
FIRST_S = 1e7  # for what an aim puts before all else


def aimed(problem: Problem, snapshot: Snapshot, name: str) -> Problem:
    clock, noise = snapshot.knowledge.clock, snapshot.knowledge.scenario.noise
    unsteady = math.hypot(noise.travel, noise.service / 2) / 100
    trip_s, (calls, surprises) = _round_trip_s(problem), _news(snapshot.knowledge)
    aim = Aim(
        unserved_s=FIRST_S if name == "coverage" else UNSERVED * trip_s,
        late_s={"coverage": 0.0, "on_time": FIRST_S}.get(name, LATE * trip_s),
        close_call_s=CLOSE_CALL * trip_s,
        lapse=0.0 if name == "coverage" else LAPSE,
        doubt=DOUBT + unsteady / 2,
        busy=_between(BUSY, calls / HECTIC_CALLS),
        mishaps=_between(MISHAPS_AN_HOUR, surprises) / 3600,
        hold_up=_between(HOLD_UP, surprises) + DEVIATIONS * unsteady,
        energy_doubt=DEVIATIONS * noise.energy / 100,
        now_s=clock.now_s,
        end_s=clock.end_s,
        next_shift_s=snapshot.next_shift_s,
    )
    return _fair(problem, snapshot, aim) if name == "fair" else replace(problem, aim=aim)


def _news(knowledge: Knowledge) -> tuple[int, int]:
    """How many calls have come in lately, and how many hazards the vehicles have run into."""
    since_s = max(0.0, knowledge.clock.now_s - RECENT_S)
    recent = list(takewhile(lambda event: event.end_s > since_s, reversed(knowledge.events)))
    calls = sum(isinstance(event, Released) and event.site is None for event in recent)
    return calls, sum(isinstance(event, Discovered) and bool(event.vehicle) for event in recent)


def _between(ends: tuple[float, float], share: float) -> float:
    return ends[0] + (ends[1] - ends[0]) * min(1.0, share)


def _round_trip_s(problem: Problem) -> float:
    """What it usually takes to load, bring one request from the nearest depot, and come back."""
    fleet, rules = range(len(problem.vehicles)), problem.rules
    trucks = [v for v in fleet if problem.vehicles[v].kind is not VehicleKind.CARGO_DRONE]
    gates = [depot.kerb for depot in problem.depots if depot.kerb is not None]
    ways_s = [math.inf] * len(problem.drive_s)
    if trucks and gates:
        ways_s = problem.drive_s_of(trucks[0])[gates].min(axis=0).tolist()
    trips_s = [2 * ways_s[r.kerb] + r.service_s for r in problem.requests if r.kerb is not None]
    usual_s = median([seconds for seconds in trips_s if seconds < math.inf] or [SHORTEST_TRIP_S])
    return max(SHORTEST_TRIP_S, usual_s + rules.loading_s)


def _fair(problem: Problem, snapshot: Snapshot, aim: Aim) -> Problem:
    """Only the areas that this plan can help count, or a hopeless one would hide the others."""

    def area(need: object) -> str | None:
        if not isinstance(need, Need) or need.depot:
            return None
        return area_of(need.request.area, need.request.lat, need.request.lon)

    planned = set(snapshot.subjects)
    called, served = defaultdict[str | None, float](float), defaultdict[str | None, float](float)
    for need in snapshot.knowledge.needs.values():
        if (need.released and not need.cancelled) or need in planned:
            called[area(need)] += need.weight
            served[area(need)] += need.weight * (not need.missing)
    pairs = list(zip(problem.requests, map(area, snapshot.subjects), strict=True))
    helped = (name for r, name in pairs if name and (r.kerb, r.site) != (None, None))
    numbers = {name: n for n, name in enumerate(dict.fromkeys(filter(called.get, helped)))}
    areas = tuple(Area(called[name], served[name]) for name in numbers)
    requests = tuple(replace(request, area=numbers.get(name or "")) for request, name in pairs)
    return replace(problem, requests=requests, aim=replace(aim, unfair_s=FIRST_S, areas=areas))
