"""One trip between two points, by road or by air."""

import math
from typing import NamedTuple

import numpy as np

from geo.air.airspace import Airspace
from geo.frame import Point
from geo.network.nearby import Kerb
from geo.network.streets import Position, Stretch
from geo.routing.router import Router
from sim.world.vehicles.flight import Model

# A satellite fix in a town is about this far out, so either of two such streets may be meant.
AS_NEAR_M = 25.0
WALKING_MPS = 1.4


class Trip(NamedTuple):
    seconds: float
    metres: float
    wh: float | None = None
    keeps_reserve: bool = True


class NoWay(NamedTuple):
    why: str


def drive(router: Router, start: Point, end: Point, walk_m: float) -> Trip | NoWay:
    """Between the nearest streets that are joined, or others as near if that saves a detour."""
    if any(map(router.conditions.closed_areas_over, (start, end))):
        return NoWay("a point is inside a closed area")
    walk_m = max(walk_m, AS_NEAR_M)
    for slack_m in (AS_NEAR_M, walk_m):
        starts, ends = (_kerbs(router, point, walk_m, slack_m) for point in (start, end))
        if not (starts and ends):
            return NoWay(f"a point is over {walk_m:g} m from any open road that this class may use")
        drive_s = router.table([k.position for k in starts], [k.position for k in ends])
        if np.isfinite(drive_s).any():
            break
    else:
        return NoWay("no open road joins the two points")
    off_road_m = np.add.outer([k.distance_m for k in starts], [k.distance_m for k in ends])
    as_near = off_road_m <= off_road_m[np.isfinite(drive_s)].min() + 2 * AS_NEAR_M
    # The walk only chooses the streets, and is no part of the trip.
    cost_s = np.where(as_near, drive_s + off_road_m / WALKING_MPS, math.inf)
    first, last = np.unravel_index(cost_s.argmin(), cost_s.shape)
    path = router.path(starts[first].position, ends[last].position) or []
    metres = sum(abs(s.end - s.start) * router.network.length_m[s.street] for s in path)
    return Trip(float(drive_s[first, last]), float(metres))


def _kerbs(router: Router, point: Point, walk_m: float, slack_m: float) -> list[Kerb]:
    """The nearest place where a truck may stop, and those at most `slack_m` further off."""
    kerbs, within_m = [], walk_m
    streets, distances = router.streets_around(point, walk_m)
    for street, distance_m in zip(streets.tolist(), distances.tolist(), strict=True):
        if distance_m > within_m:
            break
        if not router.conditions.legal[street].any():
            continue
        for low, high in router.conditions.open_parts(street):
            apart_m, (_, fraction) = router.kerb_on(Stretch(street, low, high), point)
            if apart_m <= min(within_m, router.network.stop_within_m[street]):
                kerbs.append(Kerb(apart_m, Position(street, min(max(fraction, low), high))))
                within_m = min(within_m, apart_m + slack_m)
    return [kerb for kerb in kerbs if kerb.distance_m <= within_m]


def fly(model: Model, airspace: Airspace, start: Point, end: Point, kg: float) -> Trip | NoWay:
    """From take-off to landing. As in a data sheet's range, it may use the whole battery."""
    if kg > model.frame.payload_kg:
        return NoWay(f"the load is over the payload of {model.frame.payload_kg:g} kg")
    if (flight := model.flight(airspace, start, end, kg)) is None:
        return NoWay("the wind or a no-fly zone forbids the flight")
    if not flight.is_in_range:
        return NoWay("the flight is beyond the battery")
    return Trip(flight.seconds, flight.metres, flight.wh, flight.keeps_reserve)
