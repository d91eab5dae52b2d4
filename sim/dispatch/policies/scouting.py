"""Sends spare drones to look at the roads that are most in doubt."""

import math
from collections.abc import Iterable

from geo.frame import Point
from geo.network.streets import Position
from sim.dispatch.knowledge import Knowledge
from sim.dispatch.policies.futures import PossibleClosure
from sim.dispatch.policies.road_risk import RoadRisk
from sim.world.orders import Orders, Scout, Stand
from sim.world.vehicles.carrier import Carrier
from sim.world.vehicles.drone import Drone
from sim.world.vehicles.flight import Outlook
from sim.world.vehicles.truck import Truck

LEAST_WORTH_S = 30.0
ENERGY_MARGIN = 0.1  # of a pack, beyond the reserve


def add_scouts(knowledge: Knowledge, roads: RoadRisk, orders: Orders, decision: int) -> None:
    """Only a vehicle with no work scouts, from where it is to wait."""
    watched = {drone.lookout for drone in knowledge.fleet.drones.values()}
    worths = {
        risk: risk.chance * (1 - risk.chance) * sum(roads.detours(risk).values())
        for risk in roads.still_possible()
        if risk.is_named and risk.event.at <= knowledge.clock.now_s
        if not any(knowledge.scenario.network.locate(spot) in watched for spot in _spots(risk))
    }
    idle = [knowledge.fleet.carriers[name] for name, todo in orders.items() if _has_no_work(todo)]
    for risk in sorted(worths, key=lambda risk: -worths[risk]):
        flights = [
            (flight_s, index, over, drone)
            for index, carrier in enumerate(idle)
            for drone in carrier.drones_aboard
            if drone.is_ready and not drone.faults
            for flight_s, over in [_flight(knowledge, drone, _post(carrier, orders), risk)]
            if flight_s < math.inf
        ]
        if not flights or worths[risk] < LEAST_WORTH_S:
            continue
        flight_s, index, over, drone = min(flights, key=lambda flight: flight[:2])
        carrier = idle[index]
        # A truck cannot answer a call while it waits for its scout, so the look must be worth it.
        if isinstance(carrier, Truck) and flight_s > 4 * worths[risk]:
            continue
        todo = orders[idle.pop(index).name]
        stand = todo.pop() if todo and isinstance(todo[-1], Stand) else None
        place = stand.place if stand else carrier.place
        scout = Scout(place, f"{decision}.{drone.name}", drone.name, (), carrier.name, place, over)
        todo += filter(None, (scout, scout.recovery, stand))


def _has_no_work(orders: Iterable[object]) -> bool:
    return all(isinstance(order, Stand) for order in orders)


def _post(carrier: Carrier, orders: Orders) -> Point:
    todo = orders[carrier.name]
    return carrier.locate(todo[-1].place if todo else carrier.place)


def _spots(risk: PossibleClosure) -> list[Position]:
    return [Position(street, (start + end) / 2) for street, start, end in risk.closure.stretches]


def _flight(
    knowledge: Knowledge, drone: Drone, post: Point, risk: PossibleClosure
) -> tuple[float, Position]:
    """Out to the nearest part of the closure and back; infinite if that is out of range."""
    locate, model = knowledge.scenario.network.locate, drone.model
    over = min(_spots(risk), key=lambda spot: math.dist(locate(spot), post))
    energy_s = model.frame.usable_s - ENERGY_MARGIN * model.frame.endurance_s
    start, drops = Outlook(0.0, post, energy_s, False), [(locate(over), 0.0)]
    back = model.after(start, knowledge.situation.airspace, drops, 0.0, post, 0.0)
    return (back.at_s if model.landed_energy(back, 0.0) >= 0 else math.inf), over
