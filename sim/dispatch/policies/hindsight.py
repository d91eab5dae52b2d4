"""Planning with the true future in hand. It is a heuristic: a better plan may well exist."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import shapely

from geo.network.streets import Position
from geo.routing.detours import detours
from geo.routing.disruptions import Disruption
from geo.routing.router import Caution
from optim.evaluate.schedule import schedule
from optim.evaluate.timeline import Delivery
from optim.model.method import Result
from optim.model.plan import Plan
from optim.model.problem import Problem, Request, Vehicle
from scenarios.model.events import Event
from sim.dispatch.knowledge import Knowledge
from sim.dispatch.policies.reactive import Reactive, Solver
from sim.dispatch.snapshot import Snapshot
from sim.world.demand import Need
from sim.world.script import Scheduled
from sim.world.situation import Situation

CALLS_AHEAD_S = 3 * 3600  # later calls only dilute the search
CLOSURES_AHEAD_S = 1800
ESCAPE_S = 300  # to drive out of an area before it closes
AMENDMENTS = 2
CAN_WAIT_SHARE = 0.01  # of its weight

Visits = Mapping[int, Sequence[Delivery]]  # by vehicle


class Flood(NamedTuple):
    from_s: float
    until_s: float


class Hindsight(Reactive):
    effort = 2.0  # since the coming calls make its problems about twice as large

    def __init__(self, knowledge: Knowledge, truth: Situation, future: Sequence[Scheduled]) -> None:
        super().__init__(knowledge)
        self._truth, self._future = truth, future

    @property
    def looks_ahead(self) -> bool:
        return bool(self._coming_calls())

    def _coming_calls(self) -> list[Need]:
        knowledge = self.knowledge
        until_s = min(knowledge.clock.now_s + CALLS_AHEAD_S, knowledge.clock.end_s)
        return [n for n in knowledge.needs.values() if not n.released and n.release_s < until_s]

    def _coming_closures(self) -> Iterator[tuple[Event, Disruption]]:
        classes = {truck.driving.vehicle for truck in self.knowledge.fleet.trucks}
        for event, hazards in self._future:
            for hazard in hazards if event.at > self.knowledge.clock.now_s else ():
                if isinstance(hazard, Disruption) and any(map(hazard.stops, classes)):
                    yield event, hazard

    def calls(self, heard_of: Sequence[Need]) -> Sequence[Need]:
        end_ms = self.knowledge.clock.end_ms
        cancelled = {event.cancel for event, _ in self._future if event.at * 1000 < end_ms}
        return [
            n for n in (*self.knowledge.waiting, *self._coming_calls()) if n.id not in cancelled
        ]

    def snapshot(self, needs: Collection[Need]) -> Snapshot:
        return Snapshot(self.knowledge, needs, self._caution(), self._truth)

    def _caution(self) -> Caution:
        """Avoids the streets that will close before any truck could get there."""
        knowledge, caution = self.knowledge, dict[int, float]()
        trucks = [truck.place for truck in knowledge.fleet.trucks]
        router = self._truth.router(knowledge.scenario.drivings()[0])
        for event, closure in self._coming_closures():
            left_s, streets = (
                event.at - knowledge.clock.now_s,
                [s.street for s in closure.stretches],
            )
            if left_s > CLOSURES_AHEAD_S or not streets or (event.close and event.close.random):
                continue
            middles = [Position(street, 0.5) for street in streets[:: len(streets) // 8 + 1]]
            drive_s = router.matrix([*trucks, *middles])[: len(trucks), len(trucks) :]
            if drive_s.min(initial=math.inf) > left_s:
                caution |= detours(router, streets)
        return {street: float(round(seconds)) for street, seconds in caution.items()}

    def plan(self, snapshot: Snapshot, problem: Problem, solve: Solver) -> Result:
        """Plans, looks at what the future would do to that plan, and plans round it."""
        floods = self._floods_at_kerbs(snapshot)
        requests = tuple(map(_due_before, self._with_help_coming(problem), floods))
        problem = replace(problem, requests=requests)
        result = solve(problem)
        for _ in range(AMENDMENTS):
            if result.plan is None:
                break
            visits = schedule(problem, result.plan).deliveries
            requests = _kept_out(problem, result.plan, visits, floods)
            vehicles = tuple(self._after_breakdowns(problem, visits))
            if (requests, vehicles) == (problem.requests, problem.vehicles):
                break
            result = solve(problem := replace(problem, requests=requests, vehicles=vehicles))
        return result

    def _with_help_coming(self, problem: Problem) -> Iterator[Request]:
        """A problem cannot hold a road that will reopen or a vehicle that will join.

        So a coming call that outlasts one counts little, or goods would be kept for it in vain.
        """
        now_s, events = self.knowledge.clock.now_s, (event for event, _ in self._future)
        help_s = [event.at for event in events if (event.reopen or event.join) and event.at > now_s]
        for call in problem.requests:
            can_wait = call.release_s > now_s and call.expires_s > min(help_s, default=math.inf)
            yield replace(call, weight=call.weight * CAN_WAIT_SHARE) if can_wait else call

    def _floods_at_kerbs(self, snapshot: Snapshot) -> list[list[Flood]]:
        """For each request, the coming closed areas over the place where a truck would unload."""
        areas = [
            (event, closure.area) for event, closure in self._coming_closures() if closure.area
        ]
        places = (
            None if r.kerb is None else snapshot.places[r.kerb] for r in snapshot.problem.requests
        )
        return [
            [
                Flood(event.at - ESCAPE_S, event.until or math.inf)
                for event, area in areas
                if place
                and shapely.dwithin(
                    area, shapely.Point(self.knowledge.scenario.network.locate(place)), 1
                )
            ]
            for place in places
        ]

    def _after_breakdowns(self, problem: Problem, visits: Visits) -> Iterator[Vehicle]:
        """A vehicle that would break down before its first delivery starts when it is mended."""
        now_s, end_s = self.knowledge.clock.now_s, self.knowledge.clock.end_s
        awaited = {drone.vehicle for drone in problem.drones if drone.inbound}
        for index, vehicle in enumerate(problem.vehicles):
            first_s = min((at_s for _, at_s in visits.get(index, ())), default=-math.inf)
            mended_s = [
                min(event.until or end_s, end_s) - (event.at - now_s)  # it drives on till then
                for event, _ in self._future
                if event.breakdown == vehicle.id and now_s < event.at < first_s
            ]
            ready_s = max([vehicle.start_s, *mended_s * (index not in awaited)])
            yield replace(vehicle, start_s=ready_s)


def _due_before(request: Request, floods: list[Flood]) -> Request:
    """A site that will be cut off when it is due is due before that."""
    for from_s, until_s in floods:
        last_s = from_s - request.service_s
        if request.release_s < last_s < request.due_s <= until_s:
            request = replace(request, due_s=last_s)
    return request


def _kept_out(
    problem: Problem, plan: Plan, visits: Visits, floods: list[list[Flood]]
) -> tuple[Request, ...]:
    """Where a truck would be caught, the request is planned after the flood, or else before."""
    requests = list(problem.requests)
    driven = {stop.delivery for route in plan.routes for stop in route.stops}
    for parcel, at_s in (visit for route in visits.values() for visit in route):
        request = requests[parcel.request]
        for from_s, until_s in floods[parcel.request] if parcel in driven else ():
            last_s = from_s - request.service_s
            if last_s < at_s < until_s < request.expires_s:
                request = replace(request, release_s=until_s)
            elif last_s < at_s < until_s:
                request = replace(request, expires_s=last_s)
        requests[parcel.request] = request
    return tuple(requests)
