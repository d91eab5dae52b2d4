"""Checks that no closed stretch is driven and no no-fly zone is entered."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import shapely

from sim.results import events as log
from sim.results.audit.violation import Violation
from sim.results.history import History

GRAZE = 1e-7  # of a street
GRAZE_DEGREES = 1e-6
TICK_S = 0.002


def closed_roads_driven(history: History) -> Iterator[Violation]:
    closures = defaultdict(list)
    for closure, period in history.lasting(log.Closed):
        for street, low, high in period.stretches:
            closures[street].append((low, high, closure, period.until_s))
    for drive in history.of(log.Drove):
        for street, start, end, entered_s, left_s in drive.stretches:
            for low, high, closure, until_s in closures.get(street, ()):
                shared = max(low, min(start, end)), min(high, max(start, end))
                # A truck may leave a stretch that was closed under it, but not a closed area.
                leaving = closure.area is None and low < start < high
                if leaving or shared[1] - shared[0] <= GRAZE:
                    continue
                first_s, last_s = sorted(
                    entered_s + (left_s - entered_s) * (at - start) / (end - start) for at in shared
                )
                if last_s > closure.time_s + TICK_S and first_s < until_s - TICK_S:
                    yield Violation.at(drive, "closed_road", f"drives through {closure.id}")


def zones_entered(history: History) -> Iterator[Violation]:
    legs = history.of(log.Flew)
    for declared, period in history.lasting(log.ZoneDeclared):
        zone = shapely.from_wkt(declared.area).buffer(-GRAZE_DEGREES)
        caught = set()  # drones that were inside when it opened, and have yet to get out
        for leg in legs:
            if leg.end_s < declared.time_s or leg.time_s >= period.until_s:
                continue
            line = _between(leg.path, declared.time_s, period.until_s)
            if leg.time_s < declared.time_s and zone.intersects(shapely.Point(line[0])):
                caught.add(leg.vehicle)
            if leg.vehicle in caught:
                if not zone.intersects(shapely.Point(line[-1])):
                    caught.remove(leg.vehicle)
            elif zone.intersects(shapely.make_valid(shapely.linestrings(line))):
                yield Violation.at(leg, "no_fly", f"flies into {declared.id}")


def _between(path: log.Path, start_s: float, end_s: float) -> np.ndarray:
    lon, lat, _, seconds = np.array(path).T
    marks = np.clip(seconds, start_s, end_s)
    inside = marks == seconds
    lon = np.where(inside, lon, np.interp(marks, seconds, lon))
    return np.column_stack([lon, np.where(inside, lat, np.interp(marks, seconds, lat))])
