"""Reads a raster of heights in any CRS, and lays it on a grid of degrees round the map."""

import math
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from scipy import ndimage

from geo.errors import GeoError
from geo.frame import METRES_PER_DEGREE, Floats, great_circle_m, wrap_degrees
from geo.io.rasters import DRIVERS, Bounds, alpha_bands, opened, value_bands, window_over
from geo.network.streets import Network

TERRAIN_DRIVERS = DRIVERS | {".hgt": "SRTMHGT"}
ROUND_THE_MAP_M = 20_000
FOOT_M = 0.3048
_DEGREES = "EPSG:4326"
_PICTURES = (".png", ".jpg", ".jpeg", ".gif", ".bmp", ".webp", ".pdf")
_FINEST_M, _MOST_CELLS = 50.0, 4_000_000
_ASIDE = 0.2  # of a cell
_LOWEST_LAND_M, _DEEP_M, _HIGHEST_M = -450, -20, 8900
_HIGHEST_ROAD_M = 6000
# What programs write where they have no value, even if the file does not say so.
_FILLS, _BEYOND_ANY_HEIGHT = (-999, -9999, 9999), 32_000
_IN_FEET = "if it is in feet, write `terrain: {{file: {}, unit: ft}}`"


def with_terrain(
    network: Network, path: Path, unit_m: float | None, crs: str | None, nodata: float | None
) -> tuple[Network, list[str]]:
    """Also gives the doubts about the file. `crs` replaces what it states; `nodata` adds to it."""
    if (ending := path.suffix.lower()) not in TERRAIN_DRIVERS:
        fault = "is a picture, not heights" if ending in _PICTURES else "is not a raster of heights"
        raise GeoError(f"{path.name} {fault}; use a GeoTIFF, an .asc with its .prj, or an .hgt")
    with opened(path, TERRAIN_DRIVERS) as raster:
        band, notes = _band(raster)
        own_crs = _crs(raster, crs)
        streets = _street_degrees(network, raster, own_crs)
        wanted = _widened(streets)
        window = window_over(raster, wanted, own_crs)
        values, grid = _values(raster, band, window, nodata), raster.window_transform(window)
        cells, beyond = _cells_under(streets, values, grid, own_crs)
        notes += _gaps(values, cells, beyond)
        stated_m = _stated_unit_m(raster, band)
        values *= unit_m or stated_m or 1
        if (top_m := np.nanmax(values)) > _HIGHEST_M:
            cure = _IN_FEET.format(path.name) if top_m * FOOT_M < _HIGHEST_M else "check its values"
            fault = f"it has ground {top_m:,.0f} m high, above any mountain"
            raise GeoError(f"{fault}; {cure}, or if that stands for no data, add `nodata`")
        notes += _without_the_sea_floor(values)
        heights, bounds = _regridded(values, grid, own_crs, wanted)
        if unit_m and stated_m and unit_m != stated_m:
            notes.append(f"it says that its heights are in {raster.units[band - 1]}; check `unit`")
        elif not unit_m and stated_m != FOOT_M:
            sign = _sign_of_feet(values, cells, heights[0], bounds, None if stated_m else own_crs)
            cure = f"{_IN_FEET.format(path.name)}, or else `unit: m`"
            notes += [f"it is read in metres, but {sign}; {cure}"] * bool(sign)
    terrain = replace(network, terrain_m=heights, terrain_bounds=np.array(bounds))
    return terrain, [f"{path.name}: {note}" for note in notes]


def _band(raster: Any) -> tuple[int, list[str]]:
    band, *others = value_bands(raster, "heights")
    notes = [f"it has {1 + len(others)} bands, and only the first is read"] * bool(others)
    if raster.dtypes[band - 1] == "uint8":
        if others[1:]:
            raise GeoError("it is a picture, not heights; export the layer's raw values")
        notes.append(
            "it can hold only values from 0 to 255, so it may be a picture, such as a hillshade; "
            "if so, export the raw heights"
        )
    return band, notes


