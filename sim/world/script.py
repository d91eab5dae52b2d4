"""Makes the scenario happen: releases, expiries and events, each at its time."""

import heapq
import math
from collections.abc import Callable
from functools import partial
from itertools import count
from random import Random
from typing import Any, NamedTuple

import shapely

from geo.routing.disruptions import Disruption
from scenarios.model.draws import coming_to_pass
from scenarios.model.events import Event, Restock, Road
from scenarios.model.scenario import Scenario
from scenarios.model.schema import FleetLine, Request
from sim.results import events as log
from sim.world.clock import EXPIRY, Process, ms
from sim.world.demand import Need
from sim.world.hazards import area_of, hazards_of, lifted_by
from sim.world.sites import Site
from sim.world.situation import Hazard
from sim.world.unserved import Diagnosis
from sim.world.vehicles.fleet import Fleet
from sim.world.vehicles.vehicle import Surroundings

# At one moment, things end, then requests are released, then events begin in the order given.
_ENDING, _RELEASE, _BEGINNING = range(3)


class Scheduled(NamedTuple):
    """An event that happens in this run, with what it does to roads and sky."""

    event: Event
    hazards: list[Hazard]


class Script:
    def __init__(
        self, scenario: Scenario, around: Surroundings, needs: dict[str, Need], fleet: Fleet
    ) -> None:
        self._scenario, self._needs, self._fleet = scenario, needs, fleet
        self._clock, self._log, self._radio = around.clock, around.log, around.radio
        self._network, self._hazards, self._depots = around.network, around.hazards, around.depots
        self._likely = around.likely
        truth, depots = around.hazards.truth, around.depots.values()
        self._diagnosis = Diagnosis(scenario, truth, fleet, depots)
        self.scheduled: list[Scheduled] = []  # only hindsight may read it
        self._agenda: list[tuple[int, int, int, Callable[[], None]]] = []
        self._in_force: dict[str, tuple[Event, list[Hazard]]] = {}
        self._entries, self._events, self._draws = count(), count(1), count(1)
        for request in scenario.requests():
            self._enter(request.release, _RELEASE, partial(self._release, self._add_need(request)))
        self._sites = [Site(site, scenario, around, self._raise) for site in scenario.sites]
        for name, event in scenario.drawn_events().items():
            self._add(name, event)
        happening = coming_to_pass(scenario.events, scenario.chance)
        for event, happens in zip(scenario.events, happening, strict=True):
            self.add(event, happens=happens)

    @property
    def next_ms(self) -> float:
        return self._agenda[0][0] if self._agenda else math.inf

    def play(self) -> None:
        """Everything that is due now."""
        while self.next_ms <= self._clock.now_ms:
            heapq.heappop(self._agenda)[-1]()

    def _enter(self, at_s: float, rank: int, action: Callable[[], None]) -> None:
        if ms(at_s) < self._clock.end_ms:
            heapq.heappush(self._agenda, (ms(at_s), rank, next(self._entries), action))

    def add(self, event: Event, *, happens: bool = True) -> None:
        name = f"event{next(self._events)}"
        if happens:
            self._add(name, event)
        elif event.roads and event.roads.random is not None:
            self._next_chance()  # so that later events close the same streets either way

    def _add(self, name: str, event: Event) -> None:
        self.scheduled.append(scheduled := Scheduled(event, []))
        if event.request:
            need = self._add_need(event.request, not_before_s=event.at)
            self._enter(need.release_s, _RELEASE, partial(self._release, need))
        elif event.cancel is not None:
            self._enter(event.at, _BEGINNING, partial(self._cancel, event.cancel))
        elif event.stock:
            self._enter(event.at, _BEGINNING, partial(self._restock, event.stock, event.note))
        elif event.reopen:
            self._enter(event.at, _BEGINNING, partial(self._reopen, event.reopen, event.note))
        elif event.join:
            self._enter(event.at, _BEGINNING, partial(self._join, event.join, event.note))
        else:
            hazards = hazards_of(self._network, name, event, self._next_chance)
            scheduled.hazards.extend(hazards)
            self._enter(event.at, _BEGINNING, partial(self._begin, name, event, hazards))
            if event.until is not None:
                until_s = max(event.until, (ms(event.at) + 1) / 1000)
                self._enter(until_s, _ENDING, partial(self._end, name))

    def _add_need(self, request: Request, not_before_s: float = 0.0) -> Need:
        need = self._needs[request.id] = Need.of(request, self._scenario, not_before_s)
        return need

    def _raise(self, need: Need) -> None:
        self._needs[need.id] = need
        self._release(need)

    def _release(self, need: Need) -> None:
        need.released = True
        self._likely.note(need.asked)
        self._log.write(need.call())
        if need.cancelled:
            self._cancel(need.id)
        else:
            self._clock.process(self._expire(need))
            self._radio.report("request")

    def _expire(self, need: Need) -> Process:
        yield self._clock.at(min(ms(need.expires_s), self._clock.end_ms), EXPIRY)
        if need.is_open and need.site and need.due_s >= self._clock.end_s:
            self._close(need, log.Unserved(need.id, "not_needed"))
        elif need.is_open:
            self._close(need, self._diagnosis.why_unserved(need, self._clock.now_ms, self._radio))

    def _cancel(self, request: str) -> None:
        if not (need := self._needs.get(request)):
            return  # a random request that this seed does not draw
        need.cancelled = True
        if need.is_open:
            self._close(need, log.Unserved(need.id, "cancelled"))
            self._radio.report("cancellation")

    def _close(self, need: Need, why: log.Unserved) -> None:
        need.closed = True
        self._log.write(why)
        self._radio.alert_vehicles()

    def close_the_books(self) -> None:
        for site in self._sites:
            site.take_stock()
        for need in self._needs.values():
            if not need.released:
                self._log.write(need.call(log.NeverReleased))

    def _restock(self, change: Restock, note: str) -> None:
        depot = self._depots[change.depot]
        if change.set is None:
            depot.stock.add(change.add or {})
        else:
            depot.stock.replace_with(change.set)
        self._log.write(log.Restocked(note, depot.id, **depot.stock.written()))
        self._radio.report("stock")
        self._radio.alert_vehicles()

    def _next_chance(self) -> Random:
        return self._scenario.chance(f"roads {next(self._draws)}")

    def _join(self, line: FleetLine, note: str) -> None:
        self._log.write(log.Joined(note, line.depot, line.names))
        self._fleet.add([line])
        self._radio.report("vehicles")

    def lifted_by(self, reopening: Road) -> list[Hazard]:
        in_force = (hazard for _, hazards in self._in_force.values() for hazard in hazards)
        return lifted_by(self._network, reopening, in_force)

    def _reopen(self, reopening: Road, note: str) -> None:
        lifted = self.lifted_by(reopening)
        self._log.write(log.Reopened(note, len(lifted), **reopening.document()))
        for name, (event, hazards) in list(self._in_force.items()):
            ending = [hazard for hazard in hazards if hazard in lifted]
            if ending == hazards != []:
                self._end(name)
            elif ending:
                self._in_force[name] = event, [hazard for hazard in hazards if hazard not in lifted]
                for hazard in ending:
                    self._log.write(log.Ended(hazard.id))
                self._lift(event, ending)

    def _begin(self, name: str, event: Event, hazards: list[Hazard]) -> None:
        if event.breakdown not in (None, *self._fleet.carriers, *self._fleet.drones):
            return  # it has yet to join
        self._in_force[name] = event, hazards
        known = event.known or event.breakdown is not None or self._hazards.is_revealed
        self._log.write(self._began(event, hazards, event.note, name, known))
        self._hazards.begin(hazards, known=known)
        self._break_down(event.breakdown, +1)
        self._spread(event, known)
        for truck in self._fleet.trucks:
            self._hazards.look_around(truck.point, truck.name)

    def _began(
        self, event: Event, hazards: list[Hazard], *about: *tuple[str, str, bool]
    ) -> log.Began:
        """`about` is its note, its id, and whether it is known."""
        if event.breakdown is not None:
            return log.BrokeDown(*about, event.breakdown)
        if event.wind:
            return log.WindBlew(*about, event.wind.speed, event.wind.from_degrees)
        if event.flood:
            parts = enumerate(h for h in hazards if isinstance(h, Disruption))
            return log.Flooded(
                *about,
                stretches=[(*s, number) for number, part in parts for s in part.stretches],
                depths_m=[water.depth for water in event.flood],
                areas=[water.outline for water in event.flood],
            )
        if not (roads := event.roads):
            shape = self._network.frame.shape_to_degrees(area_of(hazards[0]))
            return log.ZoneDeclared(*about, shapely.to_wkt(shape, rounding_precision=8))
        stretches = [s for h in hazards if isinstance(h, Disruption) for s in h.stretches]
        chosen: dict[str, Any] = roads.document() | {"area": roads.outline}
        if roads.outline is None and roads.lat is not None:
            chosen["street"] = self._network.name_of(stretches[0].street)
        return (log.Slowed if event.slow else log.Closed)(*about, stretches, **chosen)

    def _end(self, name: str) -> None:
        if name in self._in_force:  # unless it was reopened
            event, hazards = self._in_force.pop(name)
            self._log.write(log.Ended(name, event.breakdown))
            self._lift(event, hazards)

    def _lift(self, event: Event, hazards: list[Hazard]) -> None:
        known = event.breakdown is not None or any(h in self._hazards.known for h in hazards)
        self._hazards.lift(hazards)
        self._break_down(event.breakdown, -1)
        self._spread(event, known)

    def _break_down(self, name: str | None, change: int) -> None:
        if drone := self._fleet.drones.get(name or ""):
            drone.faults += change
        if carrier := self._fleet.carriers.get(name or ""):
            carrier.faults += change
            for order in carrier.orders if change > 0 else ():
                carrier.withdraw(order)

    def _spread(self, event: Event, known: bool) -> None:
        self._radio.alert_vehicles()
        if known:
            self._radio.report(event.kind)
