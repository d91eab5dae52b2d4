"""Why a request went unserved, judged against the world as it really was when it expired."""

import math
from collections import defaultdict
from collections.abc import Collection
from functools import cached_property

import numpy as np

from geo.frame import Point
from geo.network.classes import Driving
from geo.network.streets import Position
from geo.routing.reach import Reach
from scenarios.model.scenario import Scenario
from sim.results.events import Unserved
from sim.world.access import kerb_for, launch_point, loading_place
from sim.world.demand import Depot, Need
from sim.world.radio import Radio
from sim.world.situation import Situation
from sim.world.stores import CRUMB
from sim.world.vehicles.drone import Drone
from sim.world.vehicles.fleet import Fleet
from sim.world.vehicles.host import Host

Reaches = dict[Host, Reach]  # by truck


class Diagnosis:
    def __init__(
        self, scenario: Scenario, truth: Situation, fleet: Fleet, depots: Collection[Depot]
    ) -> None:
        self._truth, self._fleet, self._depots = truth, fleet, depots
        self._operations, self._goods = scenario.operations, scenario.goods
        self._now_ms, self._reaches = -1, dict[tuple[Driving, tuple[Position, ...]], Reach]()

    def why_unserved(self, need: Need, now_ms: int, radio: Radio) -> Unserved:
        """The reason, and the distance to the nearest road that a truck can reach."""
        if self._now_ms != now_ms:
            self._now_ms, self._reaches = now_ms, {}
            vars(self).pop("_whereabouts", None)
        at_best, as_it_is, by_class = self._whereabouts
        road = min(filter(None, (reach.nearest(need.point) for reach in by_class)), default=None)
        drones = list(self._fleet.drones.values())
        reason = self._obstacle(need, at_best, drones)

        # The whole fleet could have done it, so see what is left of the fleet, step by step.
        working = {truck: reach for truck, reach in as_it_is.items() if not truck.faults}
        airworthy = [d for d in drones if not (d.faults or d.host.faults or d.is_stranded)]
        steps = {
            "cut_off": (as_it_is, drones),
            "broken_down": (working, airworthy),
            "grounded": (working, airworthy if radio.may_fly else []),
        }
        before = at_best, drones
        for cause, left in steps.items():
            if not reason and left != before and self._obstacle(need, *left):
                reason = cause
            before = left
        if not (reason or radio.plans_again or need.id in self._fleet.assigned_requests()):
            reason = "not_planned"
        return Unserved(need.id, reason or "no_time", round(road.distance_m) if road else None)

    @cached_property
    def _whereabouts(self) -> tuple[Reaches, Reaches, list[Reach]]:
        """Where each truck could go from its depot, where it can go now, and each class."""
        trucks, at_best, as_it_is = self._fleet.trucks, Reaches(), Reaches()
        every_origin = defaultdict[Driving, list[Position]](list)
        for home, driving in dict.fromkeys((truck.home, truck.driving) for truck in trucks):
            based = [truck for truck in trucks if truck.home is home and truck.driving == driving]
            origins = [based[0].gate, *(truck.place for truck in based)]
            at_best |= dict.fromkeys(based, self._reach(driving, *origins))
            every_origin[driving] += origins
            is_joined = np.isfinite(self._truth.router(driving).matrix(origins)).all()
            as_it_is |= {
                t: at_best[t] if is_joined else self._reach(driving, t.place) for t in based
            }
        return at_best, as_it_is, [self._reach(d, *places) for d, places in every_origin.items()]

    def _reach(self, driving: Driving, *origins: Position) -> Reach:
        if (driving, origins) not in self._reaches:
            self._reaches[driving, origins] = Reach(self._truth.router(driving), origins)
        return self._reaches[driving, origins]

    def _obstacle(self, need: Need, trucks: Reaches, drones: Collection[Drone]) -> str | None:
        """What would keep these vehicles from serving it, however long they had."""
        reaches, walk_m = set(trucks.values()), self._operations.walk
        joined = {reach for reach in reaches if kerb_for(reach, need.point, walk_m)}
        by_road = [truck for truck, reach in trucks.items() if reach in joined]
        if not by_road and not drones:
            return "no_access"
        found = (self._item_obstacle(need, good, trucks, by_road, drones) for good in need.missing)
        return next(filter(None, found), None)

    def _item_obstacle(
        self, need: Need, good: str, trucks: Reaches, by_road: list[Host], drones: Collection[Drone]
    ) -> str | None:
        load = need.asked[good] / (need.max_loads or math.inf) - CRUMB  # the least that will do
        load = max(1, math.ceil(load)) if self._goods[good].whole else load
        missing = good, need.missing[good] - CRUMB
        trucks_lift = any(truck.holds(good) >= load for truck in by_road)
        if trucks_lift and self._have_goods(set(by_road), *missing):
            return None
        reaches, load_kg = set(trucks.values()), max(0, load) * self._goods[good].mass
        roadside = {reach: launch_point(self._truth, reach, need.point) for reach in reaches}
        bases: dict[Drone, Point] = {}
        for drone in drones:
            if drone.type == "cargo_drone":
                bases[drone] = drone.host.point
            elif place := roadside[trucks[drone.host]]:
                bases[drone] = self._truth.network.locate(place)
        if not by_road and not any(self._lifts(*pair, need, 0.0) for pair in bases.items()):
            return "out_of_range"
        roomy = [(drone, base) for drone, base in bases.items() if drone.host.holds(good) >= load]
        if not trucks_lift and not any(self._lifts(*pair, need, load_kg) for pair in roomy):
            return "too_heavy"
        able = {*by_road, *(d.host for d, base in bases.items() if self._lifts(d, base, need, 0.0))}
        return None if self._have_goods(able, *missing) else "no_stock"

    def _have_goods(self, carriers: set[Host], good: str, units: float) -> bool:
        """Aboard, in the air, or at a depot that one of them can reach, or at its source."""
        held = [carrier.cargo[good] for carrier in carriers]
        held += [drone.cargo[good] for drone in self._fleet.drones.values() if drone.parcels]
        if math.fsum(held) >= units:
            return True
        reaches = [
            self._reach(
                driving, *sorted(c.place for c in carriers if c.place and c.driving == driving)
            )
            for driving in {c.driving for c in carriers if c.place}
        ]
        depots = [
            depot
            for depot in self._depots
            if any(c.place is None and c.home is depot for c in carriers)
            or any(loading_place(reach, depot, self._operations.walk) for reach in reaches)
        ]
        supplying = {source for depot in depots for source in (depot, *depot.sources)}
        return math.fsum([*held, *(depot.stock[good] for depot in supplying)]) >= units

    def _lifts(self, drone: Drone, base: Point, need: Need, kg: float) -> bool:
        model, airspace = drone.model, self._truth.airspace
        fits = kg <= min(model.frame.payload_kg, drone.host.capacity_kg)
        return fits and model.can_return(airspace, base, need.point, self._operations.drop, kg)
