"""Limits on what is read. They are far above real use, so that a wrong file is refused quickly."""

import bz2
import gzip
from pathlib import Path
from zipfile import ZipFile

from geo.errors import GeoError

MB = 2**20
TABLE_BYTES = 200 * MB  # a scenario, a site list or a map layer
MAP_BYTES = 2000 * MB  # a street file or a raster, and what an archive expands to
ROWS, COLUMNS = 200_000, 2000
ARCHIVE_FILES = 2000
EXPANSION, ANY_EXPANSION_BYTES = 200, 50 * MB  # an archive's ratio counts beyond that size
RASTER_CELLS, OUTLINE_POINTS = 250_000_000, 2_000_000
DOWNLOAD_KM2 = 2500
YAML_DEPTH, YAML_VALUES = 20, 2_000_000
VEHICLES = 2000
DURATION_S = 366 * 86400


def check_size(path: Path, most_bytes: int) -> None:
    if (size := path.stat().st_size) > most_bytes:
        raise GeoError(
            f"it is {size // MB:,} MB, and the most is {most_bytes // MB:,} MB; "
            "cut it down to your area"
        )


def check_expansion(path: Path) -> None:
    """For a zip, gzip or bzip2 file, whatever its name."""
    most = min(MAP_BYTES, max(ANY_EXPANSION_BYTES, EXPANSION * path.stat().st_size))
    with path.open("rb") as file:
        magic, size = file.read(3), 0
    if magic.startswith(b"PK\x03"):
        with ZipFile(path) as archive:
            size = sum(member.file_size for member in archive.infolist())
            if len(archive.infolist()) > ARCHIVE_FILES:
                raise GeoError(f"it holds over {ARCHIVE_FILES:,} files; pack only those needed")
    elif magic in (b"\x1f\x8b\x08", b"BZh"):
        with (bz2 if magic == b"BZh" else gzip).open(path) as stream:
            while size <= most and (block := stream.read(4 * MB)):
                size += len(block)
    if size > most:
        raise GeoError(
            f"it expands to over {most // MB:,} MB; unpack it, and use the part you need"
        )
