"""Planning with the true future in hand. It is a heuristic: a better plan may well exist."""

import math
from collections.abc import Collection, Iterator
from dataclasses import replace

import shapely

from geo.detours import detours
from geo.disruptions import CLOSED, Disruption
from geo.network import Position
from geo.router import Caution
from optim.method import Result
from optim.problem import Problem, Request
from optim.schedule import schedule
from scenarios.events import Event
from sim.briefing import Briefing
from sim.demand import Need
from sim.stances.plain import Solver, Stance
from sim.truck import Truck

CALLS_AHEAD_S = 3 * 3600  # later calls only dilute the search
CLOSURES_AHEAD_S = 1800


class Hindsight(Stance):
    @property
    def looks_ahead(self) -> bool:
        return bool(self._coming_calls())

    def _coming_calls(self) -> list[Need]:
        world = self.world
        until_s = min(world.clock.now_s + CALLS_AHEAD_S, world.end_ms / 1000)
        return [n for n in world.needs.values() if not n.released and n.release_s < until_s]

    def _coming_closures(self) -> Iterator[tuple[Event, Disruption]]:
        for event, hazards in self.world.fate:
            for hazard in hazards if event.at > self.world.clock.now_s else ():
                if isinstance(hazard, Disruption) and hazard.factor == CLOSED:
                    yield event, hazard

    def brief(self, heard_of: Collection[Need]) -> Briefing:
        world = self.world
        cancelled = {event.cancel for event, _ in world.fate if event.at * 1000 < world.end_ms}
        waiting = [need for need in world.needs.values() if need.is_open]
        needs = [need for need in (*waiting, *self._coming_calls()) if need.id not in cancelled]
        return Briefing(world, needs, self._caution(), world.truth)

    def _caution(self) -> Caution:
        """Avoids the streets that will close before any truck could get there."""
        world, caution = self.world, dict[int, float]()
        trucks = [own.place for own in world.carriers.values() if isinstance(own, Truck)]
        for event, closure in self._coming_closures():
            left_s, streets = event.at - world.clock.now_s, [s.street for s in closure.stretches]
            if left_s > CLOSURES_AHEAD_S or not streets or (event.close and event.close.random):
                continue
            middles = [Position(street, 0.5) for street in streets[:: len(streets) // 8 + 1]]
            drive_s = world.truth.router.matrix([*trucks, *middles])[: len(trucks), len(trucks) :]
            if drive_s.min(initial=math.inf) > left_s:
                caution |= detours(world.truth.router, streets)
        return {street: float(round(seconds)) for street, seconds in caution.items()}

    def plan(self, briefing: Briefing, problem: Problem, solve: Solver) -> Result:
        floods = [(event, own.area) for event, own in self._coming_closures() if own.area]
        requests = (
            _before_the_floods(request, need, floods) if isinstance(need, Need) else request
            for request, need in zip(problem.requests, briefing.subjects, strict=True)
        )
        problem = replace(problem, requests=tuple(requests))
        result = solve(problem)
        idled = self._idled_by_breakdowns(problem, result)
        return result if idled is problem else solve(idled)

    def _idled_by_breakdowns(self, problem: Problem, result: Result) -> Problem:
        """A vehicle that would break down before its first delivery starts that much later."""
        deliveries = schedule(problem, result.plan).deliveries if result.plan else {}
        vehicles, end_s = list(problem.vehicles), self.world.end_ms / 1000
        for index, own in deliveries.items():
            first_s = min((at_s for _, at_s in own), default=-math.inf)
            for event, _ in self.world.fate:
                soon = self.world.clock.now_s < event.at < first_s
                awaited = any(d.inbound and d.vehicle == index for d in problem.drones)
                if event.breakdown == vehicles[index].id and soon and not awaited:
                    lost_s = min(event.until or end_s, end_s) - event.at
                    start_s = vehicles[index].start_s + lost_s
                    vehicles[index] = replace(vehicles[index], start_s=start_s)
        same = vehicles == list(problem.vehicles)
        return problem if same else replace(problem, vehicles=tuple(vehicles))


def _before_the_floods(
    request: Request, need: Need, floods: list[tuple[Event, shapely.Geometry]]
) -> Request:
    """A site that will be cut off through its due time is due before that, or must be flown to."""
    for event, area in floods:
        through_due = event.at < request.due_s <= (event.until or math.inf)
        if through_due and shapely.intersects_xy(area, *need.point):
            if event.at > request.release_s:
                request = replace(request, due_s=event.at - 1)
            else:
                request = replace(request, kerb=None)
    return request
