"""The state of roads and sky. The world has two: the truth, and what is known of it."""

from dataclasses import dataclass

from shapely.geometry.base import BaseGeometry

from geo.air.airspace import CALM, Airspace, Wind
from geo.network.streets import Network
from geo.routing.conditions import RoadConditions
from geo.routing.disruptions import Disruption
from geo.routing.router import Router


@dataclass(frozen=True, eq=False)
class SkyEvent:
    id: str
    effect: Wind | BaseGeometry  # a shape is a no-fly zone


Hazard = Disruption | SkyEvent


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
