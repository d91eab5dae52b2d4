"""One vehicle's travel times between the places of a paper's model.

Place 0 is the vehicle's start, and place `i` is request `i - 1`: its kerb for a truck, and its site
for a drone. Infinity means no way, or not allowed.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from optim.evaluate.timeline import TOLERANCE
from optim.model.plan import Parcel, Route, Stop
from optim.model.problem import Matrix, Objective, Problem, VehicleKind

Times = NDArray[np.float64]

WIDEST_RATIO = 1024


def slackened(limit: float) -> float:
    """A limit with half of the tolerance that `schedule` allows, so that rounding loses no plan."""
    return limit + TOLERANCE / 2 * abs(limit)


@dataclass(frozen=True)
class Legs:
    move: Matrix  # the vehicle itself, from place to place; nothing leads back to place 0
    home: Times  # from each place to the route's end; 0 for an open route
    out: Matrix  # a carried drone, from a stop to a site
    back: Matrix  # from a site to a stop
    back_home: Times  # from a site to the route's end; no way for an open route
    drones: tuple[int, ...]
    endurance: float

    def in_units(self, unit: float) -> "Legs":
        move, home, out, back, back_home = (times / unit for times in self.arrays)
        return Legs(move, home, out, back, back_home, self.drones, self.endurance / unit)

    @property
    def arrays(self) -> tuple[Times, ...]:
        return self.move, self.home, self.out, self.back, self.back_home

    def with_the_end(self) -> tuple[Matrix, Matrix, Matrix]:
        """`move`, `out` and `back`, with the route's end as a last place."""
        move, out, back = (
            np.pad(times, (0, 1), constant_values=np.inf)
            for times in (self.move, self.out, self.back)
        )
        move[:-1, -1], back[:-1, -1], back[:, 0] = self.home, self.back_home, np.inf
        return move, out, back


def legs_of(problem: Problem, index: int) -> Legs:
    """The vehicle's drones must be of one type."""
    vehicle = problem.vehicles[index]
    drones = tuple(d for d, drone in enumerate(problem.drones) if drone.vehicle == index)
    aircraft = problem.aircraft[problem.drones[drones[0]].aircraft] if drones else None
    flight_s = aircraft.flight_s if aircraft else problem.drive_s
    payload_kg = slackened(aircraft.airframe.payload_kg) if aircraft else -1.0
    kerbs: list[int | None] = [vehicle.start]
    sites: list[int | None] = [None]
    for request in problem.requests:
        fits = request.only_vehicle in (None, index) and request.kg <= slackened(vehicle.load_kg)
        kerbs.append(request.kerb if fits else None)
        sites.append(request.site if fits and request.kg <= payload_kg else None)
    out, back = _between(flight_s, kerbs, sites), _between(flight_s, sites, kerbs)
    times, places = problem.drive_s, kerbs
    if vehicle.kind is VehicleKind.CARGO_DRONE:
        times, places = flight_s, [vehicle.start, *sites[1:]]
        out, back = np.full_like(out, np.inf), np.full_like(back, np.inf)
    move = _between(times, places, places)
    move[:, 0] = np.inf
    for matrix in (move, out, back):
        np.fill_diagonal(matrix, np.inf)
    home = np.zeros(len(move))
    if vehicle.end is not None:
        home = _between(times, places, [vehicle.end])[:, 0]
        home[0] = problem.move_s(index, vehicle.start, vehicle.end)
    back_home = _between(flight_s, sites, [vehicle.end])[:, 0]
    endurance = slackened(aircraft.airframe.usable_s) if aircraft else 0.0
    return Legs(move, home, out, back, back_home, drones, endurance)


def between_sites(problem: Problem, index: int) -> Matrix:
    """A carried drone, from one site to the next. It has a row for the start and for the end."""
    flight_s = [problem.aircraft[d.aircraft].flight_s for d in problem.drones if d.vehicle == index]
    sites = [None, *(request.site if flight_s else None for request in problem.requests), None]
    times = _between([*flight_s, problem.drive_s][0], sites, sites)
    np.fill_diagonal(times, np.inf)
    return times


def are_alike(problem: Problem, one: int, other: int) -> bool:
    """Two vehicles can swap their routes at no cost."""
    if replace(problem.vehicles[one], id="") != replace(problem.vehicles[other], id=""):
        return False
    a, b = legs_of(problem, one), legs_of(problem, other)
    same_drones = (len(a.drones), a.endurance) == (len(b.drones), b.endurance)
    return same_drones and all(map(np.array_equal, a.arrays, b.arrays))


def longest_step(problem: Problem) -> float:
    """The most time that any one leg, stay, launch or recovery takes."""
    matrices = problem.drive_s, *(aircraft.flight_s for aircraft in problem.aircraft)
    stays = (request.service_s for request in problem.requests)
    handling = problem.rules.launch_s, problem.rules.recover_s
    return float(max(longest(np.array(matrices)).item(), *stays, *handling))


def typical_leg(problem: Problem) -> float:
    """A short one, but long enough that the longest step is still a modest number of them."""
    times = np.ravel([problem.drive_s, *(aircraft.flight_s for aircraft in problem.aircraft)])
    legs, most = times[(times > 0) & (times < np.inf)], longest_step(problem)
    return max(float(np.quantile(legs, 0.25)), most / WIDEST_RATIO) if len(legs) else most or 1.0


def usual_leg(problem: Problem) -> float:
    """The median of each node's four shortest roads: about what a good route's legs take."""
    near = np.sort(np.where(problem.drive_s > 0, problem.drive_s, np.inf), axis=1)[:, :4]
    return float(np.median(near[near < np.inf])) if near.min() < np.inf else typical_leg(problem)


def usual_cost(problem: Problem) -> float:
    """What a usual leg adds to the objective, or a usual site takes from it."""
    if problem.objective is Objective.COVERAGE:
        return float(np.mean([request.weight for request in problem.requests] or [0.0])) or 1.0
    prices = problem.prices
    return usual_leg(problem) * (max(prices.drive, prices.wait, prices.fly) or 1.0)


def _between(times: Matrix, starts: list[int | None], ends: list[int | None]) -> Matrix:
    rows, columns = (np.array([-1 if n is None else n for n in ns], int) for ns in (starts, ends))
    return np.where((rows[:, None] < 0) | (columns < 0), np.inf, times[np.ix_(rows, columns)])


def longest(times: Matrix, axis: int | None = None) -> Times:
    """Of the arcs that exist."""
    return times.max(axis, initial=0.0, where=times < np.inf)


def shortest_times(move: Matrix) -> Matrix:
    """By any way, since times need not obey the triangle inequality."""
    shortest = move.copy()
    np.fill_diagonal(shortest, 0)
    for via in range(len(move)):
        np.minimum(shortest, shortest[:, via, None] + shortest[via], out=shortest)
    return shortest


def parcel_for(problem: Problem, place: int) -> Parcel:
    return Parcel(place - 1, problem.requests[place - 1].kg)


def route_through(problem: Problem, vehicle: int, places: list[int]) -> Route:
    """From the vehicle's start, serving these places by road, to its end if it has one."""
    carrier, stops = problem.vehicles[vehicle], []
    for place in places:
        kerb = problem.requests[place - 1].kerb
        assert kerb is not None
        stops.append(Stop(kerb, parcel_for(problem, place)))
    ends = [] if carrier.end is None else [Stop(carrier.end)]
    return Route(vehicle, (Stop(carrier.start), *stops, *ends))
