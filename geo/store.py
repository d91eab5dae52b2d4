"""Street files, compiled once and cached by their content."""

import hashlib
import os
import tempfile
import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from zipfile import BadZipFile

import platformdirs

from geo.errors import GeoError
from geo.network import Network

_EXTRACTS = (".osm", ".xml", ".pbf", ".osm.gz", ".osm.bz2")
_GRAPHS = (".graphml", ".graphml.gz")
_COMPILER_SOURCES = ("compiler.py", "osm.py", "speeds.py", "network.py", "store.py")


def load_network(path: Path, announce: Callable[[str], None] = lambda _: None) -> Network:
    """Reads OSM XML, PBF, OSMnx GraphML, or a network saved with a run (.npz)."""
    name = path.name.lower()
    if not name.endswith((*_EXTRACTS, *_GRAPHS, ".npz")):
        raise GeoError(f"{path.name} is not a street file; use .osm, .osm.pbf or .graphml")
    try:
        if name.endswith(".npz"):
            return Network.load(path)
        cached = _cache_path(path)
        with suppress(OSError, ValueError, KeyError, EOFError, BadZipFile):
            return Network.load(cached)
        announce(f"Compiling the streets of {path.name} (once only)")
        network = _compile(path)
    except GeoError as error:
        raise GeoError(f"{path.name}: {error}") from error
    except Exception as error:  # each parser has errors of its own
        detail = f"{error} is missing" if isinstance(error, KeyError) else str(error)
        raise GeoError(
            f"{path.name} cannot be read as a street file ({detail}); export or download it again"
        ) from error
    with suppress(OSError):  # a read-only cache only costs time
        _save_whole(network, cached)
    return network


def _compile(path: Path) -> Network:
    # OSMnx takes seconds to import, and a cached network does not need it.
    import networkx
    import osmnx

    from geo.compiler import compile_graph
    from geo.osm import read_extract

    if not path.name.lower().endswith(_GRAPHS):
        return compile_graph(read_extract(path))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            return compile_graph(osmnx.load_graphml(path))
        except AttributeError:  # OSMnx writes and expects only text; NetworkX keeps numbers
            graph = networkx.read_graphml(path, force_multigraph=True)
            for *_, tags in (*graph.nodes(data=True), *graph.edges(data=True)):
                tags.update({tag: str(value) for tag, value in tags.items()})
            text = "\n".join(networkx.generate_graphml(graph))
            return compile_graph(osmnx.load_graphml(graphml_str=text))


def _cache_path(path: Path) -> Path:
    with path.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256")
    for source in _COMPILER_SOURCES:
        digest.update(Path(__file__).with_name(source).read_bytes())
    root = os.environ.get("RELIEFSIM_CACHE") or platformdirs.user_cache_dir("reliefsim")
    return Path(root, "networks", f"{digest.hexdigest()[:32]}.npz")


def _save_whole(network: Network, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=target.parent) as folder:
        draft = Path(folder, target.name)
        with draft.open("wb") as file:
            network.save(file)
        draft.replace(target)
