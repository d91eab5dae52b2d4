"""Orders, loading lists and waybills to print, on pages of their own for each vehicle and day."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import timedelta, timezone
from functools import partial
from typing import Any

from reliefsim._export.itineraries import Step, itineraries
from reliefsim._export.trips import Trip, planned_trips, trips
from reliefsim._report.pages import templates
from reliefsim._text.amounts import Amounts
from reliefsim._text.wording import clock, is_dated, local_time
from scenarios.model.classes import ANY_TRUCK
from scenarios.model.scenario import Scenario
from sim.dispatch.knowledge import Knowledge
from sim.record import Record
from sim.world.orders import Order


def printout(record: Record) -> dict[str, bytes]:
    remark = "As simulated, turning back included. Check the roads and the sky first."
    lines = (line for line in record.script.fleet_lines() if line.type == "truck")
    classes = {name: record.script.class_of(line) for line in lines for name in line.names}
    page = _page(record.scenario, 0.0, remark, itineraries(record), trips(record), classes)
    return {"orders.html": page.encode()}


def present_orders(
    knowledge: Knowledge, orders: Mapping[str, Sequence[Order]], words: Mapping[str, Sequence[str]]
) -> str:
    scenario, now_s = knowledge.scenario, knowledge.clock.now_s
    remark = f"The plan as of {clock(scenario.header, now_s)}."
    classes = {truck.name: truck.driving.vehicle.name for truck in knowledge.fleet.trucks}
    return _page(scenario, now_s, remark, words, planned_trips(knowledge, orders), classes)


def _page(
    scenario: Scenario,
    now_s: float,
    remark: str,
    steps: Mapping[str, Sequence[Step | str]],
    made: Mapping[str, Sequence[Trip]],
    classes: Mapping[str, str],
) -> str:
    header = scenario.header

    def by_day(entries: Sequence[Any]) -> dict[str, list[Any]]:
        """Each entry with its number. What has no time belongs to the present day."""
        days = defaultdict(list)
        for number, entry in enumerate(entries, 1):
            at_s = (getattr(entry, "at_s", None) or now_s) if is_dated(header) else 0.0
            days[f"{local_time(header, at_s):%Y-%m-%d, %A}"].append((number, entry))
        return days

    sheets = []
    for vehicle, todo in steps.items():
        waybills = [waybill for trip in made[vehicle] for waybill in trip.waybills]
        waybills.sort(key=lambda waybill: waybill.at_s or 0)
        parts = {
            "orders": by_day(todo or ["Stand by"]),
            "loading": by_day([trip for trip in made[vehicle] if trip.depot]),
            "waybills": by_day(waybills),
        }
        sheets += [
            (vehicle, day, part, days[day])
            for day in sorted({day for days in parts.values() for day in days})
            for part, days in parts.items()
            if day in days
        ]
    page = templates().get_template("orders.html")
    return page.render(
        header=header,
        sheets=sheets,
        vehicles=list(steps),
        classes={truck: name for truck, name in classes.items() if name != ANY_TRUCK},
        days=sorted({day for _, day, *_ in sheets}),
        zone=timezone(header.start.utcoffset() or timedelta()).tzname(None),
        remark=remark,
        clock=partial(clock, header),
        goods=scenario.goods,
        amounts=Amounts(scenario.goods),
    )
