"""The method `greedy`: what a sensible dispatcher does by hand.

The vehicle that is free first takes the request that is worth most for the time it costs, with a
drone where the truck cannot go or the drone is there sooner. Drones fly out and back, and fill up
with parcels for sites close by. A vehicle reloads when it is short, and a heavy request is shared
among those that come first. The items of one call are planned one after the other.
"""

import heapq
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from optim.evaluate.objectives import SLIVER
from optim.evaluate.shift import Shift, meet_flights_under_way
from optim.evaluate.timeline import TOLERANCE, Timeline, exceeds
from optim.heuristics.greedy_bounds import LowerBounds
from optim.heuristics.greedy_loading import Stock, Supply
from optim.model.actions import Deliver, Launch, assemble
from optim.model.method import Budget, Result
from optim.model.plan import Parcel, Plan
from optim.model.problem import Problem, Request, VehicleKind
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
    stock_kg: Stock
    sorties: int


def solve(problem: Problem, budget: Budget, seed: int, warm_start: Plan | None) -> Result:
    draft = _Draft(
        tuple(meet_flights_under_way(problem, vehicle) for vehicle in range(len(problem.vehicles))),
        tuple(map(problem.stock_kg, range(len(problem.depots)))),
        len(problem.drones),
    )
    waiting = list(range(len(problem.requests)))
    draft = _share_out(problem, draft, waiting, any_size=False)
    if problem.rules.partial:  # loads that are too small to complete anything come last
        draft = _share_out(problem, draft, waiting, any_size=True)
    actions = {v: shift.with_drones_in().actions for v, shift in enumerate(draft.shifts)}
    return Result(assemble(problem, actions))


