"""Checks that no vehicle is ever anywhere that it did not travel to."""

from collections.abc import Iterator, Sequence

import numpy as np

from geo.frame import great_circle_m
from sim.results import events as log
from sim.results.audit.violation import Violation
from sim.results.history import History

SLACK_M = 1.0
SPEED_SLACK = 1.05  # the world's flat map is not quite the globe
FARTHEST_GATE_M = 2000


def jumps(history: History) -> Iterator[Violation]:
    walk_m = history.start.walk_m * SPEED_SLACK + 2 * SLACK_M
    wind_mps = max((wind.speed_mps for wind in history.of(log.WindBlew)), default=0.0)
    sites = {call.request: (call.lon, call.lat) for call in history.of(log.Released)}
    depots = {depot.host: depot.path[0] for depot in history.of(log.DepotOpened)}
    last = {name: added.path[0] for name, added in history.vehicles.items()}
    for event in history.of(log.VehicleEvent):
        added, here = history.vehicles[event.vehicle], last[event.vehicle]
        truck = added.type == "truck"
        match event:
            case log.Launched(drone, host) if host != drone:
                last[drone] = last[host]
            case log.Recovered(drone, host):
                # A cargo drone's host is its own stand, where it began.
                if _apart_m(here, added.path[0] if host == drone else last[host]) > SLACK_M:
                    yield Violation.at(event, "jump", f"is recovered by {host}, which is elsewhere")
            case log.Delivered(_, request, host=None) if request in sites:
                if _apart_m(here, sites[request]) > (walk_m if truck else SLACK_M):
                    yield Violation.at(event, "jump", f"delivers to {request} from too far away")
            case log.Loaded(_, depot) | log.Delivered(host=str(depot)):
                if _apart_m(here, depots[depot]) > walk_m + FARTHEST_GATE_M * truck:
                    yield Violation.at(event, "jump", f"handles goods at {depot} from too far away")
        if path := getattr(event, "path", None):
            top_mps = added.speed_mps + (0 if truck else wind_mps)
            slack_m = walk_m if isinstance(event, log.Collected) else SLACK_M
            if added.altitude_m == 0:  # no take-off is logged that would lift it clear of a slope
                here = [*here[:2], path[0][2], here[3]]
            if fault := _fault_in(np.array(path), here, top_mps, slack_m):
                yield Violation.at(event, "jump", fault)
            last[event.vehicle] = path[-1]


def _fault_in(path: np.ndarray, here: Sequence[float], top_mps: float, slack_m: float) -> str:
    metres, seconds = great_circle_m(path[:-1, :2], path[1:, :2]), np.diff(path[:, 3])
    if _apart_m(here, path[0]) > SLACK_M or abs(here[2] - path[0][2]) > SLACK_M:
        return "starts a movement where it was not"
    if path[0][3] < here[3] or (seconds < 0).any():
        return "moves backwards in time"
    is_too_fast = (metres > SPEED_SLACK * top_mps * (seconds + 0.002) + slack_m).any()
    return "moves faster than it can" if is_too_fast else ""


def _apart_m(one: Sequence[float], other: Sequence[float]) -> float:
    return float(great_circle_m(one[:2], other[:2]))
