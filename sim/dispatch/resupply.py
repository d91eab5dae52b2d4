"""What each forward depot must be refilled with, for the requests near it."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from geo.air.airspace import Airspace
from geo.frame import Point
from scenarios.model.goods import Cargo
from scenarios.model.scenario import Scenario
from scenarios.model.schema import Request
from scenarios.model.sites import refill_id
from sim.dispatch.knowledge import Knowledge
from sim.dispatch.sectors import Sectors
from sim.world.demand import Depot, Need
from sim.world.orders import parcels_of
from sim.world.stores import CRUMB, total
from sim.world.vehicles.drone import Drone

CONVENIENCE = 0.1  # of its weight, for a request that another depot could serve as well


def refill_of(depot: Depot, scenario: Scenario) -> Need:
    """One request for the whole run, which is open whenever the depot is short."""
    given = next(given for given in scenario.depots if given.id == depot.id)
    place = given.model_dump(include={"name", "lat", "lon"})
    request = Request.model_construct(id=refill_id(depot.id), **place)
    need = Need.of(request, scenario)
    need.depot, need.max_loads, need.asked = depot, None, {}
    need.released = need.closed = True
    return need


class Resupply:
    def __init__(self, knowledge: Knowledge) -> None:
        self._knowledge = knowledge
        refills = {need.depot: need for need in knowledge.needs.values() if need.depot}
        # A depot's own refill is a request near its source, so the farthest forward come first.
        self._refills = dict(sorted(refills.items(), key=lambda pair: -len(pair[0].sources)))
        self._calm = Airspace(terrain=knowledge.scenario.network.terrain)
        self._over_the_hills: dict[tuple[str, Point], bool] = {}

    def review(self) -> None:
        """Opens, changes or closes each refill."""
        if not self._refills:
            return
        knowledge, depots = self._knowledge, list(self._knowledge.depots.values())
        walk_m = knowledge.scenario.operations.walk
        sectors = Sectors(knowledge.situation, knowledge.fleet.trucks, depots, walk_m)
        relying, near = defaultdict[Depot, list[Need]](list), defaultdict[Depot, list[Need]](list)
        for need in (need for need in knowledge.waiting if not need.depot):
            able = [*sectors.depots_for(need.point), *self._in_flying_range(need)]
            able.sort(key=lambda depot: math.dist(depot.point, need.point))
            forward, main = ([d for d in able if (not d.source) == kind] for kind in (False, True))
            if forward and not all(any(d.stock[good] for d in main) for good in need.missing):
                relying[forward[0]].append(need)
            elif able:
                near[able[0]].append(need)
        for depot, refill in self._refills.items():
            self._revise(depot, refill, relying[depot], near[depot])
            if refill.is_open and depot.source:
                relying[depot.source].append(refill)

    def _in_flying_range(self, need: Need) -> Iterator[Depot]:
        for drone in self._knowledge.fleet.drones.values():
            if drone.type == "cargo_drone" and self._is_in_range(drone, need.point):
                yield drone.host.home

    def _is_in_range(self, drone: Drone, point: Point) -> bool:
        """In a calm and open sky, since winds and no-fly zones pass, and mountains do not."""
        model, base = drone.model, drone.host.point
        if math.dist(base, point) > model.range_m:
            return False
        if not self._calm.terrain:
            return True
        if (key := (drone.name, point)) not in self._over_the_hills:
            self._over_the_hills[key] = model.can_return(self._calm, base, point, 0.0)
        return self._over_the_hills[key]

    def _revise(
        self, depot: Depot, refill: Need, relying: Sequence[Need], near: Sequence[Need]
    ) -> None:
        """For requests that could do without it, it holds at most a load for each vehicle."""
        fleet, goods = self._knowledge.fleet, self._knowledge.scenario.goods
        aloft = fleet.parcels_aloft()
        based = [carrier for carrier in fleet.carriers.values() if carrier.home is depot]

        def wanted_by(needs: Sequence[Need]) -> Cargo:
            return total(n.missing_after(total(p.cargo for p in aloft[n.id])) for n in needs)

        handy = wanted_by(near)
        largest = sorted(fleet.trucks, key=lambda truck: -truck.capacity_kg)[:1]
        share = min(1.0, sum(1 / (carrier.fullness(handy) or 1) for carrier in based or largest))
        handy = {good: goods.rounded_down(good, share * units) for good, units in handy.items()}
        # What is already on its way is not called back.
        coming, missing = fleet.assigned_requests().get(refill.id, {}), refill.missing
        short = {good: min(units, missing.get(good, 0.0)) for good, units in coming.items()}
        ids = {need.id for need in (*relying, *near)}
        going = [
            (truck, total(p.cargo for o in truck.orders for p in parcels_of(o) if p.request in ids))
            for truck in fleet.trucks
        ]
        for good, units in total([wanted_by(relying), handy]).items():
            held = depot.stock[good] + sum(c.cargo[good] for c in based if c.place is None)
            held += sum(min(truck.cargo[good], bound.get(good, 0.0)) for truck, bound in going)
            short[good] = max(short.get(good, 0.0), units - held)
        refill.asked = {good: units for good, units in short.items() if units > CRUMB}
        refill.received, refill.closed = {}, not refill.asked
        weight = sum(n.weight for n in relying) + CONVENIENCE * sum(n.weight for n in near)
        refill.request = refill.request.model_copy(update={"people": weight or CONVENIENCE})
        refill.due_s = min((need.due_s for need in relying), default=refill.expires_s)
