"""Reads the outline of a hazard from a map layer, in degrees."""

from pathlib import Path

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from geo.errors import GeoError, naming
from geo.io.layers import Layer, read_layers


def read_area(path: Path, crs: str | None = None, layer: str | None = None) -> BaseGeometry:
    """The polygons of a vector file in any CRS, as one shape."""
    with naming(path):
        shapes = _layer_with_areas(read_layers(path, crs), layer).shapes
        # Leaving out a damaged outline would quietly shrink the hazard.
        if blank := [number for number, shape in enumerate(shapes, 1) if shape is None]:
            raise GeoError(
                f"feature {blank[0]} has no readable outline "
                f"({len(blank)} of {len(shapes)} have none); repair or delete such features"
            )
        return clean_area(shapely.GeometryCollection(shapes))


def _layer_with_areas(layers: list[Layer], wanted: str | None) -> Layer:
    if len(layers) > 1 or wanted is not None:
        names = ", ".join(layer.name for layer in layers)
        layers = [
            layer
            for layer in layers
            if wanted in (None, layer.name) and any(_polygons(s) for s in layer.shapes if s)
        ]
        if len(layers) != 1:
            raise GeoError(f"it has the layers {names}; say which holds the area, with `layer`")
    return layers[0] if layers else Layer("", [], [])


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
