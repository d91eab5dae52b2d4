"""A QGroundControl .plan file for each flight."""

import json
from collections.abc import Iterator
from typing import Any

import shapely

from reliefsim._export.itineraries import file_stems
from reliefsim._text.wording import clock, kilograms
from sim.record import Record
from sim.results import events as log
from sim.results.history import Flight, History

WAYPOINT, LAND, TAKEOFF = 16, 21, 22  # MAV_CMD_NAV
RELATIVE_FRAME, RELATIVE_MODE = 3, 1  # heights count from the launch point
GENERIC_AUTOPILOT, QUADROTOR = 0, 2
WARNING = (
    "NEEDS A PILOT'S REVIEW. This plan comes from a simulation over flat ground. It knows nothing "
    "of terrain, obstacles, airspace rules or today's weather. Heights count from the launch "
    "point, whose own height is written as 0. At each drop the aircraft only holds: add the "
    "release command for your aircraft. It may land on a truck at another place than it took off."
)


def flight_plans(record: Record) -> dict[str, bytes]:
    stems, start = file_stems(record), record.scenario.header.start
    files = {"flights/READ-BEFORE-FLIGHT.txt": f"{WARNING}\n".encode()}
    for flight in record.history.flights:
        about = {
            "warning": WARNING,
            "drone": flight.drone,
            "takes_off": clock(start, flight.legs[0].time_s),
            "drops": [f"{kilograms(drop.kg)} to {drop.request}" for drop in flight.drops],
        }
        speed_mps = record.history.vehicles[flight.drone].speed_mps
        plan = _plan(flight, speed_mps, list(_zones(record.history, flight))) | {"reliefsim": about}
        name = f"flights/{stems[flight.drone]}-{flight.number:03}-NEEDS-PILOT-REVIEW.plan"
        files[name] = json.dumps(plan, indent=1).encode()
    return files


def _plan(flight: Flight, speed_mps: float, zones: list[dict[str, Any]]) -> dict[str, Any]:
    lon, lat, *_ = flight.legs[0].path[0]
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
            "plannedHomePosition": [lat, lon, 0],
            "items": [_item(number, *item) for number, item in enumerate(_commands(flight), 1)],
        },
        "geoFence": {"version": 2, "circles": [], "polygons": zones},
        "rallyPoints": {"version": 2, "points": []},
    }


def _commands(flight: Flight) -> list[tuple[int, float, float, float, float]]:
    """Each with its seconds of holding, its longitude, latitude and height."""
    first, last = flight.legs[0].path[0], flight.legs[-1].path[-1]
    height = max(point[2] for leg in flight.legs for point in leg.path)
    commands = [(TAKEOFF, 0.0, first[0], first[1], height)]
    for leg in flight.legs:
        if isinstance(leg, log.Cruised):
            commands += [(WAYPOINT, 0.0, lon, lat, height) for lon, lat, *_ in leg.path[1:]]
        elif isinstance(leg, log.Dropped):
            commands = commands[:-1] if commands[-1][:2] == (WAYPOINT, 0.0) else commands
            commands.append(
                (WAYPOINT, round(leg.end_s - leg.time_s), leg.path[0][0], leg.path[0][1], height)
            )
    return [*commands, (LAND, 0.0, last[0], last[1], 0.0)]


def _item(
    number: int, command: int, hold_s: float, lon: float, lat: float, height: float
) -> dict[str, Any]:
    return {
        "type": "SimpleItem",
        "command": command,
        "doJumpId": number,
        "frame": RELATIVE_FRAME,
        "autoContinue": True,
        "params": [hold_s, 0, 0, None, lat, lon, height],
        "Altitude": height,
        "AltitudeMode": RELATIVE_MODE,
        "AMSLAltAboveTerrain": None,
    }


def _zones(history: History, flight: Flight) -> Iterator[dict[str, Any]]:
    """The no-fly zones that are in force at any time during it."""
    for zone, period in history.lasting(log.ZoneDeclared):
        if zone.time_s < flight.legs[-1].end_s and flight.legs[0].time_s < period.until_s:
            for part in shapely.get_parts(shapely.from_wkt(zone.area)):
                corners = shapely.orient_polygons(part, exterior_cw=True).exterior.coords[:-1]
                polygon = [[lat, lon] for lon, lat in corners]
                yield {"version": 1, "inclusion": False, "polygon": polygon}
