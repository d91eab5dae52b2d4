"""Loads a street file, which is compiled once and then cached by its content."""

import gc
import hashlib
import os
import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import platformdirs

from geo import limits
from geo.errors import GeoError
from geo.io import layers
from geo.io.sidecars import sidecars_of
from geo.network.streets import Network
from geo.network.truck_limits import TruckLimits
from geo.network.typical import with_typical_speeds

EXTRACTS = (".osm", ".xml", ".pbf", ".osm.gz", ".osm.bz2")
_GRAPHS = (".graphml", ".graphml.gz")
ENDINGS = (*EXTRACTS, *_GRAPHS, *layers.ENDINGS, ".npz")
NOT_STREETS = "is not a street file; use .osm, .osm.pbf, .graphml, or a map layer of lines"
NO_LIMITS = TruckLimits()


def load_network(
    path: Path,
    announce: Callable[[str], None] = lambda _: None,
    trucks: TruckLimits = NO_LIMITS,
    layer: str | None = None,
    crs: str | None = None,
) -> Network:
    """Reads OSM XML, PBF, OSMnx GraphML, a layer of lines, or a network saved with a run (.npz)."""
    name = path.name.lower()
    if not name.endswith(ENDINGS):
        raise GeoError(f"{path.name} {NOT_STREETS}")
    if (layer or crs) and not name.endswith(layers.ENDINGS):
        raise GeoError(f"{path.name} is not a map layer; remove `layer` and `crs`")
    try:
        limits.check_size(path, limits.MAP_BYTES)
        if name.endswith(".npz"):
            return _saved(path, trucks)
        cached = _cache_path(path, repr((trucks, layer, crs)))
        with suppress(Exception):  # whatever is wrong with the cache, compiling again mends it
            return _saved(cached, NO_LIMITS)
        limits.check_expansion(path)
        announce(f"Compiling the streets of {path.name} (once only)")
        with _without_garbage_collection():
            network = _compile(path, trucks, layer, crs)
    except GeoError as error:
        raise GeoError(f"{path.name}: {error}") from error
    except Exception as error:  # each parser has errors of its own
        detail = f"{error} is missing" if isinstance(error, KeyError) else str(error)
        raise GeoError(
            f"{path.name} cannot be read as a street file ({detail}); export or download it again"
        ) from error
    with suppress(OSError):  # a cache that cannot be written only costs time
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
    if trucks.weight_kg or trucks.avoid:
        raise GeoError("it keeps no tags to bar roads by; use the map that it was made from")
    limits.check_expansion(path)
    if not (network := Network.load(path)).is_whole:
        raise ValueError("its parts do not fit together")
    return network if len(network.junction_s) else with_typical_speeds(network)


def _compile(path: Path, trucks: TruckLimits, layer: str | None, crs: str | None) -> Network:
    # OSMnx takes seconds to import, and a cached network does not need it.
    from geo.io.compiler import compile_graph
    from geo.io.graphs import graph_of, read_graph
    from geo.io.osm import read_roads
    from geo.io.road_layers import read_road_layer

    name = path.name.lower()
    if name.endswith(_GRAPHS):
        graph, notes = read_graph(path, trucks)
        return compile_graph(graph, notes=notes)
    if name.endswith(EXTRACTS):
        return compile_graph(*graph_of(read_roads(path), trucks))
    roads, notes = read_road_layer(path, layer, crs, ferries=trucks.by_class)
    return compile_graph(*graph_of(roads, trucks), notes)


def _cache_path(path: Path, options: str) -> Path:
    digest = hashlib.sha256(options.encode())
    for part in (path, *sidecars_of(path)):
        with part.open("rb") as file:
            digest.update(hashlib.file_digest(file, "sha256").digest())
    for folder in ("io", "network"):  # a change to the rules of reading makes the cache stale
        for source in sorted(Path(__file__).parents[1].glob(f"{folder}/*.py")):
            digest.update(source.read_bytes())
    root = os.environ.get("RELIEFSIM_CACHE") or platformdirs.user_cache_dir("reliefsim")
    return Path(root, "networks", f"{digest.hexdigest()[:32]}.npz")


def _save_whole(network: Network, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    # Not by `tempfile`, which on Windows tries two billion names if it may not write here.
    draft = target.with_name(f".{secrets.token_hex(6)}")
    try:
        with draft.open("wb") as file:
            network.save(file)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
