"""No vehicle is ever anywhere that it did not travel to."""

from collections.abc import Iterator, Sequence

import numpy as np

from geo.frame import great_circle_m
from sim.results.audit.violation import Violation
from sim.results.table import Row

SLACK_M = 1.0
SPEED_SLACK = 1.05  # the world's flat map is not quite the globe
FARTHEST_GATE_M = 2000


def jumps(rows: Sequence[Row]) -> Iterator[Violation]:
    walk_m = rows[0].detail["walk_m"] * SPEED_SLACK + 2 * SLACK_M
    wind_mps = max((row.detail["speed_mps"] for row in rows if row.kind == "wind"), default=0.0)
    declared = {row.vehicle: row for row in rows if row.kind == "vehicle"}
    sites = {r.request: (r.detail["lon"], r.detail["lat"]) for r in rows if r.kind == "release"}
    depots = {row.host: row.path[0] for row in rows if row.kind == "depot"}
    last = {name: row.path[0] for name, row in declared.items()}
    for row in rows:
        if row.vehicle not in declared:
            continue
        truck = declared[row.vehicle].detail["type"] == "truck"
        # A cargo drone's host is its own stand, where it began.
        pad = declared[row.vehicle].path[0] if row.host == row.vehicle else last.get(row.host)
        if row.kind == "launch" and pad and row.host != row.vehicle:
            last[row.vehicle] = pad
        here = last[row.vehicle]
        if row.kind == "recover" and (not pad or _apart_m(here, pad) > SLACK_M):
            yield Violation.at(row, "jump", f"is recovered by {row.host}, which is elsewhere")
        elif row.kind == "deliver" and row.request in sites:
            if _apart_m(here, sites[row.request]) > (walk_m if truck else SLACK_M):
                yield Violation.at(row, "jump", f"delivers to {row.request} from too far away")
        elif (
            row.kind == "load"
            and _apart_m(here, depots[row.host]) > walk_m + FARTHEST_GATE_M * truck
        ):
            yield Violation.at(row, "jump", f"loads at {row.host} from too far away")
        if not row.path:
            continue
        path = np.array(row.path)
        metres, seconds = great_circle_m(path[:-1, :2], path[1:, :2]), np.diff(path[:, 3])
        top_mps = declared[row.vehicle].detail["speed_mps"] + (0 if truck else wind_mps)
        slack_m = walk_m if row.kind == "collect" else SLACK_M
        if _apart_m(here, row.path[0]) > SLACK_M or abs(here[2] - row.path[0][2]) > SLACK_M:
            yield Violation.at(row, "jump", "starts a movement where it was not")
        elif row.path[0][3] < here[3] or (seconds < 0).any():
            yield Violation.at(row, "jump", "moves backwards in time")
        elif (metres > SPEED_SLACK * top_mps * (seconds + 0.002) + slack_m).any():
            yield Violation.at(row, "jump", "moves faster than it can")
        last[row.vehicle] = row.path[-1]


def _apart_m(one: Sequence[float], other: Sequence[float]) -> float:
    return float(great_circle_m(one[:2], other[:2]))
