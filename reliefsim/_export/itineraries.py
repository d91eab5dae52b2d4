"""What each vehicle did, stop by stop and flight by flight, read from the log."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import groupby
from typing import NamedTuple

from geo.network.streets import Network
from reliefsim._storage.run_folder import folder_name
from reliefsim._text.wording import kilograms, title
from sim.record import Record
from sim.results.key_figures import FLYING
from sim.results.table import Row

NOTABLE_M = 150  # of one street, for it to be among the directions
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class Step(NamedTuple):
    at_s: float
    lon: float
    lat: float
    words: str
    request: str | None = None
    kg: float | None = None
    via: str = ""  # the streets that lead here
    metres: float = 0.0


@dataclass
class Flight:
    drone: str
    number: int
    legs: list[Row] = field(default_factory=list)
    drops: list[Row] = field(default_factory=list)


def printable(text: str) -> str:
    """XML has no way to hold control characters."""
    return _UNPRINTABLE.sub(" ", text)


def moment(record: Record, second: float) -> datetime:
    return record.scenario.header.start + timedelta(seconds=round(second))


def file_stems(record: Record) -> dict[str, str]:
    """Numbered, as names in other scripts leave nothing to tell files apart by."""
    return {
        own.vehicle: f"{number:02}-{folder_name(own.vehicle, 'vehicle')}"
        for number, own in enumerate(record.tracks, 1)
    }


def itineraries(record: Record) -> dict[str, list[Step]]:
    """For each truck and cargo drone. A carried drone's work is among its truck's."""
    rows = defaultdict[str | None, list[Row]](list)
    for row in record.rows:
        rows[row.host if row.kind in ("launch", "recover", "collect") else row.vehicle].append(row)
    writer = _Writer(record)
    return {
        t.vehicle: list(writer.steps(rows[t.vehicle])) for t in record.tracks if t.type != "drone"
    }


class _Writer:
    def __init__(self, record: Record) -> None:
        self._network, self._outcomes = (
            record.scenario.network,
            {own.id: own for own in record.outcomes},
        )
        self._depots = {depot.id: depot.name or depot.id for depot in record.scenario.depots}
        self._scenario = record.scenario
        self._cargo_drones = {t.vehicle for t in record.tracks if t.type not in ("truck", "drone")}
        self._drops, aloft = defaultdict[int, list[Row]](list), dict[str | None, int]()
        for row in record.rows:
            if row.kind == "launch":
                aloft[row.vehicle] = id(row)
            elif row.kind == "deliver" and row.vehicle in aloft:
                self._drops[aloft[row.vehicle]].append(row)

    def steps(self, rows: Sequence[Row]) -> Iterator[Step]:
        here, drives = rows[0].path[0], list[Row]()
        for row in rows:
            here = row.path[-1] if row.path and row.kind != "collect" else here
            drives += [row] * (row.kind == "drive")
            if words := self._words(row):
                via, metres = (
                    _directions(self._network, drives),
                    sum(own.metres or 0 for own in drives),
                )
                yield Step(
                    row.time_s,
                    here[0],
                    here[1],
                    printable(words),
                    row.request,
                    row.kg if row.kg and math.isfinite(row.kg) else None,
                    via,
                    metres,
                )
                drives = []

    def _home(self, row: Row) -> str:
        """A vehicle that joins during the run is in no line of the fleet, but starts at a depot."""
        lines = (line.depot for line in self._scenario.fleet if row.vehicle in line.names)
        nearest = min(
            self._scenario.depots, key=lambda own: math.dist((own.lon, own.lat), row.path[0][:2])
        )
        return self._depots[next(lines, nearest.id)]

    def _parcel(self, row: Row) -> str:
        outcome = self._outcomes[str(row.request)]
        return f"{kilograms(row.kg or 0)} to {title(outcome.id, outcome.name)}"

    def _words(self, row: Row) -> str | None:
        flies_itself = row.vehicle == row.host
        # A cargo drone's load waits on the ground, and each flight takes a part of it.
        is_kept_ready = row.vehicle in self._cargo_drones
        match row.kind:
            case "vehicle" if is_kept_ready:
                ready = f"{kilograms(row.kg or 0)} set aside for its flights"
                return f"Start at {self._home(row)}, with {ready}"
            case "vehicle" if row.kg is None or math.isinf(row.kg):
                return f"Start at {self._home(row)}, loaded with all that is needed"
            case "vehicle":
                return f"Start at {self._home(row)}, loaded with {kilograms(row.kg or 0)}"
            case "load" if is_kept_ready:
                return f"Set aside {kilograms(row.kg or 0)} more at {self._depots[str(row.host)]}"
            case "deliver":
                return f"Deliver {self._parcel(row)}"
            case "load":
                return f"Load {kilograms(row.kg or 0)} at {self._depots[str(row.host)]}"
            case "launch" if flies_itself:
                return f"Load {kilograms(row.kg or 0)} and take off"
            case "launch":
                loads = ", then ".join(map(self._parcel, self._drops[id(row)]))
                return f"Launch {row.vehicle} with {loads or kilograms(row.kg or 0)}"
            case "recover":
                return "Land" if flies_itself else f"Recover {row.vehicle}"
            case "collect":
                return f"Fetch {row.vehicle}, which has set down"
        return None


def _directions(network: Network, drives: Sequence[Row]) -> str:
    parts = [
        (network.name_of(int(street)), abs(end - start) * network.length_m[int(street)])
        for row in drives
        for street, start, end, *_ in row.stretches
    ]
    runs = (
        (name, sum(metres for _, metres in own)) for name, own in groupby(parts, lambda p: p[0])
    )
    names = (name for name, metres in runs if name and metres >= NOTABLE_M)
    return printable(", ".join(name for name, _ in groupby(names)))


def flights(record: Record) -> list[Flight]:
    """From each take-off to the next landing. A drone that sets down on the way makes two."""
    found, aloft = defaultdict[str, list[Flight]](list), set[str]()
    for row in record.rows:
        drone = str(row.vehicle)
        if drone not in aloft and row.kind in FLYING:
            found[drone].append(Flight(drone, len(found[drone]) + 1))
            aloft.add(drone)
        if drone in aloft and row.kind in (*FLYING, "deliver"):
            flight = found[drone][-1]
            (flight.drops if row.kind == "deliver" else flight.legs).append(row)
        if row.kind in ("descent", "recover"):
            aloft.discard(drone)
    return [flight for own in found.values() for flight in own]
