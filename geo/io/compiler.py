"""Compiles an OSMnx graph into the arrays of a `Network`."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
import pyproj

from geo.errors import GeoError
from geo.frame import Floats, Point, great_circle_m
from geo.network.graph import strong_components
from geo.network.kinds import BARRIER, FERRY, TRACK, road_number
from geo.network.speeds import imputed_kph, posted_kph
from geo.network.streets import BACKWARD, FORWARD, NAME_SEPARATOR, Ints, Network
from geo.network.tags import NO_STOPPING, all_names, is_high_bridge, stop_within_m, values
from geo.network.truck_limits import MODES, Passage, tightest
from geo.network.typical import with_typical_speeds
from geo.network.unused import UnusedWay
from geo.routing.engines import contraction_order

# OpenStreetMap's own precision; rounding to it makes a reprojected map equal to the original.
_DECIMALS = 7
_MAJOR = ("motorway", "trunk", "primary", "secondary", "tertiary")
_NO_LANE = Passage((0.0,) * len(MODES))
# What `geo.io.graphs` adds to an edge's tags.
PASSAGE, FERRY_KPH, IS_BARRIER = "reliefsim:passage", "reliefsim:ferry_kph", "reliefsim:barrier"


class _Course(NamedTuple):
    tail: int
    head: int
    points: tuple[Point, ...]


class _Lane(NamedTuple):
    """One direction of a street."""

    name: str
    length_m: float
    speed_mps: float
    imputed: bool
    bridge: bool
    major: bool
    all_names: str
    stop_within_m: float
    kind: int
    passage: Passage


def compile_graph(
    graph: nx.MultiDiGraph, unused: Sequence[UnusedWay] = (), notes: Sequence[str] = ()
) -> Network:
    """The result does not depend on the order of the graph's nodes, edges or tag lists."""
    if not graph.number_of_edges():
        raise GeoError("it holds no road that a truck can drive; check the extract's area")
    junction_lonlat, lanes = _collect_lanes(graph)
    courses, pairs = [], []
    for course, (forward, backward) in sorted(lanes.items()):
        for pair in zip_longest(sorted(forward), sorted(backward)):
            courses.append(course)
            pairs.append(pair)
    first: list[_Lane] = [forward or backward for forward, backward in pairs]
    ends = np.array([(course.tail, course.head) for course in courses], dtype=np.int64)
    speed_mps = np.array([[lane.speed_mps if lane else 0.0 for lane in pair] for pair in pairs])
    component = strong_components(len(junction_lonlat), ends, speed_mps > 0)
    names, name_index = _numbered([(lane.name, lane.all_names) for lane in first])
    labels, unused_index = _numbered([way.label for way in unused])
    passages = [[lane.passage if lane else _NO_LANE for lane in pair] for pair in pairs]
    network = Network(
        junction_lonlat=junction_lonlat,
        ends=ends,
        length_m=np.array([lane.length_m for lane in first]),
        speed_mps=speed_mps,
        imputed=np.array([lane.imputed for lane in first]),
        bridge=np.array([lane.bridge for lane in first]),
        major=np.array([lane.major for lane in first]),
        stub=component[ends[:, 0]] != component[ends[:, 1]],
        name_index=name_index,
        names=np.array([name for name, _ in names]),
        first_bend=np.cumsum([0] + [len(course.points) for course in courses]),
        bend_lonlat=np.array([point for course in courses for point in course.points]),
        contraction_order=contraction_order(junction_lonlat, ends),
        stop_within_m=np.array([lane.stop_within_m for lane in first]),
        kind=np.array([lane.kind for lane in first]),
        surface=np.array([lane.passage.surface for lane in first]),
        rough=np.array([lane.passage.rough for lane in first]),
        most_kg=np.array([[passage.most_kg for passage in pair] for pair in passages]),
        most_m=np.array([[passage.most_m for passage in pair] for pair in passages]),
        all_names=np.array([others for _, others in names]),
        unused_lonlat=np.reshape([(way.start, way.end) for way in unused], (-1, 2, 2)),
        unused_index=unused_index,
        unused_labels=np.array(labels, np.str_),
        notes=np.array(notes, np.str_),
    )
    return with_typical_speeds(network)


