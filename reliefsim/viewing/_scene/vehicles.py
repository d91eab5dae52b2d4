"""Where each vehicle is, what it does, and its charge."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from reliefsim._report.charts import activities
from reliefsim.viewing._scene.shapes import MapShapes
from sim.record import Record
from sim.results import events as log


def vehicles(record: Record, shapes: MapShapes) -> list[dict[str, Any]]:
    found = []
    for track in record.tracks:
        points, events = np.array(track.points), record.history.by_vehicle[track.vehicle]
        places = shapes.unwrapped(points[:, :2])
        entry = {
            "name": track.vehicle,
            "type": track.type,
            "class": record.history.vehicles[track.vehicle].truck_class,
            "seconds": points[:, 3].tolist(),
            "lon": places[:, 0].tolist(),
            "lat": places[:, 1].tolist(),
            "activities": activities(record.history, track.vehicle),
        }
        found.append(entry if track.type == "truck" else entry | _aloft(events))
    return found


def _aloft(events: Sequence[log.VehicleEvent]) -> dict[str, Any]:
    """`away` holds the times of its launches and recoveries in turn."""
    charge = [(events[0].time_s, 1.0)]
    for event in events:
        if isinstance(event, log.Flew):
            charge += [(event.time_s, event.charge_from), (event.end_s, event.charge_to)]
        elif isinstance(event, log.Swapped):
            charge += [(event.time_s, charge[-1][1]), (event.end_s, 1.0)]
    return {
        "away": [event.time_s for event in events if isinstance(event, log.Handled)],
        "charge_s": [second for second, _ in charge],
        "charge": [round(share, 3) for _, share in charge],
    }
