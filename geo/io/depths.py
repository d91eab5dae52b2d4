"""Reads rasters of water depth, and outlines the water above given levels."""

from collections.abc import Collection, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.geometry import shape

from geo import limits
from geo.errors import GeoError, naming
from geo.io.depth_bands import DEEPEST_M, Bands, bandings, members
from geo.io.layers import in_degrees
from geo.io.rasters import UNITS_M, Bounds, alpha_bands, opened, value_bands, window_over

FEW_CORNERS = 250_000  # more would make a saved run large and its map slow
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
    values, grid, crs, notes = _cells(path, band, reading)
    steps = pairwise(np.array([np.inf, *(m / reading.unit_m for m in levels_m)], np.float32))
    with naming(path):
        outlines = [_outline((lower < values) & (values <= upper), grid) for upper, lower in steps]
        return in_degrees(outlines, crs), notes


def read_depths(
    path: Path, band: int, reading: Reading, fords_m: Collection[float], wet_m: float | None
) -> tuple[dict[float, shapely.Geometry], list[str]]:
    """The outline of each of a few depths. With `wet_m`, the raster only says what is wet."""
    values, grid, crs, notes = _cells(path, band, reading)
    depths_m = values * reading.unit_m if wet_m is None else (values > 0) * np.float32(wet_m)
    for coarseness, bands in enumerate(bandings(depths_m, fords_m)):  # noqa: B007
        if _corners(bands) <= FEW_CORNERS:
            break
    if coarseness:
        notes.append(
            f"{path.name}: it is so detailed that its depths are kept in wide bands, so trucks "
            "wade slower than they could; save it with larger cells, or cut it down"
        )
    with naming(path):
        outlines = {m: _outline(cells, grid) for m, cells in members(bands, depths_m)}
        return dict(zip(outlines, in_degrees([*outlines.values()], crs), strict=True)), notes


def _corners(bands: Bands) -> int:
    """Where the edge of a band turns."""
    across, down = bands[:, 1:] != bands[:, :-1], bands[1:] != bands[:-1]
    return int(np.count_nonzero((across[1:] | across[:-1]) & (down[:, 1:] | down[:, :-1])))


def _cells(path: Path, band: int, reading: Reading) -> tuple[Any, Any, Any, list[str]]:
    """The values on the map, their grid and its CRS, and the doubts about them."""
    with opened(path) as raster:
        if not (crs := reading.crs or raster.crs):
            raise GeoError("it does not say where it lies; save it with its CRS, or give `crs`")
        window = window_over(raster, reading.bounds, crs)
        values, notes = _depths(raster, band, window, reading)
        return values, raster.window_transform(window), crs, [f"{path.name}: {n}" for n in notes]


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
