"""The clock, load and drones of one vehicle as it works through its actions."""

import copy
import math
from collections.abc import Sequence
from typing import NamedTuple

from optim.model.actions import Load
from optim.model.energy import Leg
from optim.model.plan import Parcel
from optim.model.problem import Pack, Problem, Request

TOLERANCE = 1e-6


def exceeds(value: float, limit: float, size: float = 1.0) -> bool:
    """By more than rounding, in sums of at least this size. Times pass 0, to suit any unit."""
    return value > limit + TOLERANCE * max(size, abs(limit))


class Flight(NamedTuple):
    """A sortie timed up to its arrival above the rendezvous."""

    drone: int
    overhead_s: float
    energy_s: float
    cruise_s: float = 0.0
    last_kg: float = 0.0  # what the energy model counts as still aboard
    under_way: bool = False


class Delivery(NamedTuple):
    """A `parcel`, and the time `at_s` in seconds at which it is handed over."""

    parcel: Parcel
    at_s: float


def flight_under_way(problem: Problem, drone: int) -> Flight:
    inbound = problem.drones[drone].inbound
    assert inbound is not None
    return Flight(drone, inbound.overhead_s, inbound.energy_s, under_way=True)


def together(problem: Problem, parcels: Sequence[Parcel]) -> list[list[Parcel]]:
    """Parcels that follow each other, by hand-over."""
    groups, before = list[list[Parcel]](), None
    for parcel in parcels:
        if not (request := problem.requests[parcel.request]).joins(before):
            groups.append([])
        groups[-1].append(parcel)
        before = request
    return groups


