"""Reads the ways and nodes of an OpenStreetMap extract, XML or PBF.

OSMnx's own XML reader keeps footpaths and fails on ways whose nodes were clipped away, so
pyosmium reads them.
"""

import bz2
import codecs
import gzip
import re
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any, NamedTuple

import osmium

from geo.frame import Point
from geo.network.tags import all_names

_UNPACKERS: dict[bytes, Callable[[bytes], bytes]] = {
    b"\x1f\x8b\x08": gzip.decompress,
    b"BZh": bz2.decompress,
}
_DELETED_IN_JOSM = re.compile(rb"<(?:node|way|relation)\s[^>]*\baction\s*=\s*.delete.[^>]*>")
_STATE = re.compile(rb"""\s(?:action|visible)\s*=\s*["']\w*["']""")


class Way(NamedTuple):
    nodes: list[int]
    tags: dict[str, str]


class Roads(NamedTuple):
    """A map as OpenStreetMap holds it, before any rule is applied."""

    ways: list[Way]
    places: dict[int, Point]
    node_tags: dict[int, dict[str, str]]


class Extract:
    """Held in memory, since osmium cannot open every path on Windows."""

    def __init__(self, path: Path) -> None:
        content = path.read_bytes()
        content = _UNPACKERS.get(content[:3], bytes)(content)
        if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            content = re.sub(r"^<\?xml[^>]*>", "", content.decode("utf-16")).encode()
        self._format = "pbf" if b"OSMHeader" in content[:20] else "osm"
        if self._format == "osm":
            content = content.removeprefix(codecs.BOM_UTF8).lstrip()
            if b"delete" in content:
                content = _DELETED_IN_JOSM.sub(_as_invisible, content)
        self._content = content

    def latest(self, kind: Any, read: Callable[[Any], Any], key: str = "") -> dict[int, Any]:
        """By id, what `read` makes of each element that is not deleted, unless that is None.

        With a `key`, only elements with that tag are looked at, which is quicker.
        """
        buffer = osmium.io.FileBuffer(self._content, self._format)
        elements: Any = osmium.FileProcessor(buffer, kind)
        found = {}
        for element in elements.with_filter(osmium.filter.KeyFilter(key)) if key else elements:
            if (value := read(element)) is not None and element.visible:
                found[element.id] = value
            else:
                found.pop(element.id, None)  # a file with history has its earlier versions too
        return found

    def nodes(self, wanted: Collection[int]) -> dict[int, tuple[Point, dict[str, str]]]:
        def read(node: Any) -> Any:
            if node.id in wanted and (at := node.location).valid():
                return (at.lon, at.lat), dict(node.tags) if len(node.tags) else {}
            return None

        return self.latest(osmium.osm.NODE, read)


def _as_invisible(start_tag: re.Match[bytes]) -> bytes:
    """osmium knows `visible`, but not the `action` with which an editor marks a deletion."""
    return re.sub(rb"^<\w+", rb'\g<0> visible="false"', _STATE.sub(b"", start_tag[0]))


def read_roads(path: Path) -> Roads:
    extract = Extract(path)
    ways: dict[int, Way] = extract.latest(osmium.osm.WAY, _road)
    for names, members in extract.latest(osmium.osm.RELATION, _numbered_route).values():
        for tags in (ways[member].tags for member in members if member in ways):
            tags["int_ref"] = ";".join([tags.get("int_ref", ""), *names])
    # A pass of its own, since files from editors and Overpass may list ways before their nodes.
    nodes = extract.nodes({node for way in ways.values() for node in way.nodes})
    return Roads(
        [ways[number] for number in sorted(ways)],
        {number: place for number, (place, _) in nodes.items()},
        {number: tags for number, (_, tags) in nodes.items() if tags},
    )


def _road(way: Any) -> Way | None:
    if "highway" not in way.tags and way.tags.get("route") != "ferry":
        return None
    return Way([node.ref for node in way.nodes], dict(way.tags))


def _numbered_route(relation: Any) -> tuple[list[str], list[int]] | None:
    """A long road's number is often only on the relation that lists its ways."""
    if relation.tags.get("route") != "road":
        return None
    return all_names(dict(relation.tags)), [m.ref for m in relation.members if m.type == "w"]
