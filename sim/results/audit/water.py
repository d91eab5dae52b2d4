"""Checks that no truck drives in water deeper than it fords, or faster than is safe there."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from geo.frame import great_circle_m
from sim.results import events as log
from sim.results.audit.barriers import TICK_S, time_within
from sim.results.audit.movement import SPEED_SLACK
from sim.results.audit.violation import Violation
from sim.results.history import History

CAR_FORDS_M = 0.3  # and so does a truck of no class
RIPPLE_M = 1e-4


def water_faults(history: History) -> Iterator[Violation]:
    wet = defaultdict(list)
    for water in history.waters:
        for street, low, high in water.stretches:
            wet[street].append((low, high, water))
    for drive in history.of(log.Drove) if wet else ():
        fords_m = history.vehicles[drive.vehicle].fords_m
        fords_m = CAR_FORDS_M if fords_m is None else fords_m
        for driven in drive.stretches:
            street, start, *_ = driven
            for low, high, water in wet.get(street, ()):
                if not (times_s := time_within(driven, low, high, water.period)):
                    continue
                flood = water.period.began
                if water.depth_m > fords_m + RIPPLE_M or not fords_m:
                    # A truck may leave a stretch that was flooded under it, but not a flooded area.
                    if water.area or not low < start < high:
                        yield Violation.at(drive, "too_deep", f"cannot ford {flood.id}")
                elif _least_mps(drive, *times_s) > _safe_mps(water.depth_m / fords_m):
                    yield Violation.at(drive, "wading_speed", f"drives too fast through {flood.id}")


def _safe_mps(share_of_fording_depth: float) -> float:
    """By Pregnolato et al. 2017."""
    mm = 300 * share_of_fording_depth
    return SPEED_SLACK * (0.0009 * mm**2 - 0.5529 * mm + 86.9448) / 3.6


def _least_mps(drive: log.Drove, first_s: float, last_s: float) -> float:
    """The mean speed between two moments, less what the log's rounding may have added."""
    path = np.array(drive.path)
    metres = np.r_[0, np.cumsum(great_circle_m(path[:-1, :2], path[1:, :2]))]
    before_m, after_m = np.interp([first_s + TICK_S, last_s - TICK_S], path[:, 3], metres)
    return float(after_m - before_m - 0.1) / (last_s - first_s + TICK_S)
