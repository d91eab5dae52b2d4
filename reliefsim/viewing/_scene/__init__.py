"""A run as the data that the dashboard's map plays. Times are seconds from the start."""

from datetime import UTC
from typing import Any

from reliefsim._text.events import account
from reliefsim._text.wording import is_dated
from reliefsim.viewing._scene.hazards import hazards
from reliefsim.viewing._scene.plans import plans
from reliefsim.viewing._scene.service import requests, service
from reliefsim.viewing._scene.shapes import MapShapes
from reliefsim.viewing._scene.stocks import depots, sites
from reliefsim.viewing._scene.vehicles import vehicles
from sim.record import Record


def scene(record: Record, now_s: float) -> dict[str, Any]:
    scenario, shapes = record.scenario, MapShapes(record.scenario.network)
    start = scenario.header.start
    return {
        "name": scenario.header.name,
        "start_s": start.replace(tzinfo=UTC).timestamp(),  # as if its own time zone were UTC
        "is_dated": is_dated(scenario.header),
        "duration_s": scenario.header.duration,
        "now_s": now_s,
        "depots": depots(record, shapes),
        "sites": sites(record, shapes),
        "vehicles": vehicles(record, shapes),
        "requests": requests(record, shapes),
        "hazards": hazards(record.history, shapes),
        "plans": plans(record, shapes),
        "service": service(record, now_s),
        "feed": [line._asdict() for line in account(record, now_s)],
    }