class Timeline:
    """Unloading runs beside the pad's work; the vehicle leaves when both are done."""

    def __init__(self, problem: Problem, vehicle: int) -> None:
        self.problem, self.index, self.vehicle = problem, vehicle, problem.vehicles[vehicle]
        self.node = self.vehicle.start
        self.clock_s = self.arrived_s = self.vehicle.start_s
        self.unloading_until_s = self.vehicle.unloading_until_s
        self.cargo_kg = problem.cargo_kg(vehicle)
        self.unloaded: Request | None = None  # by the very last action
        self.has_worked = False  # beyond meeting the flights that were under way
        self.driven_s = 0.0
        self.ready_s = {
            index: drone.ready_s
            for index, drone in enumerate(problem.drones)
            if drone.vehicle == vehicle and drone.inbound is None
        }
        self.packs = self.vehicle.spare_packs
        self.chargers_free_s = self.vehicle.chargers_free_s
        self.deliveries: tuple[Delivery, ...] = ()
        self.violations: tuple[str, ...] = ()

    def fork(self) -> "Timeline":
        twin = copy.copy(self)
        twin.ready_s = dict(self.ready_s)
        return twin

    @property
    def free_s(self) -> float:
        return max(self.clock_s, self.unloading_until_s)

    @property
    def load_kg(self) -> float:
        return sum(self.cargo_kg)

    @property
    def overruns(self) -> bool:
        """Whether, if it stopped now, it would be back too late for the end of its shift."""
        base, until_s = self.vehicle.base, self.vehicle.until_s
        way_s = 0.0 if base is None else self.problem.move_s(self.index, self.node, base)
        return self.has_worked and exceeds(self.free_s + way_s, until_s, 0)

    def complain(self, violation: str) -> None:
        self.violations += (f"{self.vehicle.id}: {violation}",)

    def arrive(self, node: int) -> None:
        if node != self.node:
            leg_s = self._way(self.problem.move_s(self.index, self.node, node), self.node, node)
            self.clock_s = self.arrived_s = self.free_s + leg_s
            self.driven_s += leg_s
            self.node, self.unloaded = node, None

    def deliver(self, parcel: Parcel) -> None:
        request = self.problem.requests[parcel.request]
        if not request.joins(self.unloaded):
            self.clock_s = max(self.free_s, request.release_s)
            self.unloading_until_s = self.clock_s + request.service_s
        self._hand_over(parcel, self.clock_s)
        self.unloaded, self.has_worked = request, True

    def load(self, action: Load) -> None:
        bays_s = self.vehicle.bays_free_s
        turn_s = max(self.free_s, bays_s[action.loading.depot]) if bays_s else self.free_s
        self.clock_s = turn_s + self.problem.rules.loading_s
        self.unloaded, self.has_worked = None, True
        pairs = list(zip(self.cargo_kg, action.changes_kg, strict=True))
        if any(exceeds(-change, kg) for kg, change in pairs):
            self.complain(f"puts back more than it has at node {self.node}")
        self.cargo_kg = tuple(max(0.0, kg + change) for kg, change in pairs)
        if exceeds(self.load_kg, self.vehicle.capacity_kg):
            self.complain(f"loaded beyond its capacity at node {self.node}")
        if exceeds(self.problem.litres(self.cargo_kg), self.vehicle.capacity_l):
            self.complain(f"loaded beyond its volume at node {self.node}")

    def launch(
        self, drone: int | None, parcels: Sequence[Parcel], rejoin: int, *, instant: bool = False
    ) -> Flight | None:
        self.unloaded, self.has_worked = None, True
        if drone is None and self.ready_s:
            drone = min(self.ready_s, key=self.ready_s.__getitem__)
        if drone is None or self.ready_s.get(drone, math.inf) == math.inf:
            self.complain(f"no charged drone aboard to launch at node {self.node}")
            return None
        left_s = max(self._pad_free_s, self.ready_s.pop(drone))
        left_s += 0.0 if instant else self.problem.rules.launch_s
        left_s = max(left_s, self._earliest_s(drone, parcels))
        self.clock_s = max(self.clock_s, left_s)
        return self._fly(drone, parcels, rejoin, left_s)

    def _earliest_s(self, drone: int, parcels: Sequence[Parcel]) -> float:
        """A drone waits on the pad so that no parcel comes before its release."""
        aircraft = self.problem.aircraft[self.problem.drones[drone].aircraft]
        node, ahead_s, earliest_s = self.node, aircraft.airframe.climb_s, -math.inf
        for request, _ in self._drops(parcels):
            assert request.site is not None
            ahead_s += float(aircraft.flight_s[node, request.site])
            earliest_s = max(earliest_s, request.release_s - ahead_s)
            node, ahead_s = request.site, ahead_s + request.drop_s
        return earliest_s

    def _fly(self, drone: int, parcels: Sequence[Parcel], rejoin: int, left_s: float) -> Flight:
        aircraft = self.problem.aircraft[self.problem.drones[drone].aircraft]
        frame, kg = aircraft.airframe, sum(parcel.kg for parcel in parcels)
        if exceeds(kg, frame.payload_kg, 0):
            self.complain(f"{kg:g} kg is above the payload of {frame.name}")
        if len(parcels) > (aircraft.max_visits or math.inf):
            self.complain(f"too many sites in one sortie from node {self.node}")
        node, clock_s, cruise_s = self.node, left_s + frame.climb_s, 0.0
        legs: list[Leg] = []
        for request, dropped in [*self._drops(parcels), (None, [])]:
            target = request.site if request else rejoin
            assert target is not None
            leg_s = self._way(float(aircraft.flight_s[node, target]), node, target)
            draw_s = leg_s and float(aircraft.draw_s[node, target])
            node, clock_s, cruise_s = target, clock_s + leg_s, cruise_s + leg_s
            legs.append((draw_s, request.drop_s if request else 0.0, kg))
            for parcel in dropped:
                self._hand_over(parcel, clock_s)
                kg -= 0.0 if self.problem.rules.laden_until_recovery else parcel.kg
            clock_s += request.drop_s if request else 0.0
        return Flight(drone, clock_s, frame.flight_energy(legs), cruise_s, kg)

    def _drops(self, parcels: Sequence[Parcel]) -> list[tuple[Request, list[Parcel]]]:
        return [
            (self.problem.requests[drop[0].request], drop)
            for drop in together(self.problem, parcels)
        ]

    def recover(self, flight: Flight) -> None:
        self.unloaded, self.has_worked = None, self.has_worked or not flight.under_way
        rules, drone = self.problem.rules, self.problem.drones[flight.drone]
        frame = self.problem.aircraft[drone.aircraft].airframe
        hover_s = max(0.0, self._pad_free_s - flight.overhead_s) if rules.hover else 0.0
        landed_s = max(self._pad_free_s, flight.overhead_s + hover_s + frame.descent_s)
        hover_s += rules.recover_s if rules.recovery_drains else 0.0
        energy_s = frame.landing_energy(flight.last_kg, flight.energy_s, hover_s)
        # A flight under way cannot be undone; if it is kept waiting too long, it diverts.
        if exceeds(energy_s, frame.usable_s, 0) and not flight.under_way:
            self.complain(f"the sortie that ends at node {self.node} is beyond its endurance")
        if len(self.ready_s) >= self.vehicle.slots:
            self.complain(f"no free slot to land on at node {self.node}")
        stowed_s = landed_s + rules.recover_s
        self.clock_s = max(self.clock_s, stowed_s)
        recharge_s = frame.recharge_s and frame.recharge_s * min(1.0, energy_s / frame.endurance_s)
        charged_s = self._exchange_pack(drone.aircraft, stowed_s, recharge_s)
        self.ready_s[flight.drone] = max(stowed_s, charged_s) + frame.swap_s

    def _exchange_pack(self, aircraft: int, now_s: float, recharge_s: float) -> float:
        """Puts the spent pack on charge and takes the one that is charged first."""
        if self.chargers_free_s is None:
            return now_s
        first_s, *others = sorted(self.chargers_free_s) or [math.inf]
        spent = Pack(aircraft, max(now_s, first_s) + recharge_s)
        self.chargers_free_s = (spent.charged_s, *others)
        packs = [*self.packs, spent]
        fresh = min((p for p in packs if p.aircraft == aircraft), key=lambda p: p.charged_s)
        packs.remove(fresh)
        self.packs = tuple(packs)
        return fresh.charged_s

    @property
    def _pad_free_s(self) -> float:
        return self.clock_s if self.problem.rules.one_pad else self.arrived_s

    def _hand_over(self, parcel: Parcel, at_s: float) -> None:
        request = self.problem.requests[parcel.request]
        self.deliveries += (Delivery(parcel, at_s),)
        reloads = self.problem.rules.model == "relief"  # in a case, one load is shared out
        cargo_kg, good = list(self.cargo_kg), request.good
        if exceeds(parcel.kg, cargo_kg[good], 1.0 if reloads else self.vehicle.load_kg):
            self.complain(f"too little aboard for {request.id}")
        if exceeds(at_s, request.expires_s, 0):
            self.complain(f"reaches {request.id} after it expires")
        if not self.problem.may_serve(self.index, request):
            self.complain(f"{request.id} is for another vehicle")
        if exceeds(parcel.kg, self.problem.goods[good].fitting(parcel.kg), 0):
            self.complain(f"brings {request.id} part of a unit that comes only whole")
        cargo_kg[good] = max(0.0 if reloads else -math.inf, cargo_kg[good] - parcel.kg)
        self.cargo_kg = tuple(cargo_kg)

    def _way(self, seconds: float, start: int, end: int) -> float:
        if seconds == math.inf:
            self.complain(f"no way from node {start} to node {end}")
            return 0.0
        return seconds
