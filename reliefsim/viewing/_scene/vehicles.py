"""Where each vehicle is, what it does, and its charge."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from reliefsim._report.charts import activities
from reliefsim.viewing._scene.geometry import Chart
from sim.record import Record
from sim.results.table import Row


def vehicles(record: Record, chart: Chart) -> list[dict[str, Any]]:
    doing, found = activities(record.rows, record.scenario.header.duration), []
    for track in record.tracks:
        points, own = np.array(track.points), [r for r in record.rows if r.vehicle == track.vehicle]
        places = chart.unwrapped(points[:, :2])
        entry = {
            "name": track.vehicle,
            "type": track.type,
            "seconds": points[:, 3].tolist(),
            "lon": places[:, 0].tolist(),
            "lat": places[:, 1].tolist(),
            "activities": doing[track.vehicle],
        }
        found.append(entry if track.type == "truck" else entry | _aloft(own))
    return found


def _aloft(rows: Sequence[Row]) -> dict[str, Any]:
    """`away` holds the times of its launches and recoveries in turn."""
    charge = [(rows[0].time_s, 1.0)]
    for row in rows:
        if row.charge_from is not None and row.charge_to is not None:
            charge += [(row.time_s, row.charge_from), (row.end_s, row.charge_to)]
        elif row.kind == "swap":
            charge += [(row.time_s, charge[-1][1]), (row.end_s, 1.0)]
    return {
        "away": [row.time_s for row in rows if row.kind in ("launch", "recover")],
        "charge_s": [second for second, _ in charge],
        "charge": [round(share, 3) for _, share in charge],
    }
