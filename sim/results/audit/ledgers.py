"""Checks that energy, cargo, slots and deadlines all add up."""

import math
from collections import defaultdict
from collections.abc import Iterator

from sim.results import events as log
from sim.results.audit.violation import Violation
from sim.results.history import History

SLACK = 1e-5


def _above(value: float, limit: float) -> bool:
    return value > limit + SLACK * max(1.0, abs(limit))


def pack_faults(history: History) -> Iterator[Violation]:
    charge: dict[str, float] = defaultdict(lambda: 1.0)
    for event in history.events:
        if not isinstance(event, log.Flew | log.Charged):
            continue
        if event.charge_to < -SLACK:
            yield Violation.at(event, "empty_pack", f"{event.pack} falls below empty")
        gains = isinstance(event, log.Flew) and event.charge_to > event.charge_from
        if gains or abs(event.charge_from - charge[event.pack]) > SLACK:
            yield Violation.at(event, "empty_pack", f"{event.pack} changes charge off a charger")
        charge[event.pack] = event.charge_to


def cargo_faults(history: History) -> Iterator[Violation]:
    held: dict[str, float] = defaultdict(float)  # by vehicles
    stock: dict[str, float] = {}
    received: dict[str, float] = defaultdict(float)
    asked = {call.request: call.kg for call in history.of(log.Released)}
    for event, following in zip(history.events, [*history.events[1:], None], strict=True):
        giver, taker, moved_kg = "", "", 0.0
        match event:
            case log.DepotOpened(host=depot, kg=kg) | log.Restocked(host=depot, kg=kg):
                stock[depot] = math.inf if kg is None else kg
            case log.Loaded(taker, depot, moved_kg):
                if _above(moved_kg, stock[depot]):
                    yield Violation.at(event, "mass", f"loads more than {depot} holds")
                stock[depot] -= moved_kg
            case log.Delivered(giver, request, moved_kg):
                received[request] += moved_kg
            case log.Launched(taker, giver, moved_kg) | log.Recovered(giver, taker, moved_kg):
                pass
            case log.VehicleAdded(taker, kg=moved_kg):
                pass
            case log.Abandoned(giver, moved_kg):
                pass
            case log.Served(_, request):
                wanted_kg = asked.get(request, 0)
                if abs(wanted_kg - received[request]) > SLACK * max(1, wanted_kg):
                    yield Violation.at(event, "mass", f"{request} did not get what it asked for")
            case log.Holding(name, kg) if _above(held[name], kg) or _above(kg, held[name]):
                yield Violation.at(event, "mass", f"ends with {kg:g} kg, not {held[name]:g} kg")
        if giver:
            if _above(moved_kg, held[giver]) or moved_kg < 0:
                yield Violation.at(event, "mass", f"{giver} hands over more than it holds")
            held[giver] -= moved_kg
        if taker:
            held[taker] += moved_kg
        is_shedding = isinstance(following, log.Abandoned)
        if taker and not is_shedding and _above(held[taker], history.vehicles[taker].capacity_kg):
            yield Violation.at(event, "overload", f"{taker} holds {held[taker]:g} kg")


def slot_faults(history: History) -> Iterator[Violation]:
    aboard: dict[str, set[str]] = defaultdict(set)
    for event in history.events:
        match event:
            case log.Launched(drone, host):
                if drone not in aboard[host]:
                    fault = f"is launched by {host}, which does not carry it"
                    yield Violation.at(event, "slots", fault)
                aboard[host].discard(drone)
            case log.Recovered(drone) | log.VehicleAdded(drone, "drone" | "cargo_drone"):
                aboard[host := event.host or drone].add(drone)
                slots = history.vehicles[host].slots
                if len(aboard[host]) > (1 if slots is None else slots):
                    fault = f"{host} carries more drones than it has slots"
                    yield Violation.at(event, "slots", fault)


def timing_faults(history: History) -> Iterator[Violation]:
    calls = {call.request: call for call in history.of(log.Released)}
    for event in history.events:
        if isinstance(event, log.Delivered | log.Served):
            call = calls.get(event.request)
            if call is None or event.time_s < call.release_s - 0.001:
                yield Violation.at(event, "too_early", f"serves {event.request} before its release")
            elif event.time_s > call.expires_s + 0.001:
                yield Violation.at(event, "too_late", f"serves {event.request} after it expired")
