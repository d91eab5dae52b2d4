"""The log's events and a player's choices, each in a sentence."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from reliefsim._text.amounts import Amounts
from reliefsim._text.depths import how_deep
from reliefsim._text.wording import title
from scenarios.model.choices import Choice
from scenarios.model.policy import AIMS
from sim.record import Record
from sim.results import events as log
from sim.results.history import Period
from sim.results.reasons import REASONS

HINDSIGHT = "Hindsight"  # finds what no vehicle has seen


class Line(NamedTuple):
    """Of the running account of a run."""

    at_s: float
    tone: str
    text: str
    hidden: bool = False  # it is true, but the dispatcher did not hear it
    request: str | None = None


class Happening(NamedTuple):
    """A row of the table of the scenario's events."""

    at_s: float
    until_s: float | None
    what: str
    note: str
    knowledge: str
    found_s: float | None


def account(record: Record, now_s: float) -> list[Line]:
    lines = choices(record)
    for event in record.events:
        period = record.history.periods.get(getattr(event, "id", ""))
        if told := _told(event, period, record):
            heard = period is None or period.began.known or isinstance(event, log.Discovered)
            heard = heard or bool(isinstance(event, log.Ended) and period and period.found)
            lines.append(Line(event.time_s, *told, not heard, getattr(event, "request", None)))
    lines += [*_part_deliveries(record), *_shortages(record, now_s)]
    return sorted(lines, key=lambda line: line.at_s)


def _part_deliveries(record: Record) -> Iterator[Line]:
    amounts = Amounts(record.scenario.goods)
    for load, owed in record.history.hand_overs:
        if owed:
            to = title(load.request, record.history.outcomes[load.request].name)
            text = f"{load.vehicle} brings {amounts(load.cargo)} to {to}"
            yield Line(
                load.time_s, "part", f"{text}; still owed: {amounts(owed)}", False, load.request
            )


def _shortages(record: Record, now_s: float) -> Iterator[Line]:
    for name, site in record.history.sites.items():
        gone = set[str]()
        for spell in site.spells:
            until_s, goods = min(spell.until_s, now_s), defaultdict(list)
            ends_s = {good: at_s for good, at_s in spell.runs_out_s.items() if at_s <= until_s}
            for good, at_s in ends_s.items():
                if good not in gone or at_s > spell.from_s:
                    goods[round(at_s, 3)].append(good)
            gone = set(ends_s)
            for at_s, names in goods.items():
                text = f"{title(name, site.opened.name)} is out of {' and '.join(names)}"
                yield Line(at_s, "lost", text)


def _told(event: log.LogEvent, period: Period | None, record: Record) -> tuple[str, str] | None:
    """Its tone and its sentence, if it is worth a line."""

    def named(request: str) -> str:
        return title(request, record.history.outcomes[request].name)

    amounts = Amounts(record.scenario.goods)
    match event:
        case log.Scripted(note):
            return "hazard", _what(event, amounts) + f" ({note})" * bool(note)
        case log.Released(request):
            return "call", f"Call: {named(request)}, {amounts(event.cargo)}"
        case log.Delivered(vehicle, host=str(depot)):
            name = record.scenario.depot_names[depot]
            return "served", f"{vehicle} refills the depot {name} with {amounts(event.cargo)}"
        case log.Served(vehicle, request):
            return "served", f"{vehicle} serves {named(request)}"
        case log.Unserved(request, reason):
            tone = "over" if reason == "not_needed" else "lost"
            return tone, f"{named(request)}: {REASONS[reason]}"
        case log.Discovered(name, finder, closed) if period and name != period.began.id:
            street = record.scenario.network.name_of(int(period.stretches[0][0])) or "a street"
            return "find", f"{finder or HINDSIGHT} finds {street} {'blocked' if closed else 'slow'}"
        case log.Discovered(_, finder) if period:
            return "hazard", f"{finder or HINDSIGHT} reports: {_what(period.began, amounts)}"
        case log.Ended(name, repaired) if period and name == period.began.id:
            ended = f"Over: {_what(period.began, amounts)}".replace("Over: Closed", "Open again")
            return "over", f"{repaired} is repaired" if repaired else ended
        case log.Scouted(drone):
            return "find", f"{drone} has flown over a doubtful road"
        case log.Blocked(truck):
            return "hazard", f"{truck} is cut off"
        case log.Overran(vehicle):
            return "hazard", f"{vehicle} is still out at the end of its shift"
        case log.Diverted(drone, host):
            return "hazard", f"{drone} diverts to {host}"
        case log.SetDown(drone, cause):
            return "hazard", f"{drone} sets down ({cause})"
        case log.Replanned(fallback=True):
            return "choice", "The method gave no valid plan, so greedy planned instead"
    return None


