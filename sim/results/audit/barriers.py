"""No closed stretch is driven and no no-fly zone is entered."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from sim.results.audit.violation import Violation
from sim.results.table import Row

GRAZE = 1e-7  # of a street
GRAZE_DEGREES = 1e-6
TICK_S = 0.002


def _ends(rows: Sequence[Row]) -> dict[str, float]:
    return {row.detail["id"]: row.time_s for row in rows if row.kind == "over"}


def _periods(rows: Sequence[Row], kind: str) -> list[tuple[Row, float]]:
    """Each event of this kind, with its end."""
    ends = _ends(rows)
    return [(row, ends.get(row.detail["id"], math.inf)) for row in rows if row.kind == kind]


def closed_roads_driven(rows: Sequence[Row]) -> Iterator[Violation]:
    closures, ends = defaultdict(list), _ends(rows)
    for closure, until_s in _periods(rows, "close"):
        for street, low, high in closure.stretches:
            reopened_s = ends.get(f"{closure.detail['id']}.{street:.0f}", until_s)
            closures[street].append((low, high, closure, reopened_s))
    for row in (row for row in rows if row.kind == "drive"):
        for street, start, end, entered_s, left_s in row.stretches:
            for low, high, closure, until_s in closures.get(street, ()):
                shared = max(low, min(start, end)), min(high, max(start, end))
                # A truck may leave a street that was closed under it, but not a closed area.
                leaving = "area" not in closure.detail and 0 < start < 1
                if leaving or shared[1] - shared[0] <= GRAZE:
                    continue
                first_s, last_s = sorted(
                    entered_s + (left_s - entered_s) * (at - start) / (end - start) for at in shared
                )
                if last_s > closure.time_s + TICK_S and first_s < until_s - TICK_S:
                    yield Violation.at(row, "closed_road", f"drives through {closure.detail['id']}")


def zones_entered(rows: Sequence[Row]) -> Iterator[Violation]:
    flights = [row for row in rows if row.pack and row.path]
    for opening, until_s in _periods(rows, "no_fly"):
        zone = shapely.from_wkt(opening.detail["area"]).buffer(-GRAZE_DEGREES)
        caught = set()  # drones that were inside when it opened, and have yet to get out
        for row in flights:
            if row.end_s < opening.time_s or row.time_s >= until_s:
                continue
            line = _between(row, opening.time_s, until_s)
            if row.time_s < opening.time_s and zone.intersects(shapely.Point(line[0])):
                caught.add(row.vehicle)
            if row.vehicle in caught:
                if not zone.intersects(shapely.Point(line[-1])):
                    caught.remove(row.vehicle)
            elif zone.intersects(shapely.make_valid(shapely.linestrings(line))):
                yield Violation.at(row, "no_fly", f"flies into {opening.detail['id']}")


def _between(row: Row, start_s: float, end_s: float) -> np.ndarray:
    lon, lat, _, seconds = np.array(row.path).T
    marks = np.clip(seconds, start_s, end_s)
    inside = marks == seconds
    lon = np.where(inside, lon, np.interp(marks, seconds, lon))
    return np.column_stack([lon, np.where(inside, lat, np.interp(marks, seconds, lat))])
