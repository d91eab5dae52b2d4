"""The geometry of the report's map, in whole metres with y running down."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import ArrayLike

from geo.network.streets import Network, Stretch
from reliefsim._text.depths import SHADES, shade_of
from sim.record import Record
from sim.results import events as log
from sim.results.history import History, Outcome
from sim.results.stocks import SiteStock

ASPECT = 1.25
SMALLEST_VIEW_M = 800
DETAIL_M = 3.0
UNCROWDED_SITES, FINEST = 300, 0.4


class Mark(NamedTuple):
    x: int
    y: int
    outcome: Outcome


@dataclass(frozen=True)
class StreetMap:
    view: tuple[int, int, int, int]
    layers: dict[str, str]  # SVG paths by style, in drawing order
    routes: list[tuple[str, str, str]]  # vehicle, type, SVG path
    requests: list[Mark]  # but those that sites raised
    sites: list[tuple[int, int, SiteStock]]
    depots: list[tuple[int, int, str]]
    bar_m: int

    @property
    def shades(self) -> list[str]:
        """The labels for the depths of water, if it has any."""
        return [*SHADES] if any("depth" in style for style in self.layers) else []

    @property
    def fineness(self) -> float:
        """A factor on marks and routes, so that on a crowded map the unserved still stand out."""
        crowding = max(1.0, (len(self.requests) + len(self.sites)) / UNCROWDED_SITES)
        return round(max(FINEST, crowding**-0.5), 2)


def street_map(record: Record) -> StreetMap:
    network, history = record.scenario.network, record.history
    frame = network.frame

    def xy(lon: float, lat: float) -> tuple[int, int]:
        x, y = frame.point(lon, lat)
        return round(x), -round(y)

    def outlines(kind: type[log.RoadsHit | log.ZoneDeclared]) -> str:
        areas = [shapely.from_wkt(began.area) for began in history.of(kind) if began.area]
        merged = shapely.union_all([shapely.make_valid(frame.shape_to_metres(a)) for a in areas])
        return svg_path(shapely.get_rings(shapely.get_parts(merged.simplify(DETAIL_M))))

    moves = defaultdict(list)
    for move in history.of(log.Drove, log.Cruised):
        moves[move.vehicle].append(shapely.linestrings(frame.to_metres(np.array(move.path)[:, :2])))
    requests = [Mark(*xy(o.lon, o.lat), o) for o in record.outcomes if o.site is None]
    sites = [(*xy(s.opened.lon, s.opened.lat), s) for s in history.sites.values()]
    depots = [(*xy(*d.path[0][:2]), d.name or d.host) for d in history.of(log.DepotOpened)]
    driven = shapely.get_coordinates([line for lines in moves.values() for line in lines]) * (1, -1)
    marks = np.reshape([mark[:2] for mark in (*requests, *sites, *depots)], (-1, 2))
    view = view_around(np.vstack([marks, driven if len(marks) > 1 else network.bend_xy * (1, -1)]))
    return StreetMap(
        view,
        layers={
            **_waters(network, history),
            "street": svg_path(network.lines[~network.major]),
            "main-road": svg_path(network.lines[network.major]),
            "closed-area": outlines(log.Closed),
            "slow-area": outlines(log.Slowed),
            "no-fly": outlines(log.ZoneDeclared),
            "closed-road": svg_path(_closed_roads(network, history)),
        },
        routes=[(t.vehicle, t.type, svg_path(moves[t.vehicle])) for t in record.tracks],
        requests=sorted(requests, key=lambda mark: mark.outcome.served_s is None),
        sites=sorted(sites, key=lambda mark: mark[2].short_person_hours()),
        depots=depots,
        bar_m=10 ** math.floor(math.log10(view[2] / 4)),
    )


def _waters(network: Network, history: History) -> dict[str, str]:
    """A layer for each shade, with the deepest that the water ever was on top."""
    areas, roads = (defaultdict[int, list[shapely.LineString]](list) for _ in range(2))
    for water in history.waters:
        if water.area:
            area = network.frame.shape_to_metres(shapely.from_wkt(water.area))
            # With all rings turned alike, the steps of a series overlap without leaving holes.
            areas[shade_of(water.depth_m)] += [
                *shapely.get_rings(shapely.get_parts(area.normalize()))
            ]
        elif water.period.known_s is not None:
            roads[shade_of(water.depth_m)] += _lines(network, water.stretches)
    return {f"water depth-{shade}": svg_path(areas[shade]) for shade in sorted(areas)} | {
        f"wet-road depth-{shade}": svg_path(roads[shade]) for shade in sorted(roads)
    }


def _lines(network: Network, stretches: log.Stretches) -> list[shapely.LineString]:
    return [
        shapely.linestrings([point for _, point in network.outline(Stretch(int(street), *ends))])
        for street, *ends in stretches
    ]


def _closed_roads(network: Network, history: History) -> list[shapely.LineString]:
    """Those that were ever known. Closed areas are drawn as areas."""
    return [
        line
        for closure, period in history.lasting(log.Closed)
        if closure.area is None and period.known_s is not None
        for line in _lines(network, period.stretches)
    ]


def view_around(points: ArrayLike) -> tuple[int, int, int, int]:
    low, high = np.min(points, axis=0), np.max(points, axis=0)
    width = 1.1 * max(SMALLEST_VIEW_M, high[0] - low[0], (high[1] - low[1]) * ASPECT)
    left, top = (low + high - (width, width / ASPECT)) / 2
    return round(left), round(top), round(width), round(width / ASPECT)


def svg_path(lines: Iterable[shapely.LineString]) -> str:
    simple = shapely.simplify(np.array([*lines], object), DETAIL_M, preserve_topology=False)
    points, owners = shapely.get_coordinates(simple, return_index=True)
    points = (points * (1, -1)).round().astype(int)
    starts = np.diff(owners, prepend=-1) != 0
    steps = np.where(starts[:, None], points, np.diff(points, axis=0, prepend=[[0, 0]]))
    moves = zip(np.where(starts, "M", "l").tolist(), steps.tolist(), strict=True)
    return "".join(f"{letter}{x} {y}" for letter, (x, y) in moves)