def _what(event: log.Scripted, amounts: Amounts) -> str:
    match event:
        case log.RoadsHit():
            streets = len({stretch[0] for stretch in event.stretches})
            where = event.road or f"{streets:,} street{'s' * (streets != 1)}"
            where = f"part of {event.street}" if event.street else where
            where += " in an area" if event.area else " at random" * bool(event.random)
            state = f"Slowed to {event.to}" if isinstance(event, log.Slowed) else "Closed"
            return f"{state}: {where}"
        case log.Flooded():
            streets = len({stretch[0] for stretch in event.stretches})
            return f"Flooded: {streets:,} street{'s' * (streets != 1)}, {how_deep(event.depths_m)}"
        case log.Reopened(lifted=0):
            return "A reopening finds nothing closed"
        case log.Reopened():
            return f"Reopened: {event.road or 'a place on the map'}"
        case log.Joined(_, depot, vehicles):
            return f"Joining at {depot}: {', '.join(vehicles) or 'nobody'}"
        case log.WindBlew():
            return f"Wind of {event.speed_mps:.1f} m/s from {event.from_:g}°"
        case log.ZoneDeclared():
            return "No-fly zone"
        case log.BrokeDown():
            return f"{event.vehicle} breaks down"
        case log.Restocked(_, depot) if event.goods:
            return f"Stock at {depot} becomes {amounts(event.cargo)}"
        case log.Restocked(_, depot, kg):
            return f"Stock at {depot} becomes " + ("unlimited" if kg is None else f"{kg:,g} kg")
    return event.kind.replace("_", " ").capitalize()


def happenings(record: Record) -> Iterator[Happening]:
    history, amounts = record.history, Amounts(record.scenario.goods)
    for event in history.of(log.Scripted):
        period = history.periods.get(getattr(event, "id", ""))
        knowledge, found_s = "Known at once", None
        if period and not period.began.known:
            knowledge = "Hidden; never found"
            if period.parts != [period]:
                knowledge = f"Hidden; {sum(bool(street.found) for street in period.parts)} found"
            elif found := period.found:
                knowledge, found_s = f"Hidden; found by {found.vehicle or HINDSIGHT}", found.time_s
        until_s = period.until_s if period and period.until_s < math.inf else None
        yield Happening(
            event.time_s, until_s, _what(event, amounts), event.note, knowledge, found_s
        )


def choices(record: Record) -> list[Line]:
    sentences = ((choice.at, _chosen(choice)) for choice in record.script.choices)
    return [Line(at_s, "choice", text) for at_s, text in sentences if text]


def _chosen(choice: Choice) -> str:
    parts = [f"{request} is pinned to {vehicle}" for request, vehicle in choice.pin.items()]
    parts += [f"{request} is no longer pinned" for request in choice.unpin]
    parts += [f"{request} gets priority {to:g}" for request, to in choice.priority.items()]
    if choice.aim:
        parts.append(f"the aim from now is “{AIMS[choice.aim][0]}”")
    if choice.method:
        plans = "this plan" if choice.once else "the plans from now"
        parts.append(f"{choice.method} makes {plans}")
    return "; ".join(parts)
