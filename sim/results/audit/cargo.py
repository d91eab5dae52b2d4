"""Checks that each good is conserved, fits its vehicle, and adds up at each site."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping

from sim.results import events as log
from sim.results.audit.violation import Violation
from sim.results.history import History

SLACK = 1e-5
Units = defaultdict[str, float]  # by good


def _above(value: float, limit: float) -> bool:
    return value > limit + SLACK * max(1.0, abs(limit))


def _differences(one: Mapping[str, float], other: Mapping[str, float]) -> list[str]:
    amounts = ((good, one.get(good, 0), other.get(good, 0)) for good in one.keys() | other.keys())
    return sorted(good or "kg" for good, a, b in amounts if _above(a, b) or _above(b, a))


def cargo_faults(history: History) -> Iterator[Violation]:
    held = defaultdict[str, Units](lambda: Units(float))  # by vehicles
    received = defaultdict[str, Units](lambda: Units(float))
    stock, asked = dict[str, Units](), dict[str, dict[str, float]]()
    for event, following in zip(history.events, [*history.events[1:], None], strict=True):
        giver, taker, vehicle = None, None, ""
        match event:
            case log.DepotOpened(host=depot) | log.Restocked(host=depot):
                has_everything = event.kg is None and event.goods is None
                stock[depot] = Units((lambda: math.inf) if has_everything else float, event.cargo)
            case log.Released(request) | log.Amended(request):
                asked[request] = event.cargo
            case log.Loaded(vehicle, depot):
                giver, taker = stock[depot], held[vehicle]
            case log.Delivered(source, request, host=depot):
                giver, taker = held[source], stock[depot] if depot else received[request]
            case log.Launched(vehicle, source) | log.Recovered(source, vehicle):
                giver, taker = held[source], held[vehicle]
            case log.VehicleAdded(vehicle):
                taker = held[vehicle]
            case log.Abandoned(source):
                giver = held[source]
            case log.Served(_, request) if _differences(asked.get(request, {}), received[request]):
                yield Violation.at(event, "mass", f"{request} did not get what it asked for")
            case log.Holding(name) if goods := _differences(held[name], event.cargo):
                yield Violation.at(event, "mass", f"ends with the wrong amount of {goods[0]}")
        if isinstance(event, log.Laden) and (giver is not None or taker is not None):
            yield from _move(history, event, giver, taker)
        if isinstance(event, log.Delivered) and not event.host:
            limits = asked.get(event.request, {})
            if any(_above(units, limits.get(g, 0)) for g, units in received[event.request].items()):
                yield Violation.at(event, "mass", f"{event.request} gets more than it asked for")
        if vehicle and not isinstance(following, log.Abandoned):
            yield from _overloads(history, event, vehicle, held[vehicle])


def _move(
    history: History, event: log.Laden, giver: Units | None, taker: Units | None
) -> Iterator[Violation]:
    cargo, goods = event.cargo, history.goods
    kg = math.fsum(units * goods[good].kg for good, units in cargo.items())
    if _differences({"": kg}, {"": vars(event)["kg"]}):
        yield Violation.at(event, "mass", f"its goods weigh {kg:g} kg, which is not what it says")
    for good, units in cargo.items():
        source, target = (giver, taker) if units >= 0 else (taker, giver)
        is_backwards = units < 0 and not isinstance(event, log.Loaded)
        if is_backwards or (source is not None and _above(abs(units), source[good])):
            yield Violation.at(event, "mass", f"moves more {good or 'goods'} than there is")
        if goods[good].whole and abs(units - round(units)) > SLACK:
            yield Violation.at(event, "whole", f"moves {units:g} {good}, which comes only whole")
        if source is not None:
            source[good] -= abs(units)
        if target is not None:
            target[good] += abs(units)


def _overloads(
    history: History, event: log.LogEvent, vehicle: str, held: Units
) -> Iterator[Violation]:
    added, goods = history.vehicles[vehicle], history.goods
    kg = math.fsum(units * goods[good].kg for good, units in held.items())
    litres = math.fsum(units * goods[good].litres for good, units in held.items())
    if _above(kg, added.capacity_kg):
        yield Violation.at(event, "overload", f"{vehicle} holds {kg:g} kg")
    if added.capacity_l is not None and _above(litres, added.capacity_l):
        yield Violation.at(event, "overload", f"{vehicle} holds {litres:g} L")


def site_faults(history: History) -> Iterator[Violation]:
    """Each stocktake must follow from the last, and no delivery may overfill the store."""
    sites = {opened.site: opened for opened in history.of(log.SiteOpened)}
    states = dict[str, tuple[float, float, dict[str, float]]]()  # when, people and units
    for event in history.events:
        if not isinstance(event, log.StockTaken | log.Delivered) or event.site is None:
            continue
        site = sites[event.site]
        since_s, people, before = states.get(event.site, (event.time_s, 0.0, event.cargo))
        units = {
            good: max(0.0, before.get(good, 0) - rate * people * (event.time_s - since_s))
            for good, rate in site.uses.items()
        }
        if isinstance(event, log.StockTaken):
            people = event.people
            for good in _differences(units, {good: event.cargo.get(good, 0) for good in units}):
                yield Violation.at(event, "site_stock", f"{site.site} miscounts its {good}")
        else:
            for good, amount in event.cargo.items():
                units[good] = units.get(good, 0) + amount
                storage = site.uses.get(good, 0) * people * site.storage_s
                if _above(units[good], storage + history.goods[good].whole):
                    yield Violation.at(
                        event, "site_stock", f"{site.site} has no room for its {good}"
                    )
        states[event.site] = event.time_s, people, units
