"""Drafts the text of a first scenario for a map, some sites and a hazard."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, timezone
from typing import Any

import numpy as np
import shapely

from geo.io.layers import some_of
from geo.network.graph import strong_components
from geo.network.streets import Network
from geo.routing.disruptions import Disruption, stretches_under
from geo.routing.marks import stretches_marked
from scenarios.files.yaml_editing import inline
from scenarios.model.classes import fitting_class
from scenarios.model.events import Roads, Water
from scenarios.model.goods import RATIONS
from scenarios.model.hours import DAY_S
from scenarios.model.schema import FORMAT
from scenarios.sites import SiteList
from scenarios.sites.options import TIMES, StockedFile
from scenarios.sites.titles.units import MASS_UNITS
from scenarios.sizing import Fleet

HOURS, LONGEST_HOURS, MORNING = 8, 14 * 24, time(8)
ASSUMED_KG, ASSUMED_RATION, ASSUMED_DUE = 50, "3 kg", "4 h"
DAYS_OF_SHELTERS, DAY_SHIFT = (2, 7), ["06:00", "20:00"]
Entry = dict[str, Any]


def assumptions(listed: SiteList, given: Mapping[str, Any]) -> tuple[Entry, list[str]]:
    """What a list's entry needs in order to run, and a sentence for each."""
    rows, entry, notes = [site.fields for site in listed.sites], Entry(), []
    if isinstance(listed.options, StockedFile):
        return _for_shelters(listed.file, listed.options, given)
    defaults = dict(given.get("defaults") or {})
    lacking = [row for row in rows if "kg" not in row and not listed.has_goods]
    if not listed.options.find_goods and "find_goods" not in given:
        entry["find_goods"] = False
        notes.append(f"The goods of {listed.file} cannot be read, so its kilograms are used")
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


def _for_shelters(
    file: str, options: StockedFile, given: Mapping[str, Any]
) -> tuple[Entry, list[str]]:
    uses = {good: f"{rate * DAY_S:.6g} /d" for good, rate in options.uses.items()}
    notes = [f"{file} has head counts by date, so its sites are supplied day after day"]
    if not given.keys() & {"uses", "ration"}:
        water, food = RATIONS["water"], RATIONS["food"]
        notes.append(
            f"Each person is assumed to use {water:g} L of water and {food:g} kg of food a day"
        )
    elif "ration" in given:
        notes.append(f"The ration is taken to be for each day, as {' and '.join(uses)}")
    if "stock" not in given:
        notes.append("A site starts with no stock unless the list gives it; add `stock` if it has")
    return {"uses": given.get("uses", uses)}, notes


def guessed_goods(lists: Sequence[SiteList]) -> tuple[dict[str, Entry], list[str]]:
    """The goods that the lists name and that are not built in, and a sentence about them."""
    unknown = {name: good for listed in lists for name, good in listed.unknown.items()}
    goods = {
        name: {"mass": "1 kg"} | ({"volume": "1 L"} if good.guess.volume else {})
        for name, good in unknown.items()
    }
    guessed = [name for name, good in unknown.items() if good.unit not in MASS_UNITS]
    note = f"One unit of {some_of(guessed)} is assumed to weigh 1 kg; correct that under `goods`"
    return goods, [note] * bool(guessed)


def period(lists: Sequence[SiteList], given: datetime | None) -> tuple[datetime, int]:
    """A start, unless one is given, and a number of hours that take in the lists' times."""
    rows = [site.fields for listed in lists for site in listed.sites]
    moments = [(name, row[name]) for row in rows for name in TIMES if name in row]
    zones = (getattr(when, "tzinfo", None) for _, when in [("start", given), *moments])
    zone = next(filter(None, zones), UTC)
    given = given and given.replace(tzinfo=zone)
    dates = [when for _, when in moments if isinstance(when, date)]
    days = [when.date() if isinstance(when, datetime) else when for when in dates]
    counted = (when for row in rows for when, _ in row.get("counts", ()) if isinstance(when, date))
    counted_on = {date(when.year, when.month, when.day) for when in counted}
    morning = datetime.combine(min([*days, *counted_on], default=date.today()), MORNING, zone)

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
    if any(isinstance(listed.options, StockedFile) for listed in lists):
        least, most = DAYS_OF_SHELTERS
        spanned = (max(counted_on, default=start.date()) - start.date()).days + 1
        hours = max(hours, 24 * min(most, max(least, spanned)))
    return start, min(hours, 24 if by_the_clock else LONGEST_HOURS)