def _share_out(problem: Problem, draft: _Draft, waiting: list[int], *, any_size: bool) -> _Draft:
    """Takes what it plans off `waiting`."""
    bounds, working = LowerBounds(problem, any_size), list(range(len(problem.vehicles)))
    while waiting and working:
        ready_s = {vehicle: _ready_s(draft.shifts[vehicle].timeline) for vehicle in working}
        first_s = min(ready_s.values())
        free = [vehicle for vehicle in working if ready_s[vehicle] == first_s]
        for option in _ranked_options(problem, draft, free, waiting, bounds):
            if completed := _complete(problem, draft, option.parcel.request, option):
                draft, option = _fill_up(problem, draft, option, waiting) or (completed, option)
                for parcel in option.parcels:
                    waiting.remove(parcel.request)
                for item in reversed(bounds.call_of[option.parcel.request]):  # the lightest first
                    if item in waiting and (completed := _complete(problem, draft, item)):
                        draft = completed
                        waiting.remove(item)
                break
        else:
            working = [vehicle for vehicle in working if vehicle not in free]
    return draft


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

    def worth(option: _Option, vehicle: _VehicleOptions) -> float:
        request = problem.requests[option.parcel.request]
        busy_s = option.arrival_s - now_s
        busy_s += request.service_s if option.drone is None else request.drop_s
        loads = math.ceil(request.kg / option.parcel.kg - TOLERANCE) if option.parcel.kg else 1
        weight = float(urgent_weight[option.parcel.request])
        weight *= vehicle.share_of_call(option, bounds.call_of[option.parcel.request])
        return weight / (loads**2 * max(busy_s, 1.0))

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
        loads = None if bounds.any_size else request.max_loads
        for way, option in enumerate(fleet[rank].options(index, request.kg, loads)):
            heapq.heappush(found, (-worth(option, fleet[rank]), rank, index, way, option))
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
        self._supply = Supply(problem, shift, draft.stock_kg)
        self._most_kg: dict[tuple[int, int | None], float] = {}  # by good and source

    def least_cost_s(self, bounds: LowerBounds, now_s: float) -> Array:
        ready_s = {aircraft: self._ready_s[drone] for aircraft, drone in self._first_ready.items()}
        return bounds.cost_s(self._timeline, self._supply, ready_s, now_s)

    def options(self, index: int, needed_kg: float, loads: int | None) -> list[_Option]:
        """For these kilograms of a request. Each brings its share of `loads`, if given."""
        request = self._problem.requests[index]
        if not self._problem.may_serve(self._vehicle, request):
            return []
        if (kind := (request.good, request.source)) not in self._most_kg:
            self._most_kg[kind] = self._supply.most_kg(request)
        task = index, needed_kg, loads, self._most_kg[kind]
        last_s = min(request.expires_s, self._timeline.vehicle.until_s, 1e18)
        found = (*self._by_road(*task), *self._by_air(*task))
        return [o for o in found if o.arrival_s <= last_s and (o.kg > TOLERANCE or loads)]

    def share_of_call(self, option: _Option, items: range) -> float:
        """What the hand-over could bring if its own item were whole: by mass, times by item."""
        problem, first = self._problem, self._problem.requests[option.parcel.request]
        if len(items) == 1:
            return 1.0
        room_kg = self._timeline.vehicle.capacity_kg
        if option.drone is not None:
            room_kg = problem.aircraft[problem.drones[option.drone].aircraft].airframe.payload_kg
        reloads = exceeds(option.kg, self._supply.at_hand_kg(first))
        has_kg = self._supply.most_kg if reloads else self._supply.at_hand_kg
        others = [problem.requests[index] for index in items if index != option.parcel.request]
        more_kg, shares = 0.0, 1.0
        for item in reversed(others):
            kg = max(0.0, min(item.kg, has_kg(item), room_kg - option.kg - more_kg))
            more_kg, shares = more_kg + kg, shares + kg / item.kg
        by_mass = (first.kg + more_kg) / (first.kg + sum(item.kg for item in others))
        return by_mass * shares / len(items)

    def _by_road(
        self, index: int, needed_kg: float, loads: int | None, most_kg: float
    ) -> Iterator[_Option]:
        timeline, request = self._timeline, self._problem.requests[index]
        if request.kerb is not None and timeline.vehicle.kind is not VehicleKind.CARGO_DRONE:
            free_s = timeline.clock_s if request.joins(timeline.unloaded) else timeline.free_s
            at_hand_kg = self._supply.at_hand_kg(request)
            for kg in sorted({min(needed_kg, most_kg), min(needed_kg, at_hand_kg)}):
                if not (loads and exceeds(needed_kg / loads, kg)):
                    at_s = max(self._there_s(request, request.kerb, kg), free_s)
                    yield _Option(at_s, self._vehicle, Parcel(index, kg), request.kerb, None)

    def _by_air(
        self, index: int, needed_kg: float, loads: int | None, most_kg: float
    ) -> Iterator[_Option]:
        problem, request = self._problem, self._problem.requests[index]
        good = problem.goods[request.good]
        for number, drone in self._first_ready.items():
            aircraft = problem.aircraft[number]
            frame, draw_s = aircraft.airframe, aircraft.draw_s
            full_kg = min(good.fitting(frame.payload_kg), most_kg)
            if request.site is None or (loads and exceeds(needed_kg / loads, full_kg)):
                continue
            shared_kg = needed_kg if loads else min(needed_kg, full_kg)
            for node in (self._timeline.node, *request.launch_points):
                out_s = aircraft.flight_s[node, request.site]
                legs_s = draw_s[node, request.site], draw_s[request.site, node]
                for parts in range(1, (loads or request.max_loads) + 1):
                    kg = min(good.portion(shared_kg / parts), full_kg)
                    if frame.round_trip_energy(*legs_s, request.drop_s, kg) <= frame.usable_s:
                        left_s = max(self._there_s(request, node, kg), self._ready_s[drone])
                        at_s = float(left_s + problem.rules.launch_s + frame.climb_s + out_s)
                        yield _Option(at_s, self._vehicle, Parcel(index, kg), node, drone)
                        break

    def _there_s(self, request: Request, node: int, kg: float) -> float:
        timeline, move_s = self._timeline, partial(self._problem.move_s, self._vehicle)
        if not exceeds(kg, self._supply.at_hand_kg(request)):
            leaves_s = timeline.clock_s if node == timeline.node else self._packed_s
            return leaves_s + move_s(timeline.node, node)
        gates = (self._supply.gates[depot] for depot in self._supply.depots(request))
        detours = [move_s(timeline.node, gate) + move_s(gate, node) for gate in gates]
        return self._packed_s + self._problem.rules.loading_s + min(detours, default=math.inf)


