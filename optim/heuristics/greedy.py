"""The method `greedy`: what a sensible dispatcher does by hand.

The vehicle that is free first takes the request that is worth most for the time it costs, with a
drone where the truck cannot go or the drone is there sooner. Drones fly out and back, and fill up
with parcels for sites close by. A vehicle reloads when it is short, and a heavy request is shared
among those that come first.
"""

import heapq
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from optim.evaluate.shift import Shift, meet_flights_under_way
from optim.evaluate.timeline import TOLERANCE, Timeline, exceeds
from optim.heuristics.greedy_bounds import LowerBounds
from optim.model.actions import Deliver, Launch, Load, assemble
from optim.model.method import Budget, Result
from optim.model.plan import Loading, Parcel, Plan
from optim.model.problem import Problem, VehicleKind
from optim.toolkit.arrays import Array

# A request due now counts double, and one due in this long half as much again.
URGENCY_S = 1800.0
CLOSE_BY = 0.5  # of the flight out
FEW_REQUESTS = 12  # quicker to look at than to bound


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
    waiting, bounds = list(range(len(problem.requests))), LowerBounds(problem)
    working = list(range(len(problem.vehicles)))
    while waiting and working:
        ready_s = {vehicle: _ready_s(draft.shifts[vehicle].timeline) for vehicle in working}
        first_s = min(ready_s.values())
        free = [vehicle for vehicle in working if ready_s[vehicle] == first_s]
        for option in _ranked_options(problem, draft, free, waiting, bounds):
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
    problem: Problem, draft: _Draft, free: list[int], waiting: list[int], bounds: LowerBounds
) -> Iterator[_Option]:
    """Best first. A request is looked at only once its ceiling says that it could be next."""
    now_s = draft.shifts[free[0]].timeline.clock_s
    urgency = URGENCY_S / (URGENCY_S + np.maximum(0.0, bounds.due_s - now_s))
    urgent_weight = bounds.weight * (1 + urgency)

    def worth(option: _Option) -> float:
        request = problem.requests[option.parcel.request]
        busy_s = option.arrival_s - now_s
        busy_s += request.service_s if option.drone is None else request.drop_s
        loads = math.ceil(request.kg / option.parcel.kg - TOLERANCE) if option.parcel.kg else 1
        return float(urgent_weight[option.parcel.request]) / (loads**2 * max(busy_s, 1.0))

    fleet = [_VehicleOptions(problem, draft, vehicle) for vehicle in free]

    def by_ceiling() -> Iterator[tuple[float, int, int]]:
        if len(waiting) <= FEW_REQUESTS:
            return product([math.inf], range(len(free)), waiting)
        indices = np.array(waiting)
        cost_s = np.array([each.least_cost_s(bounds, now_s)[indices] for each in fleet])
        ranks, columns = np.nonzero(cost_s < math.inf)
        ceilings = urgent_weight[indices[columns]] / cost_s[ranks, columns]
        return ((ceilings[i], int(ranks[i]), waiting[columns[i]]) for i in np.argsort(-ceilings))

    found: list[tuple[float, int, int, int, _Option]] = []
    for ceiling, rank, index in by_ceiling():
        while found and -found[0][0] > ceiling:
            yield heapq.heappop(found)[-1]
        request = problem.requests[index]
        for way, option in enumerate(fleet[rank].options(index, request.kg, request.max_loads)):
            heapq.heappush(found, (-worth(option), rank, index, way, option))
    yield from (entry[-1] for entry in sorted(found))


