"""`access`: who can be reached by what, and how soon."""

from contextlib import suppress
from typing import Any

from reliefsim._runs.scenario import Location, Scenario, content_of
from reliefsim._runs.session import seconds_of
from reliefsim._text.access import AccessAccount, middle
from scenarios.model.findings import refusal
from scenarios.model.schema import Header
from scenarios.model.units import TIME
from scenarios.sites.values.times import has_a_date, is_clock_time, on_the_clock_s
from sim.access.closures import Closure
from sim.access.survey import Survey, survey_of_scenario


class Access:
    """The answer of `access`. Each list is ready for `pandas.DataFrame`."""

    def __init__(self, survey: Survey) -> None:
        self._survey, self._account = survey, AccessAccount(survey)

    def __repr__(self) -> str:
        return f"<Access {self._survey.scenario.header.name!r} at {self._survey.at_s:g} s>"

    @property
    def rows(self) -> list[dict[str, Any]]:
        """One for each request or site and each fleet line, with `id`, `fleet` and `travel_s`.

        That is the drive from the line's depot, or a cargo drone's flight until it is overhead. It
        is None if the line cannot get there.
        """
        times = {line.id: self._survey.travel_s(line) for line in self._survey.lines}
        return [
            {"id": place.id, "fleet": line, "travel_s": seconds[n] and round(seconds[n] or 0, 1)}
            for n, place in enumerate(self._survey.ground.places)
            for line, seconds in times.items()
        ]

    @property
    def cut_off(self) -> list[dict[str, Any]]:
        """One for each place and each class of truck that cannot reach it from any of its depots.

        Each has `id`, `people`, `class`, `since_s` and `cause`, which is "blocked", "behind_water",
        "in_water" or "no_road". `reached_by` lists the fleet lines that do get there, and
        `by_drones_of` the lines of trucks that get there only with the drones that they carry.
        """
        places, people = self._survey.ground.places, self._survey.people
        return [
            {"id": places[found.place].id, "people": people[found.place], "class": name}
            | cut_off._asdict()
            | {"reached_by": list(found.reached_by), "by_drones_of": list(found.by_drones_of)}
            for found in self._account.isolated
            for name, cut_off in found.cut_off.items()
        ]

    @property
    def roads_to_open(self) -> list[dict[str, Any]]:
        """For each class of truck, the steps that reconnect the most people, best first.

        Each has `class`; `closures`, with the `road`, `lat`, `lon` and `metres` of each;
        `clearable`, which is False if it leads through water or a closed area; and the `ids` and
        the `people` that it reconnects once the steps before it are taken.
        """
        return [
            {
                "class": name,
                "closures": list(map(self._closure, opening.closures)),
                "clearable": opening.is_clearable,
                "ids": [self._survey.ground.places[place].id for place in opening.places],
                "people": self._account.people(opening.places),
            }
            for name, found in self._survey.classes.items()
            for opening in found.openings
        ]

    def _closure(self, closure: Closure) -> dict[str, Any]:
        network = self._survey.scenario.network
        lon, lat = network.frame.to_degrees(middle(network, closure)).round(6).tolist()
        road, metres = self._account.road([closure]), round(closure.metres(network))
        return {"road": road, "lat": lat, "lon": lon, "metres": metres}


def access(scenario: Scenario | Location, *, at: float | str = 0) -> Access:
    """Finds who can be reached by what, under the true conditions at one moment.

    Args:
        scenario: A `Scenario`, a path or the name of a bundled scenario.
        at: The time from the start, in seconds or like "90 min", or a time by the scenario's
            clock, like "14:30" or "2025-09-16 14:30".
    """
    content = content_of(scenario)
    with suppress(ValueError):
        at = float(at)
    header = content.header
    at_s = _seconds(at, header)
    if not 0 <= at_s <= header.duration:
        given = at if isinstance(at, str) else TIME.show(at)
        span = f"from 0 s to {TIME.show(header.duration)}"
        cure = f"give a time {span}, counted from its start at {header.start:%Y-%m-%d %H:%M}"
        raise refusal("`at`", f"{given} is outside the scenario; {cure}")
    return Access(survey_of_scenario(content, at_s))


def _seconds(at: float | str, header: Header) -> float:
    if not (isinstance(at, str) and (is_clock_time(at) or has_a_date(at))):
        return seconds_of(at, "at")
    try:
        return on_the_clock_s(at, header.start, header.duration)
    except ValueError as error:
        raise refusal("`at`", str(error)) from error
