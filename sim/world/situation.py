"""The state of roads and sky. The world has two: the truth, and what is known of it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

from geo.air.airspace import CALM, Airspace, Wind
from geo.frame import Point
from geo.network.streets import Network
from geo.routing.conditions import RoadConditions
from geo.routing.disruptions import Disruption
from geo.routing.router import Router
from geo.routing.track import Track
from scenarios.model.events import Event

# Even with no sight at all, a truck stops short of a barrier and not on it.
BUMPER_M = 0.5


@dataclass(frozen=True, eq=False)
class SkyEvent:
    id: str
    effect: Wind | BaseGeometry  # a shape is a no-fly zone


Hazard = Disruption | SkyEvent


class Coming(NamedTuple):
    """An event that happens in this run, with what it does to roads and sky."""

    event: Event
    hazards: list[Hazard]


class Situation:
    def __init__(self, network: Network, speed_factor: float) -> None:
        self.roads = RoadConditions(network, speed_factor)
        self.router = Router(self.roads)
        self.sky: dict[str, SkyEvent] = {}
        self.airspace = Airspace()

    def __contains__(self, hazard: Hazard) -> bool:
        return hazard.id in self.roads.active or hazard.id in self.sky

    def add(self, hazard: Hazard) -> None:
        if isinstance(hazard, Disruption):
            self.roads.add(hazard)
        else:
            self.sky[hazard.id] = hazard
            self._redraw_sky()

    def remove(self, hazard: Hazard) -> None:
        if isinstance(hazard, Disruption):
            self.roads.remove(hazard)
        else:
            del self.sky[hazard.id]
            self._redraw_sky()

    def _redraw_sky(self) -> None:
        effects = [event.effect for event in self.sky.values()]
        winds = [CALM, *(effect for effect in effects if isinstance(effect, Wind))]
        self.airspace = Airspace([e for e in effects if not isinstance(e, Wind)], winds[-1])


class Unseen:
    """Closures and slowdowns that nobody knows of, each with the ground from which it is seen."""

    def __init__(self, network: Network, sight_m: float) -> None:
        self._network, self._sight_m = network, sight_m + BUMPER_M
        self._halos: dict[Disruption, BaseGeometry] = {}

    def add(self, disruption: Disruption) -> None:
        halo = self._halos[disruption] = disruption.shape(self._network).buffer(self._sight_m)
        shapely.prepare(halo)
        vars(self).pop("_index", None)

    def discard(self, disruption: Disruption) -> None:
        self._halos.pop(disruption, None)

    @cached_property
    def _index(self) -> tuple[list[Disruption], shapely.STRtree]:
        return list(self._halos), shapely.STRtree(list(self._halos.values()))

    def _touching(self, shape: BaseGeometry) -> Iterator[Disruption]:
        disruptions, tree = self._index
        for index in sorted(tree.query(shape, predicate="intersects").tolist()):
            if disruptions[index] in self._halos:
                yield disruptions[index]

    def around(self, point: Point) -> list[Disruption]:
        return list(self._touching(shapely.Point(point))) if self._halos else []

    def along(self, track: Track) -> list[tuple[float, Disruption]]:
        """What a vehicle on this track will see, and after how many seconds, in order."""
        if not self._halos:
            return []
        near = self._touching(shapely.linestrings(track.points))
        touches = [(track.first_touch(self._halos[found]), found) for found in near]
        return sorted(((s, found) for s, found in touches if s is not None), key=lambda t: t[0])
