"""Reads rasters of water depth, and outlines the water above given levels."""

from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.geometry import shape

from geo import limits
from geo.errors import GeoError
from geo.io.layers import in_degrees
from geo.io.rasters import UNITS_M, Bounds, alpha_bands, opened, value_bands, window_over

DEEPEST_M = 30
# What programs write where they have no value: a row of nines, or the top of a type of number.
_FILLS = (99, 999, 9999, 99999, 999999, 9999999, 127, 255, 32767, 65535)
_HUGE = 1e9


class Reading(NamedTuple):
    """Where and how to read a raster. `crs` replaces what it states, and `nodata` adds to it."""

    bounds: Bounds
    unit_m: float
    crs: str | None
    nodata: float | None


def bands_of(path: Path) -> list[int]:
    """Those that hold depths."""
    with opened(path) as raster:
        return value_bands(raster, "depths")


def read_outlines(
    path: Path, band: int, levels_m: Sequence[float], reading: Reading
) -> tuple[list[shapely.Geometry], list[str]]:
    """For each of the falling levels, what is deeper but not deeper than the one before.

    Also gives the doubts about the raster's values.
    """
    with opened(path) as raster:
        if not (crs := reading.crs or raster.crs):
            raise GeoError("it does not say where it lies; save it with its CRS, or give `crs`")
        window = window_over(raster, reading.bounds, crs)
        values, notes = _depths(raster, band, window, reading)
        grid = raster.window_transform(window)
        steps = pairwise(np.array([np.inf, *(m / reading.unit_m for m in levels_m)], np.float32))
        outlines = [_outline((lower < values) & (values <= upper), grid) for upper, lower in steps]
        return in_degrees(outlines, crs), [f"{path.name}: {note}" for note in notes]


def _depths(raster: Any, band: int, window: Any, reading: Reading) -> tuple[Any, list[str]]:
    """In the raster's unit, and 0 where it has no data."""
    raw = np.ma.masked_invalid(raster.read(band, window=window, masked=True))
    notes: list[str] = []
    for alpha in alpha_bands(raster):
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
    if UNITS_M.get(stated, reading.unit_m) != reading.unit_m:
        notes.append(f"it says that its values are in {stated}; is `unit` right?")
    values = raw.astype(np.float32) * scale + offset
    return np.nan_to_num(values.filled(0), posinf=0), notes


def _outline(cells: Any, grid: Any) -> shapely.Geometry:
    from rasterio import features

    parts, points = [], 0
    for part, _ in features.shapes(cells.view(np.uint8), cells, transform=grid):
        parts.append(shape(part))
        if (points := points + sum(map(len, part["coordinates"]))) > limits.OUTLINE_POINTS:
            raise GeoError("its outline is too ragged to use; save it with larger cells")
    return shapely.MultiPolygon(parts)
