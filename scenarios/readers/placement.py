"""Checks of a scenario's places against its map."""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from geo.frame import Point, great_circle_m
from geo.io.layers import some_of
from geo.network.classes import Driving, VehicleClass
from geo.network.graph import strong_components
from geo.network.nearby import Kerb
from geo.network.streets import Flags, Network
from geo.network.unused import UnusedWays
from geo.routing.disruptions import stretches_under
from geo.routing.marks import LINE_REACH_M, POINT_REACH_M, stretches_of
from geo.routing.reach import depot_gate, nearest_street, stopping_streets
from scenarios.model.blocks import suggest
from scenarios.model.chance import Circle
from scenarios.model.classes import ANY_TRUCK, TruckClass
from scenarios.model.draws import junctions_near
from scenarios.model.events import Event, Road, Roads
from scenarios.model.findings import Findings, Place
from scenarios.model.schema import Depot, FleetLine, Operations, Request
from scenarios.model.sites import Site

OFF_THE_MAP_M = 20_000
FARTHEST_DEPOT_M = 2000
ON_A_ROAD_M = BEYOND_THE_EDGE_M = 250
_STUB = "a one-way stub with no way in or no way out"
_NO_STOPPING = "by a tunnel, viaduct or motorway, where trucks cannot unload"
_CUT_OFF = (
    "a street with no way from a depot or no way back (an island, or behind a one-way street)"
)


Bases = Mapping[VehicleClass, Sequence[Depot]]


def truck_depots(
    depots: Sequence[Depot],
    fleet: Iterable[FleetLine],
    classes: Mapping[str, TruckClass],
    operations: Operations,
) -> Bases:
    """For each class of the fleet. One that is not known has been reported, and is any truck."""
    homes: dict[str, set[str]] = {}
    for line in fleet:
        if line.type == "truck" and line.count:
            name = line.class_name(operations.truck_class)
            homes.setdefault(name if name in classes else ANY_TRUCK, set()).add(line.depot)
    return {classes[name].named(name): [d for d in depots if d.id in homes[name]] for name in homes}


class _Fault(NamedTuple):
    words: str  # which follow the site's name
    stop_m: float | None = None  # how far away trucks stop, if they can serve it


class _ClassRoads:
    """The map as one class meets it, from its depots and with no road closed."""

    def __init__(
        self, network: Network, vehicle: VehicleClass, depots: Sequence[Depot], walk_m: float
    ) -> None:
        self._network, self.depots, self._walk_m = network, depots, walk_m
        self.name = "trucks" if vehicle.name == ANY_TRUCK else vehicle.name
        self.legal = Driving(vehicle).directions(network)
        self._barred = np.asarray(~vehicle.admitted(network).any(axis=1))
        self._roads = ~self._barred & network.on_land

    @cached_property
    def _joined(self) -> Flags:
        """The streets that some truck can both reach and leave."""
        network = self._network
        points = (network.frame.point(depot.lon, depot.lat) for depot in self.depots)
        gates = (depot_gate(network, point, self._walk_m, self.legal) for point in points)
        streets = [gate.position.street for gate in gates if gate]
        junctions = len(network.junction_lonlat)
        part = strong_components(junctions, network.ends, self.legal)[network.ends[:, 0]]
        return np.asarray(
            self.legal.any(axis=1) & np.isin(part, part[streets] if streets else part)
        )

    @cached_property
    def _unused(self) -> UnusedWays | None:
        has_any = (len(self._network.unused_index) or self._barred.any()) and self._joined.any()
        return UnusedWays(self._network, self._joined, self._barred) if has_any else None

    def nearest_road(self, point: Point) -> Kerb | None:
        kerb = nearest_street(self._network, point)  # which is quicker, and nearly always right
        if kerb and self._roads[kerb.position.street]:
            return kerb
        return nearest_street(self._network, point, self._roads)

    def fault_at(self, point: Point) -> _Fault | None:
        network = self._network
        if not (kerb := self.nearest_road(point)):
            return _Fault(f"is on a map with no road for {self.name}")
        street = kerb.position.street
        if kerb.distance_m > self._walk_m + 1:
            return _Fault(f"is {_km(kerb.distance_m)} from any road")
        if self._joined[street] and kerb.distance_m <= network.stop_within_m[street]:
            return None
        stops = self._joined & stopping_streets(network, point, self.legal)
        other = nearest_street(network, point, stops)
        stop_m = other.distance_m if other and other.distance_m <= self._walk_m else None
        if self._joined[street]:
            return _Fault(f"is {_NO_STOPPING}") if stop_m is None else None
        return _Fault(f"is on {_CUT_OFF if self.legal[street].any() else _STUB}", stop_m)

    def obstacles(self, point: Point) -> str:
        ways = self._unused.leading_to(point, self._walk_m + 1) if self._unused else []
        return some_of(ways, 4) if ways else ""


