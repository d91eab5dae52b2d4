"""A QGroundControl .plan file for each flight."""

import json
from typing import Any

import shapely

from geo.frame import Frame, Point
from reliefsim._export.fences import FENCE_MARGIN_M, MOST_FENCE_POINTS, Fences, count_points
from reliefsim._export.flight_paths import PATH_MARGIN_M, Detours, Waypoint, simulated_waypoints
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
RELATIVE_FRAME, RELATIVE_MODE = 3, 1  # heights count from the launch point
GENERIC_AUTOPILOT, QUADROTOR = 0, 2
WARNING = (
    "NEEDS A PILOT'S REVIEW. This plan comes from a simulation over flat ground. It knows nothing "
    "of terrain, obstacles, airspace rules or today's weather. Heights count from the launch "
    "point, whose own height is written as 0. At each drop the aircraft only holds: add the "
    "release command for your aircraft. It may land on a truck at another place than it took off."
)
MARGINS = (
    f"Unless a caution says otherwise, the path keeps {PATH_MARGIN_M:g} m from each no-fly zone "
    f"that is in force at any time during the flight. The fence lies at least {FENCE_MARGIN_M:g} m "
    f"outside those zones and {FENCE_MARGIN_M:g} m from the path, and has at most "
    f"{MOST_FENCE_POINTS} points."
)
_CAUTIONS = "\nCautions\n"
Item = dict[str, Any]


def flight_plans(record: Record) -> dict[str, bytes]:
    stems, amounts = file_stems(record), Amounts(record.scenario.goods)
    frame, history = record.scenario.network.frame, record.history
    files, all_cautions = {}, []
    skies: dict[tuple[str, ...], tuple[Detours, Fences]] = {}  # many flights meet the same zones
    for flight in history.flights:
        if (areas := _zones_during(history, flight)) not in skies:
            shapes = (frame.shape_to_metres(shapely.from_wkt(area)) for area in areas)
            zones = shapely.union_all([shapely.make_valid(shape) for shape in shapes])
            skies[areas] = Detours(zones), Fences(zones)
        detours, fences = skies[areas]
        waypoints, cautions = detours.rerouted(simulated_waypoints(flight, frame))
        fence = fences.beside([waypoint.point for waypoint in waypoints])
        if (points := count_points(fence)) > MOST_FENCE_POINTS:
            cautions.append(f"The fence needs {points} points, which your autopilot may refuse.")
        about = {
            "warning": WARNING,
            "margins": MARGINS,
            "cautions": cautions,
            "drone": flight.drone,
            "takes_off": clock(record.scenario.header, flight.legs[0].time_s),
            "drops": [f"{amounts(drop.cargo)} to {drop.to}" for drop in flight.drops],
        }
        height = max(point[2] for leg in flight.legs for point in leg.path)
        plan = _plan(frame, waypoints, height, history.vehicles[flight.drone].speed_mps, fence)
        stem = f"{stems[flight.drone]}-{flight.number:03}"
        content = json.dumps(plan | {"reliefsim": about}, indent=1).encode()
        files[f"flights/{stem}-NEEDS-PILOT-REVIEW.plan"] = content
        all_cautions += [f"Flight {stem}: {caution}\n" for caution in cautions]
    read_me = f"{WARNING}\n\n{MARGINS}\n" + _CAUTIONS * bool(all_cautions) + "".join(all_cautions)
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
    frame: Frame,
    waypoints: list[Waypoint],
    height: float,
    speed_mps: float,
    fence: list[shapely.Polygon],
) -> dict[str, Any]:
    def lat_lon(point: Point) -> list[float]:
        return [round(degrees, 8) for degrees in frame.to_degrees(point).tolist()[::-1]]

    launch, *between, landing = waypoints
    items = [
        _go(TAKEOFF, 0, lat_lon(launch.point), height),
        # QGroundControl uses `cruiseSpeed` and `hoverSpeed` only to estimate the time.
        _item(CHANGE_SPEED, MISSION_FRAME, [GROUND_SPEED, speed_mps, UNCHANGED, 0, 0, 0, 0]),
        *(_go(WAYPOINT, stop.hold_s, lat_lon(stop.point), height) for stop in between),
        _go(LAND, 0, lat_lon(landing.point), 0),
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
            "globalPlanAltitudeMode": RELATIVE_MODE,
            "cruiseSpeed": speed_mps,
            "hoverSpeed": speed_mps,
            "plannedHomePosition": [*lat_lon(launch.point), 0],
            "items": [item | {"doJumpId": number} for number, item in enumerate(items, 1)],
        },
        "geoFence": {"version": 2, "circles": [], "polygons": polygons},
        "rallyPoints": {"version": 2, "points": []},
    }


def _go(command: int, hold_s: float, lat_lon: list[float], height: float) -> Item:
    return _item(command, RELATIVE_FRAME, [hold_s, 0, 0, None, *lat_lon, height]) | {
        "Altitude": height,
        "AltitudeMode": RELATIVE_MODE,
        "AMSLAltAboveTerrain": None,
    }


def _item(command: int, frame: int, params: list[float | None]) -> Item:
    return {
        "type": "SimpleItem",
        "command": command,
        "frame": frame,
        "autoContinue": True,
        "params": params,
    }
