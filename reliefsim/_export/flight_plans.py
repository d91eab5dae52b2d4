"""A QGroundControl .plan file for each flight."""

import json
from typing import Any, NamedTuple

import shapely

from geo.frame import Point
from geo.network.streets import Network
from reliefsim._export.fences import FENCE_MARGIN_M, MOST_FENCE_POINTS, Fences, count_points
from reliefsim._export.flight_paths import (
    PATH_MARGIN_M,
    Detours,
    Waypoint,
    following,
    simulated_waypoints,
)
from reliefsim._export.itineraries import file_stems
from reliefsim._text.amounts import Amounts
from reliefsim._text.wording import clock
from sim.record import Record
from sim.results import events as log
from sim.results.history import Flight, History

READ_ME = "flights/READ-BEFORE-FLIGHT.txt"
WAYPOINT, LAND, TAKEOFF = 16, 21, 22  # MAV_CMD_NAV
CHANGE_SPEED, GROUND_SPEED, UNCHANGED = 178, 1, -1  # MAV_CMD_DO_CHANGE_SPEED, and its parameters
MISSION_FRAME = 2  # of a command that has no position
GENERIC_AUTOPILOT, QUADROTOR = 0, 2
MOST_ITEMS = 500  # that small autopilots hold
_REVIEW = "NEEDS A PILOT'S REVIEW. This plan comes from a simulation"
_STOPS = (
    "At each drop the aircraft only holds: add the release command for your aircraft. It may land "
    "on a truck at another place than it took off."
)
WARNING = (
    f"{_REVIEW} over flat ground. It knows nothing of terrain, obstacles, airspace rules or "
    f"today's weather. Heights count from the launch point, whose own height is written as 0. "
    f"{_STOPS}"
)
TERRAIN_WARNING = (
    f"{_REVIEW} over the scenario's terrain file, which may be wrong by tens of metres, and more "
    "in its voids and beyond its edge. It knows nothing of trees, masts, cables, airspace rules or "
    "today's weather. Heights are above sea level as that file gives it: compare the launch "
    f"point's with what the aircraft shows. {_STOPS}"
)
MARGINS = (
    f"Unless a caution says otherwise, the path keeps {PATH_MARGIN_M:g} m from each no-fly zone "
    f"that is in force at any time during the flight. The fence lies at least {FENCE_MARGIN_M:g} m "
    f"outside those zones and {FENCE_MARGIN_M:g} m from the path, and has at most "
    f"{MOST_FENCE_POINTS} points."
)
_CAUTIONS = "\nCautions\n"
Item = dict[str, Any]


class _Datum(NamedTuple):
    """What heights count from, in MAVLink's terms and in QGroundControl's."""

    frame: int
    mode: int


LAUNCH_POINT, SEA_LEVEL = _Datum(3, 1), _Datum(0, 2)


def flight_plans(record: Record) -> dict[str, bytes]:
    stems, amounts = file_stems(record), Amounts(record.scenario.goods)
    network, history = record.scenario.network, record.history
    frame, warning = network.frame, TERRAIN_WARNING if network.terrain else WARNING
    files, all_cautions = {}, []
    skies: dict[tuple[str, ...], tuple[Detours, Fences]] = {}  # many flights meet the same zones
    for flight in history.flights:
        if (areas := _zones_during(history, flight)) not in skies:
            shapes = (frame.shape_to_metres(shapely.from_wkt(area)) for area in areas)
            zones = shapely.union_all([shapely.make_valid(shape) for shape in shapes])
            skies[areas] = Detours(zones), Fences(zones)
        detours, fences = skies[areas]
        waypoints, cautions = detours.rerouted(simulated_waypoints(flight, network))
        fence = fences.beside([waypoint.point for waypoint in waypoints])
        if (points := count_points(fence)) > MOST_FENCE_POINTS:
            cautions.append(f"The fence needs {points} points, which your autopilot may refuse.")
        added = history.vehicles[flight.drone]
        height = added.altitude_m
        if height is None:
            height = max(point[2] for leg in flight.legs for point in leg.path)
        plan = _plan(network, waypoints, height, added.speed_mps, fence)
        if (items := len(plan["mission"]["items"])) > MOST_ITEMS:
            cautions.append(f"The mission has {items} items, which your autopilot may refuse.")
        about = {
            "warning": warning,
            "margins": MARGINS,
            "cautions": cautions,
            "drone": flight.drone,
            "takes_off": clock(record.scenario.header, flight.legs[0].time_s),
            "drops": [f"{amounts(drop.cargo)} to {drop.to}" for drop in flight.drops],
        }
        stem = f"{stems[flight.drone]}-{flight.number:03}"
        content = json.dumps(plan | {"reliefsim": about}, indent=1).encode()
        files[f"flights/{stem}-NEEDS-PILOT-REVIEW.plan"] = content
        all_cautions += [f"Flight {stem}: {caution}\n" for caution in cautions]
    read_me = f"{warning}\n\n{MARGINS}\n" + _CAUTIONS * bool(all_cautions) + "".join(all_cautions)
    return {READ_ME: read_me.encode()} | files


