"""Drafts the text of a first scenario for a map, some sites and a hazard."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, timezone
from typing import Any

import numpy as np
import shapely
import yaml

from geo.network.graph import strong_components
from geo.network.streets import Network
from geo.routing.disruptions import stretches_under
from geo.routing.marks import stretches_marked
from scenarios.model.events import Event
from scenarios.model.scenario import Scenario
from scenarios.model.schema import FORMAT
from scenarios.sites import SiteList
from scenarios.sites.options import TIMES

HOURS, LONGEST_HOURS, MORNING = 8, 14 * 24, time(8)
ASSUMED_KG, ASSUMED_RATION, ASSUMED_DUE = 50, "3 kg", "4 h"
SITES_A_TRUCK, SITES_A_CARGO_DRONE, MOST_VEHICLES = 25, 15, 10
ROUND_TRIP_S = 3600
Entry = dict[str, Any]


def inline(value: Any) -> str:
    text = yaml.safe_dump(
        [value], default_flow_style=True, allow_unicode=True, sort_keys=False, width=math.inf
    )
    return text.strip()[1:-1]


def assumptions(listed: SiteList, given: Mapping[str, Any]) -> tuple[Entry, list[str]]:
    """What a list's entry needs in order to run, and a sentence for each."""
    rows, entry, notes = [site.fields for site in listed.sites], Entry(), []
    defaults, lacking = dict(given.get("defaults") or {}), [row for row in rows if "kg" not in row]
    if "ration" not in given and any("people" in row for row in lacking):
        entry["ration"] = ASSUMED_RATION
        notes.append(f"{listed.file} has no kilograms, so each person is given {ASSUMED_RATION}")
    if "kg" not in defaults and (unknown := sum("people" not in row for row in lacking)):
        defaults["kg"] = ASSUMED_KG
        which = "1 site" if unknown == 1 else f"each of {unknown:,} sites"
        notes.append(f"{ASSUMED_KG} kg is invented for {which} in {listed.file}")
    if not any(name in row for row in rows for name in TIMES):
        defaults.setdefault("due", ASSUMED_DUE)
    return entry | ({"defaults": defaults} if defaults else {}), notes


def period(lists: Sequence[SiteList], given: datetime | None) -> tuple[datetime, int]:
    """A start, unless one is given, and a number of hours that take in the lists' times."""
    rows = [site.fields for listed in lists for site in listed.sites]
    moments = [(name, row[name]) for row in rows for name in TIMES if name in row]
    zones = (getattr(when, "tzinfo", None) for _, when in [("start", given), *moments])
    zone = next(filter(None, zones), UTC)
    given = given and given.replace(tzinfo=zone)
    dates = [when for _, when in moments if isinstance(when, date)]
    days = [when.date() if isinstance(when, datetime) else when for when in dates]
    morning = datetime.combine(min(days, default=date.today()), MORNING, zone)

    def dated(when: date | time) -> datetime:
        if isinstance(when, datetime):
            return when.replace(tzinfo=when.tzinfo or zone)
        if isinstance(when, date):
            return datetime.combine(when, MORNING, zone)
        moment = datetime.combine(given or morning, when, when.tzinfo or zone)
        return given + (moment - given) % timedelta(days=1) if given else moment

    timed = [(name, dated(when)) for name, when in moments if not isinstance(when, float)]
    lead = [when - timedelta(hours=name != "release") for name, when in timed]
    start = min([morning, *lead]).astimezone(zone).replace(minute=0, second=0, microsecond=0)
    start = given or start
    seconds = [when for _, when in moments if isinstance(when, float)]
    seconds += [(when - start).total_seconds() for _, when in timed]
    by_the_clock = any(isinstance(when, time) for _, when in moments)
    hours = max(HOURS, math.ceil(max(seconds, default=0) / 3600) + 2)
    return start, min(hours, 24 if by_the_clock else LONGEST_HOURS)


def start_notes(start: datetime, given: datetime | None) -> list[str]:
    zone = timezone(start.utcoffset() or timedelta()).tzname(None)
    if given is None:
        assumed = f"The start is taken to be {start:%Y-%m-%d %H:%M} {zone}"
        return [f"{assumed}; set `start` to your own time and zone"]
    assumed = f"The start is taken to be in {zone}"
    return [] if given.tzinfo else [f"{assumed}; add your own zone to `start`, like -03:00"]


