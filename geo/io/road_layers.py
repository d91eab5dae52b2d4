"""Reads a map layer of lines as roads, with its columns as OpenStreetMap's tags."""

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from geo.errors import GeoError
from geo.frame import Frame, Point
from geo.io.layers import LINES, POINTS, Layer, parts_of, plain_text, read_layers, some_of
from geo.io.osm import Roads, Way
from geo.network import tags, truck_limits
from geo.network.speeds import CLASS_SPEEDS_KPH

GAP_M = 1.0  # an end this near to another line is meant to meet it
_ROAD_LAYER = re.compile(r"(?i)road|street|highway|stra(ss|ß)e|route|rue|v[ií]a|calle|rua|wegen")
_CLASSES = {*CLASS_SPEEDS_KPH, *tags.NOT_FOR_TRUCKS, "track"}
_OTHER_LINES = {"waterway", "railway", "aerialway", "man_made", "power", "natural", "boundary"}
_READ_KEYS = tags.READ_KEYS | truck_limits.READ_KEYS
# Other titles for a tag. A shapefile cuts its titles to ten letters.
_TITLES = {
    "highway": "fclass class type road_class roadclass road_type category",
    "name": "street road road_name roadname fullname full_name nom nome nombre naam strasse",
    "ref": "number road_no road_ref",
    "maxspeed": "speed speed_kph speed_kmh max_speed speed_limit speed_limi speedlimit",
    "oneway": "one_way",
    "motor_vehicle": "motor_vehi",
    "maxweightrating": "maxweightr",
    "flood_prone": "flood_pron",
    "name:en": "name_en",
}
_YES_NO = dict.fromkeys(("t", "true", "y", "1"), "yes")
_YES_NO |= dict.fromkeys(("sí", "si", "sì", "sim", "oui", "ja", "да", "evet"), "yes")
_YES_NO |= dict.fromkeys(("f", "false", "n", "0", "nein", "nee", "non", "não", "nao", "нет"), "no")
_BLANK = {"", "-", "n/a", "none", "null", "<null>"}
_SPELLINGS = {
    **dict.fromkeys(("bridge", "tunnel", "ford", "impassable", "passable", "access"), _YES_NO),
    # Geofabrik writes F for forward, T for backward and B for both; ArcGIS has FT and TF.
    "oneway": _YES_NO | {"f": "yes", "ft": "yes", "t": "-1", "tf": "-1", "b": "no"},
    "highway": {f"track_grade{grade}": "track" for grade in range(1, 6)},
}
_STATES = "open good fair poor bad passable impassable blocked closed collapsed destroyed"
# A layer's authors choose their own words, unlike OpenStreetMap's. So any other value is left out,
# with a note that says how the road then counts.
_KNOWN_VALUES = {
    "oneway": ("-1 reverse reversible alternating", "two-way"),
    "bridge": (
        "viaduct trestle aqueduct boardwalk cantilever covered movable low_water_crossing "
        "submersible causeway ruins washed_out collapsed destroyed abandoned demolished dismantled "
        "razed removed low_water",
        "no bridge",
    ),
    "tunnel": (
        "culvert building_passage avalanche_protector ruins washed_out collapsed destroyed "
        "abandoned demolished dismantled razed removed",
        "no tunnel",
    ),
}
_STATE_KEYS = ("status", "condition", "passable", "impassable", "access")
_ACCESS = "private public permissive designated destination delivery customers emergency military"
_BOOKKEEPING = re.compile(r"(.*[_@])?(id|fid|objectid|code|osm_type|z_order)|shape_.*|length")


def read_road_layer(
    path: Path, layer: str | None, crs: str | None, *, ferries: bool = False
) -> tuple[Roads, list[str]]:
    """With a note on each thing in the file that is not used."""
    chosen, notes = _layer_of_roads(read_layers(path, crs), layer)
    rows = [_tags(attributes) for attributes in chosen.attributes]
    for row in (row for row in rows if ferries and row.get("highway") == "ferry"):
        row |= {"highway": "road", "route": "ferry"}
    notes += _drop_unknown_values(rows)
    features = list(zip(chosen.shapes, rows, strict=True))
    lines = [(line, row) for shape, row in features for line in parts_of(shape, LINES)]
    if any("highway" not in row and row.keys() & _OTHER_LINES for _, row in lines):
        # An export of all OpenStreetMap's lines also has its rivers, railways and boundaries.
        roads = [(line, row) for line, row in lines if "highway" in row or "ferry" in row.values()]
        notes.append(
            f"{len(lines) - len(roads):,} of its lines have no `highway`, and are not roads"
        )
        if not (lines := roads):
            raise GeoError("its lines are not roads; give each road's class in a column `highway`")
    stops = [
        (p, row) for shape, row in features for p in parts_of(shape, POINTS) if "barrier" in row
    ]
    courses = _joined([_points(line) for line, _ in lines])
    numbers = {point: n for n, point in enumerate(sorted(set().union(*courses)))}
    node_tags = {numbers[at]: row for p, row in stops if (at := _points(p)[0]) in numbers}
    others = [
        str(number)
        for number, shape in enumerate(chosen.shapes, 1)
        if not parts_of(shape, LINES)
        and not (shape and numbers.get(_points(shape)[0]) in node_tags)
    ]
    if others:
        notes.append(f"these features have no readable line, and are not used: {some_of(others)}")
    notes += _unread([row for _, row in lines]) + _unjoined(courses, [row for _, row in lines])
    ways = [
        Way([numbers[point] for point in course], row | {"highway": _road_class(row)})
        for course, (_, row) in zip(courses, lines, strict=True)
    ]
    return Roads(ways, {number: point for point, number in numbers.items()}, node_tags), notes


