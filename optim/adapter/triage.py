"""Which loads each vehicle's next trip may hold.

A paper's model takes few sites, and knows nothing of stock, reloading or split loads. So the loads
are picked and shared out by the dispatcher's rule of `greedy`: the most urgent nearby request next.
Its order is used only to rank them.
"""

import math
from dataclasses import dataclass

from optim.evaluate.shift import Shift, meet_flights_under_way
from optim.evaluate.timeline import together
from optim.heuristics import greedy
from optim.model.actions import Action, Deliver, Launch, Load, actions_by_vehicle, by_hand_over
from optim.model.method import Budget
from optim.model.plan import Parcel
from optim.model.problem import Problem, VehicleKind

SOON_S = 300.0  # a drone that is charged within this long counts as ready


@dataclass(frozen=True, eq=False)
class Offer:
    parcels: tuple[Parcel, ...]  # the items of one call that are handed over together
    launch: int | None = None  # a node from which a drone can bring it
    aircraft: int | None = None

    @property
    def request(self) -> int:
        """That of its first item, which has the same place and times as the others."""
        return self.parcels[0].request

    @property
    def kg(self) -> float:
        return sum(parcel.kg for parcel in self.parcels)


@dataclass(frozen=True)
class Trip:
    vehicle: int
    opening: Shift  # meets the flights under way, and reloads if it must
    offers: tuple[Offer, ...]  # most urgent first; together they fit the vehicle's load
    drones: tuple[int, ...]  # of one type

    @property
    def is_cargo(self) -> bool:
        return self.opening.timeline.vehicle.kind is VehicleKind.CARGO_DRONE


def next_trips(problem: Problem) -> list[Trip]:
    sketch = greedy.solve(problem, Budget(), 0, None).plan
    assert sketch is not None
    actions = actions_by_vehicle(sketch)
    return [_trip(problem, v, actions.get(v, [])) for v in range(len(problem.vehicles))]


def _trip(problem: Problem, vehicle: int, actions: list[Action]) -> Trip:
    opening, offers = meet_flights_under_way(problem, vehicle), list[Offer]()
    for action, beside in by_hand_over(problem, actions):
        match action:
            case Load() if offers:
                break
            case Load(node):
                opening = opening.with_drones_in()
                opening.timeline.arrive(node)
                opening.timeline.load(action)
                opening = Shift(opening.timeline, (*opening.actions, action))
            case Deliver(_, parcel):
                offers.append(Offer((parcel, *beside)))
            case Launch(node, _, int(drone), parcels):
                offers += [
                    Offer(tuple(drop), node, problem.drones[drone].aircraft)
                    for drop in together(problem, parcels)
                ]
    drones = _drones(problem, opening, offers)
    types = {None, *(problem.drones[drone].aircraft for drone in drones)}
    return Trip(vehicle, opening, tuple(o for o in offers if o.aircraft in types), drones)


def _drones(problem: Problem, opening: Shift, offers: list[Offer]) -> tuple[int, ...]:
    """The models take every drone for charged, so one that is not is left out if it can be."""
    timeline = opening.with_drones_in().timeline
    charged_s = {drone: at_s for drone, at_s in timeline.ready_s.items() if at_s < math.inf}
    wanted = [offer.aircraft for offer in offers if offer.aircraft is not None]
    wanted += [problem.drones[d].aircraft for d in sorted(charged_s, key=charged_s.__getitem__)]
    alike = {d: at_s for d, at_s in charged_s.items() if problem.drones[d].aircraft == wanted[0]}
    by_s = timeline.free_s
    if offers and offers[0].aircraft is not None:
        by_s = max(by_s, min(alike.values()))
    return tuple(drone for drone, at_s in alike.items() if at_s <= by_s + SOON_S)