def _crs(raster: Any, given: str | None) -> Any:
    from rasterio.crs import CRS

    if not (given or raster.crs):
        raise GeoError("it does not say where it lies; keep its .prj file beside it, or give `crs`")
    try:
        return CRS.from_user_input(given or raster.crs)
    except ValueError as error:
        raise GeoError(f"the CRS {given!r} is not known; write it like EPSG:32631") from error


def _street_degrees(network: Network, raster: Any, crs: Any) -> Floats:
    """In one piece across the 180th meridian, and counted as a raster in degrees counts them."""
    lon, lat = network.bend_lonlat[:: 1 + len(network.bend_lonlat) // 50_000].T
    middle = network.frame.lon
    if crs.is_geographic:
        middle += 360 * round(((raster.bounds.left + raster.bounds.right) / 2 - middle) / 360)
    return np.column_stack([middle + wrap_degrees(lon - middle), lat])


def _widened(streets: Floats) -> Bounds:
    (west, south), (east, north) = streets.min(axis=0), streets.max(axis=0)
    tall = ROUND_THE_MAP_M / METRES_PER_DEGREE
    wide = tall / math.cos(math.radians((south + north) / 2))
    return west - wide, max(-90, south - tall), east + wide, min(90, north + tall)


def _values(raster: Any, band: int, window: Any, nodata: float | None) -> Any:
    """Not a number where it has no data."""
    raw = raster.read(band, window=window, masked=True, out_dtype="float32").filled(np.nan)
    is_void = np.isin(raw, _FILLS) | (np.abs(raw) > _BEYOND_ANY_HEIGHT)
    if (raster.scales[band - 1], raster.offsets[band - 1]) != (1, 0):
        is_void = np.isinf(raw)
    for alpha in alpha_bands(raster):
        is_void |= raster.read(alpha, window=window) == 0
    if nodata is not None:
        is_void |= np.isclose(raw, nodata, rtol=1e-6, atol=0)
    raw[is_void] = np.nan
    return raw * raster.scales[band - 1] + raster.offsets[band - 1]


def _cells_under(streets: Floats, values: Any, grid: Any, crs: Any) -> tuple[Any, float]:
    """Their rows and columns, and the share of the streets that lie beyond the edge."""
    from rasterio import warp

    cells = np.array(~grid * np.array(warp.transform(_DEGREES, crs, *streets.T)))[::-1].T
    is_on = ((cells >= 0) & (cells < values.shape)).all(axis=1)
    if not is_on.any():
        raise GeoError("it lies outside the map; check that both are of one place, and its CRS")
    return cells[is_on].astype(int), 1 - is_on.mean()


def _gaps(values: Any, cells: Any, beyond: float) -> list[str]:
    (top, left), (bottom, right) = cells.min(axis=0), cells.max(axis=0)
    voids = np.isnan(values[top : bottom + 1, left : right + 1]).mean()
    if voids == 1:
        raise GeoError("it has no heights anywhere on the map; check its value for no data")
    notes = []
    if beyond:
        notes.append(
            f"it misses part of the map: {_share(beyond)} of the streets lie beyond its edge, "
            "where the ground is taken to be as high as at the edge; use a larger file if drones "
            "fly there"
        )
    if voids:
        notes.append(
            f"{_share(voids)} of its cells on the map are voids, with no height; each is taken to "
            "be as high as the highest ground next to it"
        )
    return notes


def _share(share: float) -> str:
    return f"{100 * share:.2g} %" if 0.001 <= share < 0.99 else "a few" if share < 0.5 else "most"


def _stated_unit_m(raster: Any, band: int) -> float | None:
    stated = (raster.units[band - 1] or "").lower()
    if any(word in stated for word in ("ft", "foot", "feet")):
        return FOOT_M
    return 1.0 if stated.removesuffix("s") in ("m", "metre", "meter") else None


def _without_the_sea_floor(values: Any) -> list[str]:
    lowest_m = np.nanmin(values)
    fault = f"it goes down to {-lowest_m:,.0f} m below sea level"
    if lowest_m < _LOWEST_LAND_M:
        values.clip(0, out=values)
        return [f"{fault}, so all that is below sea level is taken to be sea"]
    cure = "if that is the sea floor, set it to 0 in the file"
    return [f"{fault}, and flights follow it there; {cure}"] * bool(lowest_m < _DEEP_M)


def _sign_of_feet(values: Any, cells: Any, heights: Any, bounds: Bounds, crs: Any) -> str:
    if crs and crs.is_projected and crs.linear_units_factor[1] < 1:
        return "its CRS counts in feet"
    if (values[*cells.T] > _HIGHEST_ROAD_M).any():
        return f"it puts streets above {_HIGHEST_ROAD_M:,} m, higher than any road"
    metres = np.unique(values[np.isfinite(values)][:1_000_000]) * FOOT_M
    if len(metres) > 30 and np.ptp(metres - metres.round()) < 1.02 * FOOT_M:
        return "its heights go up in steps of 3.3, as if turned into feet"
    row_m = (bounds[3] - bounds[1]) / len(heights) * METRES_PER_DEGREE
    rises_m = np.abs(np.diff(heights.astype(float), axis=0))
    return "most of its slopes are cliffs" * bool((rises_m > 0.8 * row_m).mean() > 0.5)


def _regridded(values: Any, grid: Any, crs: Any, wanted: Bounds) -> tuple[Any, Bounds]:
    """Each cell's mean and highest, in whole metres, and the bounds of them all."""
    from rasterio import transform, warp

    bounds, shape = _grid_of_degrees(values.shape, grid, crs, wanted)
    cells = transform.from_bounds(*bounds, *shape[::-1])

    def warped(how: Any, shift: tuple[float, float] = (0, 0)) -> Any:
        layer = np.full(shape, np.nan, np.float32)
        source = {"src_transform": grid, "src_crs": crs, "src_nodata": np.nan}
        target = {"dst_transform": cells * cells.translation(*shift), "dst_crs": _DEGREES}
        return warp.reproject(values, layer, resampling=how, **source, **target)[0]

    # GDAL overlooks the corners of cells that lie askew, so it looks a little to every side too.
    shifts = [(0, 0)] if _is_in_degrees(grid, crs) else product((-_ASIDE, _ASIDE), repeat=2)
    mean = warped(warp.Resampling.bilinear)
    highest = np.fmax.reduce([mean, *(warped(warp.Resampling.max, (x, y)) for x, y in shifts)])
    mean = np.where(np.isnan(mean), highest, mean)
    if (is_void := np.isnan(highest)).any():
        nearest = ndimage.distance_transform_edt(is_void, None, False, True)
        mean, highest = mean[*nearest], highest[*nearest]
        highest[is_void] = ndimage.maximum_filter(highest, 5)[is_void]
    return np.round([mean, highest]).astype(np.int16), bounds


def _is_in_degrees(grid: Any, crs: Any) -> bool:
    return bool(crs.is_geographic and grid.b == grid.d == 0)


def _grid_of_degrees(
    shape: tuple[int, int], grid: Any, crs: Any, wanted: Bounds
) -> tuple[Bounds, tuple[int, int]]:
    """Its bounds and its shape. Cells that are in degrees already are kept, or joined whole."""
    from rasterio import warp

    rows, columns = shape
    x, y = grid * np.array([[0, columns, 0, columns], [0, 0, rows, rows]])
    lon, lat = np.array(warp.transform(crs, _DEGREES, x, y))
    middle = (wanted[0] + wanted[2]) / 2
    lon = middle + wrap_degrees(lon - middle)
    corners = np.column_stack([lon, lat])
    cell_m = great_circle_m(corners[0], corners[1:3]) / (columns, rows)
    finest_m = max(_FINEST_M, math.sqrt(cell_m.prod() * rows * columns / _MOST_CELLS))
    if _is_in_degrees(grid, crs):
        step = np.abs([grid.a, grid.e]) * np.ceil(finest_m / cell_m)
    else:
        degree_m = METRES_PER_DEGREE * np.array([math.cos(math.radians(lat.mean())), 1])
        step = max(finest_m, cell_m.min() / 2) / degree_m
    west, north = lon.min(), lat.max()
    columns, rows = np.ceil(np.ptp(corners, axis=0) / step - 1e-6).astype(int).tolist()
    return (west, north - rows * step[1], west + columns * step[0], north), (rows, columns)
