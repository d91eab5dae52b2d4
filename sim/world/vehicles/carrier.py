"""A vehicle that works through orders: it holds cargo, and launches and recovers drones.

A plain `Carrier` never moves: it is a cargo drone's stand at its depot. A truck adds the road.
"""

from collections.abc import Mapping

from sim.results import events as log
from sim.world.clock import Process, ms
from sim.world.demand import Depot
from sim.world.orders import Collect, Deliver, Launch, Load, Order, Recover, Scout, Stand
from sim.world.stores import total, written
from sim.world.vehicles.crew import Crew
from sim.world.vehicles.drone import Drone, free_slots
from sim.world.vehicles.host import Host, Outfit
from sim.world.vehicles.loading import Loader, needed_for
from sim.world.vehicles.vehicle import Surroundings

RELOAD_BELOW = 0.5  # of capacity, when idle


class Carrier(Host):
    def __init__(
        self,
        around: Surroundings,
        name: str,
        outfit: Outfit,
        hosts: Mapping[str, Host],
        drones: Mapping[str, Drone],
    ) -> None:
        super().__init__(around, name, outfit, hosts)
        self._drones, self._likely = drones, around.likely
        self.crew = Crew(self, around, drones)
        self._loader = Loader(around.goods, around.likely, hosts)
        self.unloading_until_ms = self._unloading_due_ms = 0
        self.blocked = False
        self.loading_at: Depot | None = None

    @property
    def expected_unloaded_ms(self) -> int:
        """Nobody knows how long an unloading will really take until it is over."""
        is_over = self.unloading_until_ms <= self.clock.now_ms
        return self.unloading_until_ms if is_over else self._unloading_due_ms

    @property
    def free_slots(self) -> int:
        return free_slots(self, self._drones.values())

    @property
    def drones_aboard(self) -> list[Drone]:
        return [self._drones[name] for name in self.aboard]

    def run(self) -> Process:
        while True:
            self.awaiting = None
            if self.pad.count:
                with self.pad.request() as turn:
                    yield turn
            elif self.is_off_duty and not self.crew.works_late:
                self.blocked = False
                yield from self._stand_down()
            elif not self.orders:
                self.blocked = False
                if not self._order_reload():
                    yield from self._stand_down()
            else:
                yield from self._work_on(self.orders[0])

    def _stand_down(self) -> Process:
        yield self.sleep()

    def _work_on(self, order: Order) -> Process:
        """Does the order, or waits for one thing that stands in its way."""
        uses_pad = isinstance(order, Launch | Recover) and order.place == self.place
        if self._is_pointless(order):
            self._give_up(order)
        elif not self.crew.has_time_for(order):
            self._give_up(order, in_silence=order.standing)
        elif self.unloading_until_ms > self.clock.now_ms and not uses_pad:
            yield self.sleep(self.unloading_until_ms)
        elif order.place != self.place:
            yield from self._drive(order)
        else:
            self.blocked = False
            match order:
                case Deliver(_, request) if not (need := self._needs[request]).released:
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
                    self._drones[order.drone].wake()
                    yield self.sleep()

    def _is_pointless(self, order: Order) -> bool:
        needs = self._needs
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
                return not self._drones[order.drone].is_stranded
        return False

    def _give_up(self, order: Order, *, in_silence: bool = False) -> None:
        self.withdraw(order)
        if not (in_silence or isinstance(order, Scout)):  # or the next plan would order it again
            self._radio.report("setback")

    def _drive(self, order: Order) -> Process:
        raise NotImplementedError("only a truck is given a place to go")

    def _deliver(self, order: Deliver) -> None:
        need = self._needs[order.request]
        floods = self._hazards.truth.router(self.driving).conditions.closed_areas_over(need.point)
        for flood in floods:
            self._hazards.discover(flood, self.name)
        need.make_room()
        wanted = order.parcel.cargo
        cargo = need.accepted({good: min(n, self.cargo[good]) for good, n in wanted.items()})
        if floods or not cargo or not self.cargo.covers(wanted):
            return self._give_up(order)
        self.cargo.remove(cargo)
        load = (need.max_loads or 0) - need.hand_overs
        service_s = self._operations.service * self._noise.service(need.id, load)
        self.unloading_until_ms = self.clock.now_ms + ms(service_s)
        self._unloading_due_ms = self.clock.now_ms + ms(self._operations.service)
        self._hand_over(need, cargo, "truck", service_s)
        self._done()

    def _load(self, order: Load) -> Process:
        depot = self._depots[order.depot]
        if order.standing and len(self._likely.by_mass) > 1:
            # A plan may be on its way that wants other goods, and a loading cannot be taken back.
            until_ms = self.clock.now_ms + ms(self._radio.latency_s) + 2
            while self.clock.now_ms < until_ms and self.orders[:1] == [order]:
                yield self.sleep(until_ms)
        with depot.bays.request() as turn:
            while True:  # a new plan that still loads here keeps its place in the queue
                match self.orders[:1]:
                    case [Load(order.place, order.depot) as current] if not self.is_off_duty:
                        order = current
                    case _:
                        return
                if turn.triggered:
                    break
                yield turn | self.sleep()
            changes = self._loader.changes(self, depot, order.cargo, needed_for(self.orders[1:]))
            seconds = self._operations.loading if changes else 0.0
            if changes:
                depot.stock.remove(changes)
                self.cargo.add(changes)
                self.loaded_at = depot
                loaded = log.Loaded(self.name, depot.id, **written(self._goods, changes))
                self._log.write(loaded, for_s=seconds)
            self.busy_until_ms = self.clock.now_ms + ms(seconds)
            self._done()
            self.loading_at = depot
            yield self.clock.after(seconds)
            self.loading_at = None

    def _order_reload(self) -> bool:
        if self.faults or self.fullness(self.cargo.units) >= RELOAD_BELOW:
            return False
        stocked = [
            depot
            for depot in self._depots.values()
            if self.fullness(self._loader.changes(self, depot, {}, {})) >= 1 - RELOAD_BELOW
        ]
        self.orders = list(filter(self.crew.has_time_for, self._nearest_loading(stocked)))
        return bool(self.orders)

    def _nearest_loading(self, depots: list[Depot]) -> list[Load]:
        at_hand = self.home in depots and self.aboard
        return [Load(None, self.home.id, 0.0, standing=True)] if at_hand else []

    def _launch(self, order: Launch) -> Process:
        drone = self._drones[order.drone]
        if drone.name not in self.aboard or drone.faults or drone.ready_ms == float("inf"):
            return self._give_up(order)
        if not drone.is_ready:
            yield self.sleep()
            return
        parcels = [p for p in order.parcels if not self._needs[p.request].closed]
        if (due_ms := drone.earliest_launch_ms(parcels)) > self.clock.now_ms:
            yield self.sleep(due_ms)
            return
        cargo = total(parcel.cargo for parcel in parcels)
        if not self.cargo.covers(cargo) or not drone.accepts(order, parcels):
            return self._give_up(order)
        self.cargo.remove(cargo)
        self.aboard.remove(drone.name)
        self.busy_until_ms = self.clock.now_ms + ms(self._operations.launch)
        drone.send(order, parcels)
        with self.pad.request():
            self._done()
            yield self.clock.at(self.busy_until_ms)

    def _collect(self, order: Collect) -> None:
        if self.free_slots < 1:
            return self._give_up(order)
        self.withdraw(order)
        self._drones[order.drone].be_collected(self)
