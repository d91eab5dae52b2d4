"""The graph of the streets that trucks can drive, from a map's ways or from GraphML."""

import gzip
import warnings
from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import count, pairwise
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import osmnx

from geo.frame import Point, great_circle_m
from geo.io.compiler import FERRY_KPH, IS_BARRIER, PASSAGE
from geo.io.osm import Roads
from geo.network import tags as osm_tags
from geo.network.ferries import is_ferry, sailing_kph
from geo.network.speeds import CLASS_SPEEDS_KPH
from geo.network.tags import MINOR_SERVICE, NOT_FOR_TRUCKS, Tags, values, words
from geo.network.truck_limits import Passage, TruckLimits, tightest
from geo.network.unused import UnusedWay, label_of

_SIDES = ("forward", "backward")
# The least that has each meaning of `stop_within_m`, so that no other tag splits a street.
_STOPPING = {
    osm_tags.NO_STOPPING: {"tunnel": "yes"},
    osm_tags.ON_THE_CARRIAGEWAY_M: {"motorroad": "yes"},
}
_KEPT_TAGS = ("highway", "name", "maxspeed", "bridge", "alt_name", "tunnel", "motorroad")
_CLASS_TAGS = (PASSAGE, FERRY_KPH, IS_BARRIER)
_HALF_A_BARRIER_M = 0.05


def graph_of(roads: Roads, limits: TruckLimits) -> tuple[nx.MultiDiGraph, list[UnusedWay]]:
    """Islands are kept. Also gives the ways and barriers that `limits` leave out."""
    graph, unused = nx.MultiDiGraph(crs="epsg:4326"), []
    places, node_tags = roads.places, roads.node_tags
    for nodes, tags in roads.ways:
        if (kind := _kind(tags)) is None:
            continue
        steps = [(a, b) for a, b in pairwise(nodes) if a != b and a in places and b in places]
        is_wanted = kind == "road" or limits.by_class
        forward, backward = (
            is_wanted and allowed and not limits.bar_road(tags, side)
            for allowed, side in zip(osm_tags.directions(tags), _SIDES, strict=True)
        )
        if not forward and not backward:
            label = label_of(
                f"barred {kind}" if is_wanted else kind, tags.get("name") or tags.get("ref")
            )
            unused += [UnusedWay(label, places[a], places[b]) for a, b in steps]
            continue
        kept = _kept(tags, (node_tags[node] for node in nodes[1:-1] if node in node_tags))
        if kind == "ferry" and steps:
            kept[FERRY_KPH] = sailing_kph(tags, _length_m(steps, places))
        along, against = (kept | {PASSAGE: limits.road(tags, side)} for side in _SIDES)
        for tail, head in steps:
            if forward:
                graph.add_edge(tail, head, **along)
            if backward:
                graph.add_edge(head, tail, **against)
    nx.set_node_attributes(graph, {node: {"x": x, "y": y} for node, (x, y) in places.items()})
    _drop_ferries_to_nowhere(graph)
    for node in _apply_nodes(graph, node_tags, limits):
        kind = node_tags[node].get("barrier", "obstacle").replace("_", " ")
        lon, lat = places[node]
        unused.append(UnusedWay(f"the {kind} at {lat:.5f}, {lon:.5f}", (lon, lat), (lon, lat)))
    # Splitting where a tag changes keeps a bridge, a name or a limit on its own stretch.
    splitting = (*_KEPT_TAGS, *(_CLASS_TAGS if limits.by_class else ()))
    return osmnx.simplify_graph(graph, edge_attrs_differ=splitting, remove_rings=False), unused


def _length_m(steps: list[tuple[int, int]], places: Mapping[int, Point]) -> float:
    starts, ends = np.array([(places[a], places[b]) for a, b in steps]).swapaxes(0, 1)
    return float(great_circle_m(starts, ends).sum())


def _kind(tags: Tags) -> str | None:
    if tags.get("route") == "ferry":
        return "ferry"
    if tags.get("area") == "yes" or tags.get("service") in MINOR_SERVICE:
        return None
    if tags.get("highway") == "track":
        return "track"
    return "road" if tags.get("highway") in (*CLASS_SPEEDS_KPH, "ford") else None


def _kept(tags: Tags, nodes: Iterable[Tags]) -> dict[str, Any]:
    kept = {tag: tags.get(tag, "") for tag in ("highway", "name", "maxspeed", "bridge")}
    if kept["bridge"] and any(map(osm_tags.is_overflowed, (tags, *nodes))):
        kept["bridge"] = "low_water_crossing"
    if others := [name for name in osm_tags.all_names(tags) if name != kept["name"]]:
        kept |= {"name": kept["name"] or tags.get("ref", ""), "alt_name": ";".join(others)}
    return kept | _STOPPING.get(osm_tags.stop_within_m(tags), {})


