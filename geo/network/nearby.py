"""The streets round a site, and the point of each that is nearest to it. Closures are ignored."""

import math
from typing import NamedTuple

import numpy as np
import shapely

from geo.frame import Floats, Point
from geo.network.streets import Ints, Network, Position, Stretch


class Kerb(NamedTuple):
    distance_m: float
    position: Position


def around(network: Network, point: Point, radius_m: float) -> Ints:
    """Every street within the radius, and some beyond."""
    x, y = point
    square = shapely.box(x - radius_m, y - radius_m, x + radius_m, y + radius_m)
    return np.asarray(network.tree.query(square))


def ranked(network: Network, streets: Ints, point: Point) -> tuple[Ints, Floats]:
    """The streets, nearest first, and their distances."""
    distances = shapely.distance(network.lines[streets], shapely.Point(point))
    order = np.lexsort((streets, distances))
    return streets[order], distances[order]


def ranked_around(network: Network, point: Point, radius_m: float) -> tuple[Ints, Floats]:
    return ranked(network, around(network, point, radius_m), point)


def nearest_on(network: Network, stretch: Stretch, point: Point) -> Kerb:
    outline = network.outline(stretch)
    line = shapely.linestrings([xy for _, xy in outline])
    share = 0.0
    if line.length:
        share = float(shapely.line_locate_point(line, shapely.Point(point), normalized=True))
    fraction = round(stretch.start + share * (stretch.end - stretch.start), 9)
    position = Position(stretch.street, fraction)
    return Kerb(math.dist(point, network.locate(position)), position)
