"""`travel`: the times that one fleet line takes between pairs of places."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from geo.frame import Floats
from reliefsim._runs.scenario import Content, Location, Scenario, content_of
from reliefsim._text.wording import Passage, counted, distance, duration, number, percent
from scenarios.model.blocks import suggest
from scenarios.model.findings import Findings, Place, refusal
from scenarios.model.schema import FleetLine
from scenarios.readers.pair_lists import Pair, read_pairs
from scenarios.readers.placement import MapCheck
from sim.access.spells import situation_at, spells_of
from sim.access.trips import NoWay, Trip, drive, fly
from sim.world.vehicles.flight import Model

_LINES_NAMED = 5
_TITLES = ("Line", "Time", "Distance", "Energy", "Observed")


@dataclass(frozen=True)
class Travel:
    """The answer of `travel`.

    Attributes:
        rows: One for each pair, in the file's order, with `travel_s` and `metres`. Both are None
            where there is no way. A cargo drone whose battery is known also has `wh`.
        error: The median of the errors against `observed_s`, each as a share of the observed time,
            or None if no trip that has a way was observed.
        speed_factor: The `network.speed_factor` at which half of the observed drives take longer
            than modelled and half take less, or None if no drive was observed.
        warnings: What the file holds in vain, and why some pairs have no way.
    """

    rows: list[dict[str, float | None]]
    error: float | None
    speed_factor: float | None
    warnings: list[str]


def travel(scenario: Scenario | Location, pairs: Location, *, fleet: str) -> Travel:
    """Times a drive or a flight between each pair of places, as things are at the scenario's start.

    Args:
        scenario: A `Scenario`, a path or the name of a bundled scenario.
        pairs: A CSV file with `from_lat`, `from_lon`, `to_lat` and `to_lon`. It may also have `kg`,
            a cargo drone's load, and `observed_s`, the seconds that the trip really took.
        fleet: The `id` of a line of the scenario's fleet.
    """
    return TimedPairs(content_of(scenario), Path(pairs), fleet).answer()


class TimedPairs:
    def __init__(self, content: Content, file: Path, fleet: str) -> None:
        self._content, self._line = content, _line_named(content, fleet)
        self._findings, self._file = Findings(), Place(file.name)
        aircraft = content.aircraft.get(self._line.aircraft or "")
        self._has_battery = bool(aircraft and aircraft.battery)
        self._pairs = read_pairs(file, self._findings)
        self._trips = list(self._timed())
        compared = [
            (trip.seconds, pair.observed_s)
            for pair, trip in zip(self._pairs, self._trips, strict=True)
            if isinstance(trip, Trip) and trip.seconds and pair.observed_s
        ]
        self._ratios: Floats = np.divide(*np.reshape(compared, (-1, 2)).T)  # modelled to observed
        self._warn()

    def _timed(self) -> Iterator[Trip | NoWay]:
        content, line, network = self._content, self._line, self._content.network
        situation = situation_at(content, spells_of(content), 0.0)
        model = line.aircraft and Model.of(line.aircraft, content.aircraft[line.aircraft])
        for pair in self._pairs:
            start, end = network.frame.point(*pair.start), network.frame.point(*pair.end)
            if model:
                yield fly(model, situation.airspace, start, end, pair.kg or 0.0)
            else:
                router = situation.router(content.driving(line))
                yield drive(router, start, end, content.operations.walk)

    def _warn(self) -> None:
        if not self._line.aircraft and any(pair.kg is not None for pair in self._pairs):
            self._findings.warn(self._file / "kg", "is not used, as a load does not slow a truck")
        lines, check = defaultdict(list), MapCheck(self._content.network, self._findings)
        for pair, trip in zip(self._pairs, self._trips, strict=True):
            if isinstance(trip, NoWay):
                lines[f"no way, as {trip.why}"].append(pair.line)
            elif pair.observed_s is not None and not (pair.observed_s and trip.seconds):
                lines["not compared, as a time is 0 s"].append(pair.line)
            if isinstance(trip, Trip) and not trip.keeps_reserve:
                lines["the flight uses the battery's reserve, which no plan would"].append(
                    pair.line
                )
            if check.is_far_off(*pair.start) or check.is_far_off(*pair.end):
                cure = "look for swapped columns or a lost minus sign"
                lines[f"far off the scenario's map, where distances are not true; {cure}"].append(
                    pair.line
                )
        for fault, numbers in lines.items():
            named = ", ".join(map(str, numbers[:_LINES_NAMED]))
            more = f" and {len(numbers) - _LINES_NAMED:,} more" * (len(numbers) > _LINES_NAMED)
            self._findings.warn(
                self._file, f"line{'s' * (len(numbers) > 1)} {named}{more}: {fault}"
            )

    def answer(self) -> Travel:
        error = factor = None
        if len(self._ratios):
            error = round(_median_error(self._ratios), 4)
        if len(self._ratios) and not self._line.aircraft:
            factor = round(self._content.streets.speed_factor * float(np.median(self._ratios)), 3)
        rows = list(map(self._row, self._trips))
        return Travel(rows, error, factor, list(map(str, self._findings.warnings)))

    def _row(self, trip: Trip | NoWay) -> dict[str, float | None]:
        names = ["travel_s", "metres"] + ["wh"] * self._has_battery
        if isinstance(trip, NoWay):
            return dict.fromkeys(names)
        figures = round(trip.seconds, 1), round(trip.metres, 1), round(trip.wh or 0, 3)
        return dict(zip(names, figures, strict=False))

    def passages(self) -> Iterator[Passage]:
        line, ways = self._line, sum(isinstance(trip, Trip) for trip in self._trips)
        cells = list(map(_cells, self._pairs, self._trips))
        titles = [title for title in _TITLES if any(title in row for row in cells)]
        rows = [[row.get(title, "") for title in titles] for row in cells]
        yield Passage(
            f"{line.id} ({line.aircraft or self._content.class_of(line)}), at the scenario's start",
            [f"There is a way for {ways:,} of {counted(len(rows), 'pair')}."],
            [titles, *rows],
        )
        if len(self._ratios):
            yield Passage(f"Against {counted(len(self._ratios), 'observed time')}", [*self._fit()])

    def _fit(self) -> Iterator[str]:
        ratios, factor = self._ratios, self.answer().speed_factor
        yield f"The median error is {percent(_median_error(ratios))}."
        yield f"The median trip really takes {np.median(1 / ratios):.2f} times as long."
        if factor is None:
            yield "A speed_factor acts only on roads; change the aircraft's `speed` instead."
        else:
            yield (
                f"The speed_factor that fits best is {factor:g}. Write it under `network`, "
                f"in place of the present {self._content.streets.speed_factor:g}."
            )
            fitted = _median_error(ratios / np.median(ratios))
            yield f"The median error would then be about {percent(fitted)}."


def _line_named(content: Content, name: str) -> FleetLine:
    lines = {line.id: line for line in content.fleet_lines()}
    if name not in lines:
        cure = suggest(name, list(lines)) if lines else "add one to the scenario's `fleet`"
        raise refusal("", f"the fleet has no line {name!r}; {cure}")
    return lines[name]


def _median_error(ratios: Floats) -> float:
    return float(np.median(abs(ratios - 1)))


def _cells(pair: Pair, trip: Trip | NoWay) -> dict[str, str]:
    cells = {"Line": str(pair.line), "Time": "no way"}
    if isinstance(trip, Trip):
        cells |= {"Time": duration(trip.seconds), "Distance": distance(trip.metres)}
        cells |= {} if trip.wh is None else {"Energy": f"{number(trip.wh)} Wh"}
    return cells | ({} if pair.observed_s is None else {"Observed": duration(pair.observed_s)})
