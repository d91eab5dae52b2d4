"""Reads Esri JSON, which ArcGIS and its servers export."""

from contextlib import suppress
from datetime import UTC, datetime, timedelta
from typing import Any

import numpy as np
import shapely
from shapely.errors import ShapelyError

from geo.errors import GeoError

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def is_esri(given: Any) -> bool:
    features = given.get("features") if isinstance(given, dict) else None
    return isinstance(features, list) and (
        "geometryType" in given or any("attributes" in feature for feature in features)
    )


def read_features(
    given: dict[str, Any],
) -> tuple[list[shapely.Geometry | None], list[dict[str, Any]], str | None]:
    """The shapes, their attributes, and the CRS if one is stated."""
    if given.get("exceededTransferLimit"):
        raise GeoError(
            "the server sent only some of its features; export them all, "
            "or delete `exceededTransferLimit` from the file if these are enough"
        )
    geometries = [feature.get("geometry") or {} for feature in given["features"]]
    rows = [dict(feature.get("attributes") or {}) for feature in given["features"]]
    for field in given.get("fields") or ():
        for row in rows if field.get("type") == "esriFieldTypeDate" else ():
            if isinstance(ms := row.get(field["name"]), int | float):
                row[field["name"]] = _EPOCH + timedelta(milliseconds=ms)
    stated = filter(None, (part.get("spatialReference") for part in (given, *geometries)))
    return list(map(_shape, geometries)), rows, _crs(next(stated, {}))


def _crs(reference: dict[str, Any]) -> str | None:
    from pyproj.database import get_codes

    if not (code := reference.get("latestWkid") or reference.get("wkid")):
        return reference.get("wkt") or reference.get("wkt2")
    return f"{'ESRI' if str(code) in get_codes('ESRI', 'CRS', True) else 'EPSG'}:{code}"


def _shape(geometry: dict[str, Any]) -> shapely.Geometry | None:
    with suppress(ShapelyError, LookupError, TypeError, ValueError):
        if "rings" in geometry:
            return _polygon([shapely.Polygon(_flat(ring)) for ring in geometry["rings"]])
        if "paths" in geometry:
            return shapely.MultiLineString([_flat(path) for path in geometry["paths"]])
        if "points" in geometry:
            return shapely.MultiPoint(_flat(geometry["points"]))
        return shapely.Point(_flat([[geometry["x"], geometry["y"]]])[0])
    return None


def _flat(points: list[list[Any]]) -> Any:
    return np.asarray_chkfinite([point[:2] for point in points], dtype=float)


def _polygon(rings: list[shapely.Polygon]) -> shapely.Geometry:
    """A hole runs anticlockwise. Such a ring that lies in no other is an outline all the same."""
    area = shapely.Polygon()
    for ring in sorted(rings, key=lambda ring: -ring.area):
        inside = shapely.make_valid(ring)
        is_hole = ring.exterior.is_ccw and area.contains(inside.representative_point())
        area = area - inside if is_hole else area | inside
    return area
