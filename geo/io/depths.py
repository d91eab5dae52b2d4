"""Reads rasters of water depth, and outlines the water above given levels."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.geometry import shape

from geo import limits
from geo.errors import GeoError, naming
from geo.io.layers import in_degrees

DRIVERS = {".tif": "GTiff", ".tiff": "GTiff", ".asc": "AAIGrid"}
Bounds = tuple[float, float, float, float]  # west, south, east and north, in degrees
DEEPEST_M = 30
# What programs write where they have no value: a row of nines, or the top of a type of number.
_FILLS = (99, 999, 9999, 99999, 999999, 9999999, 127, 255, 32767, 65535)
_HUGE = 1e9
_UNITS_M = {"m": 1, "metre": 1, "meter": 1, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "foot": 0.3048}


class Reading(NamedTuple):
    """Where and how to read a raster. `crs` replaces what it states, and `nodata` adds to it."""

    bounds: Bounds
    unit_m: float
    crs: str | None
    nodata: float | None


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


def bands_of(path: Path) -> list[int]:
    """Those that hold depths. An alpha band only says which cells have data."""
    with _opened(path) as raster:
        if {"red", "palette"} & {colour.name for colour in raster.colorinterp}:
            raise GeoError("it is a picture, not depths; export the layer's raw values")
        if not (bands := [band for band in raster.indexes if band not in _alpha_bands(raster)]):
            raise GeoError("it has only an alpha band; export the layer's raw values")
        return bands


def _alpha_bands(raster: Any) -> list[int]:
    return [band for band, colour in enumerate(raster.colorinterp, 1) if colour.name == "alpha"]


def read_outlines(
    path: Path, band: int, levels_m: Sequence[float], reading: Reading
) -> tuple[list[shapely.Geometry], list[str]]:
    """For each of the falling levels, what is deeper but not deeper than the one before.

    Also gives the doubts about the raster's values.
    """
    with _opened(path) as raster:
        if not (crs := reading.crs or raster.crs):
            raise GeoError("it does not say where it lies; save it with its CRS, or give `crs`")
        window = _window(raster, reading.bounds, crs)
        values, notes = _depths(raster, band, window, reading)
        grid = raster.window_transform(window)
        steps = pairwise(np.array([np.inf, *(m / reading.unit_m for m in levels_m)], np.float32))
        outlines = [_outline((lower < values) & (values <= upper), grid) for upper, lower in steps]
        return in_degrees(outlines, crs), [f"{path.name}: {note}" for note in notes]


def _depths(raster: Any, band: int, window: Any, reading: Reading) -> tuple[Any, list[str]]:
    """In the raster's unit, and 0 where it has no data."""
    raw = np.ma.masked_invalid(raster.read(band, window=window, masked=True))
    notes: list[str] = []
    for alpha in _alpha_bands(raster):
        raw[raster.read(alpha, window=window) == 0] = np.ma.masked
    if reading.nodata is not None:
        raw[np.isclose(raw.data, reading.nodata, rtol=1e-6, atol=0)] = np.ma.masked
    scale, offset = raster.scales[band - 1], raster.offsets[band - 1]
    while raw.count():
        top = float(raw.max())
        top_m = (top * scale + offset) * reading.unit_m
        is_fill = int(top) in _FILLS or top >= _HUGE
        # A small whole number may be a depth in a finer unit, and deep water must not seem dry.
        if is_fill and top > 255 and top_m > DEEPEST_M and len(notes) < len(_FILLS):
            notes.append(f"cells with the value {top:g} are taken to have no data, and so are dry")
            raw[raw.data == raw.max()] = np.ma.masked
            continue
        if top_m > DEEPEST_M or top in _FILLS:
            notes.append(
                f"the value {top:g} is read as water {top_m:,.4g} m deep; if it stands for no "
                f"data, add `nodata: {top:g}`, or else check `unit`, and that these are depths"
            )
        break
    stated = (raster.units[band - 1] or "").lower()
    if _UNITS_M.get(stated, reading.unit_m) != reading.unit_m:
        notes.append(f"it says that its values are in {stated}; is `unit` right?")
    values = raw.astype(np.float32) * scale + offset
    return np.nan_to_num(values.filled(0), posinf=0), notes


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
