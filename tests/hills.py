"""Rasters of invented ground round the test towns, and an outside reading of them."""

from itertools import pairwise

import numpy as np
import rasterio
from rasterio import warp
from scipy import ndimage

from tests.towns import DRILLS, METRES_A_DEGREE, at

SCALE = METRES_A_DEGREE * np.array([np.cos(np.radians(45)), 1])


def write_terrain(path, height_m, *, crs="EPSG:4326", cell=0.001, box=None, unit=None, **profile):
    """`height_m` is a function of metres east and north. `cell` is in the unit of the CRS."""
    west, south, east, north = box or (-3000, -6000, 9000, 7000)
    low, high = at(west, south), at(east, north)
    degrees = low["lon"], low["lat"], high["lon"], high["lat"]
    left, bottom, right, top = warp.transform_bounds("EPSG:4326", crs, *degrees)
    grid = rasterio.Affine(cell, 0, left, 0, -cell, top)
    rows, columns = np.indices((round((top - bottom) / cell), round((right - left) / cell))) + 0.5
    lonlat = warp.transform(
        crs, "EPSG:4326", left + cell * columns.ravel(), top - cell * rows.ravel()
    )
    x, y = ((np.transpose(lonlat) - (7, 45)) * SCALE).T
    profile = {"driver": "GTiff", "dtype": "float32", "count": 1, "crs": crs} | profile
    heights = np.broadcast_to(height_m(x, y), x.shape).reshape(rows.shape)
    size = {"height": rows.shape[0], "width": rows.shape[1]}
    with rasterio.open(path, "w", transform=grid, **size, **profile) as raster:
        raster.write(np.array([heights] * profile["count"], profile["dtype"]))
        if unit:
            raster.units = [unit]
    return path


def over(terrain):
    """The `network` block for the drills' town with this terrain."""
    given = terrain if isinstance(terrain, dict) else str(terrain)
    return {"file": str(DRILLS / "town.osm"), "speeds": "posted", "terrain": given}


def rugged(x, y):
    noise = np.random.default_rng(1).uniform(0, 40, len(x))
    return 700 + 150 * np.sin(x / 500) * np.cos(y / 700) + noise


def least_height_m(raster_path, lines):
    """Of lines of (lon, lat, altitude), above the nearest cell and above the blend of four."""
    spans = [
        np.linspace(start[:3], end[:3], 2 + int(apart_m / 4))
        for line in map(np.array, lines)
        for start, end in pairwise(line)
        if (apart_m := np.hypot(*(end - start)[:2] * SCALE)) > 0
    ]
    lon, lat, altitude = np.concatenate(spans).T
    with rasterio.open(raster_path) as raster:
        heights = raster.read(1, masked=True).astype(float).filled(np.nan)
        x, y = np.array(warp.transform("EPSG:4326", raster.crs, lon, lat))
        places = np.array([raster.bounds.top - y, x - raster.bounds.left]) / raster.res[0] - 0.5
    grounds = (ndimage.map_coordinates(heights, places, order=n, mode="nearest") for n in (0, 1))
    return min(np.nanmin(altitude - ground) for ground in grounds)
