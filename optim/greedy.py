"""What a sensible dispatcher does by hand.

The vehicle that is free first takes the request that is worth most for the time it costs, with a
drone where the truck cannot go or the drone is there sooner. Drones fly out and back, and fill up
with parcels for sites close by. A vehicle reloads when it is short, and a heavy request is shared
among those that come first.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from optim.actions import Deliver, Launch, Load, assemble
from optim.method import Budget, Result
from optim.plan import Loading, Parcel, Plan
from optim.problem import Problem, VehicleKind
from optim.shift import Shift, meet_flights_under_way
from optim.timeline import TOLERANCE, Timeline, exceeds

# A request due now counts double, and one due in this long half as much again.
URGENCY_S = 1800.0
CLOSE_BY = 0.5  # of the flight out


class _Option(NamedTuple):
    """One way for one vehicle to bring one load."""

    arrival_s: float  # an estimate
    vehicle: int
    parcel: Parcel
    node: int
    drone: int | None
    extras: tuple[Parcel, ...] = ()  # for other sites, on the same flight

    @property
    def parcels(self) -> tuple[Parcel, ...]:
        return (self.parcel, *self.extras)

    @property
    def kg(self) -> float:
        return sum(parcel.kg for parcel in self.parcels)


@dataclass(frozen=True)
class _Draft:
    shifts: tuple[Shift, ...]
    stock_kg: tuple[float, ...]
    sorties: int


def solve(problem: Problem, budget: Budget, seed: int, warm_start: Plan | None) -> Result:
    draft = _Draft(
        tuple(meet_flights_under_way(problem, vehicle) for vehicle in range(len(problem.vehicles))),
        tuple(depot.stock_kg for depot in problem.depots),
        len(problem.drones),
    )
    waiting = list(range(len(problem.requests)))
    working = list(range(len(problem.vehicles)))
    while waiting and working:
        ready_s = {vehicle: _ready_s(draft.shifts[vehicle].timeline) for vehicle in working}
        first_s = min(ready_s.values())
        free = [vehicle for vehicle in working if ready_s[vehicle] == first_s]
        for option in _ranked_options(problem, draft, free, waiting):
            if completed := _complete(problem, draft, option):
                draft, option = _fill_up(problem, draft, option, waiting) or (completed, option)
                for parcel in option.parcels:
                    waiting.remove(parcel.request)
                break
        else:
            working = [vehicle for vehicle in working if vehicle not in free]
    actions = {v: shift.with_drones_in().actions for v, shift in enumerate(draft.shifts)}
    return Result(assemble(problem, actions))


def _ready_s(timeline: Timeline) -> float:
    """An empty vehicle is not ready until it has loaded."""
    return timeline.clock_s + (timeline.load_kg <= TOLERANCE) * timeline.problem.rules.loading_s


def _ranked_options(
    problem: Problem, draft: _Draft, free: list[int], waiting: list[int]
) -> list[_Option]:
    now_s = draft.shifts[free[0]].timeline.clock_s

    def worth(option: _Option) -> float:
        request = problem.requests[option.parcel.request]
        urgency = 1 + URGENCY_S / (URGENCY_S + max(0.0, request.due_s - now_s))
        busy_s = option.arrival_s - now_s
        busy_s += request.service_s if option.drone is None else request.drop_s
        loads = math.ceil(request.kg / option.parcel.kg - TOLERANCE) if option.parcel.kg else 1
        return request.weight * urgency / (loads**2 * max(busy_s, 1.0))

    wanted = [(i, problem.requests[i].kg, problem.requests[i].max_loads) for i in waiting]
    options = (option for vehicle in free for option in _options(problem, draft, vehicle, wanted))
    return sorted(options, key=worth, reverse=True)


def _options(
    problem: Problem, draft: _Draft, vehicle: int, wanted: list[tuple[int, float, int]]
) -> Iterator[_Option]:
    """`wanted` lists requests, each with the kilograms and the loads that it has left."""
    shift = draft.shifts[vehicle]
    timeline, packed = shift.timeline, shift.with_drones_in().timeline
    ready_s = {**packed.ready_s, **timeline.ready_s}
    first_ready = {
        problem.drones[d].aircraft: d for d in sorted(ready_s, key=lambda d: -ready_s[d])
    }
    depots = [
        (node, stock_kg)
        for depot, stock_kg in enumerate(draft.stock_kg)
        if stock_kg > 0 and (node := problem.loading_node(vehicle, depot)) is not None
        if problem.move_s(vehicle, timeline.node, node) < math.inf
    ]
    most_kg = timeline.load_kg + max((stock_kg for _, stock_kg in depots), default=0.0)
    most_kg = min(most_kg, timeline.vehicle.capacity_kg)

    def there_s(node: int, kg: float) -> float:
        if not exceeds(kg, timeline.load_kg):
            leaves_s = timeline.clock_s if node == timeline.node else packed.free_s
            return leaves_s + problem.move_s(vehicle, timeline.node, node)
        detours = [
            problem.move_s(vehicle, timeline.node, depot) + problem.move_s(vehicle, depot, node)
            for depot, _ in depots
        ]
        return packed.free_s + problem.rules.loading_s + min(detours, default=math.inf)

    for index, needed_kg, loads in wanted:
        request = problem.requests[index]
        least_kg = needed_kg / loads
        options = []
        if request.kerb is not None and timeline.vehicle.kind is not VehicleKind.CARGO_DRONE:
            for kg in sorted({min(needed_kg, most_kg), min(needed_kg, timeline.load_kg)}):
                if not exceeds(least_kg, kg):
                    at_s = max(there_s(request.kerb, kg), timeline.free_s)
                    options.append(_Option(at_s, vehicle, Parcel(index, kg), request.kerb, None))
        for aircraft, drone in first_ready.items():
            frame, flight_s = (
                problem.aircraft[aircraft].airframe,
                problem.aircraft[aircraft].flight_s,
            )
            if request.site is None or exceeds(least_kg, min(frame.payload_kg, most_kg)):
                continue
            for node in (timeline.node, *request.launch_points):
                out_s, back_s = flight_s[node, request.site], flight_s[request.site, node]
                shares = [
                    min(needed_kg / n, frame.payload_kg, most_kg) for n in range(1, loads + 1)
                ]
                for kg in shares:
                    if frame.round_trip_energy(out_s, back_s, request.drop_s, kg) <= frame.usable_s:
                        left_s = max(there_s(node, kg), ready_s[drone]) + problem.rules.launch_s
                        at_s = float(left_s + frame.climb_s + out_s)
                        options.append(_Option(at_s, vehicle, Parcel(index, kg), node, drone))
                        break
        yield from (o for o in options if o.arrival_s <= min(request.expires_s, 1e18))


def _complete(problem: Problem, draft: _Draft, first: _Option) -> _Draft | None:
    """Takes the option, then finds the rest of its request. Half a delivery helps nobody."""
    index = first.parcel.request
    needed_kg, loads = problem.requests[index].kg, problem.requests[index].max_loads
    options = [first]
    while True:
        for option in options:
            if extended := _take(problem, draft, option):
                break
        else:
            return None
        draft, needed_kg, loads = extended, needed_kg - option.parcel.kg, loads - 1
        if needed_kg <= TOLERANCE or not loads:
            return draft if needed_kg <= TOLERANCE else None
        options = sorted(
            (
                option
                for vehicle in range(len(problem.vehicles))
                for option in _options(problem, draft, vehicle, [(index, needed_kg, loads)])
            ),
            key=lambda option: (-option.parcel.kg, option.arrival_s),
        )


def _fill_up(
    problem: Problem, draft: _Draft, option: _Option, waiting: list[int]
) -> tuple[_Draft, _Option] | None:
    """The option taken with whole parcels for nearby sites added, nearest first, if any fit."""
    first = problem.requests[option.parcel.request]
    if option.drone is None or first.site is None or option.parcel.kg < first.kg:
        return None
    aircraft, filled = problem.aircraft[problem.drones[option.drone].aircraft], None
    sites = ((index, problem.requests[index].site) for index in waiting)
    hops = [(aircraft.flight_s[first.site, site], i) for i, site in sites if site is not None]
    for hop_s, index in sorted(hops):
        if hop_s > CLOSE_BY * aircraft.flight_s[option.node, first.site]:
            break
        fuller = option._replace(extras=(*option.extras, Parcel(index, problem.requests[index].kg)))
        if index == option.parcel.request or exceeds(fuller.kg, aircraft.airframe.payload_kg):
            continue
        if taken := _take(problem, draft, fuller):
            option, filled = fuller, (taken, fuller)
    return filled


def _take(problem: Problem, draft: _Draft, option: _Option) -> _Draft | None:
    shift, stock_kg = draft.shifts[option.vehicle], list(draft.stock_kg)
    if exceeds(option.kg, shift.timeline.load_kg):
        if not (loaded := _reload(problem, shift.with_drones_in(), option, stock_kg)):
            return None
        shift = loaded
    flying = [flight.drone for _, flight in shift.out]
    if option.node != shift.timeline.node:
        shift = shift.with_drones_in()
    else:
        shift = shift.with_drones_in(
            flying.index(option.drone) + 1 if option.drone in flying else 0
        )
    timeline, parcel = shift.timeline, option.parcel
    timeline.arrive(option.node)
    if option.drone is None:
        timeline.deliver(parcel)
        shift = replace(shift, actions=(*shift.actions, Deliver(option.node, parcel)))
    elif flight := timeline.launch(option.drone, option.parcels, option.node):
        launch = Launch(option.node, draft.sorties, option.drone, option.parcels)
        shift = Shift(timeline, (*shift.actions, launch), (*shift.out, (draft.sorties, flight)))
    if shift.with_drones_in().timeline.violations:
        before = draft.shifts[option.vehicle]
        if not before.out:
            return None
        # Perhaps a drone that is out cannot hover so long: bring it in first.
        return _take(problem, _with_shift(draft, option.vehicle, before.with_drones_in()), option)
    extended = _with_shift(draft, option.vehicle, shift)
    return replace(extended, stock_kg=tuple(stock_kg), sorties=draft.sorties + 1)


def _with_shift(draft: _Draft, vehicle: int, shift: Shift) -> _Draft:
    return replace(draft, shifts=(*draft.shifts[:vehicle], shift, *draft.shifts[vehicle + 1 :]))


def _reload(problem: Problem, shift: Shift, option: _Option, stock_kg: list[float]) -> Shift | None:
    """Fills up at the depot that is least out of the way, and takes the goods off `stock_kg`."""
    timeline, vehicle = shift.timeline, option.vehicle
    detours = [
        (
            problem.move_s(vehicle, timeline.node, node)
            + problem.move_s(vehicle, node, option.node),
            depot,
            node,
        )
        for depot, kg in enumerate(stock_kg)
        if not exceeds(option.kg, timeline.load_kg + kg)
        and (node := problem.loading_node(vehicle, depot)) is not None
    ]
    if not detours:
        return None
    _, depot, node = min(detours)
    loading = Loading(depot, min(stock_kg[depot], timeline.vehicle.capacity_kg - timeline.load_kg))
    stock_kg[depot] -= loading.kg
    timeline.arrive(node)
    timeline.load(loading)
    return replace(shift, actions=(*shift.actions, Load(node, loading)))
