"""The state of roads and sky. The world has two: the truth, and what is known of it."""

from dataclasses import dataclass

from shapely.geometry.base import BaseGeometry

from geo.air.airspace import CALM, Airspace, Wind
from geo.network.classes import Driving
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
    def __init__(self, network: Network) -> None:
        self.network = network
        self.disruptions: dict[str, Disruption] = {}
        self.version = 0  # it rises whenever the roads change
        self._routers: dict[Driving, Router] = {}
        self.sky: dict[str, SkyEvent] = {}
        self.airspace = Airspace(terrain=network.terrain)

    def router(self, driving: Driving) -> Router:
        """The roads as one class meets them."""
        if driving not in self._routers:
            self._routers[driving] = router = Router(RoadConditions(self.network, driving))
            for disruption in self.disruptions.values():
                router.conditions.add(disruption)
        return self._routers[driving]

    def __contains__(self, hazard: Hazard) -> bool:
        return hazard.id in self.disruptions or hazard.id in self.sky

    def add(self, hazard: Hazard) -> None:
        if isinstance(hazard, Disruption):
            self.disruptions[hazard.id], self.version = hazard, self.version + 1
            for router in self._routers.values():
                router.conditions.add(hazard)
        else:
            self.sky[hazard.id] = hazard
            self._redraw_sky()

    def remove(self, hazard: Hazard) -> None:
        if isinstance(hazard, Disruption):
            del self.disruptions[hazard.id]
            self.version += 1
            for router in self._routers.values():
                router.conditions.remove(hazard)
        else:
            del self.sky[hazard.id]
            self._redraw_sky()

    def _redraw_sky(self) -> None:
        effects = [event.effect for event in self.sky.values()]
        winds = [CALM, *(effect for effect in effects if isinstance(effect, Wind))]
        zones = [effect for effect in effects if not isinstance(effect, Wind)]
        self.airspace = Airspace(zones, winds[-1], self.network.terrain)
