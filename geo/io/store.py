"""Loads a street file, which is compiled once and then cached by its content."""

import gc
import hashlib
import os
import tempfile
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import platformdirs

from geo import limits
from geo.errors import GeoError
from geo.network.streets import Network
from geo.network.truck_limits import TruckLimits

EXTRACTS = (".osm", ".xml", ".pbf", ".osm.gz", ".osm.bz2")
_GRAPHS = (".graphml", ".graphml.gz")
ENDINGS = (*EXTRACTS, *_GRAPHS, ".npz")
NO_LIMITS = TruckLimits()


def load_network(
    path: Path, announce: Callable[[str], None] = lambda _: None, trucks: TruckLimits = NO_LIMITS
) -> Network:
    """Reads OSM XML, PBF, OSMnx GraphML, or a network saved with a run (.npz)."""
    name = path.name.lower()
    if not name.endswith(ENDINGS):
        raise GeoError(f"{path.name} is not a street file; use .osm, .osm.pbf or .graphml")
    try:
        limits.check_size(path, limits.MAP_BYTES)
        if name.endswith(".npz"):
            return _saved(path, trucks)
        cached = _cache_path(path, trucks)
        with suppress(OSError, ValueError, KeyError, EOFError, BadZipFile):
            return Network.load(cached)
        limits.check_expansion(path)
        announce(f"Compiling the streets of {path.name} (once only)")
        with _without_garbage_collection():
            network = _compile(path, trucks)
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


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """It would walk through a graph's millions of dictionaries again and again."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _saved(path: Path, trucks: TruckLimits) -> Network:
    if trucks != NO_LIMITS:
        raise GeoError("it keeps no tags to bar roads by; use the map that it was made from")
    limits.check_expansion(path)
    if not (network := Network.load(path)).is_whole:
        raise ValueError("its parts do not fit together")
    return network


def _compile(path: Path, trucks: TruckLimits) -> Network:
    # OSMnx takes seconds to import, and a cached network does not need it.
    from geo.io.compiler import compile_graph
    from geo.io.osm import read_extract

    if not path.name.lower().endswith(_GRAPHS):
        return compile_graph(read_extract(path, trucks))
    graph = _read_graph(path)
    for tail, head, key, tags in list(graph.edges(keys=True, data=True)):
        parts = (tags, graph.nodes[tail], graph.nodes[head])
        if trucks != NO_LIMITS and any(map(trucks.bar, parts)):
            graph.remove_edge(tail, head, key)
    return compile_graph(graph)


def _read_graph(path: Path) -> Any:
    import networkx
    import osmnx

    with warnings.catch_warnings(action="ignore"):
        try:
            return osmnx.load_graphml(path)
        except AttributeError:  # OSMnx writes and expects only text; NetworkX keeps numbers
            graph = networkx.read_graphml(path, force_multigraph=True)
            for *_, tags in (*graph.nodes(data=True), *graph.edges(data=True)):
                tags.update({tag: str(value) for tag, value in tags.items()})
            return osmnx.load_graphml(graphml_str="\n".join(networkx.generate_graphml(graph)))


def _cache_path(path: Path, trucks: TruckLimits) -> Path:
    with path.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256")
    digest.update(repr(trucks).encode())
    for folder in ("io", "network"):  # a change to the rules of reading makes the cache stale
        for source in sorted(Path(__file__).parents[1].glob(f"{folder}/*.py")):
            digest.update(source.read_bytes())
    root = os.environ.get("RELIEFSIM_CACHE") or platformdirs.user_cache_dir("reliefsim")
    return Path(root, "networks", f"{digest.hexdigest()[:32]}.npz")


def _save_whole(network: Network, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=target.parent) as folder:
        draft = Path(folder, target.name)
        with draft.open("wb") as file:
            network.save(file)
        draft.replace(target)
