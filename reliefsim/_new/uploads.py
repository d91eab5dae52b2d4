"""Takes in files that are uploaded through a browser. They may refer only to each other."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import Any
from xml.etree import ElementTree

from geo.errors import GeoError
from geo.io import sidecars, store
from geo.io.archives import unpack
from geo.io.terrain import TERRAIN_DRIVERS
from reliefsim._new.api import new
from reliefsim._new.sites import understood
from reliefsim._runs.scenario import Scenario
from reliefsim._storage import disk, run_folder
from scenarios.model.findings import Findings, refusal
from scenarios.readers.scenario_file import read_scenario
from scenarios.sites.columns.header import header_of
from scenarios.sites.options import SiteFile
from scenarios.sites.sheets.formats import ENDINGS, read_sheets
from sim.dispatch.methods import planners

SCENARIOS = (".yaml", ".yml")
SIDECARS = (*sidecars.SHAPEFILE, *(ending for ending in sidecars.RASTER if ending != ".aux"))
STREET_FILES = tuple(Path(f"map{ending}").suffix for ending in store.ENDINGS)
ALLOWED = (*SCENARIOS, *ENDINGS, *TERRAIN_DRIVERS, *SIDECARS, *STREET_FILES)
_RASTER_FACTS = {"SRS", "GeoTransform", "PAMRasterBand", "NoDataValue", "Scale", "Offset"}
_TIFF = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
Files = Mapping[str, bytes]


@contextmanager
def on_disk(files: Files) -> Iterator[list[Path]]:
    """In a folder of their own. Side files, as of a shapefile, are there but not listed."""
    with TemporaryDirectory() as folder:
        paths = []
        for name, content in files.items():
            plain = PurePosixPath(name.replace("\\", "/").replace("\0", "")).name
            plain = disk.allowed_name(plain[-120:])
            if PurePosixPath(plain).suffix.lower() not in ALLOWED:
                raise refusal(plain or name, "is of a kind that cannot be used here; leave it out")
            (path := Path(folder, plain)).write_bytes(content)
            paths.append(_confined(path))
        yield [path for path in paths if not path.name.lower().endswith(SIDECARS)]


def _confined(path: Path) -> Path:
    """GDAL would follow a raster's side files to other files, so they keep only plain facts."""
    name = path.name.lower()
    if name.endswith(".msk") and not path.read_bytes().startswith(_TIFF):
        raise refusal(path.name, "is not a raster's mask; export the raster again")
    if name.endswith(".aux.xml"):
        try:
            root = ElementTree.fromstring(path.read_bytes())
        except (ElementTree.ParseError, LookupError, ValueError) as error:
            raise refusal(path.name, "cannot be read; export the raster again") from error
        for parent in list(root.iter()):
            parent[:] = [child for child in parent if child.tag in _RASTER_FACTS]
        path.write_bytes(ElementTree.tostring(root))
    return path


def _only(paths: list[Path]) -> Path:
    if len(paths) != 1:
        names = ", ".join(path.name for path in paths) or "none"
        raise refusal("", f"upload one file there, or one shapefile with its parts; it has {names}")
    return paths[0]


def uploaded_sites(files: Files, options: Mapping[str, Any]) -> dict[str, Any]:
    with on_disk(files) as paths:
        return understood(_only(paths), options)


def uploaded_titles(files: Files, options: Mapping[str, Any]) -> dict[str, list[str]]:
    """By sheet."""
    with on_disk(files) as paths:
        sheets = read_sheets(_only(paths), SiteFile(file="upload", **options), Findings())
    return {s.name: [*filter(None, header_of(s, {}).titles)] for s in sheets if s.rows}


def new_from_uploads(folder: Path, files: Mapping[str, Files], **options: Any) -> Scenario:
    """`files` has `streets`, `sites` and `hazards`. The rest is as for `new`."""
    with (
        on_disk(files["streets"]) as streets,
        on_disk(files["sites"]) as sites,
        on_disk(files["hazards"]) as hazards,
    ):
        return new(
            folder,
            streets=_only(streets) if files["streets"] else None,
            sites=_only(sites) if files["sites"] else None,
            hazards=sorted(hazards, key=_in_counting_order),
            **options,
        )


def _in_counting_order(path: Path) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), path.name)


def keep_scenario(files: Files, folder: Path) -> Scenario:
    """From a scenario with its files, loose or in one zip. What is kept refers to no other file."""
    with on_disk(files) as paths:
        if len(paths) == 1 and paths[0].suffix.lower() == ".zip":
            try:
                files_inside = unpack(paths[0], paths[0].with_name("unpacked"), ALLOWED)
                paths = list(map(_confined, files_inside))
            except GeoError as error:
                raise refusal(paths[0].name, str(error)) from error
        found = sorted(
            (p for p in paths if p.suffix.lower() in SCENARIOS), key=lambda p: len(p.parts)
        )
        if not found or (found[1:] and len(found[1].parts) == len(found[0].parts)):
            raise refusal(
                "", "upload one scenario file (.yaml) with its files, or a zip of its folder"
            )
        content = read_scenario(found[0], methods=planners(), confined=True)
    run_folder.write_folder(folder, run_folder.scenario_files(content))
    return Scenario(content)
