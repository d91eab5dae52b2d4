"""All the vehicles of a run: how they are put into service, and what they hold at the end."""

import math
from collections.abc import Iterable

import shapely

from geo.routing.conditions import RoadConditions
from scenarios.model.scenario import Scenario
from scenarios.model.schema import FleetLine
from sim.results.events import Holding, LogEvent, VehicleAdded
from sim.world.orders import Deliver, Launch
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
        self._models = {name: Model.of(name, given) for name, given in scenario.aircraft.items()}
        free_s = RoadConditions(scenario.network, scenario.streets.speed_factor).street_seconds
        speeds = shapely.length(scenario.network.lines) / free_s.min(axis=1).clip(1e-3)
        self._top_speed_mps = round(float((speeds / around.noise.least_travel).max()), 3)
        self.carriers: dict[str, Carrier] = {}
        self.drones: dict[str, Drone] = {}

    @property
    def trucks(self) -> list[Truck]:
        return [carrier for carrier in self.carriers.values() if isinstance(carrier, Truck)]

    @property
    def vehicles(self) -> list[Carrier | Drone]:
        return [*self.carriers.values(), *self.drones.values()]

    def add(self, lines: Iterable[FleetLine]) -> None:
        """The vehicles start at their depots, loaded."""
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

    def _carrier(self, line: FleetLine, name: str) -> Carrier:
        home, drones = self._around.depots[line.depot], len(line.drones_of(name))
        kg = math.inf if line.capacity is None else line.capacity
        if line.aircraft is not None:
            aircraft = self._aircraft[line.aircraft]
            chargers = aircraft.packs if line.chargers is None else line.chargers
            outfit = Outfit(home, min(kg, aircraft.payload), 1, chargers)
            return Carrier(self._around, name, outfit, self.carriers, self.drones)
        slots, chargers = (drones if n is None else n for n in (line.slots, line.chargers))
        outfit = Outfit(home, kg, slots, chargers)
        truck = Truck(self._around, name, outfit, self.carriers, self.drones)
        spot = self._log.spot(truck.point)
        self._log.write(VehicleAdded(name, "truck", kg, kg, self._top_speed_mps, spot, slots=slots))
        return truck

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
        kg, host = (0.0, carrier.name) if drone.type == "drone" else (carrier.load_kg, None)
        limits, spot = (model.frame.payload_kg, model.speed_mps), self._log.spot(carrier.point)
        self._log.write(VehicleAdded(name, drone.type, kg, *limits, spot, host, aircraft=aircraft))

    def assigned_requests(self) -> set[str]:
        """Those that an order, or a parcel in the air, is for."""
        orders = [order for carrier in self.carriers.values() for order in carrier.orders]
        parcels = [p for order in orders if isinstance(order, Launch) for p in order.parcels]
        parcels += [parcel for drone in self.drones.values() for parcel in drone.parcels]
        return {o.request for o in orders if isinstance(o, Deliver)} | {p.request for p in parcels}

    def movements_so_far(self) -> list[LogEvent]:
        return [event for vehicle in self.vehicles for event in vehicle.movement_so_far()]

    def stop(self) -> None:
        """Ends the movements under way, and notes what each vehicle still holds."""
        for vehicle in self.vehicles:
            vehicle.close_log()
        held_kg = {name: carrier.load_kg for name, carrier in self.carriers.items()}
        for name, drone in self.drones.items():
            held_kg[name] = held_kg.get(name, 0.0) + drone.cargo_kg
        for name, kg in held_kg.items():
            self._log.write(Holding(name, kg))
