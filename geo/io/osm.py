"""Raw OpenStreetMap extracts, XML or PBF, as OSMnx graphs.

OSMnx's own XML reader keeps footpaths and fails on ways whose nodes were clipped away, so the
ways are read with pyosmium and handed to OSMnx for simplification.
"""

import gzip
from itertools import pairwise
from pathlib import Path
from typing import Any

import networkx as nx
import osmium
import osmnx

from geo.network.speeds import CLASS_SPEEDS_KPH
from geo.network.truck_limits import FORD, TAGS, TruckLimits

_KEPT_TAGS = ("highway", "name", "maxspeed", "bridge")
# The most specific tag present decides.
_ACCESS_TAGS = ("motorcar", "motor_vehicle", "vehicle", "access")
_BARRED = {"no", "private", "agricultural", "forestry"}
_MINOR_SERVICE = {"driveway", "parking", "parking_aisle", "private", "drive-through"}
READ_TAGS = (*_KEPT_TAGS, *_ACCESS_TAGS, "area", "service", "oneway", "junction")


def read_extract(path: Path, limits: TruckLimits) -> nx.MultiDiGraph:
    """The drivable streets of an extract, islands included."""
    ways = {}
    for way in osmium.FileProcessor(path, osmium.osm.WAY).with_filter(
        osmium.filter.KeyFilter("highway")
    ):
        tags = dict(way.tags)
        if isinstance(way, osmium.osm.Way) and _is_drivable(tags) and not limits.bar(tags):
            ways[way.id] = ([node.ref for node in way.nodes], tags)

    # A second pass, since files from editors and Overpass may list ways before their nodes.
    wanted = {ref for refs, _ in ways.values() for ref in refs}
    places = {
        node.id: {"x": node.location.lon, "y": node.location.lat}
        for node in osmium.FileProcessor(path, osmium.osm.NODE)
        if node.id in wanted and isinstance(node, osmium.osm.Node) and node.location.valid()
    }
    if FORD in limits.avoid:  # most fords are a single node, where a stream crosses
        for node in osmium.FileProcessor(path, osmium.osm.NODE).with_filter(
            osmium.filter.KeyFilter(FORD)
        ):
            if node.tags[FORD] != "no":
                places.pop(node.id, None)

    graph = nx.MultiDiGraph(crs="epsg:4326")
    for _, (refs, tags) in sorted(ways.items()):
        forward, backward = _directions(tags)
        kept: dict[str, Any] = {tag: tags.get(tag, "") for tag in _KEPT_TAGS}
        for tail, head in pairwise(refs):
            if tail != head and tail in places and head in places:
                if forward:
                    graph.add_edge(tail, head, **kept)
                if backward:
                    graph.add_edge(head, tail, **kept)
    nx.set_node_attributes(graph, places)
    # Splitting where a tag changes keeps a bridge, a name or a limit on its own stretch.
    return osmnx.simplify_graph(graph, edge_attrs_differ=_KEPT_TAGS, remove_rings=False)


def drivable_part(graph: nx.MultiDiGraph) -> nx.MultiDiGraph:
    """Of a graph that OSMnx has downloaded and not yet simplified."""
    for tail, head, key, tags in list(graph.edges(keys=True, data=True)):
        if not _is_drivable(tags):
            graph.remove_edge(tail, head, key)
        fords = (part.get(FORD) for part in (tags, graph.nodes[tail], graph.nodes[head]))
        kept = {tag: tags.get(tag, "") for tag in (*_KEPT_TAGS, *TAGS, "length")}
        kept[FORD] = "yes" if set(fords) - {None, "no"} else ""
        tags.clear()
        tags.update(kept)
    graph.remove_nodes_from(list(nx.isolates(graph)))
    return osmnx.simplify_graph(graph, edge_attrs_differ=(*_KEPT_TAGS, *TAGS), remove_rings=False)


def save_graph(graph: nx.MultiDiGraph, path: Path) -> None:
    """As .graphml.gz, with no date in it."""
    osmnx.save_graphml(graph, plain := path.with_suffix(""))
    path.write_bytes(gzip.compress(plain.read_bytes(), mtime=0))
    plain.unlink()


def _is_drivable(tags: dict[str, str]) -> bool:
    access = next((tags[tag] for tag in _ACCESS_TAGS if tag in tags), "yes")
    return (
        tags["highway"] in CLASS_SPEEDS_KPH
        and tags.get("area") != "yes"
        and tags.get("service") not in _MINOR_SERVICE
        and access not in _BARRED
    )


def _directions(tags: dict[str, str]) -> tuple[bool, bool]:
    implied = tags["highway"] == "motorway" or tags.get("junction") in ("roundabout", "circular")
    oneway = tags.get("oneway", "yes" if implied else "no")
    return oneway not in ("-1", "reverse"), oneway not in ("yes", "true", "1")
