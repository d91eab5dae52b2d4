"""A run as the data that the dashboard's map plays. Times are seconds from the start."""

from typing import Any

from reliefsim.viewing._scene.feed import feed
from reliefsim.viewing._scene.geometry import Chart
from reliefsim.viewing._scene.hazards import hazards
from reliefsim.viewing._scene.plans import plans
from reliefsim.viewing._scene.service import requests, service
from reliefsim.viewing._scene.vehicles import vehicles
from sim.record import Record


def scene(record: Record, now_s: float) -> dict[str, Any]:
    scenario, chart = record.scenario, Chart(record.scenario.network)
    start = scenario.header.start
    return {
        "name": scenario.header.name,
        "start_of_day_s": 3600 * start.hour + 60 * start.minute + start.second,
        "duration_s": scenario.header.duration,
        "now_s": now_s,
        "depots": [
            {"name": depot.name or depot.id, "at": chart.point(depot.lon, depot.lat)}
            for depot in scenario.depots
        ],
        "vehicles": vehicles(record, chart),
        "requests": requests(record, chart),
        "hazards": hazards(record.rows, chart),
        "plans": plans(record, chart),
        "service": service(record, now_s),
        "feed": feed(record),
    }
