"""Who is cut off, and which roads to open, in words and as marks for a map."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from statistics import median
from typing import Literal, NamedTuple

from geo.frame import Point
from geo.network.streets import Network, Position
from geo.routing.reach import nearest_street
from reliefsim._text.wording import Passage, clock, counted, distance, duration, title
from scenarios.model.schema import FleetLine
from sim.access.clearing import Cause, Opening
from sim.access.closures import Closure
from sim.access.survey import CutOff, Survey

Standing = Literal["nothing", "air", "some_trucks"]
STANDINGS: dict[Standing, str] = {
    "nothing": "No vehicle reaches it",
    "air": "Only drones reach it",
    "some_trucks": "Only some classes of truck reach it",
}
_TOTALS: dict[Standing, str] = {
    "nothing": "No vehicle can reach {}.",
    "air": "Only drones can reach {}.",
    "some_trucks": "Only some classes of truck can reach {}.",
}
CAUSES: dict[Cause, str] = {
    "blocked": "blocked road",
    "behind_water": "behind water or a closed area",
    "in_water": "in water or a closed area",
    "no_road": "no usable road",
}
_NAMED, _NEARBY_M = 3, 500


class Isolated(NamedTuple):
    """A place that some class of truck cannot reach, or any place if the fleet has no trucks."""

    place: int
    standing: Standing
    cut_off: dict[str, CutOff]  # by class
    reached_by: list[str]  # fleet lines
    by_drones_of: list[str]  # lines of trucks, of which only the drones reach it


class Advice(NamedTuple):
    """What to open for the classes that need just the same."""

    classes: list[str]
    openings: list[Opening]


class AccessAccount:
    def __init__(self, survey: Survey) -> None:
        self.survey, self._network = survey, survey.scenario.network
        self.time = clock(survey.scenario.header, survey.at_s)

    @cached_property
    def isolated(self) -> list[Isolated]:
        """The worst off first, and of those the most people."""
        survey, found = self.survey, []
        lines, classes = [line for line in survey.lines if line.count], survey.classes
        for place in range(len(survey.people)):
            cut_off = {name: c.cut_off[place] for name, c in classes.items() if place in c.cut_off}
            if cut_off or not classes:
                direct = [line.id for line in lines if survey.reaches(line, place)]
                carried = [line.id for line in lines if survey.only_its_drones_reach(line, place)]
                standing: Standing = "air" if direct or carried else "nothing"
                standing = "some_trucks" if len(cut_off) < len(classes) else standing
                found.append(Isolated(place, standing, cut_off, direct, carried))
        return sorted(
            found, key=lambda i: ([*STANDINGS].index(i.standing), -survey.people[i.place])
        )

    @cached_property
    def advice(self) -> list[Advice]:
        alike: dict[object, Advice] = {}
        for name, (_, openings) in self.survey.classes.items():
            if openings:
                key = tuple((_identity(opening), *opening.places) for opening in openings)
                alike.setdefault(key, Advice([], openings)).classes.append(name)
        return list(alike.values())

    @cached_property
    def numbered(self) -> dict[object, tuple[int, Opening]]:
        """What several classes need opened has one number."""
        distinct = {_identity(o): o for _, openings in self.advice for o in openings}
        return {key: (number, o) for number, (key, o) in enumerate(distinct.items(), 1)}

    def number(self, opening: Opening) -> int:
        return self.numbered[_identity(opening)][0]

    def name(self, place: int) -> str:
        return title((given := self.survey.ground.places[place]).id, given.name)

    def people(self, places: Iterable[int]) -> float:
        return math.fsum(self.survey.people[place] for place in places)

    def _crowd(self, places: list[int]) -> str:
        people = counted(self.people(places), "person", "people")
        return f"{people} at {counted(len(places), 'place')}"

    def summary(self) -> list[str]:
        if not self.survey.people:
            return ["There is no request and no site to reach."]
        if not self.isolated:
            return [f"Trucks can reach everyone: {self._crowd([*range(len(self.survey.people))])}."]
        return [
            words.format(self._crowd(places))
            for standing, words in _TOTALS.items()
            if (places := [i.place for i in self.isolated if i.standing == standing])
        ]

    def causes(self) -> Iterator[str]:
        for name, (cut_off, _) in self.survey.classes.items():
            people = defaultdict[Cause, float](float)
            for place, (_, cause) in cut_off.items():
                people[cause] += self.survey.people[place]
            if people:
                most_first = sorted(people, key=lambda cause: -people[cause])
                parts = (f"{CAUSES[cause]}: {people[cause]:,.0f}" for cause in most_first)
                yield f"Cut off from {name}: {self._crowd([*cut_off])} ({'; '.join(parts)})."

    def at_other_times(self) -> Iterator[str]:
        if others := self.survey.ground.ever_cut_off() - {i.place for i in self.isolated}:
            names = _listed(list(map(self.name, sorted(others))))
            yield f"Cut off from some trucks at other times: {names}."

    def lines(self) -> Passage:
        titles = ["Line", "Vehicle", "From", "Reaches", "People out of reach", "Median", "Longest"]
        return Passage("The fleet", [], [titles, *map(self._line, self.survey.lines)])

    def _line(self, line: FleetLine) -> list[str]:
        scenario, seconds = self.survey.scenario, self.survey.travel_s(line)
        times = [second for second in seconds if second is not None]
        return [
            line.id,
            f"{line.aircraft or scenario.class_of(line)} ({line.count})",
            scenario.depot_names[line.depot],
            f"{len(times):,} of {len(seconds):,}",
            f"{self.people(p for p, second in enumerate(seconds) if second is None):,.0f}",
            *((duration(median(times)), duration(max(times))) if times else ("", "")),
        ]

    def roads(self) -> Iterator[Passage]:
        for classes, openings in self.advice:
            whom = f", for {_listed(classes)}" * (len(self.survey.classes) > 1)
            if blocked := [self._opening(o) for o in openings if o.is_clearable]:
                order = "Each row counts only the people whom the rows above it leave cut off."
                titles = ["No.", "Road", "People", "Reconnects"]
                yield Passage(
                    f"Roads to clear first{whom}", [order] * (len(blocked) > 1), [titles, *blocked]
                )
            if flooded := [self._opening(o) for o in openings if not o.is_clearable]:
                why = "A crew cannot clear these. The water must fall, or the area reopen."
                titles = ["No.", "Road", "People", "Would reconnect"]
                yield Passage(
                    f"Ways through water or a closed area{whom}", [why], [titles, *flooded]
                )

    def _opening(self, opening: Opening) -> list[str]:
        parts = [self._closed([closure]) for closure in opening.closures if closure.is_clearable]
        if flooded := [closure for closure in opening.closures if not closure.is_clearable]:
            parts.insert(0, self._closed(flooded))
        places = _listed(list(map(self.name, opening.places)))
        people = f"{self.people(opening.places):,.0f}"
        return [str(self.number(opening)), _listed(parts, "; "), people, places]

    def _closed(self, closures: list[Closure]) -> str:
        lon, lat = self._network.frame.to_degrees(middle(self._network, closures[0]))
        metres = sum(closure.metres(self._network) for closure in closures)
        notes = dict.fromkeys(note for closure in closures for note in closure.notes)
        about = "; ".join([distance(metres), *notes])
        return f"{self.road(closures)} at {lat:.5f}, {lon:.5f} ({about})"

    def road(self, closures: list[Closure]) -> str:
        network = self._network
        names = (network.name_of(s.street) for closure in closures for s in closure.stretches)
        if named := list(dict.fromkeys(filter(None, names))):
            return _listed(named)
        has_name = (network.names != "")[network.name_index]
        kerb = nearest_street(network, middle(network, closures[0]), has_name)
        if kerb and kerb.distance_m <= _NEARBY_M:
            return f"Unnamed road near {network.name_of(kerb.position.street)}"
        return "Unnamed road"

    def places(self) -> Passage:
        titles = ["Place", "People", "Cut off from", "Still reached by"]
        rows = [
            [self.name(i.place), f"{self.people([i.place]):,.0f}", self.why(i), self.helpers(i)]
            for i in self.isolated
        ]
        return Passage("Places that are cut off", [], [titles, *rows])

    def why(self, isolated: Isolated) -> str:
        alike: dict[CutOff, list[str]] = {}
        for name, cut_off in isolated.cut_off.items():
            alike.setdefault(cut_off, []).append(name)
        parts = []
        for (since_s, cause), names in alike.items():
            whom = "all trucks" if len(names) == len(self.survey.classes) else _listed(names)
            since = clock(self.survey.scenario.header, since_s) if since_s else "the start"
            parts.append(f"{whom} since {since} ({CAUSES[cause]})")
        return "; ".join(parts) or "trucks, as the fleet has none"

    def helpers(self, isolated: Isolated) -> str:
        carried = isolated.by_drones_of and [f"the drones of {' and '.join(isolated.by_drones_of)}"]
        return ", ".join([*isolated.reached_by, *carried]) or "nothing"

    def story(self, isolated: Isolated) -> str:
        people = counted(self.people([isolated.place]), "person", "people")
        return f"{self.name(isolated.place)}, {people}: cut off from {self.why(isolated)}"


def middle(network: Network, closure: Closure) -> Point:
    """Of its longest stretch."""
    street, start, end = max(
        closure.stretches, key=lambda s: (s.end - s.start) * network.length_m[s.street]
    )
    return network.locate(Position(street, (start + end) / 2))


def _identity(opening: Opening) -> frozenset[object]:
    return frozenset(closure.stretches for closure in opening.closures)


def _listed(names: list[str], comma: str = ", ") -> str:
    if len(names) > _NAMED + 1:
        names = [*names[:_NAMED], f"{len(names) - _NAMED:,} more"]
    return " and ".join(filter(None, [comma.join(names[:-1]), names[-1]]))
