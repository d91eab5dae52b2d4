"""A vehicle that works through orders: it holds cargo, and launches and recovers drones.

A plain `Carrier` never moves: it is a cargo drone's stand at its depot. A truck adds the road.
"""

from typing import TYPE_CHECKING

import simpy

from geo.frame import Point
from sim.world.clock import Process, ms
from sim.world.demand import CRUMB_KG, Depot
from sim.world.orders import Collect, Deliver, Launch, Load, Order, Place, Recover, Scout, Stand
from sim.world.vehicles.batteries import Rack
from sim.world.vehicles.vehicle import Vehicle
from sim.world.world import World

if TYPE_CHECKING:
    from sim.world.vehicles.drone import Drone

RELOAD_BELOW = 0.5  # of capacity, when idle


class Carrier(Vehicle):
    def __init__(
        self, world: World, name: str, home: Depot, capacity_kg: float, slots: int, chargers: int
    ) -> None:
        super().__init__(world, name)
        self.home, self.slots = home, slots
        self.capacity_kg = self.load_kg = capacity_kg
        self.orders: list[Order] = []
        self.aboard: list[Drone] = []
        self.pad = simpy.Resource(world.clock)
        self.rack = Rack(world, name, chargers)
        self.busy_until_ms = self.unloading_until_ms = self._unloading_due_ms = 0
        self.blocked = False
        self.awaiting: Recover | None = None  # it stands ready for this drone

    @property
    def place(self) -> Place:
        return None

    @property
    def point(self) -> Point:
        return self.home.point

    def locate(self, place: Place) -> Point:
        return self.home.point if place is None else self.world.network.locate(place)

    @property
    def is_idle(self) -> bool:
        return not self.faults and all(order.standing for order in self.orders)

    @property
    def expected_unloaded_ms(self) -> int:
        """Nobody knows how long an unloading will really take until it is over."""
        is_over = self.unloading_until_ms <= self.clock.now_ms
        return self.unloading_until_ms if is_over else self._unloading_due_ms

    @property
    def free_slots(self) -> int:
        drones = self.world.drones.values()
        return self.slots - len(self.aboard) - sum(drone.is_expected_by(self) for drone in drones)

    def assign(self, orders: list[Order]) -> None:
        self.orders = orders
        if orders[:1] != [self.awaiting]:
            self.awaiting = None
        self.wake()

    def withdraw(self, order: Order) -> None:
        """Takes back an order that cannot be done, and with a launch its recovery."""
        self.assign([other for other in self.orders if other != order])
        if isinstance(order, Launch):
            self.world.carriers[order.partner].withdraw(order.recovery)

    def _done(self) -> None:
        self.assign(self.orders[1:])
        if self.is_idle:
            self.world.report("idle")

    def run(self) -> Process:
        while True:
            self.awaiting = None
            if self.pad.count:
                with self.pad.request() as turn:
                    yield turn
            elif not self.orders:
                self.blocked = False
                if not self._order_reload():
                    yield self.sleep()
            else:
                yield from self._work_on(self.orders[0])

    def _work_on(self, order: Order) -> Process:
        """Does the order, or waits for one thing that stands in its way."""
        uses_pad = isinstance(order, Launch | Recover) and order.place == self.place
        if self._is_pointless(order):
            self._give_up(order)
        elif self.unloading_until_ms > self.clock.now_ms and not uses_pad:
            yield self.sleep(self.unloading_until_ms)
        elif order.place != self.place:
            yield from self._drive(order)
        else:
            self.blocked = False
            match order:
                case Deliver(_, request) if not (need := self.world.needs[request]).released:
                    yield self.sleep(ms(need.release_s))
                case Deliver():
                    self._deliver(order)
                case Stand():
                    yield self.sleep()
                case Load():
                    yield from self._load(order)
                case Launch():
                    yield from self._launch(order)
                case Collect():
                    self._collect(order)
                case Recover():
                    self.awaiting = order
                    self.world.drones[order.drone].wake()
                    yield self.sleep()

    def _is_pointless(self, order: Order) -> bool:
        needs = self.world.needs
        match order:
            case Deliver():
                return needs[order.request].closed
            case Scout():
                return False
            case Launch():
                return all(needs[parcel.request].closed for parcel in order.parcels)
            case Load(place=None):  # a cargo drone that has not come home
                return not self.aboard
            case Collect():
                return not self.world.drones[order.drone].is_stranded
        return False

    def _give_up(self, order: Order) -> None:
        self.withdraw(order)
        if not isinstance(order, Scout):  # or the next plan would order it again at once
            self.world.report("setback")

    def _drive(self, order: Order) -> Process:
        raise NotImplementedError("only a truck is given a place to go")

    def _deliver(self, order: Deliver) -> None:
        world, need = self.world, self.world.needs[order.request]
        floods = world.truth.roads.closed_areas_over(need.point)
        for flood in floods:
            world.discover(flood, self.name)
        if floods or order.kg > self.load_kg + CRUMB_KG * max(1.0, order.kg):
            return self._give_up(order)
        kg = min(order.kg, self.load_kg, need.missing_kg)
        self.load_kg -= kg
        service_s = world.operations.service * world.noise.service(need.id, need.loads_left)
        self.unloading_until_ms = self.clock.now_ms + ms(service_s)
        self._unloading_due_ms = self.clock.now_ms + ms(world.operations.service)
        world.hand_over(need, kg, self.name, "truck", service_s)
        self._done()

    def _load(self, order: Load) -> Process:
        depot = self.world.depots[order.depot]
        with depot.bays.request() as turn:
            while True:  # a new plan that still loads here keeps its place in the queue
                match self.orders[:1]:
                    case [Load(order.place, order.depot) as current]:
                        order = current
                    case _:
                        return
                if turn.triggered:
                    break
                yield turn | self.sleep()
            planned_kg = min(order.kg, depot.stock_kg)
            kg = min(planned_kg + self._spare_stock(depot), self.capacity_kg - self.load_kg)
            seconds = self.world.operations.loading if kg > 0 else 0.0
            if kg > 0:
                depot.stock_kg, self.load_kg = max(0.0, depot.stock_kg - kg), self.load_kg + kg
                self.world.log("load", for_s=seconds, vehicle=self.name, host=depot.id, kg=kg)
            self.busy_until_ms = self.clock.now_ms + ms(seconds)
            self._done()
            yield self.clock.after(seconds)

    def _spare_stock(self, depot: Depot) -> float:
        """This vehicle's share of what no order has claimed, so that none hoards scarce stock."""
        carriers = self.world.carriers.values()
        loads = [o for carrier in carriers for o in carrier.orders if isinstance(o, Load)]
        claimed_kg = sum(load.kg for load in loads if load.depot == depot.id)
        return max(0.0, depot.stock_kg - claimed_kg) / len(carriers)

    def _order_reload(self) -> bool:
        if self.faults or self.load_kg >= RELOAD_BELOW * self.capacity_kg:
            return False
        worthwhile_kg = (1 - RELOAD_BELOW) * self.capacity_kg
        stocked = [d for d in self.world.depots.values() if self._spare_stock(d) >= worthwhile_kg]
        self.orders = list(self._nearest_loading(stocked))
        return bool(self.orders)

    def _nearest_loading(self, depots: list[Depot]) -> list[Load]:
        at_hand = self.home in depots and self.aboard
        return [Load(None, self.home.id, 0.0, standing=True)] if at_hand else []

    def _launch(self, order: Launch) -> Process:
        drone = self.world.drones[order.drone]
        if drone not in self.aboard or drone.faults or drone.ready_ms == float("inf"):
            return self._give_up(order)
        if not drone.is_ready:
            yield self.sleep()
            return
        parcels = [p for p in order.parcels if not self.world.needs[p.request].closed]
        if (due_ms := drone.earliest_launch_ms(parcels)) > self.clock.now_ms:
            yield self.sleep(due_ms)
            return
        kg = sum(parcel.kg for parcel in parcels)
        if kg > self.load_kg + CRUMB_KG * max(1.0, kg) or not drone.accepts(order, parcels):
            return self._give_up(order)
        self.load_kg = max(0.0, self.load_kg - kg)
        self.aboard.remove(drone)
        self.busy_until_ms = self.clock.now_ms + ms(self.world.operations.launch)
        drone.send(order, parcels)
        with self.pad.request():
            self._done()
            yield self.clock.at(self.busy_until_ms)

    def _collect(self, order: Collect) -> None:
        if self.free_slots < 1:
            return self._give_up(order)
        self.withdraw(order)
        self.world.drones[order.drone].be_collected(self)

    def receive(self, drone: "Drone") -> Recover:
        """Stops where it is for a drone that was not planned to land here."""
        recovery = Recover(self.place, f"{drone.name}@{self.clock.now_ms}", drone.name)
        self.assign([recovery, *self.orders])
        return recovery

    def take_aboard(self, drone: "Drone", stowed_ms: int) -> None:
        self.aboard.append(drone)
        self.busy_until_ms = stowed_ms
        self._done()

    def take_back(self, kg: float) -> None:
        """Parcels that came back undelivered. What no longer fits is left at the roadside."""
        left_kg = self.load_kg + kg - self.capacity_kg
        self.load_kg = min(self.load_kg + kg, self.capacity_kg)
        if left_kg > CRUMB_KG:
            self.world.log("abandon", vehicle=self.name, kg=left_kg)
