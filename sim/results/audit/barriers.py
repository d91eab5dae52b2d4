"""Checks that no closed or barred stretch is driven and no no-fly zone is entered."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from sim.results import events as log
from sim.results.audit.violation import Violation
from sim.results.history import History, Period

GRAZE = 1e-7  # of a street
GRAZE_DEGREES = 1e-6
TICK_S = 0.002


def closed_roads_driven(history: History) -> Iterator[Violation]:
    closures = defaultdict(list)
    for closure, period in history.lasting(log.Closed):
        for street, low, high in period.stretches:
            closures[street].append((low, high, closure, period))
    for drive in history.of(log.Drove):
        for driven in drive.stretches:
            street, start, *_ = driven
            for low, high, closure, period in closures.get(street, ()):
                # A truck may leave a stretch that was closed under it, but not a closed area.
                leaving = closure.area is None and low < start < high
                if not leaving and time_within(driven, low, high, period):
                    yield Violation.at(drive, "closed_road", f"drives through {closure.id}")


def barred_roads_driven(history: History) -> Iterator[Violation]:
    barred = {entry.truck_class: set(entry.streets) for entry in history.of(log.Barred)}
    for drive in history.of(log.Drove):
        streets = barred.get(history.vehicles[drive.vehicle].truck_class, ())
        if any(street in streets for street, *_ in drive.stretches):
            yield Violation.at(
                drive, "barred_road", "drives on a street that its class may not use"
            )


def time_within(
    driven: Sequence[float], low: float, high: float, period: Period
) -> tuple[float, float] | None:
    """When a truck was on this part of its street, if that was ever during the hazard."""
    _, start, end, entered_s, left_s = driven
    shared = max(low, min(start, end)), min(high, max(start, end))
    if shared[1] - shared[0] <= GRAZE:
        return None
    first_s, last_s = sorted(
        entered_s + (left_s - entered_s) * (at - start) / (end - start) for at in shared
    )
    is_during = last_s > period.began.time_s + TICK_S and first_s < period.until_s - TICK_S
    return (first_s, last_s) if is_during else None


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
