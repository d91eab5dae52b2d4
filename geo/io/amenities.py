"""The hospitals, clinics and schools of an OpenStreetMap extract."""

from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import osmium
import shapely

from geo.errors import GeoError
from geo.io.layers import Layer

KINDS = ("hospital", "clinic", "doctors", "school")


def read_amenities(path: Path) -> Layer:
    """A building or a campus counts at the middle of its outline."""
    try:
        found = _tagged(path)
        outlines = {ref for _, _, ways in found.values() for ref in ways}
        refs = {
            way.id: [node.ref for node in way.nodes]
            for way in _only(path, osmium.osm.WAY, outlines)
        }
        members = {
            name: {*nodes, *(ref for way in ways for ref in refs.get(way, ()))}
            for name, (_, nodes, ways) in found.items()
        }
        nodes = _only(path, osmium.osm.NODE, set().union(*members.values()))
        places = {node.id: (node.lon, node.lat) for node in nodes if node.location.valid()}
    except RuntimeError as error:
        raise GeoError(f"it cannot be read as a map ({error}); download it again") from error
    points = {key: [places[ref] for ref in sorted(members[key] & places.keys())] for key in found}
    kept = [key for key in sorted(found) if points[key]]
    return Layer(
        path.name,
        [shapely.MultiPoint(points[key]).convex_hull.centroid for key in kept],
        labelled((key.partition(" ")[0], found[key][0]) for key in kept),
    )


def labelled(kinds_and_names: Iterable[tuple[str, str]]) -> list[dict[str, Any]]:
    """With ids that are short enough to say: school-3."""
    counts, labels = Counter[str](), []
    for kind, name in kinds_and_names:
        counts[kind] += 1
        labels.append({"id": f"{kind}-{counts[kind]}", "name": name})
    return labels


def _tagged(path: Path) -> dict[str, tuple[str, list[int], list[int]]]:
    """Each one's name, nodes and ways."""
    wanted, found = osmium.filter.TagFilter(*(("amenity", kind) for kind in KINDS)), {}
    for item in osmium.FileProcessor(path).with_filter(wanted):
        nodes, ways = (
            [item.id] * isinstance(item, kind) for kind in (osmium.osm.Node, osmium.osm.Way)
        )
        if isinstance(item, osmium.osm.Relation):
            ways = [member.ref for member in item.members if member.type == "w"]
        kind = item.tags["amenity"]
        found[f"{kind} {item.type_str()}{item.id}"] = item.tags.get("name") or "", nodes, ways
    return found


def _only(path: Path, kind: Any, ids: set[int]) -> Any:
    return (item for item in osmium.FileProcessor(path, kind) if item.id in ids) if ids else ()
