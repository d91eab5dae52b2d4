"""Hazard outlines, read into degrees."""

import warnings
from pathlib import Path

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from geo.errors import GeoError


def read_area(path: Path) -> BaseGeometry:
    """All the polygons of a vector file in any CRS, as one shape."""
    import geopandas  # slow to import, and many scenarios have no area file

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            layer = geopandas.read_file(path, columns=[])
            shapes = layer.geometry if layer.crs is None else layer.geometry.to_crs(4326)
    except Exception as error:  # GDAL's drivers raise many kinds
        raise GeoError(
            f"{path.name} cannot be read as a map layer; save it as GeoJSON (UTF-8) or GeoPackage"
        ) from error
    # GDAL reads a damaged outline as none at all, which would quietly shrink the hazard.
    if len(blank := np.flatnonzero(shapes.isna())):
        raise GeoError(
            f"{path.name}: feature {blank[0] + 1} has no readable outline "
            f"({len(blank)} of {len(shapes)} have none); repair or delete such features"
        )
    try:
        return clean_area(shapely.GeometryCollection(list(shapes)))
    except GeoError as error:
        raise GeoError(f"{path.name}: {error}") from error


def clean_area(shape: BaseGeometry) -> BaseGeometry:
    """The shape's polygons: flat, valid, merged, and rounded to about a centimetre."""
    if not (np.abs(shapely.get_coordinates(shape)) <= (180, 90)).all():
        raise GeoError("its coordinates are not degrees; save it with its CRS, or in WGS 84")
    rounded = shapely.transform(shape, lambda lonlat: lonlat.round(7))
    polygons = [part for raw in _polygons(rounded) for part in _polygons(shapely.make_valid(raw))]
    if not polygons:
        raise GeoError("it holds no polygon; draw the area as a closed outline")
    return shapely.normalize(shapely.union_all(polygons))


def _polygons(shape: BaseGeometry) -> list[BaseGeometry]:
    if hasattr(shape, "geoms"):
        return [polygon for part in shape.geoms for polygon in _polygons(part)]
    return [shape] if shape.geom_type == "Polygon" and not shape.is_empty else []


def circle(x: float, y: float, radius_m: float) -> BaseGeometry:
    """A polygon that holds the whole circle."""
    quarter = 8
    return shapely.Point(x, y).buffer(radius_m / np.cos(np.pi / (4 * quarter)), quad_segs=quarter)
