"""Checks of a scenario's places against its map."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np
import shapely

from geo.frame import Point, great_circle_m
from geo.io.layers import some_of
from geo.network.classes import ANY_DRIVING
from geo.network.graph import strong_components
from geo.network.streets import Flags, Network
from geo.network.unused import UnusedWays
from geo.routing.disruptions import stretches_under
from geo.routing.marks import LINE_REACH_M, POINT_REACH_M, stretches_of
from geo.routing.reach import depot_gate, nearest_street, stopping_streets
from scenarios.model.blocks import suggest
from scenarios.model.chance import Circle
from scenarios.model.draws import junctions_near
from scenarios.model.events import Event, Road, Roads
from scenarios.model.findings import Findings, Place
from scenarios.model.schema import Depot, FleetLine, Request
from scenarios.model.sites import Site

OFF_THE_MAP_M = 20_000
FARTHEST_DEPOT_M = 2000
ON_A_ROAD_M = BEYOND_THE_EDGE_M = 250
_STUB = "a one-way stub with no way in or no way out"
_NO_STOPPING = "by a tunnel, viaduct or motorway, where trucks cannot unload"
_CUT_OFF = (
    "a street with no way from a depot or no way back (an island, or behind a one-way street)"
)


def truck_depots(depots: Iterable[Depot], fleet: Iterable[FleetLine]) -> list[Depot]:
    homes = {line.depot for line in fleet if line.type == "truck" and line.count}
    return [depot for depot in depots if depot.id in homes]


class MapCheck:
    def __init__(
        self, network: Network, findings: Findings, walk_m: float = 0, bases: Sequence[Depot] = ()
    ) -> None:
        self._network, self._walk_m, self._findings = network, walk_m, findings
        self._truck_depots, self._legal = bases, ANY_DRIVING.directions(network)
        self._corners = network.bend_xy.min(axis=0), network.bend_xy.max(axis=0)

    @cached_property
    def _joined(self) -> Flags:
        """The streets that some truck can both reach and leave."""
        network = self._network
        points = (network.frame.point(depot.lon, depot.lat) for depot in self._truck_depots)
        gates = filter(
            None, (depot_gate(network, point, self._walk_m, self._legal) for point in points)
        )
        streets = [gate.position.street for gate in gates]
        junctions = len(network.junction_lonlat)
        part = strong_components(junctions, network.ends, network.speed_mps > 0)[network.ends[:, 0]]
        return ~network.stub & np.isin(part, part[streets] if streets else part)

    @cached_property
    def _unused(self) -> UnusedWays | None:
        has_any = len(self._network.unused_index) and self._joined.any()
        return UnusedWays(self._network, self._joined) if has_any else None

    def _outside_m(self, lon: float, lat: float) -> float:
        frame = self._network.frame
        edge = frame.to_degrees(np.clip(frame.to_metres((lon, lat)), *self._corners))
        return float(great_circle_m((lon, lat), edge))

    def _typing_mistake(self, lon: float, lat: float) -> str | None:
        """For a point far off the map: the mistake whose undoing would put it on the map."""
        if not self.is_far_off(lon, lat):
            return None
        mistakes = {
            "latitude and longitude look swapped": (lat, lon),
            "the latitude seems to have a lost or stray minus sign": (lon, -lat),
            "the longitude seems to have a lost or stray minus sign": (-lon, lat),
            "both coordinates seem to have a lost or stray minus sign": (-lon, -lat),
            "latitude and longitude look swapped, with a minus sign lost": (-lat, -lon),
        }
        for cause, (right_lon, right_lat) in mistakes.items():
            if abs(right_lat) <= 90 and self._outside_m(right_lon, right_lat) <= OFF_THE_MAP_M / 2:
                return f"{cause}; try lat {right_lat}, lon {right_lon}"
        return None

    def is_far_off(self, lon: float, lat: float) -> bool:
        return self._outside_m(lon, lat) > OFF_THE_MAP_M

    def is_elsewhere(self, lon: float, lat: float) -> bool:
        """Beyond the map's edge, and not by a typing mistake."""
        return self._outside_m(lon, lat) > BEYOND_THE_EDGE_M and not self._typing_mistake(lon, lat)

    def _is_misplaced(self, name: str, lon: float, lat: float, place: Place) -> bool:
        if (outside_m := self._outside_m(lon, lat)) <= OFF_THE_MAP_M:
            return False
        if mistake := self._typing_mistake(lon, lat):
            self._findings.error(place, f"{name} is {_km(outside_m)} off the map: {mistake}")
            return True
        if lon == lat == 0:
            self._findings.error(place, f"{name} is at 0, 0; fill in its coordinates")
        return lon == lat == 0

    def request(self, request: Request, place: Place) -> None:
        if request.due is not None and request.due < request.release:
            self._findings.warn(
                place, f"{request.id!r} is due before its release; both count from the start"
            )
        self.site(request, place)

    def site(self, site: Request | Site, place: Place) -> None:
        name, network = repr(site.id), self._network
        if self._is_misplaced(name, site.lon, site.lat, place):
            return
        point = network.frame.point(site.lon, site.lat)
        kerb = nearest_street(network, point)
        assert kerb is not None
        street = kerb.position.street
        if kerb.distance_m > self._walk_m + 1:
            self._warn_of_no_way(f"{name} is {_km(kerb.distance_m)} from any road", point, place)
        elif not self._joined[street] or kerb.distance_m > network.stop_within_m[street]:
            fault = _STUB if network.stub[street] else _CUT_OFF
            fault = f"{name} is {_NO_STOPPING if self._joined[street] else f'on {fault}'}"
            other = nearest_street(
                network, point, self._joined & stopping_streets(network, point, self._legal)
            )
            if other is None or other.distance_m > self._walk_m:
                self._warn_of_no_way(fault, point, place)
            elif not self._joined[street]:
                self._findings.warn(place, f"{fault}, so trucks stop {_km(other.distance_m)} away")

    def _warn_of_no_way(self, fault: str, point: Point, place: Place) -> None:
        warning = f"{fault}, so only a drone can serve it"
        if self._unused and (ways := self._unused.leading_to(point, self._walk_m + 1)):
            warning += f"; the way there is by {some_of(ways, 4)}, which trucks cannot pass"
        self._findings.warn(place, warning)

    def depot(self, depot: Depot, place: Place, events: Sequence[Event]) -> None:
        name, network = f"depot {depot.id!r}", self._network
        has_trucks, point = depot in self._truck_depots, network.frame.point(depot.lon, depot.lat)
        if self._is_misplaced(name, depot.lon, depot.lat, place):
            return
        kerb = nearest_street(network, point, stopping_streets(network, point, self._legal))
        if has_trucks and kerb is None:
            fault = "every street is a one-way dead end, a tunnel or a motorway; use a larger map"
            self._findings.error(place, fault)
        elif has_trucks and kerb and kerb.distance_m > self._walk_m + 1:
            far = kerb.distance_m > FARTHEST_DEPOT_M
            nearest = nearest_street(network, point) or kerb
            is_stub = network.stub[nearest.position.street]
            which = f" that is not {_STUB}" if is_stub else " to stop on" if nearest != kerb else ""
            (self._findings.error if far else self._findings.warn)(
                place,
                f"{name} is {_km(kerb.distance_m)} from the nearest road{which}; "
                + ("move it, or use a map that covers it" if far else "its trucks start there"),
            )
        for event in events:
            area = event.close and event.close.outline
            if area and shapely.intersects_xy(shapely.from_wkt(area), depot.lon, depot.lat):
                self._findings.warn(
                    place,
                    f"{name} is inside an area that closes at {event.at / 60:g} min; "
                    "while it is closed, no truck can drive in or out",
                )

    def circle(self, circle: Circle | None, place: Place) -> None:
        if circle is None or self._is_misplaced("the centre", circle.lon, circle.lat, place):
            return
        if not len(junctions_near(self._network, circle)):
            self._findings.error(place, "holds no junction; move it, or widen its `radius`")

    def events(self, events: Sequence[tuple[Event, Place]]) -> None:
        """Outlines need not touch a road if their file also has lines or points."""
        marked = {at.finding("") for event, at in events if any(p.along for p in event.road_parts)}
        for event, place in events:
            self._event(event, place, has_marks=place.finding("") in marked)

    def _event(self, event: Event, place: Place, *, has_marks: bool) -> None:
        if not event.known and not (event.road_parts or event.wind or event.no_fly):
            fault = f"has no effect, as the dispatcher always hears of a {event.kind}; remove it"
            self._findings.warn(place / "known", fault)
        place = place / event.kind
        if event.request:
            release_s = max(event.at, event.request.release)
            self.request(event.request.model_copy(update={"release": release_s}), place)
        zone, parts = event.no_fly, event.road_parts
        if zone and zone.lon is not None and zone.lat is not None:
            self._is_misplaced("the zone", zone.lon, zone.lat, place)
        if zone and zone.area:
            self._on_the_map(zone.area, place)
        if event.reopen:
            self._road(event.reopen, place, is_closing=False)
        if marks := [shapely.from_wkt(part.along) for part in parts if part.along]:
            self._marks(shapely.get_parts(marks), place / "area")
        for part in parts:
            if not (part.along or part.outline):
                self._road(part, place, is_closing=True)
        self._areas([part for part in parts if part.outline], place, has_marks=has_marks)

    def _areas(self, parts: Sequence[Roads], place: Place, *, has_marks: bool) -> None:
        for part in parts:
            area = self._on_the_map(part.outline, place)
            if not area or has_marks or stretches_under(self._network, area, bridges=part.bridges):
                return
        if parts:
            hint = "" if parts[0].bridges else " (bridges count only with `bridges: true`)"
            self._findings.warn(place / "area", f"the area touches no road{hint}")

    def _on_the_map(self, outline: str | None, place: Place) -> shapely.Geometry | None:
        """In metres, unless it is far off by a mistake."""
        area = shapely.from_wkt(outline)
        metres = self._network.frame.shape_to_metres(area)
        on_map = metres.intersects(shapely.box(*np.ravel(self._corners)).buffer(1))
        lon, lat = (round(value, 5) for value in area.centroid.coords[0])
        is_misplaced = not on_map and self._is_misplaced("the area", lon, lat, place / "area")
        return None if is_misplaced else metres

    def _marks(self, marks: Sequence[shapely.Geometry], place: Place) -> None:
        idle = [mark for mark in marks if not stretches_of(self._network, mark)]
        if not idle:
            return
        lon, lat = idle[0].coords[0]
        if len(idle) < len(marks) or not self._is_misplaced("the area", lon, lat, place):
            self._findings.warn(
                place,
                f"no road lies at {len(idle):,} of its {len(marks):,} lines and points, as at "
                f"{lat:.5f}, {lon:.5f}; a point must be within {POINT_REACH_M:g} m of its road, "
                f"and a line must cross it or follow it within {LINE_REACH_M:g} m",
            )

    def _road(self, road: Road, place: Place, *, is_closing: bool) -> None:
        network = self._network
        if road.road is not None and not len(network.streets_named(road.road)):
            cure = suggest(road.road, network.road_names())
            self._findings.error(place / "road", f"the map has no road {road.road!r}; {cure}")
        if road.lon is None or road.lat is None:
            return
        if not self._is_misplaced("the point", road.lon, road.lat, place) and is_closing:
            kerb = nearest_street(network, network.frame.point(road.lon, road.lat))
            if kerb and kerb.distance_m > ON_A_ROAD_M:
                fault = f"the point is {_km(kerb.distance_m)} from any road; move it onto one"
                self._findings.error(place, fault)


def _km(metres: float) -> str:
    return f"{metres:.0f} m" if metres < 1000 else f"{metres / 1000:,.1f} km"