class MapCheck:
    def __init__(
        self, network: Network, findings: Findings, walk_m: float = 0, bases: Bases | None = None
    ) -> None:
        self._network, self._walk_m, self._findings = network, walk_m, findings
        self._bases = bases or {VehicleClass(): ()}
        self._corners = network.bend_xy.min(axis=0), network.bend_xy.max(axis=0)

    @cached_property
    def _classes(self) -> list[_ClassRoads]:
        return [_ClassRoads(self._network, *base, self._walk_m) for base in self._bases.items()]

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
        faults = []
        for roads in self._classes:
            if not (fault := roads.fault_at(point)):
                return
            faults.append(fault)
        if served := [(f.stop_m, f.words) for f in faults if f.stop_m is not None]:
            stop_m, words = min(served)
            self._findings.warn(place, f"{name} {words}, so trucks stop {_km(stop_m)} away")
            return
        stopped: dict[str, list[str]] = {}
        for roads in self._classes:
            stopped.setdefault(roads.obstacles(point), []).append(roads.name)
        causes = "".join(
            f"; the way there is by {ways}, which {' and '.join(classes)} cannot pass"
            for ways, classes in stopped.items()
            if ways
        )
        self._findings.warn(
            place, f"{name} {faults[0].words}, so only a drone can serve it{causes}"
        )

    def _gate(self, roads: _ClassRoads, name: str, point: Point, place: Place) -> None:
        network, alone = self._network, len(self._classes) == 1
        kerb = nearest_street(network, point, stopping_streets(network, point, roads.legal))
        if kerb is None:
            fault = "every street is a one-way dead end, a tunnel or a motorway"
            barred = "" if roads.name == "trucks" else f", or is barred to {roads.name}"
            self._findings.error(place, f"{fault}{barred}; use a larger map")
        elif kerb.distance_m > self._walk_m + 1:
            far = kerb.distance_m > FARTHEST_DEPOT_M
            nearest = roads.nearest_road(point) or kerb
            is_stub = not roads.legal[nearest.position.street].any()
            which = f" that is not {_STUB}" if is_stub else " to stop on" if nearest != kerb else ""
            if not alone or nearest != nearest_street(network, point):
                which = f" for {roads.name}{which}"
            (self._findings.error if far else self._findings.warn)(
                place,
                f"{name} is {_km(kerb.distance_m)} from the nearest road{which}; "
                + ("move it, or use a map that covers it" if far else "its trucks start there"),
            )

    def depot(self, depot: Depot, place: Place, events: Sequence[Event]) -> None:
        name = f"depot {depot.id!r}"
        if self._is_misplaced(name, depot.lon, depot.lat, place):
            return
        for roads in self._classes:
            if depot in roads.depots:
                self._gate(roads, name, self._network.frame.point(depot.lon, depot.lat), place)
        for event in events:
            area = event.close and event.close.outline
            if area and shapely.intersects_xy(shapely.from_wkt(area), depot.lon, depot.lat):
                self._findings.warn(
                    place,
                    f"{name} is inside an area that closes at {event.at / 60:g} min; "
                    "while it is closed, no truck can drive in or out",
                )
            self._water_over(depot, place, event)

    def _water_over(self, depot: Depot, place: Place, event: Event) -> None:
        depths_m = [
            water.depth or math.inf
            for water in event.flood or ()
            if water.outline
            and shapely.intersects_xy(shapely.from_wkt(water.outline), depot.lon, depot.lat)
        ]
        if depths_m and (
            stopped := [c.name for c in self._bases if not c.wading_mps(max(depths_m))]
        ):
            water = (
                f"{100 * max(depths_m):,.0f} cm of water" if max(depths_m) < math.inf else "water"
            )
            self._findings.warn(
                place,
                f"depot {depot.id!r} is in {water} from {event.at / 60:g} min; while that lasts, "
                f"no truck of the class {' or '.join(stopped)} can drive in or out",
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
