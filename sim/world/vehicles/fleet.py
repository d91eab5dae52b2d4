"""All the vehicles of a run: how they are put into service, and what they hold at the end."""

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely

from geo.network.classes import ANY_DRIVING, Driving, VehicleClass
from scenarios.model.classes import ANY_TRUCK
from scenarios.model.goods import UNNAMED, Cargo
from scenarios.model.hours import Rota
from scenarios.model.scenario import Scenario
from scenarios.model.schema import FleetLine
from sim.results.events import Barred, Holding, LogEvent, VehicleAdded
from sim.world.orders import Parcel, parcels_of
from sim.world.stores import total, written
from sim.world.vehicles.batteries import Pack
from sim.world.vehicles.carrier import Carrier
from sim.world.vehicles.drone import Drone
from sim.world.vehicles.flight import Model
from sim.world.vehicles.host import Outfit
from sim.world.vehicles.truck import Truck
from sim.world.vehicles.vehicle import Surroundings


class Fleet:
    def __init__(self, scenario: Scenario, around: Surroundings) -> None:
        self._aircraft, self._around, self._log = scenario.aircraft, around, around.log
        self._start = scenario.header.start
        self._models = {name: Model.of(name, given) for name, given in scenario.aircraft.items()}
        self._driving, self._top_speeds = scenario.driving, dict[Driving, float]()
        self._has_classes, self._classes = scenario.has_classes, set[VehicleClass]()
        self.carriers: dict[str, Carrier] = {}
        self.drones: dict[str, Drone] = {}

    @property
    def trucks(self) -> list[Truck]:
        return [carrier for carrier in self.carriers.values() if isinstance(carrier, Truck)]

    @property
    def vehicles(self) -> list[Carrier | Drone]:
        return [*self.carriers.values(), *self.drones.values()]

    def add(self, lines: Iterable[FleetLine]) -> None:
        """The vehicles start at their depots."""
        before = set(self.vehicles)
        for line in lines:
            for name in line.names:
                carrier = self.carriers[name] = self._carrier(line, name)
                for drone, aircraft in line.drones_of(name).items():
                    self._add_drone(drone, aircraft, carrier)
        self._around.radio.vehicles = list(self.vehicles)
        for vehicle in self.vehicles:
            if vehicle not in before:
                self._around.clock.process(vehicle.run())
                if isinstance(vehicle, Carrier) and vehicle.rota:
                    self._around.clock.process(vehicle.crew.keep_hours(vehicle.rota))

    def _carrier(self, line: FleetLine, name: str) -> Carrier:
        if line.aircraft is not None:
            return Carrier(self._around, name, self._outfit(line), self.carriers, self.drones)
        truck = Truck(self._around, name, self._outfit(line), self.carriers, self.drones)
        limits: dict[str, Any] = {
            "capacity_kg": truck.capacity_kg,
            "speed_mps": self._top_speed_mps(truck.driving),
        }
        vehicle = truck.driving.vehicle
        if (vehicle.name, vehicle.fords_m) != (ANY_TRUCK, VehicleClass.fords_m):
            limits |= {"truck_class": vehicle.name, "fords_m": vehicle.fords_m}
        if vehicle not in self._classes and self._has_classes:
            self._classes.add(vehicle)
            barred = np.flatnonzero(~vehicle.admitted(self._around.network).any(axis=1))
            self._log.write(Barred(limits.get("truck_class"), barred.tolist()))
        spot, rest = self._log.spot(truck.point), _fitted_out(truck) | limits
        self._log.write(VehicleAdded(name, "truck", path=spot, slots=truck.slots, **rest))
        return truck

    def _top_speed_mps(self, driving: Driving) -> float:
        if driving not in self._top_speeds:
            network = self._around.network
            speeds = shapely.length(network.lines) / driving.seconds(network).min(axis=1).clip(1e-3)
            self._top_speeds[driving] = float((speeds / self._around.noise.least_travel).max())
        return round(self._top_speeds[driving], 3)

    def _outfit(self, line: FleetLine) -> Outfit:
        kg = math.inf if line.capacity is None else line.capacity
        slots = chargers = sum(line.drones.values())
        if line.aircraft is None:
            slots = slots if line.slots is None else line.slots
        else:
            aircraft = self._aircraft[line.aircraft]
            kg, slots, chargers = min(kg, aircraft.payload), 1, aircraft.packs
        load = self._around.operations.load if line.load is None else line.load
        if isinstance(load, str):
            load = {UNNAMED: kg} if load == "full" else {}
        self._around.likely.note(dict.fromkeys(load, 0.0))
        return Outfit(
            self._around.depots[line.depot],
            capacity_kg=kg,
            capacity_l=line.volume or math.inf,
            load=load,
            rota=Rota.of(line.hours, self._start),
            slots=slots,
            chargers=chargers if line.chargers is None else line.chargers,
            driving=ANY_DRIVING if line.aircraft else self._driving(line),
        )

    def _add_drone(self, name: str, aircraft: str, carrier: Carrier) -> None:
        model = self._models[aircraft]
        fitted, *spares = (
            Pack(f"{name}/{number + 1}", model.frame, model.frame.endurance_s)
            for number in range(self._aircraft[aircraft].packs)
        )
        drone = Drone(self._around, name, model, fitted, carrier, self.carriers, self.drones)
        self.drones[name] = drone
        carrier.aboard.append(name)
        carrier.rack.spares += spares
        rest = {"kg": 0.0, "host": carrier.name} if drone.type == "drone" else _fitted_out(carrier)
        rest |= {"capacity_kg": model.frame.payload_kg, "speed_mps": model.speed_mps}
        rest |= {"max_wind_mps": model.max_wind_mps}
        if self._around.network.terrain:
            _, climb_mps, descent_mps, *_ = model.performance
            rest |= {"altitude_m": model.altitude_m, "rates_mps": [climb_mps, descent_mps]}
        spot = self._log.spot(carrier.point)
        self._log.write(VehicleAdded(name, drone.type, path=spot, aircraft=aircraft, **rest))

    def assigned_requests(self) -> dict[str, Cargo]:
        """Those that an order, or a parcel in the air, is for, with all that is coming to each."""
        orders = [order for carrier in self.carriers.values() for order in carrier.orders]
        parcels = self.parcels_aloft()
        for parcel in (parcel for order in orders for parcel in parcels_of(order)):
            parcels[parcel.request].append(parcel)
        return {request: total(p.cargo for p in coming) for request, coming in parcels.items()}

    def parcels_aloft(self) -> defaultdict[str, list[Parcel]]:
        """By request."""
        parcels = defaultdict(list)
        for parcel in (parcel for drone in self.drones.values() for parcel in drone.parcels):
            parcels[parcel.request].append(parcel)
        return parcels

    def movements_so_far(self) -> list[LogEvent]:
        return [event for vehicle in self.vehicles for event in vehicle.movement_so_far()]

    def stop(self) -> None:
        """Ends the movements under way, and notes what each vehicle still holds."""
        for vehicle in self.vehicles:
            vehicle.close_log()
        held = {name: carrier.cargo.units for name, carrier in self.carriers.items()}
        for name, drone in self.drones.items():
            held[name] = total([held.get(name, {}), drone.cargo.units])
        for name, cargo in held.items():
            self._log.write(Holding(name, **written(self._around.goods, cargo)))


def _fitted_out(carrier: Carrier) -> dict[str, Any]:
    """Its load, its volume and its hours, as the log has them."""
    litres = carrier.capacity_l if carrier.capacity_l < math.inf else None
    return carrier.cargo.written() | {
        "capacity_l": litres,
        "rota": carrier.rota and [*carrier.rota],
    }
