"""Makes the scenario happen: releases, expiries and events, each at its time."""

import heapq
import math
from collections.abc import Callable
from functools import partial
from itertools import count
from random import Random
from typing import Any

import shapely

from geo.routing.disruptions import Disruption
from scenarios.model.draws import coming_to_pass
from scenarios.model.events import Event, Restock, Road
from scenarios.model.schema import FleetLine, Request
from sim.world.clock import EXPIRY, Process, ms
from sim.world.demand import Need
from sim.world.hazards import hazards_of, lifted_by
from sim.world.situation import Coming, Hazard, SkyEvent
from sim.world.unserved import Reasons
from sim.world.vehicles.fleet import commission
from sim.world.vehicles.truck import Truck
from sim.world.world import World

# At one moment, things end, then requests are released, then events begin in the order given.
_ENDING, _RELEASE, _BEGINNING = range(3)


class Script:
    def __init__(self, world: World) -> None:
        self._world, self._reasons = world, Reasons(world)
        self._agenda: list[tuple[int, int, int, Callable[[], None]]] = []
        self._in_force: dict[str, tuple[Event, list[Hazard]]] = {}
        self._entries, self._events, self._draws = count(), count(1), count(1)
        for request in world.scenario.requests():
            self._enter(request.release, _RELEASE, partial(self._release, self._add_need(request)))
        scenario = world.scenario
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
        while self.next_ms <= self._world.clock.now_ms:
            heapq.heappop(self._agenda)[-1]()

    def _enter(self, at_s: float, rank: int, action: Callable[[], None]) -> None:
        if ms(at_s) < self._world.end_ms:
            heapq.heappush(self._agenda, (ms(at_s), rank, next(self._entries), action))

    def add(self, event: Event, *, happens: bool = True) -> None:
        name = f"event{next(self._events)}"
        if happens:
            self._add(name, event)
        elif event.roads and event.roads.random is not None:
            self._next_chance()  # so that later events close the same streets either way

    def _add(self, name: str, event: Event) -> None:
        self._world.fate.append(coming := Coming(event, []))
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
            hazards = hazards_of(self._world.network, name, event, self._next_chance)
            coming.hazards.extend(hazards)
            self._enter(event.at, _BEGINNING, partial(self._begin, name, event, hazards))
            if event.until is not None:
                until_s = max(event.until, (ms(event.at) + 1) / 1000)
                self._enter(until_s, _ENDING, partial(self._end, name))

    def _add_need(self, request: Request, not_before_s: float = 0.0) -> Need:
        world = self._world
        need = world.needs[request.id] = Need.of(request, world.scenario, not_before_s)
        return need

    def _release(self, need: Need) -> None:
        need.released = True
        self._world.log("release", request=need.id, kg=need.request.kg, detail=need.describe())
        if need.cancelled:
            self._cancel(need.id)
        else:
            self._world.clock.process(self._expire(need))
            self._world.report("request")

    def _expire(self, need: Need) -> Process:
        yield self._world.clock.at(min(ms(need.expires_s), self._world.end_ms), EXPIRY)
        if need.is_open:
            self._close(need, self._reasons.why_unserved(need))

    def _cancel(self, request: str) -> None:
        if not (need := self._world.needs.get(request)):
            return  # a random request that this seed does not draw
        need.cancelled = True
        if need.is_open:
            self._close(need, {"reason": "cancelled"})
            self._world.report("cancellation")

    def _close(self, need: Need, detail: dict[str, Any]) -> None:
        need.closed = True
        self._world.log("unserved", request=need.id, detail=detail)
        self._world.wake_all()

    def account_for_the_unreleased(self) -> None:
        for need in self._world.needs.values():
            if not need.released:
                self._world.log(
                    "unreleased", request=need.id, kg=need.request.kg, detail=need.describe()
                )

    def _restock(self, change: Restock, note: str) -> None:
        depot = self._world.depots[change.depot]
        depot.stock_kg = depot.stock_kg + (change.add or 0.0) if change.set is None else change.set
        stock = None if depot.stock_kg == math.inf else depot.stock_kg
        self._world.log("stock", host=depot.id, kg=stock, detail={"note": note})
        self._world.report("stock")
        self._world.wake_all()

    def _next_chance(self) -> Random:
        return self._world.scenario.chance(f"roads {next(self._draws)}")

    def _join(self, line: FleetLine, note: str) -> None:
        self._world.log("join", host=line.depot, detail={"vehicles": line.names, "note": note})
        commission(self._world, [line])
        self._world.report("vehicles")

    def lifted_by(self, reopening: Road) -> list[Hazard]:
        in_force = (hazard for _, own in self._in_force.values() for hazard in own)
        return lifted_by(self._world.network, reopening, in_force)

    def _reopen(self, reopening: Road, note: str) -> None:
        lifted = self.lifted_by(reopening)
        self._world.log(
            "reopen", detail={"lifted": len(lifted), "note": note} | reopening.document()
        )
        for name, (event, own) in list(self._in_force.items()):
            ending = [hazard for hazard in own if hazard in lifted]
            if ending == own != []:
                self._end(name)
            elif ending:
                self._in_force[name] = event, [hazard for hazard in own if hazard not in lifted]
                for hazard in ending:
                    self._world.log("over", detail={"id": hazard.id})
                self._lift(event, ending)

    def _begin(self, name: str, event: Event, hazards: list[Hazard]) -> None:
        world = self._world
        if event.breakdown not in (None, *world.carriers, *world.drones):
            return  # it has yet to join
        self._in_force[name] = event, hazards
        known = event.known or event.breakdown is not None or world.is_revealed
        stretches = [s for h in hazards if isinstance(h, Disruption) for s in h.stretches]
        detail = {"id": name, "known": known, "note": event.note} | self._describe(event, hazards)
        world.log(event.kind, vehicle=event.breakdown, stretches=stretches, detail=detail)
        for hazard in hazards:
            world.truth.add(hazard)
            if known:
                world.known.add(hazard)
            elif isinstance(hazard, Disruption):
                world.unseen.add(hazard)
        self._break_down(event.breakdown, +1)
        self._spread(event, known)
        for truck in world.carriers.values():
            if isinstance(truck, Truck):
                world.look_around(truck.point, truck.name)

    def _describe(self, event: Event, hazards: list[Hazard]) -> dict[str, Any]:
        if event.wind:
            return {"speed_mps": event.wind.speed, "from": event.wind.from_degrees}
        if event.no_fly and isinstance(zone := hazards[0], SkyEvent):
            shape = self._world.network.frame.shape_to_degrees(zone.effect)
            return {"area": shapely.to_wkt(shape, rounding_precision=8)}
        if not (roads := event.roads):
            return {}
        if roads.outline is not None:
            return roads.document() | {"area": roads.outline}
        if roads.lat is not None and isinstance(block := hazards[0], Disruption):
            return roads.document() | {
                "street": self._world.network.name_of(block.stretches[0].street)
            }
        return roads.document()

    def _end(self, name: str) -> None:
        if name in self._in_force:  # unless it was reopened
            event, hazards = self._in_force.pop(name)
            self._world.log("over", vehicle=event.breakdown, detail={"id": name})
            self._lift(event, hazards)

    def _lift(self, event: Event, hazards: list[Hazard]) -> None:
        world = self._world
        known = event.breakdown is not None or any(hazard in world.known for hazard in hazards)
        for hazard in hazards:
            world.truth.remove(hazard)
            if hazard in world.known:
                world.known.remove(hazard)
            elif isinstance(hazard, Disruption):
                world.unseen.discard(hazard)
        self._break_down(event.breakdown, -1)
        self._spread(event, known)

    def _break_down(self, name: str | None, change: int) -> None:
        if drone := self._world.drones.get(name or ""):
            drone.faults += change
        if carrier := self._world.carriers.get(name or ""):
            carrier.faults += change
            for order in carrier.orders if change > 0 else ():
                carrier.withdraw(order)

    def _spread(self, event: Event, known: bool) -> None:
        self._world.version += 1
        self._world.wake_all()
        if known:
            self._world.report(event.kind)
