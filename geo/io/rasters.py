"""Opens a raster of any kind, and finds the part of it that lies on the map."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from geo import limits
from geo.errors import GeoError, naming

DRIVERS = {".tif": "GTiff", ".tiff": "GTiff", ".asc": "AAIGrid"}
Bounds = tuple[float, float, float, float]  # west, south, east and north, in degrees
UNITS_M = {"m": 1, "metre": 1, "meter": 1, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "foot": 0.3048}


@contextmanager
def opened(path: Path, drivers: dict[str, str] = DRIVERS) -> Iterator[Any]:
    import rasterio  # slow to import

    with naming(path), warnings.catch_warnings(action="ignore"):
        try:
            limits.check_size(path, limits.MAP_BYTES)
            with rasterio.open(path.resolve(), driver=drivers[path.suffix.lower()]) as raster:
                yield raster
        except GeoError:
            raise
        except Exception as error:  # GDAL raises many kinds
            raise GeoError("it cannot be read as a raster; export it again as a GeoTIFF") from error


def value_bands(raster: Any, content: str) -> list[int]:
    """All but an alpha band, which only says which cells have data."""
    if {"red", "palette"} & {colour.name for colour in raster.colorinterp}:
        raise GeoError(f"it is a picture, not {content}; export the layer's raw values")
    if not (bands := [band for band in raster.indexes if band not in alpha_bands(raster)]):
        raise GeoError("it has only an alpha band; export the layer's raw values")
    return bands


def alpha_bands(raster: Any) -> list[int]:
    return [band for band, colour in enumerate(raster.colorinterp, 1) if colour.name == "alpha"]


def window_over(raster: Any, bounds: Bounds, crs: Any) -> Any:
    from rasterio import warp, windows

    west, south, east, north = warp.transform_bounds("EPSG:4326", crs, *bounds)
    corners = [~raster.transform * (x, y) for x in (west, east) for y in (south, north)]
    low = np.floor(np.min(corners, 0)).clip(0, (raster.width, raster.height))
    high = np.ceil(np.max(corners, 0)).clip(0, (raster.width, raster.height))
    if not (cells := np.prod(high - low)) > 0:
        raise GeoError("it lies outside the map; check that both are of one place, and its CRS")
    if cells > limits.RASTER_CELLS:
        raise GeoError(f"it has over {limits.RASTER_CELLS:,} cells on the map; make them larger")
    return windows.Window(*low.astype(int), *(high - low).astype(int))
