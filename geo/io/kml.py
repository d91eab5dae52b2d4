"""The placemarks of a KML file. Links to other files are not followed."""

import re
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree

import shapely
from shapely.errors import ShapelyError


def read_placemarks(content: bytes) -> tuple[list[shapely.Geometry | None], list[dict[str, Any]]]:
    placemarks = ElementTree.fromstring(content.lstrip()).findall(".//{*}Placemark")
    return list(map(_shape, placemarks)), list(map(_attributes, placemarks))


def _attributes(placemark: ElementTree.Element) -> dict[str, Any]:
    data = {d.get("name", ""): d.findtext("{*}value") for d in placemark.iterfind(".//{*}Data")}
    data |= {d.get("name", ""): d.text for d in placemark.iterfind(".//{*}SimpleData")}
    name = (placemark.findtext("{*}name") or "").strip()
    others = {title: value for title, value in data.items() if not name or title.lower() != "name"}
    return ({"name": name} if name else {}) | others


def _shape(placemark: ElementTree.Element) -> shapely.Geometry | None:
    try:
        parts = list(_parts(placemark))
    except (ValueError, IndexError, ShapelyError):
        return None
    return parts[0] if len(parts) == 1 else shapely.GeometryCollection(parts)


def _parts(placemark: ElementTree.Element) -> Iterator[shapely.Geometry]:
    for point in placemark.iterfind(".//{*}Point"):
        yield shapely.Point(_rings(point, ".")[0][0])
    for line in placemark.iterfind(".//{*}LineString"):
        yield shapely.LineString(_rings(line, ".")[0])
    for area in placemark.iterfind(".//{*}Polygon"):
        yield shapely.Polygon(
            _rings(area, "{*}outerBoundaryIs")[0], _rings(area, "{*}innerBoundaryIs")
        )


def _rings(element: ElementTree.Element, within: str) -> list[list[list[float]]]:
    lists = element.iterfind(f"{within}//{{*}}coordinates")
    rings = (re.sub(r",\s+", ",", found.text or "").split() for found in lists)
    return [[[float(part) for part in place.split(",")[:2]] for place in ring] for ring in rings]
