"""Two shelters and a flood, in each format that people save them in."""

from zipfile import ZipFile

import geopandas
import numpy as np
import openpyxl
import pyproj
import rasterio
import shapely

from tests.towns import at

SHELTERS = [("007", "São José", 45.0, 7.01, 120), ("B", "École", 45.001, 7.02, 35)]
TITLES = ("id", "name", "lat", "lon", "people")
SHELTERS_CSV = "\n".join(",".join(map(str, row)) for row in (TITLES, *SHELTERS))
UTM = 32632


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def zipped(path, *files):
    with ZipFile(path, "w") as archive:
        for file in files:
            archive.write(file, f"folder/{file.name}")
    return path


def layer(path, table):
    """A shapefile is zipped if the path says so, and so is KML."""
    inner = path.with_suffix({".zip": ".shp", ".kmz": ".kml"}.get(path.suffix, path.suffix))
    is_kml = inner.suffix == ".kml"
    table.to_crs(4326 if is_kml else UTM).to_file(inner, driver="LIBKML" if is_kml else None)
    return path if inner == path else zipped(path, *sorted(path.parent.glob(f"{path.stem}.*")))


def shelters(path):
    """The second is an outline, except in a shapefile, which holds one kind of shape."""
    if path.suffix == ".xlsx":
        return workbook(
            path, Notes=[["Read me"]], Open=[["Shelters, 12 May"], [], TITLES, *SHELTERS]
        )
    if path.suffix == ".csv":
        path.write_text(SHELTERS_CSV, encoding="utf-8")
        return path
    points = [shapely.Point(lon, lat) for _, _, lat, lon, _ in SHELTERS]
    shapes = points if path.suffix in (".shp", ".zip") else [points[0], points[1].buffer(1e-4)]
    table = geopandas.GeoDataFrame(SHELTERS, columns=TITLES, geometry=shapes, crs=4326)
    return layer(path, table.drop(columns=["lat", "lon"]))


def depth_raster(path, *bands, crs=UTM, nodata=None):
    """Over West Street from 500 to 1,500 m. A band is one depth, or one for each half."""
    x, y = pyproj.Transformer.from_crs(4326, UTM).transform(*at(500).values())
    values = np.array([np.repeat([np.resize(band, 2)], 2, axis=0) for band in bands], "float32")
    grid = rasterio.Affine(500, 0, x, 0, -300, y + 300)
    shape = {"count": len(bands), "width": 2, "height": 2, "dtype": "float32"}
    with rasterio.open(
        path, "w", "GTiff", crs=crs, transform=grid, nodata=nodata, **shape
    ) as raster:
        raster.write(values)
    return path
