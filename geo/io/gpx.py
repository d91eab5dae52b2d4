"""Reads the waypoints, routes and tracks of a GPX file."""

from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree

import shapely

# What the receiver noted of its own fix says nothing about the place.
_OF_THE_FIX = {"ele", "time", "magvar", "geoidheight", "sym", "fix", "sat", "hdop", "vdop", "pdop"}


def read_gpx(
    content: bytes,
) -> Iterator[tuple[str, list[shapely.Geometry | None], list[dict[str, Any]]]]:
    """A layer of waypoints and one of tracks, each with its name, shapes and attributes."""
    root = ElementTree.fromstring(content.lstrip())
    waypoints, tracks = root.findall("{*}wpt"), root.findall("{*}rte") + root.findall("{*}trk")
    if waypoints or not tracks:
        yield "waypoints", list(map(_point, waypoints)), list(map(_attributes, waypoints))
    if tracks:
        yield "tracks", list(map(_line, tracks)), [{"name": t.findtext("{*}name")} for t in tracks]


def _point(element: ElementTree.Element) -> shapely.Point | None:
    try:
        return shapely.Point(float(element.attrib["lon"]), float(element.attrib["lat"]))
    except (KeyError, ValueError):
        return None


def _line(track: ElementTree.Element) -> shapely.Geometry | None:
    parts = [
        track.findall("{*}rtept"),
        *(s.findall("{*}trkpt") for s in track.findall("{*}trkseg")),
    ]
    lines = [list(map(_point, part)) for part in parts if len(part) > 1]
    if not all(map(all, lines)):
        return None
    return shapely.MultiLineString(list(map(shapely.LineString, lines)))


def _attributes(waypoint: ElementTree.Element) -> dict[str, Any]:
    """With those of its extensions."""
    texts = ((part.tag.rpartition("}")[2], (part.text or "").strip()) for part in waypoint.iter())
    return {name: text for name, text in texts if text and name not in _OF_THE_FIX}
