"""A flight's waypoints, moved to keep a margin from no-fly zones. Positions are in metres.

A simulated drone may graze a zone, since it is always exactly where it means to be.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

from geo.air.airspace import Airspace
from geo.frame import Point
from geo.network.streets import Network
from geo.terrain import Terrain
from sim.results import events as log
from sim.results.history import Flight

PATH_MARGIN_M = 30.0
APPROACH_M = 100.0  # round a stop that is itself within the margin, the path may be so too
NOTABLY_LONGER = 1.05
_STRAIGHT_M = 0.1
_WIDE_M = PATH_MARGIN_M + 1  # a buffer's arcs are drawn as chords, which lie a little inside them


class Waypoint(NamedTuple):
    point: Point
    stop: str = ""  # the name of a point that cannot be moved
    hold_s: int = 0
    is_goal: bool = True  # and not just a turn on the way to one


def simulated_waypoints(flight: Flight, network: Network) -> list[Waypoint]:
    """The first is the launch, and the last the landing."""
    frame = network.frame
    waypoints = [Waypoint(frame.point(*flight.legs[0].path[0][:2]), "The launch point")]
    handed_over_s = {drop.time_s for drop in flight.drops}
    for leg, following in zip(flight.legs, [*flight.legs[1:], None], strict=True):
        points = [frame.point(lon, lat) for lon, lat, *_ in leg.path]
        if network.terrain:  # most points then only change its height
            line = shapely.LineString(points).simplify(_STRAIGHT_M, preserve_topology=False)
            points = [(x, y) for x, y in line.coords] or points
        *turns, end = points
        number = 1 + sum(waypoint.stop.startswith("Drop") for waypoint in waypoints)
        if isinstance(leg, log.Dropped):
            waypoints.append(Waypoint(end, f"Drop {number}", round(leg.end_s - leg.time_s)))
        elif isinstance(leg, log.Cruised):
            waypoints += [Waypoint(turn, is_goal=False) for turn in turns[1:]]
            if not isinstance(following, log.Dropped):
                # A drop that takes no time has no leg of its own.
                waypoints.append(Waypoint(end, f"Drop {number}" * (leg.end_s in handed_over_s)))
    return [*waypoints, Waypoint(frame.point(*flight.legs[-1].path[-1][:2]), "The landing point")]


def following(terrain: Terrain, waypoints: list[Waypoint]) -> list[Waypoint]:
    """With those between them at which it must change height. It lands straight down."""
    followed = waypoints[:1]
    for start, end in pairwise([*waypoints[:-1], Waypoint(waypoints[-1].point)]):
        between = terrain.profile([start.point, end.point])[1:-1].tolist()
        followed += [Waypoint((x, y), is_goal=False) for x, y in between]
        followed += [end] * bool(end.stop or end.point != start.point)
    return [*followed, waypoints[-1]]


class Detours:
    """The ways round one set of zones."""

    def __init__(self, zones: BaseGeometry) -> None:
        self._zones = zones

    def rerouted(self, simulated: list[Waypoint]) -> tuple[list[Waypoint], list[str]]:
        """Also the cautions for the pilot, which are measured on the new path."""
        if self._zones.is_empty:
            return simulated, []
        waypoints = simulated[:1]
        for leg in self._legs(simulated):
            waypoints += [*self._turns(leg), leg[-1]]
        return waypoints, list(self._cautions(waypoints, simulated))

    def _legs(self, waypoints: list[Waypoint]) -> Iterator[list[Waypoint]]:
        """From goal to goal. Where a drone only turned back within the margin, it need not go."""
        leg = waypoints[:1]
        for waypoint in waypoints[1:]:
            leg.append(waypoint)
            if waypoint.stop or (waypoint.is_goal and self._gap_m([waypoint]) > _WIDE_M):
                yield leg
                leg = [waypoint]

    def _turns(self, leg: list[Waypoint]) -> list[Waypoint]:
        """The simulated ones, if they keep the margin or if no others do."""
        start, end = leg[0], leg[-1]
        if self._gap_m(leg) >= PATH_MARGIN_M or not (self._gap_m([start]) and self._gap_m([end])):
            return leg[1:-1]
        near = [stop for stop in (start, end) if self._gap_m([stop]) <= _WIDE_M]
        airspace = self._opened_at(near) if near else self._airspace
        if (track := airspace.path(start.point, end.point, airspeed_mps=1.0)) is None:
            return leg[1:-1]
        turns = [Waypoint(point, is_goal=False) for point in track.points[1:-1]]
        # A detour ends above the landing point, as the simulated leg did.
        return turns + [Waypoint(end.point)] * (leg[-2].point == end.point != start.point)

    @cached_property
    def _widened(self) -> BaseGeometry:
        return self._zones.buffer(_WIDE_M)

    @cached_property
    def _airspace(self) -> Airspace:
        return Airspace([self._widened])

    def _opened_at(self, stops: list[Waypoint]) -> Airspace:
        """Near these stops, the margin is a little less than their own distance from a zone."""
        approaches = _discs(stops, 0.9 * APPROACH_M)
        closest_m = min(self._gap_m([stop]) for stop in stops)
        nearby = self._zones.intersection(_discs(stops, 2 * APPROACH_M))
        return Airspace([self._widened.difference(approaches), nearby.buffer(0.9 * closest_m)])

    def _cautions(self, waypoints: list[Waypoint], simulated: list[Waypoint]) -> Iterator[str]:
        near = [w for w in waypoints if w.stop and self._gap_m([w]) <= _WIDE_M]
        for stop in near:
            if gap_m := self._gap_m([stop]):
                yield (
                    f"{stop.stop} is only {gap_m:.1f} m from a no-fly zone, "
                    "so the path and the fence keep less than their margins near it."
                )
            else:
                yield (
                    f"{stop.stop} is inside a no-fly zone that is in force for some or all of "
                    "the flight, and so inside the fence. Do not fly this plan as it is."
                )
        elsewhere = _line(waypoints).difference(_discs(near, APPROACH_M))
        if (gap_m := self._zones.distance(elsewhere)) == 0 and not elsewhere.is_empty:
            yield (
                "The path crosses a no-fly zone that is in force for some or all of the flight. "
                "Do not fly this plan as it is."
            )
        elif 0 < gap_m < PATH_MARGIN_M:
            yield (
                f"No way was found that keeps the margin. The path passes {gap_m:.1f} m from a "
                "no-fly zone, and the fence lies between them."
            )
        length_m, simulated_m = _line(waypoints).length, _line(simulated).length
        if length_m > NOTABLY_LONGER * simulated_m:
            yield (
                f"To keep the margin, the path is {length_m - simulated_m:,.0f} m longer than the "
                f"simulated {simulated_m:,.0f} m. Check that the battery lasts."
            )

    def _gap_m(self, waypoints: Sequence[Waypoint]) -> float:
        return float(self._zones.distance(_line(waypoints)))


def _line(waypoints: Sequence[Waypoint]) -> BaseGeometry:
    points = [waypoint.point for waypoint in waypoints]
    return shapely.LineString(points) if len(set(points)) > 1 else shapely.Point(points[0])


def _discs(waypoints: Sequence[Waypoint], radius_m: float) -> BaseGeometry:
    return shapely.MultiPoint([waypoint.point for waypoint in waypoints]).buffer(radius_m)
