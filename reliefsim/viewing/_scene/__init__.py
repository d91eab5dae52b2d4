"""A run as the data that the dashboard's map plays. Times are seconds from the start."""

from typing import Any

from reliefsim._text.events import account
from reliefsim.viewing._scene.hazards import hazards
from reliefsim.viewing._scene.plans import plans
from reliefsim.viewing._scene.service import requests, service
from reliefsim.viewing._scene.shapes import MapShapes
from reliefsim.viewing._scene.vehicles import vehicles
from sim.record import Record


def scene(record: Record, now_s: float) -> dict[str, Any]:
    scenario, shapes = record.scenario, MapShapes(record.scenario.network)
    start = scenario.header.start
    return {
        "name": scenario.header.name,
        "start_of_day_s": 3600 * start.hour + 60 * start.minute + start.second,
        "duration_s": scenario.header.duration,
        "now_s": now_s,
        "depots": [
            {"name": depot.name or depot.id, "at": shapes.point(depot.lon, depot.lat)}
            for depot in scenario.depots
        ],
        "vehicles": vehicles(record, shapes),
        "requests": requests(record.history, shapes),
        "hazards": hazards(record.history, shapes),
        "plans": plans(record, shapes),
        "service": service(record.history, now_s),
        "feed": [line._asdict() for line in account(record)],
    }
