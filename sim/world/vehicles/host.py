"""A truck or a cargo drone's stand as its drones see it: a pad, a rack, cargo and orders."""

from collections.abc import Mapping
from typing import NamedTuple

import simpy

from geo.frame import Point
from sim.results.events import Abandoned
from sim.world.demand import CRUMB_KG, Depot
from sim.world.orders import Launch, Order, Place, Recover
from sim.world.vehicles.batteries import Rack
from sim.world.vehicles.vehicle import Surroundings, Vehicle


class Outfit(NamedTuple):
    home: Depot
    capacity_kg: float
    slots: int
    chargers: int


class Host(Vehicle):
    def __init__(
        self, around: Surroundings, name: str, outfit: Outfit, hosts: Mapping[str, "Host"]
    ) -> None:
        super().__init__(around, name)
        self._hosts, self.home, self.slots = hosts, outfit.home, outfit.slots
        self.capacity_kg = self.load_kg = outfit.capacity_kg
        self.orders: list[Order] = []
        self.aboard: list[str] = []  # the drones' names
        self.pad = simpy.Resource(self.clock)
        self.rack = Rack(self.clock, around.log, name, outfit.chargers)
        self.busy_until_ms = 0
        self.awaiting: Recover | None = None  # it stands ready for this drone

    @property
    def place(self) -> Place:
        return None

    @property
    def point(self) -> Point:
        return self.home.point

    def locate(self, place: Place) -> Point:
        return self.home.point if place is None else self._network.locate(place)

    @property
    def is_idle(self) -> bool:
        return not self.faults and all(order.standing for order in self.orders)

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

    def take_back(self, kg: float) -> None:
        """Parcels that came back undelivered. What no longer fits is left at the roadside."""
        left_kg = self.load_kg + kg - self.capacity_kg
        self.load_kg = min(self.load_kg + kg, self.capacity_kg)
        if left_kg > CRUMB_KG:
            self._log.write(Abandoned(self.name, left_kg))