class _VehicleOptions:
    """What one vehicle could do next."""

    def __init__(self, problem: Problem, draft: _Draft, vehicle: int) -> None:
        self._problem, self._vehicle, shift = problem, vehicle, draft.shifts[vehicle]
        timeline, packed = shift.timeline, shift.with_drones_in().timeline
        self._timeline, self._packed_s = timeline, packed.free_s
        self._ready_s = ready_s = {**packed.ready_s, **timeline.ready_s}
        self._first_ready = {
            problem.drones[d].aircraft: d for d in sorted(ready_s, key=lambda d: -ready_s[d])
        }
        depots = [
            (node, stock_kg)
            for depot, stock_kg in enumerate(draft.stock_kg)
            if stock_kg > 0 and (node := problem.loading_node(vehicle, depot)) is not None
            if problem.move_s(vehicle, timeline.node, node) < math.inf
        ]
        self._gates = [node for node, _ in depots]
        most_kg = timeline.load_kg + max((stock_kg for _, stock_kg in depots), default=0.0)
        self._most_kg = min(most_kg, timeline.vehicle.capacity_kg)

    def least_cost_s(self, bounds: LowerBounds, now_s: float) -> Array:
        ready_s = {aircraft: self._ready_s[drone] for aircraft, drone in self._first_ready.items()}
        return bounds.cost_s(self._timeline, self._gates, ready_s, now_s)

    def options(self, index: int, needed_kg: float, loads: int) -> list[_Option]:
        """For a request that has these kilograms and loads left."""
        task, last_s = (index, needed_kg, loads), min(self._problem.requests[index].expires_s, 1e18)
        return [o for o in (*self._by_road(*task), *self._by_air(*task)) if o.arrival_s <= last_s]

    def _by_road(self, index: int, needed_kg: float, loads: int) -> Iterator[_Option]:
        timeline, kerb = self._timeline, self._problem.requests[index].kerb
        if kerb is not None and timeline.vehicle.kind is not VehicleKind.CARGO_DRONE:
            for kg in sorted({min(needed_kg, self._most_kg), min(needed_kg, timeline.load_kg)}):
                if not exceeds(needed_kg / loads, kg):
                    at_s = max(self._there_s(kerb, kg), timeline.free_s)
                    yield _Option(at_s, self._vehicle, Parcel(index, kg), kerb, None)

    def _by_air(self, index: int, needed_kg: float, loads: int) -> Iterator[_Option]:
        problem, request = self._problem, self._problem.requests[index]
        for number, drone in self._first_ready.items():
            frame, flight_s = problem.aircraft[number].airframe, problem.aircraft[number].flight_s
            most_kg = min(frame.payload_kg, self._most_kg)
            if request.site is None or exceeds(needed_kg / loads, most_kg):
                continue
            for node in (self._timeline.node, *request.launch_points):
                out_s, back_s = flight_s[node, request.site], flight_s[request.site, node]
                for kg in (min(needed_kg / n, most_kg) for n in range(1, loads + 1)):
                    if frame.round_trip_energy(out_s, back_s, request.drop_s, kg) <= frame.usable_s:
                        left_s = max(self._there_s(node, kg), self._ready_s[drone])
                        at_s = float(left_s + problem.rules.launch_s + frame.climb_s + out_s)
                        yield _Option(at_s, self._vehicle, Parcel(index, kg), node, drone)
                        break

    def _there_s(self, node: int, kg: float) -> float:
        timeline, move_s = self._timeline, partial(self._problem.move_s, self._vehicle)
        if not exceeds(kg, timeline.load_kg):
            leaves_s = timeline.clock_s if node == timeline.node else self._packed_s
            return leaves_s + move_s(timeline.node, node)
        detours = [move_s(timeline.node, gate) + move_s(gate, node) for gate in self._gates]
        return self._packed_s + self._problem.rules.loading_s + min(detours, default=math.inf)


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
        fleet = (_VehicleOptions(problem, draft, v) for v in range(len(problem.vehicles)))
        options = [o for each in fleet for o in each.options(index, needed_kg, loads)]
        options.sort(key=lambda option: (-option.parcel.kg, option.arrival_s))


def _fill_up(
    problem: Problem, draft: _Draft, option: _Option, waiting: list[int]
) -> tuple[_Draft, _Option] | None:
    """The option taken with whole parcels for nearby sites added, nearest first, if any fit."""
    first = problem.requests[option.parcel.request]
    if option.drone is None or first.site is None or option.parcel.kg < first.kg:
        return None
    aircraft, filled = problem.aircraft[problem.drones[option.drone].aircraft], None
    hops_s = aircraft.flight_s[first.site].tolist()
    close_s = float(CLOSE_BY * aircraft.flight_s[option.node, first.site])
    sites = ((index, problem.requests[index].site) for index in waiting)
    hops = [(hops_s[site], i) for i, site in sites if site is not None and hops_s[site] <= close_s]
    for _, index in sorted(hops):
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
    up_to_its_drone = flying.index(option.drone) + 1 if option.drone in flying else 0
    shift = shift.with_drones_in(up_to_its_drone if option.node == shift.timeline.node else None)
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
    move_s = partial(problem.move_s, vehicle)
    detours = [
        (move_s(timeline.node, node) + move_s(node, option.node), depot, node)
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
