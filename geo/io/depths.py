"""Rasters of water depth, as the outlines in degrees."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely.geometry import shape

from geo import limits
from geo.errors import GeoError
from geo.io.layers import in_degrees

DRIVERS = {".tif": "GTiff", ".tiff": "GTiff", ".asc": "AAIGrid"}
Bounds = tuple[float, float, float, float]  # west, south, east and north, in degrees


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    import rasterio  # slow to import

    try:
        limits.check_size(path, limits.MAP_BYTES)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            with rasterio.open(path.resolve(), driver=DRIVERS[path.suffix.lower()]) as raster:
                yield raster
    except GeoError:
        raise
    except Exception as error:  # GDAL raises many kinds
        raise GeoError("it cannot be read as a raster; export it again as a GeoTIFF") from error


def bands_of(path: Path) -> int:
    with _opened(path) as raster:
        if {"red", "palette"} & {colour.name for colour in raster.colorinterp}:
            raise GeoError("it is a picture, not depths; export the layer's raw values")
        return int(raster.count)


def read_depths(path: Path, band: int, bounds: Bounds, crs: str | None) -> tuple[Any, Any, Any]:
    """The values within the bounds, 0 where there are none; their grid; and its CRS."""
    from rasterio import warp, windows

    with _opened(path) as raster:
        if not (own := crs or raster.crs):
            raise GeoError("it does not say where it lies; save it with its CRS, or give `crs`")
        west, south, east, north = warp.transform_bounds("EPSG:4326", own, *bounds)
        corners = [~raster.transform * (x, y) for x in (west, east) for y in (south, north)]
        size = raster.width, raster.height
        low, high = (
            np.floor(np.min(corners, 0)).clip(0, size),
            np.ceil(np.max(corners, 0)).clip(0, size),
        )
        if not (cells := np.prod(high - low)) > 0:
            raise GeoError("it lies outside the map; check that both are of one place, and its CRS")
        if cells > limits.RASTER_CELLS:
            raise GeoError(
                f"it has over {limits.RASTER_CELLS:,} cells on the map; make them larger"
            )
        window = windows.Window(*low.astype(int), *(high - low).astype(int))
        values = raster.read(band, window=window, masked=True).astype(np.float32)
        values = values * raster.scales[band - 1] + raster.offsets[band - 1]
        return np.nan_to_num(values.filled(0), posinf=0), raster.window_transform(window), own


def outlines_between(
    depths: tuple[Any, Any, Any], levels: Sequence[float]
) -> list[shapely.Geometry]:
    """For each of the falling levels, what is deeper but not deeper than the one before."""
    from rasterio import features

    values, grid, crs = depths
    outlines: list[shapely.Geometry | None] = []
    for upper, lower in pairwise(np.array([np.inf, *levels], np.float32)):
        deep, parts, points = (lower < values) & (values <= upper), [], 0
        for part, _ in features.shapes(deep.view(np.uint8), deep, transform=grid):
            parts.append(shape(part))
            if (points := points + sum(map(len, part["coordinates"]))) > limits.OUTLINE_POINTS:
                raise GeoError("its outline is too ragged to use; save it with larger cells")
        outlines.append(shapely.MultiPolygon(parts))
    return in_degrees(outlines, crs)
