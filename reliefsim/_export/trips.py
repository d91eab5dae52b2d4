"""Each trip's loading list and each stop's waybill, as they were carried out or are planned."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from reliefsim._text.orders import recipients, recipients_of
from scenarios.model.goods import Cargo
from sim.dispatch.knowledge import Knowledge
from sim.record import Record
from sim.results import events as log
from sim.world.orders import Launch, Load, Order, parcels_of
from sim.world.stores import CRUMB, total
from sim.world.vehicles.loading import needed_for


class Waybill(NamedTuple):
    number: str
    at_s: float | None  # None in a plan
    by: str  # the truck, or the drone that it launched
    to: str
    lat: float
    lon: float
    cargo: Cargo
    owed: Cargo | None  # after this stop; None for a forward depot


@dataclass
class Trip:
    """From one loading to the next."""

    vehicle: str
    number: int
    at_s: float | None  # None in a plan
    depot: str | None  # None for a trip that is under way when a plan is made
    change: Cargo  # what it takes on, or puts back if negative
    aboard: Cargo  # as it leaves; in a plan, the least that it needs
    capacity_kg: float
    capacity_l: float | None
    waybills: list[Waybill] = field(default_factory=list)

    @property
    def recipients(self) -> dict[str, Cargo]:
        """With all that each gets on this trip."""
        found = defaultdict(list)
        for waybill in self.waybills:
            found[waybill.to].append(waybill.cargo)
        return {to: total(cargoes) for to, cargoes in found.items()}

    @property
    def next_waybill(self) -> str:
        return f"{self.vehicle}/{self.number}/{len(self.waybills) + 1}"


def trips(record: Record) -> dict[str, list[Trip]]:
    """For each truck and cargo drone. A carried drone's drops are on the trip that launched it."""
    history, depots, titles = record.history, record.scenario.depot_names, recipients_of(record)
    found = {name: list[Trip]() for name, v in history.vehicles.items() if v.type != "drone"}
    homes = {name: line.depot for line in record.script.fleet_lines() for name in line.names}
    held, hand_overs = defaultdict[str, Cargo](Cargo), iter(history.hand_overs)
    on_trip: dict[str, Trip] = {}

    def move(vehicle: str, cargo: Cargo, sign: int) -> None:
        after = total([held[vehicle], {good: sign * units for good, units in cargo.items()}])
        held[vehicle] = _amounts(after)

    def begin(vehicle: str, event: log.Laden, depot: str) -> None:
        move(vehicle, change := _amounts(event.cargo), 1)
        added, number = history.vehicles[vehicle], len(found[vehicle]) + 1
        limits = added.capacity_kg, added.capacity_l
        trip = Trip(vehicle, number, event.time_s, depots[depot], change, held[vehicle], *limits)
        on_trip[vehicle] = trip
        found[vehicle].append(trip)

    for event in history.events:
        match event:
            case log.VehicleAdded(vehicle) if vehicle in found and event.kg:
                begin(vehicle, event, homes[vehicle])
            case log.Loaded(vehicle, depot):
                begin(vehicle, event, depot)
            case log.Launched(_, vehicle) | log.Delivered(vehicle) if (
                vehicle in found and not found[vehicle]
            ):  # it sets out empty, or with what another truck's drone has left on it
                begin(vehicle, log.Loaded(vehicle, "", 0, time_s=event.time_s), homes[vehicle])
        match event:
            case log.Launched(drone, host):
                move(host, event.cargo, -1)
                on_trip[drone] = on_trip[host]
            case log.Recovered(_, host):
                move(host, event.cargo, 1)
            case log.Abandoned(vehicle):
                move(vehicle, event.cargo, -1)
            case log.Delivered(vehicle, request):
                if history.vehicles[vehicle].type == "truck":
                    move(vehicle, event.cargo, -1)
                trip, owed = on_trip[vehicle], next(hand_overs).owed
                about = event.time_s, vehicle, titles[request], *history.place_of(event)
                trip.waybills.append(Waybill(trip.next_waybill, *about, event.cargo, owed))
    return found


def planned_trips(
    knowledge: Knowledge, orders: Mapping[str, Sequence[Order]]
) -> dict[str, list[Trip]]:
    return {vehicle: _planned(knowledge, vehicle, todo) for vehicle, todo in orders.items()}


def _planned(knowledge: Knowledge, vehicle: str, orders: Sequence[Order]) -> list[Trip]:
    """What is still owed leaves aside what other vehicles bring."""
    scenario, needs, carrier = (
        knowledge.scenario,
        knowledge.needs,
        knowledge.fleet.carriers[vehicle],
    )
    titles = recipients(scenario, {name: need.request.name for name, need in needs.items()})
    limits = carrier.capacity_kg, carrier.capacity_l if carrier.capacity_l < math.inf else None
    found = [Trip(vehicle, 0, None, None, {}, {}, *limits)]
    brought = defaultdict[str, Cargo](Cargo)
    for index, order in enumerate(orders, 1):
        if isinstance(order, Load):
            loads = _amounts(order.cargo), _amounts(needed_for(orders[index:]))
            depot = scenario.depot_names[order.depot]
            found.append(Trip(vehicle, len(found), None, depot, *loads, *limits))
        for parcel in parcels_of(order):
            need, trip = needs[parcel.request], found[-1]
            brought[need.id] = total([brought[need.id], parcel.cargo])
            owed = None if need.depot else need.missing_after(brought[need.id])
            by = order.drone if isinstance(order, Launch) else vehicle
            about = None, by, titles[need.id], need.request.lat, need.request.lon
            trip.waybills.append(Waybill(trip.next_waybill, *about, parcel.cargo, owed))
    return [trip for trip in found if trip.change or trip.waybills]


def _amounts(cargo: Cargo) -> Cargo:
    """Without crumbs, and without the endless load that a cargo drone has in some saved runs."""
    return {good: units for good, units in cargo.items() if CRUMB < abs(units) < math.inf}