def dry_junction(network: Network, floods: Sequence[Event], near: Any) -> tuple[float, float]:
    """On the largest part of the map that never floods, and on a main road if there is one."""
    usable, dry = network.speed_mps > 0, np.ones(len(network.junction_lonlat), bool)
    for roads in filter(None, (event.close for event in floods)):
        if roads.along is not None:
            usable[[s.street for s in stretches_marked(network, shapely.from_wkt(roads.along))]] = (
                False
            )
            continue
        area = network.frame.shape_to_metres(shapely.from_wkt(roads.outline))
        usable[[s.street for s in stretches_under(network, area, bridges=roads.bridges)]] = False
        dry &= ~shapely.intersects_xy(area, network.frame.to_metres(network.junction_lonlat))
    part = strong_components(len(dry), network.ends, usable)
    chosen = part == np.bincount(part, dry).argmax()
    on_main_road = np.isin(range(len(dry)), network.ends[network.major])
    for wish in (dry, on_main_road):
        chosen = chosen & wish if (chosen & wish).any() else chosen
    centre = np.median(near if len(near) else network.junction_lonlat, axis=0)
    places = network.junction_lonlat[chosen]
    apart = network.frame.to_metres(places) - network.frame.to_metres(centre)
    lon, lat = places[np.hypot(*apart.T).argmin()].tolist()
    return lon, lat


def fleet_notes(scenario: Scenario) -> list[str]:
    """Where the example fleet is plainly too small for the sites."""
    requests, loads, notes = scenario.listed_requests, scenario.operations.max_loads, []
    trucks, lifters = scenario.fleet
    assert trucks.capacity and lifters.aircraft
    outlines = (event.close and event.close.outline for event in scenario.events)
    water = shapely.union_all(shapely.from_wkt([*filter(None, outlines)]))
    shapely.prepare(water)
    wet = [
        request for request in requests if shapely.intersects_xy(water, request.lon, request.lat)
    ]
    for sites, which, load_kg, field in (
        (requests, "sites", trucks.capacity, "capacity"),
        (wet, "flooded sites", scenario.aircraft[lifters.aircraft].payload, "payload"),
    ):
        if heavy := [site.kg for site in sites if site.kg > loads * load_kg]:
            notes.append(
                f"The fleet is too small for {len(heavy):,} of the {len(sites):,} {which}, which "
                f"need over {loads} loads of {load_kg:,g} kg and so get nothing; raise `{field}`, "
                f"or add `operations: {{max_loads: {min(1000, math.ceil(max(heavy) / load_kg))}}}`"
            )
    needed_t = sum(request.kg for request in requests) / 1000
    carried_t = trucks.count * trucks.capacity / 1000 * scenario.header.duration / ROUND_TRIP_S
    if needed_t > carried_t:
        notes.append(
            f"The fleet is too small for the {needed_t:,.0f} t that the sites need: at a load an "
            f"hour, its trucks carry {carried_t:,.0f} t; raise `count`, `capacity` or `duration`"
        )
    return notes


@dataclass(frozen=True)
class Draft:
    name: str
    start: datetime
    hours: int
    streets: str
    depot: tuple[float, float]
    sites: int
    flooded_sites: int
    requests: Sequence[Entry]
    events: Sequence[Entry]
    notes: Sequence[str]

    def text(self) -> str:
        trucks = min(MOST_VEHICLES, 2 + self.sites // SITES_A_TRUCK)
        lifters = min(MOST_VEHICLES, 1 + self.flooded_sites // SITES_A_CARGO_DRONE)
        notes = "".join(
            f"# - {' '.join(filter(str.isprintable, note.split()))}.\n" for note in self.notes
        )
        start = self.start.isoformat(timespec="seconds" if self.start.second else "minutes")
        return f"""\
# Edit this file, then try `reliefsim check` and `reliefsim run` on its folder.
# Times count from the start, and paths from this folder. What has been assumed:
{notes}format: {FORMAT}
name: {inline(self.name)}
start: {start}  # times in the site lists are in this zone
duration: {self.hours} h

network:
  file: {inline(self.streets)}
  speed_factor: 0.7  # trucks are slower than the limit
  # truck_weight: 12 t  # bars roads with a lower weight limit
  # avoid: [ford, unpaved]

depots:
  - {{id: base, lat: {self.depot[1]}, lon: {self.depot[0]}}}  # add `stock: 20 t` if goods are short

aircraft:  # typical figures; use those of your own
  quad: {{speed: 15 m/s, payload: 2.5 kg, endurance: 30 min}}
  lifter: {{speed: 24 m/s, payload: 80 kg, endurance: 40 min, swap: 5 min}}

fleet:
  - {{id: T, type: truck, count: {trucks}, depot: base, capacity: 3 t, drones: {{quad: 1}}}}
  - {{id: L, type: cargo_drone, count: {lifters}, depot: base, aircraft: lifter}}

requests:
{_entries(self.requests)}
events:
{_entries(self.events)}\
  # - {{at: 1 h, until: 3 h, close: {{road: Main Street}}, known: false}}
  # - {{at: 2 h, wind: {{speed: 8 m/s, from: 270}}}}
"""


def _entries(entries: Sequence[Entry]) -> str:
    return "".join(
        f"  {' ' if index else '-'} {name}: {inline(value)}\n"
        for entry in entries
        for index, (name, value) in enumerate(entry.items())
    )
