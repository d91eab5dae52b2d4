"""The files beside a shapefile or a raster that hold part of what it says."""

from pathlib import Path

SHAPEFILE = (".shx", ".dbf", ".prj", ".cpg")
# These say where a raster lies, and which of its cells have no data.
RASTER = (".prj", ".tfw", ".tifw", ".tiffw", ".wld", ".aux.xml", ".aux", ".msk", ".msk.aux.xml")
_BY_ENDING = {".shp": SHAPEFILE, ".tif": RASTER, ".tiff": RASTER, ".asc": RASTER}


def sidecars_of(path: Path) -> list[Path]:
    endings = _BY_ENDING.get(path.suffix.lower(), ())
    names = {f"{base}{ending}".lower() for base in (path.stem, path.name) for ending in endings}
    beside = sorted(path.parent.iterdir()) if names else ()
    return [file for file in beside if file.name.lower() in names and file.is_file()]