def _layer_of_roads(layers: list[Layer], wanted: str | None) -> tuple[Layer, list[str]]:
    lined = [layer for layer in layers if any(parts_of(shape, LINES) for shape in layer.shapes)]
    if not lined:
        raise GeoError("it holds no lines; give a layer of roads, or an OpenStreetMap extract")
    chosen = [layer for layer in lined if wanted in (None, layer.name)]
    if len(chosen) > 1:
        chosen = [layer for layer in chosen if _ROAD_LAYER.search(layer.name)]
    if len(chosen) != 1:
        names = ", ".join(layer.name for layer in lined)
        cure = "say which holds the roads in the scenario's network.layer, or save it on its own"
        raise GeoError(f"it has the layers {names}; {cure}")
    note = f"of its {len(layers)} layers, only {chosen[0].name} is read, as the roads"
    return chosen[0], [note] if len(layers) > 1 and wanted is None else []


def _tags(attributes: dict[str, Any]) -> dict[str, str]:
    row = {title.strip().lower(): plain_text(value) for title, value in attributes.items()}
    # GDAL packs the tags that have no column of their own into this one.
    row = dict(re.findall(r'"([^"]+)"=>"([^"]*)"', row.pop("other_tags", ""))) | row
    for key, titles in _TITLES.items():
        if key not in row and (title := next(filter(row.__contains__, titles.split()), None)):
            row[key] = row.pop(title)
    return {
        key: value
        if tags.is_name(key)
        else _SPELLINGS.get(key, {}).get(value.lower(), value.lower())
        for key, value in row.items()
        if value.lower() not in _BLANK
    }


def _drop_unknown_values(rows: list[dict[str, str]]) -> Iterator[str]:
    for key, (listed, taken_as) in _KNOWN_VALUES.items():
        unknown = {row[key] for row in rows if key in row} - {"yes", "no", *listed.split()}
        for row in (row for row in rows if row.get(key) in unknown):
            del row[key]
        if unknown:
            values = some_of(sorted(unknown))
            yield f"these values of `{key}` are not known, and count as {taken_as}: {values}"
    for key in _STATE_KEYS:
        unknown = {row[key] for row in rows if key in row} - {"yes", "no"}
        if unknown := unknown - {*(_ACCESS if key == "access" else _STATES).split()}:
            values, cure = some_of(sorted(unknown)), "to close a road, give it the `status` closed"
            yield f"these values of `{key}` may not be understood: {values}; {cure}"


def _road_class(row: dict[str, str]) -> str:
    return row["highway"] if row.get("highway") in _CLASSES else "road"


def _unread(rows: list[dict[str, str]]) -> list[str]:
    titles = {
        title
        for title in set().union(*rows)
        if not (title.partition(":")[0] in _READ_KEYS or tags.is_name(title))
        and not _BOOKKEEPING.fullmatch(title)
    }
    classes = {row["highway"] for row in rows if "highway" in row}
    doubts = {
        "these columns are not used: {}; title them as OpenStreetMap's tags if they matter": titles,
        "these classes of road are not known, and count as ordinary roads: {}": classes - _CLASSES,
    }
    notes = [note.format(some_of(sorted(found))) for note, found in doubts.items() if found]
    return notes if classes else [*notes, "it has no column `highway`, so every line is a road"]


def _points(shape: shapely.Geometry) -> list[Point]:
    return [(lon, lat) for lon, lat in shapely.get_coordinates(shape).round(7).tolist()]


def _joined(courses: list[list[Point]]) -> list[list[Point]]:
    """Lines meet at shared points. A loose end that nearly touches a line is given one."""
    frame = Frame.around(np.array([course[0] for course in courses]))
    tree = shapely.STRtree([shapely.linestrings(frame.to_metres(course)) for course in courses])
    uses = Counter(point for course in courses for point in course)
    for index, course in enumerate(courses):
        for end in (end for end in (0, -1) if uses[course[end]] == 1):
            loose = shapely.Point(frame.to_metres(course[end]))
            for other in (courses[i] for i in tree.query(loose, "dwithin", GAP_M) if i != index):
                xy = frame.to_metres(other)
                apart = np.hypot(*(xy - loose.coords[0]).T)
                if apart.min() <= GAP_M:
                    course[end] = other[apart.argmin()]
                else:
                    spans = shapely.linestrings(np.stack([xy[:-1], xy[1:]], axis=1))
                    other.insert(int(shapely.distance(spans, loose).argmin()) + 1, course[end])
                uses[course[end]] += 2
    return courses


def _unjoined(courses: list[list[Point]], rows: list[dict[str, str]]) -> list[str]:
    level = [
        course
        for course, row in zip(courses, rows, strict=True)
        if _road_class(row) in CLASS_SPEEDS_KPH
        and not (tags.is_set(row, "bridge") or tags.is_set(row, "tunnel"))
    ]
    lines = np.array([shapely.linestrings(course) for course in level], dtype=object)
    pairs = shapely.STRtree(lines).query(lines, "crosses").T.tolist()
    apart = [(a, b) for a, b in pairs if a < b and set(level[a]).isdisjoint(level[b])]
    if not apart:
        return []
    lon, lat = _points(shapely.intersection(*lines[list(apart[0])]))[0]
    return [
        f"{len(apart):,} pairs of its lines cross without a shared point, as at {lat:.5f}, "
        f"{lon:.5f}; trucks cannot turn there, so split the lines where they are junctions"
    ]