def _numbered(items: list[Any]) -> tuple[list[Any], Ints]:
    """The distinct items in order, and the place of each item among them."""
    numbers = {item: number for number, item in enumerate(sorted(set(items)))}
    return list(numbers), np.array([numbers[item] for item in items], np.int64)


def _collect_lanes(
    graph: nx.MultiDiGraph,
) -> tuple[Floats, dict[_Course, tuple[list[_Lane], list[_Lane]]]]:
    """Groups edges that share a course, so that the two directions of a street meet."""
    crs = graph.graph.get("crs", "epsg:4326")
    transformer = pyproj.Transformer.from_crs(crs, "epsg:4326", always_xy=True)

    def to_degrees(xy: Any) -> Floats:
        lonlat = np.column_stack(transformer.transform(*np.array(xy, dtype=float)[:, :2].T))
        if not (np.abs(lonlat) <= (180, 90)).all():
            raise GeoError(f"its coordinates do not fit its CRS ({crs}); set the graph's `crs`")
        return lonlat.round(_DECIMALS)

    nodes = sorted(node for node, degree in graph.degree if degree)
    index = {node: number for number, node in enumerate(nodes)}
    junctions = to_degrees([(graph.nodes[node]["x"], graph.nodes[node]["y"]) for node in nodes])

    lanes: dict[_Course, tuple[list[_Lane], list[_Lane]]] = defaultdict(lambda: ([], []))
    for tail, head, tags, both_ways in _edges(graph):
        ends = junctions[[index[tail], index[head]]]
        line = ends
        if "geometry" in tags:
            line = to_degrees(tags["geometry"].coords)
            if math.dist(line[0], ends[0]) > math.dist(line[-1], ends[0]):
                line = line[::-1]
            line[[0, -1]] = ends
        lane = _read_lane(tags, float(great_circle_m(line[:-1], line[1:]).sum()))
        course = _Course(index[tail], index[head], tuple(map(tuple, line.tolist())))
        reverse = _Course(course.head, course.tail, course.points[::-1])
        direction = FORWARD if course <= reverse else BACKWARD
        for side in (FORWARD, BACKWARD) if both_ways else (direction,):
            lanes[min(course, reverse)][side].append(lane)
    return junctions, lanes


def _edges(graph: nx.MultiDiGraph) -> Iterator[tuple[Any, Any, dict[str, Any], bool]]:
    for tail, head, tags in graph.edges(data=True):
        if graph.is_directed():
            yield tail, head, tags, False
        elif tags.get("oneway") is True and "from" in tags:
            # OSMnx's undirected graphs remember which way a one-way street runs.
            backwards = str(tags["from"]) != str(tail)
            yield (head, tail, tags, False) if backwards else (tail, head, tags, False)
        else:
            yield tail, head, tags, True


def _read_lane(tags: dict[str, Any], drawn_length_m: float) -> _Lane:
    length_m = _positive(tags.get("length")) or drawn_length_m
    classes = values(tags, "highway")
    seconds = _positive(tags.get("travel_time"))
    ferry_kph = _positive(tags.get(FERRY_KPH))
    kph = (
        ferry_kph
        or (3.6 * length_m / seconds if seconds else None)
        or _positive(tags.get("speed_kph"))
        or posted_kph(values(tags, "maxspeed"))
    )
    passage = tags.get(PASSAGE, Passage())
    if isinstance(passage, list):  # of the ways that were merged
        passage = tightest(passage)
    kind = TRACK if passage.track else road_number(classes)
    kind = FERRY if ferry_kph else BARRIER if IS_BARRIER in tags else kind
    is_no_road = kind in (FERRY, BARRIER)  # so water does not close it, and nobody unloads on it
    return _Lane(
        name=NAME_SEPARATOR.join(values(tags, "name") or values(tags, "ref")),
        length_m=length_m,
        speed_mps=(kph or imputed_kph(classes)) / 3.6,
        imputed=kph is None,
        bridge=is_no_road or is_high_bridge(tags),
        major=any(name.startswith(_MAJOR) for name in classes),
        all_names=NAME_SEPARATOR.join(all_names(tags)),
        stop_within_m=NO_STOPPING if is_no_road else stop_within_m(tags),
        kind=kind,
        passage=passage,
    )


def _positive(value: Any) -> float | None:
    try:
        return float(value) if 0 < float(value) < math.inf else None
    except (TypeError, ValueError):
        return None
