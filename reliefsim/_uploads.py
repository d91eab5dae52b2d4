"""Files that arrive through a browser, which are trusted with nothing but each other."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

from geo.archives import unpack
from geo.depths import DRIVERS
from geo.errors import GeoError
from optim.registry import methods
from reliefsim import _store
from reliefsim._new import SIDECARS
from reliefsim._scenario import Scenario
from scenarios.findings import refusal
from scenarios.reader import read_scenario
from scenarios.sites.sheets import ENDINGS

SCENARIOS = (".yaml", ".yml")
ALLOWED = (
    *SCENARIOS,
    *ENDINGS,
    *DRIVERS,
    *SIDECARS,
    ".osm",
    ".xml",
    ".pbf",
    ".gz",
    ".bz2",
    ".graphml",
    ".npz",
)
Files = Mapping[str, bytes]


@contextmanager
def on_disk(files: Files) -> Iterator[list[Path]]:
    """In a folder of their own. Side files, as of a shapefile, are there but not listed."""
    with TemporaryDirectory() as folder:
        paths = []
        for name, content in files.items():
            plain = PurePosixPath(name.replace("\\", "/").replace(":", "-").replace("\0", "")).name
            # GDAL would take an .aux.xml file's word for where a raster's data lies.
            if PurePosixPath(plain).suffix.lower() not in ALLOWED or plain.lower().endswith(
                ".aux.xml"
            ):
                raise refusal(plain or name, "is of a kind that cannot be used here; leave it out")
            (path := Path(folder, plain[-120:])).write_bytes(content)
            paths.append(path)
        yield [path for path in paths if path.suffix.lower() not in SIDECARS[1:]]


def keep_scenario(files: Files, folder: Path) -> Scenario:
    """From a scenario with its files, loose or in one zip. What is kept refers to no other file."""
    with on_disk(files) as paths:
        if len(paths) == 1 and paths[0].suffix.lower() == ".zip":
            try:
                paths = unpack(paths[0], paths[0].with_name("unpacked"), set(ALLOWED) - {".xml"})
            except GeoError as error:
                raise refusal(paths[0].name, str(error)) from error
        found = sorted(
            (p for p in paths if p.suffix.lower() in SCENARIOS), key=lambda p: len(p.parts)
        )
        if not found or (found[1:] and len(found[1].parts) == len(found[0].parts)):
            raise refusal(
                "", "upload one scenario file (.yaml) with its files, or a zip of its folder"
            )
        content = read_scenario(found[0], methods=methods(), confined=True)
    _store.write_folder(folder, _store.scenario_files(content))
    return Scenario(content)
