"""Reads the waypoints of a GPX file, as a GPS receiver or a phone saves them."""

from collections.abc import Callable
from typing import Any

import shapely

from scenarios.model.findings import refusal
from scenarios.sites.sheets.cells import Sheet, sheet_of_records


def gpx_sheet(file: str, text: str, warn: Callable[[str], None]) -> Sheet:
    import gpxpy

    try:
        content = gpxpy.parse(text.lstrip())
    except (gpxpy.gpx.GPXException, ValueError) as error:
        fault = f"cannot be read as GPX ({str(error)[:120]})"
        raise refusal(file, f"{fault}; export it again") from error
    cure = "mark each site as a waypoint"
    if not content.waypoints:
        raise refusal(file, f"has no waypoints, and a route or a track is no site; {cure}")
    if content.routes or content.tracks:
        warn(f"has routes or tracks, which are left out; {cure}")
    shapes = [shapely.Point(point.longitude, point.latitude) for point in content.waypoints]
    return sheet_of_records(file, "", list(map(_record, content.waypoints)), shapes)


def _record(point: Any) -> dict[str, str]:
    """GIS programs put a layer's other columns among the extensions."""
    added = (element for extension in point.extensions for element in extension.iter())
    record = {element.tag.rpartition("}")[2]: element.text for element in added}
    record |= {name: getattr(point, name) for name in ("name", "description", "comment", "type")}
    return {title: text for title, text in record.items() if text and text.strip()}
