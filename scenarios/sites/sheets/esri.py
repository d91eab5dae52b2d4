"""Reads the features of Esri JSON, as an ArcGIS service gives them."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from typing import Any

import shapely
from shapely.errors import ShapelyError

from geo.io.layers import Shape, in_degrees
from scenarios.sites.titles.vocabulary import meaning_of

Object = Mapping[str, Any]
LAST_EPSG_CODE = 32767  # higher ones are Esri's
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def are_features(records: Sequence[Object]) -> bool:
    geometries = (record.get("geometry") for record in records)
    are_bare = all("attributes" in record or record.keys() <= {"geometry"} for record in records)
    return are_bare and any(
        isinstance(geometry, dict) and geometry.keys() & {"x", "points", "paths", "rings"}
        for geometry in geometries
    )


def attributes_of(feature_set: Object, features: Sequence[Object]) -> list[dict[str, Any]]:
    """A field goes by its alias if only that says what it holds."""
    fields = feature_set.get("fields") or ()
    dates = {field["name"] for field in fields if field.get("type") == "esriFieldTypeDate"}
    aliases = {
        field["name"]: field["alias"]
        for field in fields
        if meaning_of(field.get("alias") or "") and not meaning_of(field["name"])
    }

    def typed(name: str, value: Any) -> Any:
        is_date = name in dates and isinstance(value, int | float)
        return _EPOCH + timedelta(milliseconds=value) if is_date else value

    records = (feature.get("attributes") or {} for feature in features)
    return [{aliases.get(n, n): typed(n, value) for n, value in item.items()} for item in records]


def shapes_of(feature_set: Object, features: Sequence[Object], crs: str | None) -> list[Shape]:
    geometries = [feature.get("geometry") or {} for feature in features]
    references = (holder.get("spatialReference") for holder in (feature_set, *geometries))
    stated: Object = next(filter(None, references), {})
    if code := int(stated.get("latestWkid") or stated.get("wkid") or 0):
        crs = crs or f"{'EPSG' if code <= LAST_EPSG_CODE else 'ESRI'}:{code}"
    return in_degrees(list(map(_shape, geometries)), crs or stated.get("wkt"))


def _shape(geometry: Object) -> Shape:
    with suppress(ShapelyError, LookupError, TypeError, ValueError):
        if "x" in geometry:
            point = shapely.Point(float(geometry["x"]), float(geometry["y"]))
            return point if point.is_valid else None  # an empty point has the x "NaN"
        parts = geometry.get("rings") or geometry.get("paths") or [geometry["points"]]
        flat = [[place[:2] for place in part] for part in parts]
        if "points" in geometry:
            return shapely.MultiPoint(flat[0])
        lines = shapely.MultiLineString(flat)
        return shapely.build_area(shapely.node(lines)) if "rings" in geometry else lines
    return None
