"""The shared state of a run, and how its parts tell each other of changes."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from geo.frame import Point
from geo.routing.disruptions import CLOSED, Disruption
from geo.routing.router import CAREFREE, Caution
from scenarios.model.scenario import Scenario
from sim.results.table import Row
from sim.world.clock import Clock, ms
from sim.world.demand import CRUMB_KG, Depot, Need
from sim.world.noise import Noise
from sim.world.situation import Coming, Hazard, Situation, Unseen
from sim.world.vehicles.flight import Model

if TYPE_CHECKING:
    from sim.world.vehicles.carrier import Carrier
    from sim.world.vehicles.drone import Drone


class World:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.operations = scenario, scenario.operations
        self.network, self.clock = scenario.network, Clock()
        self.end_ms = ms(scenario.header.duration)
        self.truth = Situation(self.network, scenario.streets.speed_factor)
        self.known = Situation(self.network, scenario.streets.speed_factor)
        self.unseen = Unseen(self.network, self.operations.sight)
        self.version = 0  # of the truth
        self.caution: Caution = CAREFREE  # as the plan in force advises the drivers
        self.noise = Noise(scenario)
        self.fate: list[Coming] = []  # only `hindsight` may read it
        self.is_revealed = False  # nothing stays hidden while `hindsight` plans
        self.discovered: list[Disruption] = []
        self.models = {name: Model.of(name, given) for name, given in scenario.aircraft.items()}
        self.needs: dict[str, Need] = {}
        self.depots: dict[str, Depot] = {}
        self.carriers: dict[str, Carrier] = {}
        self.drones: dict[str, Drone] = {}
        self.rows: list[Row] = []
        self.report: Callable[[str], None] = lambda news: None  # to the dispatcher

    def row(
        self, kind: str, *, since_ms: int | None = None, for_s: float = 0.0, **fields: Any
    ) -> Row:
        now_ms = self.clock.now_ms
        end_ms = min(now_ms + ms(for_s), self.end_ms)
        start_ms = now_ms if since_ms is None else since_ms
        return Row(kind, start_ms / 1000, end_ms / 1000, **fields)

    def log(self, kind: str, **fields: Any) -> None:
        self.rows.append(self.row(kind, **fields))

    def path(
        self, points: list[Point], altitudes: Iterable[float], seconds: Iterable[float]
    ) -> list[list[float]]:
        """In the log's form."""
        lonlat = self.network.frame.to_degrees(points).round(7)
        rest = np.round([list(altitudes), list(seconds)], 3).T
        rows: list[list[float]] = (np.hstack([lonlat, rest]) + 0.0).tolist()
        return rows

    def spot(self, point: Point) -> list[list[float]]:
        return self.path([point], [0], [self.clock.now_s])

    def wake_all(self) -> None:
        for carrier in self.carriers.values():
            carrier.wake()
        for drone in self.drones.values():
            drone.wake()

    def discover(self, hazard: Hazard, vehicle: str | None) -> None:
        if hazard in self.known or hazard not in self.truth:
            return
        self.known.add(hazard)
        detail: dict[str, Any] = {"id": hazard.id}
        if isinstance(hazard, Disruption):
            self.unseen.discard(hazard)
            self.discovered.append(hazard)
            detail["closed"] = hazard.factor == CLOSED
        self.log("discover", vehicle=vehicle, detail=detail)
        self.report("discovery")
        self.wake_all()

    def reveal(self) -> None:
        hazards: list[Hazard] = [*self.truth.roads.active.values(), *self.truth.sky.values()]
        for hazard in hazards:
            self.discover(hazard, None)

    def look_around(self, point: Point, vehicle: str) -> None:
        for disruption in self.unseen.around(point):
            self.discover(disruption, vehicle)

    def check_sky(self, vehicle: str) -> None:
        """Wind and zones cannot stay hidden from a drone that is about to fly or is flying."""
        if len(self.known.sky) < len(self.truth.sky):
            for event in list(self.truth.sky.values()):
                self.discover(event, vehicle)
            self.known.sky, self.known.airspace = dict(self.truth.sky), self.truth.airspace

    def hand_over(self, need: Need, kg: float, vehicle: str, by: str, for_s: float) -> None:
        self.log("deliver", for_s=for_s, vehicle=vehicle, request=need.id, kg=kg)
        need.delivered_kg += kg
        need.loads_left -= 1
        if need.missing_kg <= CRUMB_KG * max(1.0, need.request.kg):
            need.closed = True
            self.log("served", vehicle=vehicle, request=need.id, detail={"by": by})