def _edges_at(graph: nx.MultiDiGraph, node: int) -> list[tuple[Any, Any, dict[str, Any]]]:
    return [
        *graph.edges(node, data=True),
        *(graph.in_edges(node, data=True) if graph.is_directed() else ()),
    ]


def _drop_ferries_to_nowhere(graph: nx.MultiDiGraph) -> None:
    """A line whose other shore is not on the map would stretch the map far out to sea."""
    afloat = [node for *ends, kph in graph.edges(data=FERRY_KPH) if kph for node in ends]
    while afloat:
        if (node := afloat.pop()) in graph:
            edges = _edges_at(graph, node)
            neighbours = {end for *ends, _ in edges for end in ends} - {node}
            if len(neighbours) <= 1 and all(FERRY_KPH in tags for *_, tags in edges):
                graph.remove_node(node)
                afloat += neighbours


def _apply_nodes(
    graph: nx.MultiDiGraph, tagged: Mapping[int, Tags], limits: TruckLimits
) -> list[int]:
    """Gives the barriers that stop every vehicle."""
    on_roads = sorted(node for node in tagged if node in graph)
    barriers = {node: None for node in on_roads if limits.bar_node(tagged[node])}
    passages = {node: limits.node(tagged[node]) for node in on_roads if node not in barriers}
    narrow = {node: passage for node, passage in passages.items() if passage != Passage()}
    if limits.by_class:
        _cut(graph, barriers | narrow)
        return list(barriers)
    for node, passage in narrow.items():  # without classes no street is split for them
        for *_, tags in _edges_at(graph, node):
            tags[PASSAGE] = tightest([tags[PASSAGE], passage])
    _cut(graph, barriers)
    return list(barriers)


def _cut(graph: nx.MultiDiGraph, barriers: Mapping[int, Passage | None]) -> None:
    """Each street that meets a barrier ends there, at a node of its own.

    Where some vehicles may pass, very short streets with the barrier's limits join those nodes.
    """
    numbers = count(max(graph, default=0) + 1)
    for barrier, passage in barriers.items():
        edges = _edges_at(graph, barrier)
        dead_ends: dict[Any, int] = {}
        for tail, head, tags in edges:
            course = frozenset(tags["geometry"].coords if "geometry" in tags else ())
            end = dead_ends.setdefault((frozenset((tail, head)), course), next(numbers))
            graph.add_node(end, x=graph.nodes[barrier]["x"], y=graph.nodes[barrier]["y"])
            if str(tags.get("from")) == str(barrier):
                tags["from"] = end
            graph.add_edges_from([(*(end if n == barrier else n for n in (tail, head)), tags)])
        if passage is None:
            graph.remove_node(barrier)
            continue
        graph.remove_edges_from([(tail, head) for tail, head, _ in edges])
        gap = {PASSAGE: passage, IS_BARRIER: True, "length": _HALF_A_BARRIER_M}
        graph.add_edges_from((end, barrier, gap) for end in dead_ends.values())
        if graph.is_directed():
            graph.add_edges_from((barrier, end, gap) for end in dead_ends.values())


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
    for *_, tags in graph.edges(data=True):
        tags[PASSAGE] = passage = tightest(limits.road(tags, side) for side in _sides_of(tags))
        if passage.track and not limits.by_class:  # `any_truck` drives all that such a file holds
            tags[PASSAGE] = passage._replace(track=False, rough=True)
    if limits.by_class:
        _time_ferries(graph)
        _drop_ferries_to_nowhere(graph)
    _apply_nodes(graph, graph.nodes, limits)
    note = f"{len(barred):,} of its {edges:,} edges are left out, since their tags bar trucks"
    return graph, [note] if barred else []


def _time_ferries(graph: nx.MultiDiGraph) -> None:
    """A way that is split into several edges gives its whole `duration` to each."""
    ways: dict[object, dict[frozenset[Any], list[dict[str, Any]]]] = defaultdict(dict)
    for *ends, tags in graph.edges(data=True):
        if is_ferry(tags):
            way = ways[tuple(values(tags, "osmid")) or frozenset(ends)]
            way.setdefault(frozenset(ends), []).append(tags)
    for steps in ways.values():
        length_m = sum(lanes[0].get("length", 0) for lanes in steps.values())
        for tags in (tags for lanes in steps.values() for tags in lanes):
            tags[FERRY_KPH] = sailing_kph(tags, length_m)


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
