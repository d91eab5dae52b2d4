"""Why a request went unserved, judged against the world as it really was when it expired."""

import math
from typing import Any

from geo.frame import Point
from geo.routing.reach import Reach
from sim.world.access import kerb_for, launch_point, loading_place
from sim.world.demand import CRUMB_KG, Depot, Need
from sim.world.vehicles.carrier import Carrier
from sim.world.vehicles.drone import Drone
from sim.world.vehicles.flight import Outlook
from sim.world.vehicles.truck import Truck
from sim.world.world import World


class Reasons:
    def __init__(self, world: World) -> None:
        self._world = world
        self._reach_ms = -1
        self._reaches: dict[Depot, Reach] = {}  # for the trucks of each depot

    def why_unserved(self, need: Need) -> dict[str, Any]:
        """The reason, and the distance to the nearest road that a truck can reach."""
        world = self._world
        trucks = [carrier for carrier in world.carriers.values() if isinstance(carrier, Truck)]
        if self._reach_ms != world.clock.now_ms:
            self._reach_ms = world.clock.now_ms
            for home in dict.fromkeys(truck.home for truck in trucks):
                assert home.gate is not None
                origins = [home.gate.position, *(t.place for t in trucks if t.home is home)]
                self._reaches[home] = Reach(world.truth.router, origins)
        roads = filter(None, (reach.nearest(need.point) for reach in self._reaches.values()))
        road_m = min((round(road.distance_m) for road in roads), default=None)
        return {"reason": self._reason(need, trucks), "road_m": road_m}

    def _reason(self, need: Need, trucks: list[Truck]) -> str:
        world, reaches, walk_m = self._world, self._reaches.items(), self._world.operations.walk
        joined = [home for home, r in reaches if kerb_for(world.truth, r, need.point, walk_m)]
        by_road = [truck for truck in trucks if truck.home in joined]
        if not by_road and not world.drones:
            return "no_access"
        roadside = {home: launch_point(world.truth, reach, need.point) for home, reach in reaches}
        bases: dict[Drone, Point] = {}
        for drone in world.drones.values():
            if drone.type == "cargo_drone":
                bases[drone] = drone.host.point
            elif place := roadside[drone.host.home]:
                bases[drone] = world.network.locate(place)
        if not by_road and not any(self._lifts(*pair, need, 0.0) for pair in bases.items()):
            return "out_of_range"
        load_kg = need.request.kg / world.operations.max_loads - CRUMB_KG
        if not any(truck.capacity_kg >= load_kg for truck in by_road) and not any(
            self._lifts(*pair, need, max(0, load_kg)) for pair in bases.items()
        ):
            return "too_heavy"
        able = {*by_road, *(d.host for d, base in bases.items() if self._lifts(d, base, need, 0.0))}
        return "no_time" if self._have_goods(able, need.missing_kg - CRUMB_KG) else "no_stock"

    def _have_goods(self, carriers: set[Carrier], kg: float) -> bool:
        """Aboard, in the air, or at a depot that one of them can reach."""
        world = self._world
        held = [carrier.load_kg for carrier in carriers]
        held += [drone.cargo_kg for drone in world.drones.values() if drone.parcels]
        if math.fsum(held) >= kg:
            return True
        reach = Reach(world.truth.router, sorted(c.place for c in carriers if c.place))
        held += [
            depot.stock_kg
            for depot in world.depots.values()
            if any(c.place is None and c.home is depot for c in carriers)
            or loading_place(world.truth, reach, depot, world.operations.walk)
        ]
        return math.fsum(held) >= kg

    def _lifts(self, drone: Drone, base: Point, need: Need, kg: float) -> bool:
        model, world = drone.model, self._world
        start = Outlook(0.0, base, model.frame.usable_s, False)
        back = model.after(
            start, world.truth.airspace, [(need.point, kg)], world.operations.drop, base, kg
        )
        fits = kg <= min(model.frame.payload_kg, drone.host.capacity_kg)
        return fits and model.landed_energy(back, 0.0) >= 0
