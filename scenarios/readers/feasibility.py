"""Checks that the fleet can meet the need: that goods exist and fit, and that hours leave time."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import compress, repeat

import numpy as np

from geo.io.layers import some_of
from scenarios.model.chance import RandomRequests
from scenarios.model.events import Event
from scenarios.model.findings import Findings, Place
from scenarios.model.goods import UNLIMITED, UNNAMED
from scenarios.model.hours import Rota
from scenarios.model.scenario import Scenario
from scenarios.model.schema import FleetLine, Request
from scenarios.model.sites import Site
from scenarios.readers.round_trips import Needy, RoundTrips

Need = Request | Site | RandomRequests


def calling(events: Iterable[tuple[Event, Place]]) -> Iterator[tuple[Request, Place]]:
    """The requests that events bring, each released no earlier than its event."""
    for event, place in events:
        if call := event.request:
            yield (
                call.model_copy(update={"release": max(event.at, call.release)}),
                place / "request",
            )


def joining(events: Iterable[tuple[Event, Place]]) -> Iterator[tuple[FleetLine, Place]]:
    return ((event.join, place / "join") for event, place in events if event.join)


def needs_of(scenario: Scenario) -> list[Need]:
    later = (call for call, _ in calling(zip(scenario.events, repeat(Place("")))))
    return [*scenario.sites, *scenario.listed_requests, *scenario.random_requests, *later]


def _goods_of(need: Need) -> list[str]:
    if isinstance(need, RandomRequests):
        ranges = {UNNAMED: need.kg, **(need.items or {})}
        return [good for good, ends in ranges.items() if ends and ends[1]]
    amounts = need.uses if isinstance(need, Site) else need.cargo
    return [good for good, units in amounts.items() if units]


class Feasibility:
    """A doubt is stated once, where it first applies, however many needs share it."""

    def __init__(self, scenario: Scenario, findings: Findings) -> None:
        self._scenario, self._findings, self._goods = scenario, findings, scenario.goods
        self._lines = [line for line in scenario.fleet_lines() if line.count]
        self._joins_s = {e.join.id: e.at for e in scenario.events if e.join}

    def _room(self, line: FleetLine) -> tuple[float, float]:
        """In kilograms and litres."""
        kg = self._scenario.aircraft[line.aircraft].payload if line.aircraft else line.capacity
        return kg or 0.0, line.volume or math.inf

    def _takes(self, line: FleetLine, good: str) -> bool:
        return self._goods.fitting(good, *self._room(line)) > 0

    def _rota(self, line: FleetLine) -> Rota | None:
        return Rota.of(line.hours, self._scenario.header.start)

    def _works(self, line: FleetLine, from_s: float, until_s: float) -> bool:
        rota, from_s = self._rota(line), max(from_s, self._joins_s.get(line.id, 0))
        return rota is None or rota.shift(from_s).start_s < until_s

    def lines(self, lines: Iterable[tuple[FleetLine, Place]]) -> None:
        header = self._scenario.header
        for line, place in lines:
            if isinstance(line.load, dict):
                self._check_load(line, line.load, place / "load")
            elif line.load == "full":
                self.full_load(place / "load")
            if not self._works(line, 0, header.duration):
                fault = f"of {line.id!r} never fall within the scenario, so it does no work"
                cure = f"they go by the clock of `start`, which is {header.start:%H:%M}"
                self._findings.warn(place / "hours", f"those {fault}; {cure}")

    def _check_load(self, line: FleetLine, load: dict[str, float], place: Place) -> None:
        amounts = self._goods.kg(load), self._goods.litres(load)
        limits = ("payload" if line.aircraft else "capacity", "volume")
        for amount, most, unit, limit in zip(
            amounts, self._room(line), ("kg", "L"), limits, strict=True
        ):
            if amount > most + 1e-6:
                fault = f"is {amount:,g} {unit} for each vehicle, but `{limit}` is {most:,g} {unit}"
                self._findings.error(place, f"{fault}; load less, or raise that")

    def full_load(self, place: Place) -> None:
        asked = {good for need in needs_of(self._scenario) for good in _goods_of(need)}
        if asked and UNNAMED not in asked:
            fault = "`full` fills vehicles with plain kilograms, which nothing asks for"
            self._findings.warn(place, f"{fault}; write `empty`, or name the goods on each line")

    def sites(self, sites: Iterable[tuple[Site, Place]]) -> None:
        doubts = defaultdict[tuple[str, str], list[tuple[Site, Place]]](list)
        for site, place in sites:
            if not any(site.uses.values()):
                cure = "list what each person needs, like {water: 15 /d}"
                doubts["uses", f"is empty, so nothing is sent to {{}}; {cure}"].append(
                    (site, place)
                )
                continue
            people = next(filter(None, site.people.values()), 0)
            for good, units in site.stock.items():
                if units and not site.uses.get(good):
                    doubt = f"has {good}, which is not used at {{}}; add it to `uses`"
                elif (
                    units
                    > self._goods.rounded_up(good, people * site.uses.get(good, 0) * site.storage)
                    > 0
                ):
                    doubt = f"has more {good} than `storage` holds at {{}}; check it, or raise that"
                else:
                    continue
                doubts["stock", doubt].append((site, place))
        for (field, doubt), found in doubts.items():
            names = _names([site for site, _ in found])
            self._findings.warn(found[0][1] / field, doubt.replace("{}", names))

    def needs(self, needs: Sequence[tuple[Need, Place]]) -> None:
        first: dict[str, Place] = {}
        for need, place in needs:
            for good in _goods_of(need):
                first.setdefault(good, place)
        for good, place in first.items():
            if self._lines and good and not any(self._takes(line, good) for line in self._lines):
                self._findings.warn(place, self._too_large(good))
            if not self._is_supplied(good):
                self._findings.warn(place, self._never_stocked(good))
        placed = [(need, place) for need, place in needs if isinstance(need, Needy)]
        if any(map(self._rota, self._lines)):
            self._check_hours(placed)
        if self._scenario.network.terrain and any(line.aircraft for line in self._lines):
            self._check_climbs(placed)

    def _check_climbs(self, needs: Sequence[tuple[Needy, Place]]) -> None:
        scenario, trips = self._scenario, RoundTrips(self._scenario)
        depots, seems_near = {depot.id: depot for depot in scenario.depots}, set[str]()
        for line in sorted(self._lines, key=lambda line: line.aircraft is not None):
            left = [need for need, _ in needs]
            if line.aircraft:
                level_s = trips.flown_level(
                    scenario.aircraft[line.aircraft], depots[line.depot], left
                )
                seems_near |= {need.id for need in compress(left, np.isfinite(level_s))}
            needs = list(compress(needs, np.isinf(trips.of(line, left))))
        if high := [(need, place) for need, place in needs if need.id in seems_near]:
            self._findings.warn(
                high[0][1],
                f"no truck can drive to {_names([need for need, _ in high])}, and the climbs on "
                "the way take more than any cargo drone's pack holds; base one at a nearer depot, "
                "or use an aircraft with more endurance",
            )

    def _too_large(self, name: str) -> str:
        good = self._goods[name]
        size = f"{good.mass:,g} kg" + f" and {good.volume:,g} L" * bool(good.volume)
        cure = "give a line more `capacity`, `payload` or `volume`, or check it under `goods`"
        return f"no vehicle can lift and hold one {name} ({size}), so none is delivered; {cure}"

    def _is_supplied(self, good: str) -> bool:
        scenario = self._scenario
        changes = (event.stock for event in scenario.events if event.stock)
        sources: list[object] = [
            *(depot.stock for depot in scenario.depots),
            *(change.add or change.set for change in changes),
            *(scenario.operations.load if line.load is None else line.load for line in self._lines),
        ]
        return not scenario.depots or any(
            source.get(good) if isinstance(source, dict)
            else source == UNLIMITED or (source, good) == ("full", UNNAMED)
            for source in sources
        )  # fmt: skip

    def _never_stocked(self, good: str) -> str:
        if good == UNNAMED:
            cure = "ask for `items` by name, or give a depot's `stock` as a mass, like 3 t"
            return f"plain kilograms are asked for, but no depot or vehicle ever has any; {cure}"
        stocks = [depot.stock for depot in self._scenario.depots]
        is_plain = any(isinstance(stock, dict) and UNNAMED in stock for stock in stocks)
        cure = f"add it to a depot's `stock`, like {{{good}: 100}}"
        cure += ", as a stock that is given as a mass holds no named good" * is_plain
        return f"{good} is needed, but no depot or vehicle ever has any; {cure}"

    def _check_hours(self, needs: Sequence[tuple[Needy, Place]]) -> None:
        """A need passes as soon as one line has the time, so most are measured once."""
        trips, duration_s = RoundTrips(self._scenario), self._scenario.header.duration
        left = dict(enumerate(need for need, _ in needs))
        too_far, off_duty = dict[int, float](), set[int]()
        for line in sorted(self._lines, key=lambda line: line.hours is not None):
            rota = self._rota(line)
            able = {
                index: need
                for index, need in left.items()
                if any(self._takes(line, good) for good in _goods_of(need) or [UNNAMED])
            }
            seconds = self._quickest(trips, line, list(able.values()))
            for (index, need), trip_s in zip(able.items(), seconds, strict=True):
                from_s, until_s = getattr(need, "release", 0), getattr(need, "expires", None)
                if trip_s == math.inf:
                    continue
                if rota and trip_s > rota.lasts_s:
                    too_far[index] = min(too_far.get(index, math.inf), trip_s)
                elif from_s >= duration_s or self._works(
                    line, from_s, min(duration_s, duration_s if until_s is None else until_s)
                ):
                    del left[index]
                else:
                    off_duty.add(index)
        if late := sorted(off_duty & left.keys()):
            fault = f"no vehicle is within its `hours` while {_names([left[i] for i in late])}"
            cure = "lengthen them, or check `start`, `release` and `expires`"
            self._findings.warn(needs[late[0]][1], f"{fault} can be served; {cure}")
        if far := sorted(too_far.keys() & left.keys() - off_duty):
            fault = f"no line's `hours` leave time to serve {_names([left[i] for i in far])}"
            takes = f"{math.ceil(min(too_far[index] for index in far) / 60):,} min"
            self._findings.warn(
                needs[far[0]][1],
                f"{fault}: loading, going there, unloading and coming back take at least {takes}; "
                "lengthen the hours, or base a vehicle at a nearer depot",
            )

    def _quickest(self, trips: RoundTrips, line: FleetLine, needs: list[Needy]) -> list[float]:
        """A truck may send its drone without leaving the depot."""
        if not needs:
            return []
        scenario, seconds = self._scenario, trips.of(line, needs)
        depot = next(depot for depot in scenario.depots if depot.id == line.depot)
        for aircraft in (scenario.aircraft[name] for name, count in line.drones.items() if count):
            lifts = [
                any(self._goods.fitting(good, aircraft.payload) for good in _goods_of(need))
                for need in needs
            ]
            flown_s = scenario.operations.loading + trips.flown(aircraft, depot, needs)
            seconds = np.where(lifts, np.minimum(seconds, flown_s), seconds)
        return list(seconds)


def _names(needs: Collection[Needy]) -> str:
    return some_of([repr(need.id) for need in needs], 4)
