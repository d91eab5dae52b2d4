"""The hospitals, clinics and schools of an OpenStreetMap extract."""

import re
from collections import Counter
from pathlib import Path
from typing import Any, NamedTuple

import osmium
import shapely

from geo import limits
from geo.errors import GeoError
from geo.io.layers import Layer
from geo.io.osm import Extract

KINDS = ("hospital", "clinic", "doctors", "school")
_NEXT_DOOR_DEGREES = 0.0005  # about 50 m


class _Amenity(NamedTuple):
    kind: str
    name: str
    shape: shapely.Geometry


def read_amenities(path: Path) -> Layer:
    """A building or a campus counts once, at the middle of its outline."""
    try:
        limits.check_size(path, limits.MAP_BYTES)
        limits.check_expansion(path)
        amenities = _once_each(_tagged(Extract(path)))
    except GeoError:
        raise
    except Exception as error:  # each parser has errors of its own
        raise GeoError(f"it cannot be read as a map ({error}); download it again") from error
    counts, labels = Counter[str](), []
    for kind, name, _ in amenities:
        counts[kind] += 1
        labels.append({"id": f"{kind}-{counts[kind]}", "name": name})  # short enough to say
    return Layer(path.name, [amenity.shape.convex_hull.centroid for amenity in amenities], labels)


def _tagged(extract: Extract) -> list[_Amenity]:
    def read(item: Any) -> Any:
        if (kind := item.tags.get("amenity")) not in KINDS:
            return None
        members = getattr(item, "members", ())
        return kind, item.tags.get("name") or "", [m.ref for m in members if m.type == "w"]

    kinds = {"n": osmium.osm.NODE, "w": osmium.osm.WAY, "r": osmium.osm.RELATION}
    found = {letter: extract.latest(kind, read, "amenity") for letter, kind in kinds.items()}
    outlines = {*found["w"], *(way for *_, ways in found["r"].values() for way in ways)}
    corners = extract.latest(
        osmium.osm.WAY, lambda way: [n.ref for n in way.nodes] if way.id in outlines else None
    )
    nodes = extract.nodes(set(found["n"]).union(*corners.values()))
    amenities = {}
    for letter, items in found.items():
        for number, (kind, name, ways) in items.items():
            refs = [
                ref for way in ([number] if letter == "w" else ways) for ref in corners.get(way, ())
            ]
            points = [
                nodes[ref][0] for ref in ([number] if letter == "n" else refs) if ref in nodes
            ]
            if points:
                is_ring = letter == "w" and len(points) > 3
                shape = (
                    shapely.Polygon(points) if is_ring else shapely.MultiPoint(points).convex_hull
                )
                amenities[f"{kind} {letter}{number}"] = _Amenity(
                    kind, name, shapely.make_valid(shape)
                )
    return [amenities[key] for key in sorted(amenities)]


def _once_each(amenities: list[_Amenity]) -> list[_Amenity]:
    """Mappers often tag both a campus, and a node or the buildings inside it."""
    tree, kept = (
        shapely.STRtree([amenity.shape for amenity in amenities]),
        dict(enumerate(amenities)),
    )
    for outer in sorted(kept, key=lambda index: -amenities[index].shape.area):
        if outer in kept and amenities[outer].shape.area:
            for inner in sorted(tree.query(kept[outer].shape, "dwithin", _NEXT_DOOR_DEGREES)):
                if inner != outer and inner in kept and _is_part(kept[inner], kept[outer]):
                    name = kept.pop(inner).name
                    kept[outer] = kept[outer]._replace(name=kept[outer].name or name)
    return list(kept.values())


def _is_part(inner: _Amenity, outer: _Amenity) -> bool:
    """Two schools or practices with different names may share their grounds."""
    words, others = (set(re.findall(r"\w+", a.name.casefold())) for a in (inner, outer))
    if words and words == others:
        return True
    is_inside = inner.kind == outer.kind and outer.shape.intersects(inner.shape.point_on_surface())
    return is_inside and (inner.kind == "hospital" or words <= others or others <= words)
