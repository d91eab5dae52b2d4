"""Checks that no drone takes off in a wind above its limit, or fails to follow the terrain."""

from collections.abc import Iterator

import numpy as np

from geo.frame import Floats, great_circle_m
from geo.network.streets import Network
from sim.results import events as log
from sim.results.audit.violation import Violation
from sim.results.history import History

TICK_S = 0.002
SLACK_M = 3.0
SAMPLED_EVERY_M = 10.0


def windy_take_offs(history: History) -> Iterator[Violation]:
    winds = history.lasting(log.WindBlew)
    for leg in (flight.legs[0] for flight in history.flights):
        limit_mps, at_s = history.vehicles[leg.vehicle].max_wind_mps, leg.time_s
        # The latest wind holds. One that begins or ends at this very moment may count either way.
        before, after = (
            [0.0, *(w.speed_mps for w, period in winds if w.time_s <= second < period.until_s)][-1]
            for second in (max(0.0, at_s - TICK_S), at_s + TICK_S)
        )
        if limit_mps is not None and min(before, after) > limit_mps:
            yield Violation.at(leg, "wind", "takes off in a wind above its limit")


def terrain_faults(history: History, network: Network) -> Iterator[Violation]:
    """Only a take-off or a landing may come below a drone's altitude."""
    for leg in history.of(log.Flew):
        added = history.vehicles[leg.vehicle]
        if isinstance(leg, log.Climbed | log.Descended) or not added.rates_mps:
            continue
        path, (climb_mps, descent_mps) = np.array(leg.path), added.rates_mps
        if (least_m := _least_height_m(path, network)) < (added.altitude_m or 0) - SLACK_M:
            yield Violation.at(leg, "terrain", f"flies {least_m:.0f} m above the ground")
        rise_m, seconds = np.diff(path[:, 2]), np.diff(path[:, 3]) + TICK_S
        if (np.maximum(rise_m - climb_mps * seconds, -rise_m - descent_mps * seconds) > 0.1).any():
            yield Violation.at(leg, "terrain", "climbs or descends faster than it can")


def _least_height_m(path: Floats, network: Network) -> float:
    """Above the highest ground in each cell that it passes over."""
    cells_m, (west, south, east, north) = network.terrain_m[1], network.terrain_bounds
    along_m = np.append(0, great_circle_m(path[:-1, :2], path[1:, :2]).cumsum())
    marks = np.union1d(along_m, np.arange(0, along_m[-1], SAMPLED_EVERY_M))
    eastward = (path[:, 0] - west + 180) % 360 - 180
    lon, lat, altitude = (np.interp(marks, along_m, part) for part in (eastward, *path.T[1:3]))
    rows, columns = (
        (share * count).astype(int).clip(0, count - 1)
        for share, count in zip(
            ((north - lat) / (north - south), lon / (east - west)), cells_m.shape, strict=True
        )
    )
    return float((altitude - cells_m[rows, columns]).min())
