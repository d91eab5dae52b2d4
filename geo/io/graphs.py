"""The graph of the streets that trucks can drive, from a map's ways or from GraphML."""

import gzip
import warnings
from collections.abc import Iterable
from itertools import count, pairwise
from pathlib import Path
from typing import Any

import networkx as nx
import osmnx

from geo.io.osm import Roads
from geo.network import tags as osm_tags
from geo.network.speeds import CLASS_SPEEDS_KPH
from geo.network.tags import MINOR_SERVICE, NOT_FOR_TRUCKS, Tags, values, words
from geo.network.truck_limits import TruckLimits
from geo.network.unused import UnusedWay

_SIDES = ("forward", "backward")
# The least that has each meaning of `stop_within_m`, so that no other tag splits a street.
_STOPPING = {
    osm_tags.NO_STOPPING: {"tunnel": "yes"},
    osm_tags.ON_THE_CARRIAGEWAY_M: {"motorroad": "yes"},
}
_KEPT_TAGS = ("highway", "name", "maxspeed", "bridge", "alt_name", "tunnel", "motorroad")


def graph_of(roads: Roads, limits: TruckLimits) -> tuple[nx.MultiDiGraph, list[UnusedWay]]:
    """Islands are kept. Also gives the tracks, ferries, closed roads and barriers."""
    graph, unused = nx.MultiDiGraph(crs="epsg:4326"), []
    places, node_tags = roads.places, roads.node_tags
    for nodes, tags in roads.ways:
        if (kind := _kind(tags)) is None:
            continue
        steps = [(a, b) for a, b in pairwise(nodes) if a != b and a in places and b in places]
        forward, backward = (
            kind == "road" and allowed and not limits.bar_road(tags, side)
            for allowed, side in zip(osm_tags.directions(tags), _SIDES, strict=True)
        )
        if not forward and not backward:
            label = _label("barred road" if kind == "road" else kind, tags)
            unused += [UnusedWay(label, places[a], places[b]) for a, b in steps]
            continue
        kept = _kept(tags, (node_tags[node] for node in nodes[1:-1] if node in node_tags))
        for tail, head in steps:
            if forward:
                graph.add_edge(tail, head, **kept)
            if backward:
                graph.add_edge(head, tail, **kept)
    nx.set_node_attributes(graph, {node: {"x": x, "y": y} for node, (x, y) in places.items()})
    barriers = sorted(n for n, tags in node_tags.items() if n in graph and limits.bar_node(tags))
    for node in barriers:
        kind = node_tags[node].get("barrier", "obstacle").replace("_", " ")
        lon, lat = places[node]
        unused.append(UnusedWay(f"the {kind} at {lat:.5f}, {lon:.5f}", (lon, lat), (lon, lat)))
    _cut(graph, barriers)
    # Splitting where a tag changes keeps a bridge, a name or a limit on its own stretch.
    return osmnx.simplify_graph(graph, edge_attrs_differ=_KEPT_TAGS, remove_rings=False), unused


def _kind(tags: Tags) -> str | None:
    if tags.get("route") == "ferry":
        return "ferry"
    if tags.get("area") == "yes" or tags.get("service") in MINOR_SERVICE:
        return None
    if tags.get("highway") == "track":
        return "track"
    return "road" if tags.get("highway") in (*CLASS_SPEEDS_KPH, "ford") else None


def _label(kind: str, tags: Tags) -> str:
    name = tags.get("name") or tags.get("ref")
    return f"the {kind} {name!r}" if name else f"a {kind}"


def _kept(tags: Tags, nodes: Iterable[Tags]) -> dict[str, Any]:
    kept = {tag: tags.get(tag, "") for tag in ("highway", "name", "maxspeed", "bridge")}
    if kept["bridge"] and any(map(osm_tags.is_overflowed, (tags, *nodes))):
        kept["bridge"] = "low_water_crossing"
    if others := [name for name in osm_tags.all_names(tags) if name != kept["name"]]:
        kept |= {"name": kept["name"] or tags.get("ref", ""), "alt_name": ";".join(others)}
    return kept | _STOPPING.get(osm_tags.stop_within_m(tags), {})


def _cut(graph: nx.MultiDiGraph, barriers: list[int]) -> None:
    """Each street that meets a barrier ends there, at a node of its own."""
    numbers = count(max(graph, default=0) + 1)
    for barrier in barriers:
        edges = list(graph.edges(barrier, data=True))
        edges += graph.in_edges(barrier, data=True) if graph.is_directed() else []
        dead_ends: dict[Any, int] = {}
        for tail, head, tags in edges:
            course = frozenset(tags["geometry"].coords if "geometry" in tags else ())
            end = dead_ends.setdefault((frozenset((tail, head)), course), next(numbers))
            graph.add_node(end, x=graph.nodes[barrier]["x"], y=graph.nodes[barrier]["y"])
            if str(tags.get("from")) == str(barrier):
                tags["from"] = end
            graph.add_edges_from([(*(end if n == barrier else n for n in (tail, head)), tags)])
        graph.remove_node(barrier)


def read_graph(path: Path, limits: TruckLimits) -> tuple[nx.MultiDiGraph, list[str]]:
    """An OSMnx graph, and a note if it has edges that trucks cannot drive."""
    graph = _load_graphml(path)
    barred = [
        (tail, head, key)
        for tail, head, key, tags in graph.edges(keys=True, data=True)
        if words(tags, "highway") & NOT_FOR_TRUCKS
        or any(limits.bar_road(tags, side) for side in _sides_of(tags))
    ]
    edges = graph.number_of_edges()
    graph.remove_edges_from(barred)
    _cut(graph, sorted(node for node, tags in graph.nodes(data=True) if limits.bar_node(tags)))
    note = f"{len(barred):,} of its {edges:,} edges are left out, since their tags bar trucks"
    return graph, [note] if barred else []


def _sides_of(tags: Tags) -> list[str]:
    return [_SIDES[flag == "True"] for flag in values(tags, "reversed")] or [""]


def _load_graphml(path: Path) -> Any:
    with warnings.catch_warnings(action="ignore"):
        try:
            return osmnx.load_graphml(path)
        except AttributeError:  # OSMnx writes and expects only text; NetworkX keeps numbers
            graph = nx.read_graphml(path, force_multigraph=True)
            for *_, tags in (*graph.nodes(data=True), *graph.edges(data=True)):
                tags.update({tag: str(value) for tag, value in tags.items()})
            return osmnx.load_graphml(graphml_str="\n".join(nx.generate_graphml(graph)))


def save_graph(graph: nx.MultiDiGraph, path: Path) -> None:
    """As .graphml.gz, with no date in it."""
    osmnx.save_graphml(graph, plain := path.with_suffix(""))
    path.write_bytes(gzip.compress(plain.read_bytes(), mtime=0))
    plain.unlink()
