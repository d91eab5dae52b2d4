"""Why a request went unserved, judged against the world as it really was when it expired."""

import math
from collections.abc import Collection

from geo.frame import Point
from geo.routing.reach import Reach
from scenarios.model.schema import Operations
from sim.results.events import Unserved
from sim.world.access import kerb_for, launch_point, loading_place
from sim.world.demand import CRUMB_KG, Depot, Need
from sim.world.situation import Situation
from sim.world.vehicles.drone import Drone
from sim.world.vehicles.fleet import Fleet
from sim.world.vehicles.flight import Outlook
from sim.world.vehicles.host import Host
from sim.world.vehicles.truck import Truck


class Diagnosis:
    def __init__(
        self, truth: Situation, fleet: Fleet, depots: Collection[Depot], operations: Operations
    ) -> None:
        self._truth, self._fleet, self._depots, self._operations = truth, fleet, depots, operations
        self._reach_ms = -1
        self._reaches: dict[Depot, Reach] = {}  # for the trucks of each depot

    def why_unserved(self, need: Need, now_ms: int) -> Unserved:
        """The reason, and the distance to the nearest road that a truck can reach."""
        trucks = self._fleet.trucks
        if self._reach_ms != now_ms:
            self._reach_ms = now_ms
            for home in dict.fromkeys(truck.home for truck in trucks):
                assert home.gate is not None
                origins = [home.gate.position, *(t.place for t in trucks if t.home is home)]
                self._reaches[home] = Reach(self._truth.router, origins)
        roads = filter(None, (reach.nearest(need.point) for reach in self._reaches.values()))
        road_m = min((round(road.distance_m) for road in roads), default=None)
        return Unserved(need.id, self._reason(need, trucks), road_m)

    def _reason(self, need: Need, trucks: list[Truck]) -> str:
        reaches, walk_m = self._reaches.items(), self._operations.walk
        joined = [home for home, r in reaches if kerb_for(self._truth, r, need.point, walk_m)]
        by_road = [truck for truck in trucks if truck.home in joined]
        if not by_road and not self._fleet.drones:
            return "no_access"
        roadside = {home: launch_point(self._truth, reach, need.point) for home, reach in reaches}
        bases: dict[Drone, Point] = {}
        for drone in self._fleet.drones.values():
            if drone.type == "cargo_drone":
                bases[drone] = drone.host.point
            elif place := roadside[drone.host.home]:
                bases[drone] = self._truth.roads.network.locate(place)
        if not by_road and not any(self._lifts(*pair, need, 0.0) for pair in bases.items()):
            return "out_of_range"
        load_kg = need.request.kg / self._operations.max_loads - CRUMB_KG
        if not any(truck.capacity_kg >= load_kg for truck in by_road) and not any(
            self._lifts(*pair, need, max(0, load_kg)) for pair in bases.items()
        ):
            return "too_heavy"
        able = {*by_road, *(d.host for d, base in bases.items() if self._lifts(d, base, need, 0.0))}
        return "no_time" if self._have_goods(able, need.missing_kg - CRUMB_KG) else "no_stock"

    def _have_goods(self, carriers: set[Host], kg: float) -> bool:
        """Aboard, in the air, or at a depot that one of them can reach."""
        held = [carrier.load_kg for carrier in carriers]
        held += [drone.cargo_kg for drone in self._fleet.drones.values() if drone.parcels]
        if math.fsum(held) >= kg:
            return True
        reach = Reach(self._truth.router, sorted(c.place for c in carriers if c.place))
        held += [
            depot.stock_kg
            for depot in self._depots
            if any(c.place is None and c.home is depot for c in carriers)
            or loading_place(self._truth, reach, depot, self._operations.walk)
        ]
        return math.fsum(held) >= kg

    def _lifts(self, drone: Drone, base: Point, need: Need, kg: float) -> bool:
        model = drone.model
        start = Outlook(0.0, base, model.frame.usable_s, False)
        back = model.after(
            start, self._truth.airspace, [(need.point, kg)], self._operations.drop, base, kg
        )
        fits = kg <= min(model.frame.payload_kg, drone.host.capacity_kg)
        return fits and model.landed_energy(back, 0.0) >= 0
