"""Where trucks can stop for a site, a depot or a launch."""

import numpy as np

from geo.frame import Point
from geo.network.streets import Position
from geo.routing.reach import Reach
from sim.world.demand import Depot
from sim.world.situation import Situation

# With `walk: 0 m`, a site drawn on the road must still be served.
ON_THE_ROAD_M = 1.0
_JUNCTIONS_TRIED = 2000


def kerb_for(reach: Reach, point: Point, walk_m: float) -> Position | None:
    if reach.router.conditions.closed_areas_over(point):
        return None
    kerb = reach.nearest(point, walk_m + ON_THE_ROAD_M)
    return kerb.position if kerb else None


def loading_place(reach: Reach, depot: Depot, walk_m: float) -> Position | None:
    gate = depot.gate(reach.router.conditions.driving)
    return kerb_for(reach, depot.point, max(walk_m, gate.distance_m if gate else 0.0))


def launch_point(situation: Situation, reach: Reach, point: Point) -> Position | None:
    """The nearest place to a site that a truck can reach and a drone may leave."""
    network, airspace = situation.network, situation.airspace
    kerb = reach.nearest(point)
    if kerb is None or not airspace.forbids(network.locate(kerb.position)):
        return kerb.position if kerb else None
    in_the_open = reach.router.passable & (network.stop_within_m >= 0)[:, None]
    streets, ends = np.nonzero(reach.junctions[network.ends] & in_the_open)
    corners = network.frame.to_metres(network.junction_lonlat[network.ends[streets, ends]])
    for index in np.argsort(np.hypot(*(corners - point).T), kind="stable")[:_JUNCTIONS_TRIED]:
        if not airspace.forbids(tuple(corners[index])):
            return Position(int(streets[index]), float(ends[index]))
    return None
