"""Vector files as shapes in degrees, each with its attributes.

GDAL picks a driver by a file's content, and some drivers open other files or servers. So it gets
only GeoPackages and shapefiles, after a look at their first bytes.
"""

import json
import re
import warnings
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import shapely
from shapely.errors import ShapelyError
from shapely.geometry import shape

from geo import limits
from geo.errors import GeoError
from geo.io import esri, sidecars
from geo.io.archives import unpack
from geo.io.gpx import read_gpx
from geo.io.kml import read_placemarks

# Of one layer in several formats, the earliest is read, since it keeps the most.
_SINGLE = (".gpkg", ".geojson", ".json", ".shp", ".kml", ".gpx")
ENDINGS = (*_SINGLE, ".kmz", ".zip")
_MAGIC = {".gpkg": b"SQLite format 3\0", ".shp": b"\0\0\x27\x0a"}
_SAME_PLACE_DEGREES = 1e-5
POINTS, LINES, AREAS = range(3)  # by their dimensions
Shape: TypeAlias = shapely.Geometry | None


class Layer(NamedTuple):
    name: str
    shapes: list[Shape]
    attributes: list[dict[str, Any]]


def read_layers(path: Path, crs: str | None = None, encoding: str | None = None) -> list[Layer]:
    """`crs` and `encoding` replace what the file states."""
    ending = path.suffix.lower()
    try:
        limits.check_size(path, limits.TABLE_BYTES)
        if ending in (".zip", ".kmz"):
            return _in_archive(path, crs, encoding)
        if ending == ".kml":
            return [Layer(path.stem, *read_placemarks(path.read_bytes()))]
        if ending == ".gpx":
            return [Layer(n, in_degrees(s, None), a) for n, s, a in read_gpx(path.read_bytes())]
        if ending in _MAGIC:
            return _through_gdal(path, crs, encoding)
        if ending in _SINGLE:
            return [_json(path, crs, encoding)]
    except GeoError:
        raise
    except Exception as error:  # each parser has errors of its own
        cure = "keep its .shx and .dbf files with it" if ending == ".shp" else "export it again"
        raise GeoError(
            f"it cannot be read as a map layer ({_reason(error, path)}); {cure}"
        ) from error
    raise GeoError(f"it is not a map layer; use one of {', '.join(ENDINGS)}")


def _reason(error: Exception, path: Path) -> str:
    text = f"{error} is missing" if isinstance(error, KeyError) else str(error)
    return text.replace(str(path.resolve().parent), "")[:120]


def _in_archive(path: Path, crs: str | None, encoding: str | None) -> list[Layer]:
    with TemporaryDirectory() as folder:
        files = unpack(path, Path(folder), (*_SINGLE, *sidecars.SHAPEFILE))
        inner = [file for kind in _SINGLE for file in sorted(files) if file.suffix.lower() == kind]
        if not inner:
            raise GeoError("it holds no shapefile, GeoPackage, GeoJSON or KML; unpack it and look")
        found: list[tuple[Path, Layer]] = []
        for file in inner:
            others = [layer for other, layer in found if other.suffix != file.suffix]
            found += [
                (file.relative_to(folder), layer)
                for layer in read_layers(file, crs, encoding)
                if not any(_are_twins(layer, other) for other in others)
            ]
    names = Counter(layer.name.casefold() for _, layer in found)
    return [
        layer._replace(name=_full_name(file, layer)) if names[layer.name.casefold()] > 1 else layer
        for file, layer in sorted(found, key=lambda pair: pair[0])
    ]


def _full_name(file: Path, layer: Layer) -> str:
    return file.as_posix() + f":{layer.name}" * (layer.name != file.stem)


def _are_twins(one: Layer, other: Layer) -> bool:
    """Whether they hold the same features, as far as two formats can."""
    if one.name.casefold() != other.name.casefold() or len(one.shapes) != len(other.shapes):
        return False
    apart = shapely.hausdorff_distance(one.shapes, other.shapes)
    return not (apart > _SAME_PLACE_DEGREES).any() and all(
        plain_text(row[title]) == plain_text(twin[title])
        for row, twin in zip(one.attributes, other.attributes, strict=True)
        for title in row.keys() & twin.keys()
    )


