"""The geometry of the report's map of who was cut off, in whole metres with y running down."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from geo.frame import Point
from reliefsim._report.street_map import svg_path, view_around
from reliefsim._text.access import AccessAccount, middle


@dataclass(frozen=True)
class AccessMap:
    view: tuple[int, int, int, int]
    layers: dict[str, str]  # SVG paths by style, in drawing order
    marks: list[tuple[int, int, str, str]]  # each with its style and its story
    numbers: list[tuple[int, int, int]]  # of the roads to open
    bar_m: int


def access_map(account: AccessAccount) -> AccessMap:
    survey = account.survey
    ground, network = survey.ground, survey.scenario.network
    vehicles = [driving.vehicle for driving in ground.gates(survey.at_s)]
    stopping = [d for d in survey.situation.disruptions.values() if any(map(d.stops, vehicles))]
    openings = account.numbered.values()
    to_open = [s for _, opening in openings for c in opening.closures for s in c.stretches]
    isolated = {found.place for found in account.isolated}
    reached = [_xy(point) for place, point in enumerate(ground.points) if place not in isolated]
    names = survey.scenario.depot_names
    marks = [(*_xy(point), "depot", names[depot]) for depot, point in ground.depots.items()]
    marks += [
        (*_xy(ground.points[found.place]), found.standing, account.story(found))
        for found in reversed(account.isolated)
    ]
    numbers = [(*_xy(middle(network, o.closures[0])), number) for number, o in openings]
    view = view_around([mark[:2] for mark in (*marks, *numbers)])
    blocked = [stretch for d in stopping if d.area is None for stretch in d.stretches]
    # With all rings turned alike, areas overlap without leaving holes.
    areas = np.array([d.area.normalize() for d in stopping if d.area], object)
    layers = {
        "closed-area": svg_path(shapely.get_rings(shapely.get_parts(areas))),
        "closed-road": svg_path(map(network.line_of, blocked)),
        "reached": "".join(f"M{x} {y}h0" for x, y in reached),
        "to-open": svg_path(map(network.line_of, to_open)),
    }
    return AccessMap(view, layers, marks, numbers, 10 ** math.floor(math.log10(view[2] / 4)))


def _xy(point: Point) -> tuple[int, int]:
    return round(point[0]), -round(point[1])
