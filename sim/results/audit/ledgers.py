"""Checks that energy, slots and deadlines all add up."""

from collections import defaultdict
from collections.abc import Iterator

from sim.results import events as log
from sim.results.audit.violation import Violation
from sim.results.history import History

SLACK = 1e-5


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
        if isinstance(event, log.Served) or (isinstance(event, log.Delivered) and not event.host):
            call = calls.get(event.request)
            if call is None or event.time_s < call.release_s - 0.001:
                yield Violation.at(event, "too_early", f"serves {event.request} before its release")
            elif event.time_s > call.expires_s + 0.001:
                yield Violation.at(event, "too_late", f"serves {event.request} after it expired")
