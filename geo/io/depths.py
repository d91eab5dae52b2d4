"""Reads rasters of water depth, and outlines the water above given levels."""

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
from geo.errors import GeoError, naming
from geo.io.layers import in_degrees

DRIVERS = {".tif": "GTiff", ".tiff": "GTiff", ".asc": "AAIGrid"}
Bounds = tuple[float, float, float, float]  # west, south, east and north, in degrees


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    import rasterio  # slow to import

    with naming(path), warnings.catch_warnings(action="ignore"):
        try:
            limits.check_size(path, limits.MAP_BYTES)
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


def read_outlines(
    path: Path, band: int, levels: Sequence[float], bounds: Bounds, crs: str | None
) -> list[shapely.Geometry]:
    """For each of the falling levels, what is deeper but not deeper than the one before."""
    with _opened(path) as raster:
        if not (crs := crs or raster.crs):
            raise GeoError("it does not say where it lies; save it with its CRS, or give `crs`")
        window = _window(raster, bounds, crs)
        values = raster.read(band, window=window, masked=True).astype(np.float32)
        values = values * raster.scales[band - 1] + raster.offsets[band - 1]
        values, grid = np.nan_to_num(values.filled(0), posinf=0), raster.window_transform(window)
        steps = pairwise(np.array([np.inf, *levels], np.float32))
        outlines = [_outline((lower < values) & (values <= upper), grid) for upper, lower in steps]
        return in_degrees(outlines, crs)


def _window(raster: Any, bounds: Bounds, crs: Any) -> Any:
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


def _outline(cells: Any, grid: Any) -> shapely.Geometry:
    from rasterio import features

    parts, points = [], 0
    for part, _ in features.shapes(cells.view(np.uint8), cells, transform=grid):
        parts.append(shape(part))
        if (points := points + sum(map(len, part["coordinates"]))) > limits.OUTLINE_POINTS:
            raise GeoError("its outline is too ragged to use; save it with larger cells")
    return shapely.MultiPolygon(parts)