def start_notes(start: datetime, given: datetime | None) -> list[str]:
    zone = timezone(start.utcoffset() or timedelta()).tzname(None)
    if given is None:
        assumed = f"The start is taken to be {start:%Y-%m-%d %H:%M} {zone}"
        return [f"{assumed}; set `start` to your own time and zone"]
    assumed = f"The start is taken to be in {zone}"
    return [] if given.tzinfo else [f"{assumed}; add your own zone to `start`, like -03:00"]


def dry_junction(
    network: Network, closures: Sequence[Disruption], near: Any
) -> tuple[float, float]:
    """On the largest part of the map that never floods, and on a main road if there is one."""
    usable = (network.speed_mps > 0) & network.public[:, None]
    dry = np.ones(len(network.junction_lonlat), bool)
    for closure in closures:
        usable[[stretch.street for stretch in closure.stretches]] = False
        if closure.area is not None:
            junctions = network.frame.to_metres(network.junction_lonlat)
            dry &= ~shapely.intersects_xy(closure.area, junctions)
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


def closure_of(network: Network, roads: Roads) -> Disruption:
    depth_m = roads.depth if isinstance(roads, Water) else None
    if roads.along is not None:
        marked = stretches_marked(network, shapely.from_wkt(roads.along))
        return Disruption(roads.along, marked, depth_m=depth_m)
    area = network.frame.shape_to_metres(shapely.from_wkt(roads.outline))
    under = stretches_under(network, area, bridges=roads.bridges)
    return Disruption(area.wkt, under, area=area, depth_m=depth_m)


@dataclass(frozen=True)
class Draft:
    name: str
    start: datetime
    hours: int
    streets: Entry
    depot: tuple[float, float]
    fleet: Fleet
    goods: Mapping[str, Entry]
    sites: Sequence[Entry]
    requests: Sequence[Entry]
    events: Sequence[Entry]
    notes: Sequence[str]

    def text(self) -> str:
        fleet, (lon, lat) = self.fleet, self.depot
        hours = {"hours": DAY_SHIFT} if self.sites else {}
        room = {"capacity": f"{fleet.tonnes} t", "volume": f"{fleet.cubic_metres} m3"}
        trucks: dict[str, object] = {
            "id": "T",
            "type": "truck",
            "class": fitting_class(1000 * fleet.tonnes, carries_drones=True),
        }
        trucks |= {"count": fleet.trucks, "depot": "base"} | room
        lifters = {"id": "L", "type": "cargo_drone", "count": fleet.lifters, "depot": "base"}
        depot = {"id": "base", "lat": lat, "lon": lon, "bays": max(2, fleet.trucks)}
        lists = (("requests", self.requests), ("sites", self.sites))
        need = "".join(f"{name}:\n{_entries(entries)}\n" for name, entries in lists if entries)
        goods = f"goods:  # one unit of each\n{_fields(self.goods)}\n" * bool(self.goods)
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
duration: {f"{self.hours} h" if self.hours % 24 else f"{self.hours // 24} d"}

network:
{_fields(self.streets)}\
  # speed_factor: 0.7  # if traffic is slower than on a usual day
  # avoid: [ford, unpaved]

{goods}depots:
  - {inline(depot)}  # it has everything, unless you add its `stock`

aircraft:  # typical figures; use those of your own
  quad: {{speed: 15 m/s, payload: 2.5 kg, endurance: 30 min}}
  lifter: {{speed: 24 m/s, payload: 80 kg, endurance: 40 min, swap: 5 min}}

fleet:  # a class is motorbike, van, 4x4, light_truck or heavy_truck
  - {inline(trucks | {"drones": {"quad": 1}} | hours)}
  - {inline(lifters | {"aircraft": "lifter"} | hours)}

{need}events:
{_entries(self.events)}\
  # - {{at: 1 h, until: 3 h, close: {{road: Main Street}}, known: false}}
  # - {{at: 2 h, wind: {{speed: 8 m/s, from: 270}}}}
"""


def _fields(block: Mapping[str, Any]) -> str:
    return "".join(f"  {inline(name)}: {inline(value)}\n" for name, value in block.items())


def _entries(entries: Sequence[Entry]) -> str:
    return "".join(
        f"  {' ' if index else '-'} {name}: {inline(value)}\n"
        for entry in entries
        for index, (name, value) in enumerate(entry.items())
    )