def plain_text(value: Any) -> str:
    """An attribute as it would be typed, whichever format held it."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    text = "" if value is None or value != value else str(value).strip()
    return re.sub(r"^(-?\d+)\.0+$", r"\1", text)


def _through_gdal(path: Path, crs: str | None, encoding: str | None) -> list[Layer]:
    import pyogrio  # slow to import

    with path.open("rb") as file:
        if not file.read(16).startswith(_MAGIC[path.suffix.lower()]):
            raise ValueError("its content is of another kind")
    layers, options = [], {"encoding": encoding} if path.suffix.lower() == ".shp" else {}
    with warnings.catch_warnings(action="ignore"):
        for name, kind in pyogrio.list_layers(path.resolve()):
            if kind is not None:
                table = pyogrio.read_dataframe(
                    path.resolve(), name, max_features=limits.ROWS + 1, **options
                )
                values = table.drop(columns=table.geometry.name).astype(object)
                rows = values.where(values.notna(), None).to_dict("records") or [{}] * len(table)
                layers.append(Layer(name, in_degrees(list(table.geometry), crs or table.crs), rows))
    return layers


def _json(path: Path, crs: str | None, encoding: str | None) -> Layer:
    raw = path.read_bytes()
    try:
        given = json.loads(raw.decode(encoding) if encoding else raw)
    except UnicodeDecodeError as error:
        raise GeoError("it is not in UTF-8, as GeoJSON must be; export it again") from error
    if esri.is_esri(given):
        shapes, rows, stated = esri.read_features(given)
        return Layer(path.stem, in_degrees(shapes, crs or stated), rows)
    features = given["features"] if given["type"].lower() == "featurecollection" else [given]
    features = [
        item if item["type"].lower() == "feature" else {"geometry": item} for item in features
    ]
    stated = given.get("crs") and given["crs"]["properties"]["name"]
    return Layer(
        path.stem,
        in_degrees([shape_or_none(item.get("geometry")) for item in features], crs or stated),
        [
            ({"feature_id": item["id"]} if "id" in item else {}) | (item.get("properties") or {})
            for item in features
        ],
    )


def parts_of(shape: Shape, dimensions: int) -> list[shapely.Geometry]:
    """Its single `POINTS`, `LINES` or `AREAS`."""
    if shape is None or shape.is_empty:
        return []
    if hasattr(shape, "geoms"):
        return [part for member in shape.geoms for part in parts_of(member, dimensions)]
    return [shape] if shapely.get_dimensions(shape) == dimensions else []


def some_of(names: Sequence[str], most: int = 8) -> str:
    """For a message."""
    return ", ".join(name[:60] for name in names[:most]) + ", …" * (len(names) > most)


def shape_or_none(geometry: Any) -> Shape:
    with (
        suppress(ShapelyError, LookupError, TypeError, AttributeError, ValueError),
        np.errstate(invalid="ignore"),
    ):
        return shape(geometry)
    return None


def in_degrees(shapes: list[Shape], crs: Any) -> list[Shape]:
    if len(shapes) > limits.ROWS:
        raise GeoError(f"it has over {limits.ROWS:,} features; cut it down to your area")
    array = np.array(shapes, dtype=object)
    if crs:
        import pyproj

        try:
            transformer = pyproj.Transformer.from_crs(crs, 4326, always_xy=True)
        except pyproj.exceptions.ProjError as error:
            raise GeoError(
                f"the CRS {str(crs)[:60]!r} is not known; write it like EPSG:28992"
            ) from error
        array = shapely.transform(array, transformer.transform, interleaved=False)
    if not (np.abs(shapely.get_coordinates(array)) <= (180, 90)).all():
        raise GeoError("its coordinates are not degrees; save it with its CRS, or give `crs`")
    return list(array)