def cautions_in(read_me: str) -> list[str]:
    return read_me.partition(_CAUTIONS)[2].splitlines()


def _zones_during(history: History, flight: Flight) -> tuple[str, ...]:
    return tuple(
        zone.area
        for zone, period in history.lasting(log.ZoneDeclared)
        if zone.time_s < flight.legs[-1].end_s and flight.legs[0].time_s < period.until_s
    )


def _plan(
    network: Network,
    waypoints: list[Waypoint],
    height: float,
    speed_mps: float,
    fence: list[shapely.Polygon],
) -> dict[str, Any]:
    def lat_lon(point: Point) -> list[float]:
        return [round(degrees, 8) for degrees in network.frame.to_degrees(point).tolist()[::-1]]

    def go(command: int, to: Waypoint, altitude: float) -> Item:
        params = [to.hold_s, 0, 0, None, *lat_lon(to.point), altitude]
        heights = {"Altitude": altitude, "AltitudeMode": datum.mode, "AMSLAltAboveTerrain": None}
        return _item(command, datum.frame, params) | heights

    datum, home_m, landing_m, aloft_m = LAUNCH_POINT, 0, 0, [height] * len(waypoints)
    if terrain := network.terrain:
        datum, waypoints = SEA_LEVEL, following(terrain, waypoints)
        points = [waypoint.point for waypoint in waypoints]
        home_m, landing_m = terrain.ground_m([points[0], points[-1]]).round(1).tolist()
        aloft_m = (terrain.surface_m(points) + height).round(1).tolist()
    launch, *between, landing = waypoints
    items = [
        go(TAKEOFF, launch, aloft_m[0]),
        # QGroundControl uses `cruiseSpeed` and `hoverSpeed` only to estimate the time.
        _item(CHANGE_SPEED, MISSION_FRAME, [GROUND_SPEED, speed_mps, UNCHANGED, 0, 0, 0, 0]),
        *(go(WAYPOINT, *stop) for stop in zip(between, aloft_m[1:-1], strict=True)),
        go(LAND, landing, landing_m),
    ]
    polygons = [
        {"version": 1, "inclusion": False, "polygon": [*map(lat_lon, part.exterior.coords[:-1])]}
        for part in (shapely.orient_polygons(part, exterior_cw=True) for part in fence)
    ]
    return {
        "fileType": "Plan",
        "version": 1,
        "groundStation": "reliefsim",
        "mission": {
            "version": 2,
            "firmwareType": GENERIC_AUTOPILOT,
            "vehicleType": QUADROTOR,
            "globalPlanAltitudeMode": datum.mode,
            "cruiseSpeed": speed_mps,
            "hoverSpeed": speed_mps,
            "plannedHomePosition": [*lat_lon(launch.point), home_m],
            "items": [item | {"doJumpId": number} for number, item in enumerate(items, 1)],
        },
        "geoFence": {"version": 2, "circles": [], "polygons": polygons},
        "rallyPoints": {"version": 2, "points": []},
    }


def _item(command: int, frame: int, params: list[float | None]) -> Item:
    return {
        "type": "SimpleItem",
        "command": command,
        "frame": frame,
        "autoContinue": True,
        "params": params,
    }
