"""The stretches of street that lines and points on a map stand for."""

from collections import defaultdict

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from geo.network.streets import Network, Stretch
from geo.routing.disruptions import merged

POINT_REACH_M, LINE_REACH_M = 50.0, 25.0  # how far off its street a mark may be drawn
SPOT_M = 10.0  # each way from a point or a crossing
_STEP_M, _AS_NEAR_M = 5.0, 2.0
_LEAST_ALIGNMENT = 0.8  # the cosine between a line and a street that it follows


def stretches_marked(network: Network, marks: BaseGeometry) -> tuple[Stretch, ...]:
    """The marks are in degrees."""
    return merged(s for mark in shapely.get_parts(marks) for s in stretches_of(network, mark))


def stretches_of(network: Network, mark: BaseGeometry) -> list[Stretch]:
    """A line takes what it follows and what it cuts across, but not the side streets it passes."""
    mark = network.frame.shape_to_metres(mark)
    if mark.length < SPOT_M:
        return _around(network, mark.centroid)
    followed = _followed(network, mark)
    ends = [] if mark.is_closed else [mark.boundary]
    spared = shapely.GeometryCollection([*map(network.line_of, followed)]).buffer(LINE_REACH_M)
    spared = shapely.union_all([spared, *shapely.buffer(ends, _AS_NEAR_M)])
    return followed + [
        _spot(network, street, crossing)
        for street in network.tree.query(mark, "intersects").tolist()
        for crossing in shapely.points(shapely.get_coordinates(network.lines[street] & mark))
        if not spared.intersects(crossing)
    ]


def _around(network: Network, point: shapely.Point) -> list[Stretch]:
    streets = network.tree.query(point, "dwithin", POINT_REACH_M)
    apart = shapely.distance(network.lines[streets], point)
    nearest = streets[apart <= apart.min(initial=np.inf) + _AS_NEAR_M]
    return [_spot(network, street, point) for street in nearest.tolist()]


def _spot(network: Network, street: int, point: shapely.Point) -> Stretch:
    line = network.lines[street]
    at_m = line.project(point)
    return _between(street, at_m - SPOT_M, at_m + SPOT_M, line.length)


def _between(street: int, start_m: float, end_m: float, length_m: float) -> Stretch:
    shares = np.clip(np.array([start_m, end_m]) / max(length_m, 1e-9), 0, 1)
    return Stretch(street, *shares.round(9).tolist())


def _followed(network: Network, line: BaseGeometry) -> list[Stretch]:
    """Each short step of the line goes to the nearest street that runs its way."""
    xy = shapely.get_coordinates(line.segmentize(_STEP_M))
    middles = shapely.points((xy[:-1] + xy[1:]) / 2)
    step, street = network.tree.query(middles, "dwithin", LINE_REACH_M)
    beside, step_m = network.lines[street], np.hypot(*np.diff(xy, axis=0).T)[step]
    start_m, end_m = (
        shapely.line_locate_point(beside, shapely.points(xy[step + i])) for i in (0, 1)
    )
    gained_m = np.abs(end_m - start_m)
    enough_m = _LEAST_ALIGNMENT * np.minimum(step_m, shapely.length(beside))
    # Where a street bends back on itself, a step seems to jump along it.
    aligned = (enough_m <= gained_m) & (gained_m > 0) & (gained_m <= 4 * LINE_REACH_M)
    apart = np.where(aligned, shapely.distance(beside, middles[step]), np.inf)
    nearest = np.full(len(middles), np.inf)
    np.minimum.at(nearest, step, apart)
    spans = defaultdict(list)
    # A line down the middle of a dual carriageway is about as near to either side.
    for index in np.flatnonzero(aligned & (apart <= 1.25 * nearest[step] + 0.05)):
        spans[int(street[index])].append(sorted((start_m[index], end_m[index])))
    return [part for number in spans for part in _runs(network, number, spans[number])]


def _runs(network: Network, street: int, spans: list[list[float]]) -> list[Stretch]:
    """Without the few metres by which a line overshoots a junction."""
    runs: list[list[float]] = []
    for low, high in sorted(spans):
        if runs and low <= runs[-1][1] + 2 * _STEP_M:
            runs[-1][1] = max(runs[-1][1], high)
        else:
            runs.append([low, high])
    length_m = network.lines[street].length
    return [
        _between(street, low, high, length_m)
        for low, high in runs
        if high - low >= min(LINE_REACH_M, length_m / 2)
        or 2 * _STEP_M < low < high < length_m - 2 * _STEP_M
    ]