def _complete(
    problem: Problem, draft: _Draft, index: int, first: _Option | None = None
) -> _Draft | None:
    """Takes the option, then finds the rest of its request."""
    request = problem.requests[index]
    needed_kg, loads = request.kg, request.max_loads
    while loads:
        options = [first] if first else _next_loads(problem, draft, index, needed_kg, loads)
        for option in options:
            if extended := _take(problem, draft, option):
                break
        else:
            break
        draft, needed_kg, loads, first = extended, needed_kg - option.parcel.kg, loads - 1, None
        if needed_kg <= TOLERANCE:
            return draft
    return draft if problem.rules.partial and loads < request.max_loads else None


def _next_loads(
    problem: Problem, draft: _Draft, index: int, needed_kg: float, loads: int
) -> Iterator[_Option]:
    """The largest first, or the soonest if each load counts and no vehicle could take it all."""
    request, largest_kg = problem.requests[index], max(v.capacity_kg for v in problem.vehicles)
    is_shared = problem.rules.partial and exceeds(request.kg, largest_kg)

    def rank(option: _Option) -> tuple[float, float]:
        return (option.arrival_s, -option.kg) if is_shared else (-option.kg, option.arrival_s)

    fleet = [_VehicleOptions(problem, draft, v) for v in range(len(problem.vehicles))]
    for shared_among in (loads, max(loads, round(1 / SLIVER)))[: 1 + problem.rules.partial]:
        options = (o for each in fleet for o in each.options(index, needed_kg, shared_among))
        yield from sorted(options, key=rank)


def _fill_up(
    problem: Problem, draft: _Draft, option: _Option, waiting: list[int]
) -> tuple[_Draft, _Option] | None:
    """The option taken with whole parcels for nearby sites added, nearest first, if any fit."""
    first = problem.requests[option.parcel.request]
    if option.drone is None or first.site is None or option.parcel.kg < first.kg:
        return None
    aircraft, filled = problem.aircraft[problem.drones[option.drone].aircraft], None
    supply = Supply(problem, draft.shifts[option.vehicle], draft.stock_kg)
    hops_s = aircraft.flight_s[first.site].tolist()
    close_s = float(CLOSE_BY * aircraft.flight_s[option.node, first.site])
    sites = ((index, problem.requests[index].site) for index in waiting)
    hops = [(hops_s[site], i) for i, site in sites if site is not None and hops_s[site] <= close_s]
    for _, index in sorted(hops):
        fuller = option._replace(extras=(*option.extras, Parcel(index, problem.requests[index].kg)))
        if index == option.parcel.request or exceeds(fuller.kg, aircraft.airframe.payload_kg):
            continue
        if supply.needs_another_loading(option.parcels, fuller.parcels):
            continue
        if taken := _take(problem, draft, fuller):
            option, filled = fuller, (taken, fuller)
    return filled


def _take(problem: Problem, draft: _Draft, option: _Option) -> _Draft | None:
    supply = Supply(problem, draft.shifts[option.vehicle], draft.stock_kg)
    if not (provided := supply.providing(option.parcels, option.node)):
        return None
    shift, stock_kg = provided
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
    if (packed := shift.with_drones_in().timeline).violations or packed.overruns:
        before = draft.shifts[option.vehicle]
        if not before.out:
            return None
        # Perhaps a drone that is out cannot hover so long: bring it in first.
        return _take(problem, _with_shift(draft, option.vehicle, before.with_drones_in()), option)
    extended = _with_shift(draft, option.vehicle, shift)
    return replace(extended, stock_kg=stock_kg, sorties=draft.sorties + 1)


def _with_shift(draft: _Draft, vehicle: int, shift: Shift) -> _Draft:
    return replace(draft, shifts=(*draft.shifts[:vehicle], shift, *draft.shifts[vehicle + 1 :]))
