"""Sets out the depots and vehicles, and declares them in the log."""

import math
from collections.abc import Iterable

import shapely
import simpy

from geo.routing.conditions import RoadConditions
from geo.routing.reach import depot_gate
from scenarios.model.schema import FleetLine
from sim.world.demand import Depot
from sim.world.vehicles.batteries import Pack
from sim.world.vehicles.carrier import Carrier
from sim.world.vehicles.drone import Drone
from sim.world.vehicles.truck import Truck
from sim.world.world import World


def muster(world: World) -> None:
    scenario, network = world.scenario, world.network
    for given in scenario.depots:
        point = network.frame.point(given.lon, given.lat)
        gate = depot_gate(network, point, world.operations.walk)
        bays = simpy.Resource(world.clock, given.bays)
        world.depots[given.id] = Depot(given.id, point, gate, given.stock, bays)
        stock = None if given.stock == math.inf else given.stock
        world.log(
            "depot", host=given.id, kg=stock, path=world.spot(point), detail={"name": given.name}
        )
    commission(world, scenario.fleet)


def commission(world: World, fleet: Iterable[FleetLine]) -> None:
    """The vehicles start at their depots, loaded."""
    before = {*world.carriers.values(), *world.drones.values()}
    free_s = RoadConditions(world.network, world.scenario.streets.speed_factor).street_seconds
    top_speed = shapely.length(world.network.lines) / free_s.min(axis=1).clip(1e-3)
    top_speed /= world.noise.least_travel
    for line in fleet:
        for name in line.names:
            _commission(world, line, name, round(float(top_speed.max()), 3))
    for vehicle in (*world.carriers.values(), *world.drones.values()):
        if vehicle not in before:
            world.clock.process(vehicle.run())  # type: ignore[attr-defined]


def _commission(world: World, line: FleetLine, name: str, top_speed_mps: float) -> None:
    home, drones = world.depots[line.depot], line.drones_of(name)
    capacity_kg = math.inf if line.capacity is None else line.capacity
    if line.aircraft is None:
        slots = len(drones) if line.slots is None else line.slots
        chargers = len(drones) if line.chargers is None else line.chargers
        carrier: Carrier = Truck(world, name, home, capacity_kg, slots, chargers)
        detail = {
            "type": "truck",
            "capacity_kg": capacity_kg,
            "slots": slots,
            "speed_mps": top_speed_mps,
        }
        world.log(
            "vehicle", vehicle=name, kg=capacity_kg, path=world.spot(carrier.point), detail=detail
        )
    else:
        given = world.scenario.aircraft[line.aircraft]
        chargers = given.packs if line.chargers is None else line.chargers
        carrier = Carrier(world, name, home, min(capacity_kg, given.payload), 1, chargers)
    world.carriers[name] = carrier

    for drone_name, aircraft in drones.items():
        model = world.models[aircraft]
        fitted, *spares = (
            Pack(f"{drone_name}/{number + 1}", model.frame, model.frame.endurance_s)
            for number in range(world.scenario.aircraft[aircraft].packs)
        )
        drone = world.drones[drone_name] = Drone(world, drone_name, model, fitted, carrier)
        carrier.aboard.append(drone)
        carrier.rack.spares += spares
        world.log(
            "vehicle",
            vehicle=drone_name,
            host=name if drone.type == "drone" else None,
            kg=0.0 if drone.type == "drone" else carrier.load_kg,
            path=world.spot(carrier.point),
            detail={
                "type": drone.type,
                "aircraft": aircraft,
                "capacity_kg": model.frame.payload_kg,
                "speed_mps": model.speed_mps,
            },
        )


def stand_down(world: World) -> None:
    """Ends the movements under way, and notes what each vehicle still holds."""
    held_kg: dict[str, float] = {}
    for carrier in world.carriers.values():
        carrier.close_log()
        held_kg[carrier.name] = carrier.load_kg
    for drone in world.drones.values():
        drone.close_log()
        held_kg[drone.name] = held_kg.get(drone.name, 0.0) + drone.cargo_kg
    for name, kg in held_kg.items():
        world.log("holding", vehicle=name, kg=kg)
