"""A truck or a cargo drone's stand as its drones see it: a pad, a rack, cargo and orders."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import simpy

from geo.frame import Point
from geo.network.classes import ANY_DRIVING, Driving
from geo.routing.router import Router
from scenarios.model.goods import Cargo
from scenarios.model.hours import Rota, Shift
from sim.results.events import Abandoned
from sim.world.demand import Depot
from sim.world.orders import Launch, Order, Place, Recover
from sim.world.stores import CRUMB, written
from sim.world.vehicles.batteries import Rack
from sim.world.vehicles.vehicle import Surroundings, Vehicle


class Outfit(NamedTuple):
    home: Depot
    capacity_kg: float
    capacity_l: float
    load: Cargo
    rota: Rota | None
    slots: int
    chargers: int
    driving: Driving = ANY_DRIVING  # of a truck


class Host(Vehicle):
    def __init__(
        self, around: Surroundings, name: str, outfit: Outfit, hosts: Mapping[str, "Host"]
    ) -> None:
        super().__init__(around, name)
        self._hosts, self.home, self.slots = hosts, outfit.home, outfit.slots
        self.capacity_kg, self.capacity_l = outfit.capacity_kg, outfit.capacity_l
        self.rota, self.driving = outfit.rota, outfit.driving
        self.cargo.add(outfit.load)
        self.orders: list[Order] = []
        self.aboard: list[str] = []  # the drones' names
        self.pad = simpy.Resource(self.clock)
        self.rack = Rack(self.clock, around.log, name, outfit.chargers)
        self.busy_until_ms = 0
        self.loaded_at: Depot | None = None  # the last time
        self.awaiting: Recover | None = None  # it stands ready for this drone

    @property
    def place(self) -> Place:
        return None

    @property
    def point(self) -> Point:
        return self.home.point

    @property
    def router(self) -> Router:
        """The roads as they are known to be, for its class."""
        return self._hazards.known.router(self.driving)

    def locate(self, place: Place) -> Point:
        return self.home.point if place is None else self._network.locate(place)

    @property
    def is_idle(self) -> bool:
        return not self.faults and all(order.standing for order in self.orders)

    @property
    def shift(self) -> Shift:
        """The one under way, or else the next."""
        return self.rota.shift(self.clock.now_s) if self.rota else Shift(-math.inf, math.inf)

    @property
    def is_off_duty(self) -> bool:
        return self.clock.now_s < self.shift.start_s

    def holds(self, good: str) -> float:
        """The units of one good that would fill it."""
        return self._goods.fitting(good, self.capacity_kg, self.capacity_l)

    def fullness(self, cargo: Cargo) -> float:
        kg = self._goods.kg(cargo)
        by_mass = kg / self.capacity_kg if self.capacity_kg else 1.0
        return max(by_mass, self._goods.litres(cargo) / self.capacity_l)

    def assign(self, orders: list[Order]) -> None:
        self.orders = orders
        if orders[:1] != [self.awaiting]:
            self.awaiting = None
        self.wake()

    def withdraw(self, order: Order) -> None:
        """Takes back an order that cannot be done, and with a launch its recovery."""
        self.assign([other for other in self.orders if other != order])
        if isinstance(order, Launch):
            self._hosts[order.partner].withdraw(order.recovery)

    def _done(self) -> None:
        self.assign(self.orders[1:])
        if self.is_idle:
            self._radio.report("idle")

    def receive(self, drone: str) -> Recover:
        """Stops where it is for a drone that was not planned to land here."""
        recovery = Recover(self.place, f"{drone}@{self.clock.now_ms}", drone)
        self.assign([recovery, *self.orders])
        return recovery

    def take_aboard(self, drone: str, stowed_ms: int) -> None:
        self.aboard.append(drone)
        self.busy_until_ms = stowed_ms
        self._done()

    def take_back(self, cargo: Cargo) -> None:
        """Parcels that came back undelivered. What no longer fits is left at the roadside."""
        left = {}
        for good, units in cargo.items():
            room = self.capacity_kg - self.cargo.kg, self.capacity_l - self.cargo.litres
            kept = min(units, max(0.0, self._goods.fitting(good, *room)))
            self.cargo.add({good: kept})
            if units - kept > CRUMB:
                left[good] = units - kept
        if left:
            self._log.write(Abandoned(self.name, **written(self._goods, left)))
