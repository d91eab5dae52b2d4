"""What an event does to the roads and the sky, and what a reopening undoes."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from random import Random

import shapely

from geo.air.airspace import Wind
from geo.io.areas import circle
from geo.network.streets import Network
from geo.routing.disruptions import (
    CLOSED,
    Disruption,
    random_streets,
    stretches_under,
    whole_streets,
)
from geo.routing.marks import stretches_marked
from geo.routing.reach import nearest_street
from scenarios.model.events import REOPENING_REACH_M, Event, Road, Roads
from sim.results.events import street_id
from sim.world.situation import Hazard, SkyEvent


def hazards_of(
    network: Network, name: str, event: Event, next_chance: Callable[[], Random]
) -> list[Hazard]:
    frame = network.frame
    if event.wind:
        return [SkyEvent(name, Wind(event.wind.speed, event.wind.from_degrees))]
    if zone := event.no_fly:
        if zone.area is not None:
            return [SkyEvent(name, frame.shape_to_metres(shapely.from_wkt(zone.area)))]
        assert zone.lon is not None and zone.lat is not None and zone.radius is not None
        return [SkyEvent(name, circle(*frame.point(zone.lon, zone.lat), zone.radius))]
    if event.flood:
        return [
            replace(_closure(network, f"{name}/{number}", water), depth_m=water.depth, flood=name)
            for number, water in enumerate(event.flood)
        ]
    if not (roads := event.roads):
        return []
    factor = event.slow.to / 100 if event.slow else CLOSED
    if roads.random is None:
        return [replace(_closure(network, name, roads), factor=factor)]
    streets = random_streets(network, roads.random / 100, next_chance())
    # Each is found on its own, unlike the parts of one flood or one road.
    return [
        Disruption(street_id(name, street), whole_streets([street]), factor) for street in streets
    ]


def _closure(network: Network, name: str, roads: Roads) -> Disruption:
    if roads.outline is not None:
        area = network.frame.shape_to_metres(shapely.from_wkt(roads.outline))
        return Disruption(name, stretches_under(network, area, bridges=roads.bridges), area=area)
    if roads.along is not None:
        return Disruption(name, stretches_marked(network, shapely.from_wkt(roads.along)))
    return Disruption(name, whole_streets(_streets(network, roads)))


def _streets(network: Network, road: Road) -> list[int]:
    if road.road is not None:
        return list(network.streets_named(road.road).tolist())
    assert road.lon is not None and road.lat is not None
    kerb = nearest_street(network, network.frame.point(road.lon, road.lat))
    return [kerb.position.street] if kerb else []


def lifted_by(network: Network, reopening: Road, in_force: Iterable[Hazard]) -> list[Hazard]:
    """At a point: the areas and zones over it, or else what blocks the nearest blocked street."""
    hazards = list(in_force)
    blocks = [h for h in hazards if isinstance(h, Disruption) and h.area is None]
    if reopening.lon is None or reopening.lat is None:
        streets = set(_streets(network, reopening))
    else:
        point = shapely.Point(network.frame.point(reopening.lon, reopening.lat))
        if over := [h for h in hazards if (area := area_of(h)) and area.intersects(point)]:
            return with_their_floods(over, hazards)
        blocked = sorted({stretch.street for block in blocks for stretch in block.stretches})
        apart = shapely.distance(network.lines[blocked], point)
        streets = {blocked[apart.argmin()]} if (apart <= REOPENING_REACH_M).any() else set()
    there = [block for block in blocks if any(s.street in streets for s in block.stretches)]
    return with_their_floods(there, hazards)


def with_their_floods(some: Sequence[Hazard], among: Iterable[Hazard]) -> list[Hazard]:
    """The depths of one flood are found together, and lifted together."""
    if not (floods := {h.flood for h in some if isinstance(h, Disruption) and h.flood}):
        return list(some)
    return [h for h in among if h in some or (isinstance(h, Disruption) and h.flood in floods)]


def area_of(hazard: Hazard) -> shapely.Geometry | None:
    if isinstance(hazard, Disruption):
        return hazard.area
    return None if isinstance(hazard.effect, Wind) else hazard.effect
