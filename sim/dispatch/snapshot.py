"""What the dispatcher knows, as a `Problem`. Building one changes nothing in the world."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial, reduce

import numpy as np

from geo.frame import Point
from geo.network.classes import ANY_DRIVING, Driving
from geo.network.streets import Position
from geo.routing.router import CAREFREE, Caution
from optim.model import problem as model
from scenarios.model.goods import UNNAMED
from sim.dispatch.items import Item, Items
from sim.dispatch.knowledge import Knowledge
from sim.dispatch.sectors import Sectors
from sim.world.demand import Depot, Need
from sim.world.orders import Launch, Place
from sim.world.situation import Situation
from sim.world.stores import CRUMB, Store
from sim.world.vehicles.carrier import Carrier
from sim.world.vehicles.drone import Drone
from sim.world.vehicles.loading import needed_for
from sim.world.vehicles.truck import Truck


class Snapshot:
    """The lists say what the problem's indices stand for."""

    def __init__(
        self,
        knowledge: Knowledge,
        heard_of: Collection[Need],
        caution: Caution = CAREFREE,
        known: Situation | None = None,
    ) -> None:
        self.knowledge, self.caution, self.known = knowledge, caution, known or knowledge.situation
        self._operations = operations = knowledge.scenario.operations
        self._every_drone = list(knowledge.fleet.drones.values())
        self.carriers = [c for c in knowledge.fleet.carriers.values() if not c.faults]
        self.depots = list(knowledge.depots.values())
        self.subjects: list[Need | Drone] = []  # a request may be a drone to collect
        self.shares: list[float] = []  # for each item of a need, of that need's weight
        self.drones: list[Drone] = []
        self.places: list[Place] = []  # by node; None is off the road
        self._points: list[Point] = []
        self._nodes: dict[tuple[Place, Point], int] = {}
        self._models = list(dict.fromkeys(drone.model for drone in self._every_drone))
        self._carried = {drone.model for drone in self._every_drone if drone.type == "drone"}
        trucks = [carrier for carrier in self.carriers if isinstance(carrier, Truck)]
        self._classes = list(dict.fromkeys(t.driving for t in trucks)) or [ANY_DRIVING]
        self._shut: dict[
            int, set[Driving]
        ] = {}  # by kerb: the classes that cannot wade to its site
        self._sectors = Sectors(self.known, trucks, self.depots, operations.walk)
        self._items, self._goods = Items(knowledge, self.carriers), knowledge.scenario.goods
        self.next_shift_s = self._items.later_s
        names = [good for need in heard_of for good in need.missing]
        names += [good for c in self.carriers for good, units in c.cargo.units.items() if units]
        self._names = list(dict.fromkeys(names)) or [UNNAMED]

        vehicles, requests = [self._vehicle(carrier) for carrier in self.carriers], []
        for need in heard_of:
            for request, share in self._requests(need):
                requests.append(request)
                self.subjects.append(need)
                self.shares.append(share)
        requests += self._collections(trucks, vehicles, [r.weight for r in requests])
        depots = [
            model.Depot(
                d.id,
                self._unloading_node(self._sectors.gate(d), d.point),
                *self._kilograms(d.stock),
            )
            for d in self.depots
        ]
        for carrier in self.carriers:  # the orders in force are the warm start
            for order in carrier.orders:
                self.node(carrier, order.place)
                if isinstance(order, Launch):
                    self.node(knowledge.fleet.carriers[order.partner], order.rejoin)
        drive_s, *by_class = self._drive_s()
        self.problem = model.Problem(
            drive_s,
            tuple(requests),
            tuple(vehicles),
            self._aircraft(),
            (),
            tuple(depots),
            model.Rules(
                hover=operations.rendezvous == "hover",
                launch_s=operations.launch,
                recover_s=operations.recover,
                loading_s=operations.loading,
                partial=operations.partial,
            ),
            prices=self._prices(),
            goods=tuple(map(self._good, self._names)),
            class_drive_s=tuple(by_class),
        )
        drones = tuple(drone for index in range(len(vehicles)) for drone in self._drones(index))
        self.problem = replace(self.problem, drones=drones)

    def widened(
        self, expected: Collection[Need]
    ) -> tuple[model.Problem, dict[Need, model.Request]]:
        """The problem with nodes for these calls too, and each call as one request."""
        calls = {
            need: replace(items[0][0], kg=sum(item.kg for item, _ in items), weight=need.weight)
            for need in expected
            if (items := self._requests(need))
        }
        (drive_s, *by_class), aircraft = self._drive_s(), self._aircraft()
        problem = replace(
            self.problem, drive_s=drive_s, class_drive_s=tuple(by_class), aircraft=aircraft
        )
        return problem, calls

    def _aircraft(self) -> tuple[model.Aircraft, ...]:
        points, airspace = np.reshape(self._points, (-1, 2)), self.known.airspace
        return tuple(m.planned(airspace, points) for m in self._models)

    def _good(self, name: str) -> model.Good:
        good = self._goods[name]
        return model.Good(name, good.volume / good.mass, good.mass if good.whole else 0.0)

    def _kilograms(self, store: Store) -> tuple[float, tuple[float, ...] | None]:
        """In all, and by good if there are several."""
        goods_kg = tuple(store[name] * self._goods[name].mass for name in self._names)
        return sum(goods_kg), goods_kg if len(goods_kg) > 1 else None

    def _prices(self) -> model.Prices:
        """A problem holds no distances, so a kilometre is priced at the streets' mean speed."""
        scenario, speeds = self.knowledge.scenario, self.knowledge.scenario.network.speed_mps
        costs, km_a_second = scenario.costs, speeds[speeds > 0].mean() / 1000
        driving = costs.truck_km * km_a_second * scenario.streets.speed_factor
        waiting = costs.truck_hour / 3600
        return model.Prices(float(waiting + driving), costs.flight_hour / 3600, waiting)

    def node(self, carrier: Carrier, place: Place) -> int:
        return self._node(place, carrier.locate(place))

    def _node(self, place: Place, point: Point) -> int:
        if (place, point) not in self._nodes:
            self._nodes[place, point] = len(self.places)
            self.places.append(place)
            self._points.append(point)
        return self._nodes[place, point]

    def _road_node(self, place: Position) -> int:
        return self._node(place, self.knowledge.scenario.network.locate(place))

    def _kerb(self, place: Place) -> int | None:
        return None if place is None else self._road_node(place)

    def _unloading_node(self, kerb: Place, site: Point) -> int | None:
        """A node of its own, if some class can stop there but cannot wade to the site."""
        routers = map(self.known.router, self._classes if self._classes[1:] else ())
        shut = {r.conditions.driving for r in routers if r.conditions.closed_areas_over(site)}
        if kerb is None or not shut:
            return self._kerb(kerb)
        self._shut[len(self.places)] = shut
        self.places.append(kerb)
        self._points.append(self.known.network.locate(kerb))
        return len(self.places) - 1

    def _drive_s(self) -> list[model.Matrix]:
        """For the slowest class on each way, and then for each class if there are several."""
        on_road = [node for node, place in enumerate(self.places) if place]
        places, tables = list(filter(None, self.places)), []
        rounded = self.knowledge.scenario.has_classes  # `any_truck` must keep its digests
        for driving in self._classes:
            tables.append(drive_s := np.full((len(self.places),) * 2, np.inf))
            router = self.known.router(driving)
            drive_s[np.ix_(on_road, on_road)] = router.matrix(places, self.caution, rounded=rounded)
            drive_s[:, [node for node, out in self._shut.items() if driving in out]] = np.inf
        return [reduce(np.maximum, tables), *tables] if tables[1:] else tables

    def _vehicle(self, carrier: Carrier) -> model.Vehicle:
        on_road = isinstance(carrier, Truck)
        frames = [m.frame for m in self._models]
        (load_kg, goods_kg), base = self._kilograms(carrier.cargo), carrier.crew.base
        start_s = max(self.knowledge.clock.now_ms, carrier.busy_until_ms) / 1000
        until_s = carrier.shift.end_s - carrier.crew.margin_s
        if carrier.crew.works_late:
            until_s = start_s  # it takes its drones in, and does nothing else
        else:
            start_s = max(start_s, carrier.shift.start_s)
        return model.Vehicle(
            carrier.name,
            model.VehicleKind.TRUCK if on_road else model.VehicleKind.CARGO_DRONE,
            start=self.node(carrier, carrier.place),
            start_s=start_s,
            unloading_until_s=carrier.expected_unloaded_ms / 1000,
            capacity_kg=carrier.capacity_kg,
            load_kg=load_kg,
            slots=carrier.slots,
            spare_packs=tuple(
                model.Pack(frames.index(pack.frame), pack.full_ms / 1000)
                for pack in carrier.rack.spares
            ),
            chargers_free_s=tuple(free_ms / 1000 for free_ms in carrier.rack.chargers_free_ms),
            home=None if on_road else self.depots.index(carrier.home),
            capacity_l=carrier.capacity_l,
            goods_kg=goods_kg,
            until_s=until_s,
            base=self._kerb(base),
            truck_class=self._classes.index(carrier.driving) if on_road else 0,
        )

    def _requests(self, need: Need) -> list[tuple[model.Request, float]]:
        """One for each item, with its share of the weight."""
        if not (items := self._items.missing(need)):
            return []
        if need.depot:
            kerb = self._sectors.gate(need.depot)
        else:
            kerb = self._sectors.kerb(need.point, [item[:3] for item in items])
        is_withheld = self._items.is_withheld(items)
        items = self._items.planned(items, by_road=kerb is not None)
        range_m = self._range_m(items)
        points = self._sectors.launch_points(need.point, kerb, range_m) if range_m else []
        source = need.depot and need.depot.source
        expires_s = min(need.expires_s, self.knowledge.clock.end_s)
        request = partial(
            model.Request,
            need.id,
            site=self._node(None, need.point) if self._models and not is_withheld else None,
            kerb=None if is_withheld else self._unloading_node(kerb, need.point),
            release_s=need.release_s,
            expires_s=expires_s,
            service_s=self._operations.service,
            drop_s=self._operations.drop,
            launch_points=tuple(map(self._road_node, points)),
            source=self.depots.index(source) if source else None,
            barred=self._loaded_at(need.depot) if need.depot else (),
        )
        requests = (
            request(
                good=self._names.index(good) if good in self._names else 0,
                kg=units * self._goods[good].mass,
                weight=need.weight * share,
                due_s=need.due_of(good),
                max_loads=int(loads),
                loss=self._items.loss(need.due_of(good), expires_s),
            )
            for good, units, loads, share in items
        )
        return list(zip(requests, (item.share for item in items), strict=True))

    def _loaded_at(self, depot: Depot) -> tuple[int, ...]:
        """The vehicles that are taking goods from there to a request, and may not return them."""
        return tuple(
            index
            for index, carrier in enumerate(self.carriers)
            if carrier.loaded_at is depot and needed_for(carrier.orders)
        )

    def _range_m(self, items: Sequence[Item]) -> float:
        """Of the carried drones that could bring any of these, if they flew empty."""
        is_any_use = self._operations.partial
        ranges = [
            m.range_m
            for m in self._carried
            for good, units, loads, _ in items
            if (lift := self._goods.fitting(good, m.frame.payload_kg))
            if is_any_use or lift * loads >= units - CRUMB
        ]
        return max(ranges, default=0.0)

    def _collections(
        self, trucks: list[Truck], vehicles: list[model.Vehicle], weights: list[float]
    ) -> list[model.Request]:
        """A stranded drone is a light request for one truck, which keeps a slot for it."""
        free_slots, requests = {truck: truck.free_slots for truck in trucks}, []
        for drone in self._every_drone:
            if not drone.is_stranded or drone.type != "drone":
                continue
            for truck in sorted(trucks, key=lambda truck: truck is not drone.host):
                if free_slots[truck] > 0 and (kerb := self._meeting_place(truck, drone)):
                    index = self.carriers.index(truck)
                    vehicles[index] = replace(vehicles[index], slots=vehicles[index].slots - 1)
                    free_slots[truck] -= 1
                    self.subjects.append(drone)
                    collection = model.Request(
                        f"collect {drone.name}",
                        site=None,
                        kerb=self._road_node(kerb),
                        weight=min(weights, default=1.0) / 2,
                        release_s=self.knowledge.clock.now_s,
                        service_s=self._operations.recover,
                        only_vehicle=index,
                    )
                    requests.append(collection)
                    break
        return requests

    def _meeting_place(self, truck: Truck, drone: Drone) -> Place:
        """Within a walk of the drone, or else on the nearest road if it can still fly there."""
        if kerb := self._sectors.kerb_of(truck, drone.point):
            return kerb
        roadside = self._sectors.roadside_of(truck, drone.point)
        return roadside if roadside and drone.can_reach(truck.locate(roadside)) else None

    def _drones(self, index: int) -> list[model.Drone]:
        """A flight that the truck cannot meet or hold is left out, and so diverts."""
        carrier, drones = self.carriers[index], list[model.Drone]()
        vehicle, drive_s = self.problem.vehicles[index], self.problem.drive_s_of(index)
        inbound = [drone for drone in self._every_drone if drone.is_expected_by(carrier)]
        # One that has just diverted comes first: left out, it would only divert here again.
        inbound.sort(key=lambda drone: not drone.meeting or drone.meeting.point != carrier.point)
        for drone in [*carrier.drones_aboard, *inbound]:
            ready_s = math.inf if drone.faults else drone.ready_ms / 1000
            entry = model.Drone(drone.name, self._models.index(drone.model), index, ready_s)
            if drone.meeting:
                node = self.node(carrier, drone.meeting.order.place)
                others = [other.inbound.node for other in drones if other.inbound]
                legs_s = [*drive_s[[vehicle.start, *others], node], *drive_s[node, others]]
                on_road = isinstance(carrier, Truck)
                if (on_road and math.inf in legs_s) or len(drones) >= vehicle.slots:
                    continue
                entry = replace(entry, inbound=model.Inbound(node, *drone.expected_overhead()))
            self.drones.append(drone)
            drones.append(entry)
        return drones
