"""One vehicle and the drone that it may carry, with a model's rules as plain numbers.

Place `i` is request `i - 1`. Place 0 is the route's start as a row, and its end as a column.
"""

import math
from typing import NamedTuple

import numpy as np

from optim.model.energy import Phase
from optim.model.problem import Matrix, Objective, Prices, Problem, VehicleKind
from optim.toolkit.legs import Times, slackened

Ways = dict[tuple[int, int], tuple[int, ...]]  # the places that a leg passes through

ROUNDING = 1e-12  # relative; sums that differ by less are equal


class Tariff(NamedTuple):
    """What a second costs. A route's time is its driving and its waiting at a price of 1."""

    drive: float
    fly: float
    wait: float


class Carrier(NamedTuple):
    move: Matrix
    flight: Matrix
    kg: Times  # by place
    reach: Times  # by place: the longest flight with its parcel; negative if none may take it
    handling: Times  # by place: the time to launch there and to recover
    most_visits: int
    hover: bool
    revisits: bool
    detours: Ways
    capacity_kg: float
    longest: float  # route, for a cargo drone
    tariff: Tariff
    fixed: float

    @property
    def sites(self) -> int:
        return len(self.move) - 1

    @property
    def flies(self) -> bool:
        return bool((self.reach >= 0).any())


def carrier_of(problem: Problem, index: int) -> Carrier:
    """For a case, where a site's kerb is the site itself."""
    vehicle, rules = problem.vehicles[index], problem.rules
    sites = [request.site for request in problem.requests]
    legs = np.ix_(np.array([vehicle.start, *sites]), np.array([vehicle.end, *sites]))
    kg = np.array([0.0, *(request.kg for request in problem.requests)])
    move, flight = _staying_is_free(problem.drive_s)[legs], np.full((len(kg), len(kg)), math.inf)
    reach, longest, most_visits = np.full(len(kg), -1.0), math.inf, 0
    for drone in [drone for drone in problem.drones if drone.vehicle == index][:1]:
        aircraft = problem.aircraft[drone.aircraft]
        frame, endurance = aircraft.airframe, min(slackened(aircraft.airframe.usable_s), 1e300)
        if vehicle.kind is VehicleKind.CARGO_DRONE:
            move, longest = aircraft.flight_s[legs], endurance
            continue
        flight, most_visits = aircraft.flight_s[legs], aircraft.max_visits or len(sites)
        for place in np.flatnonzero(kg[1:] <= slackened(frame.payload_kg)) + 1:
            reach[place] = endurance / frame.power(Phase.CRUISE, kg[place]) - rules.recover_s
    if not rules.flights_at_route_ends:
        flight[0] = flight[:, 0] = math.inf
    handling = np.full(len(kg), float(rules.launch_s + rules.recover_s))
    handling[0] -= rules.launch_s * rules.free_first_launch
    move, detours = _by_any_way(move) if rules.free_stops else (move, {})
    prices = problem.prices if problem.objective is Objective.COST else Prices(drive=1, wait=1)
    return Carrier(
        move=move,
        flight=flight,
        kg=kg,
        reach=reach,
        handling=handling,
        most_visits=most_visits,
        hover=rules.hover,
        revisits=rules.free_stops,
        detours=detours,
        capacity_kg=slackened(vehicle.load_kg),
        longest=longest,
        tariff=Tariff(float(prices.drive), float(prices.fly), float(prices.wait)),
        fixed=prices.fixed,
    )


def _staying_is_free(times: Matrix) -> Matrix:
    return np.where(np.eye(len(times), dtype=bool), 0.0, times)


def _by_any_way(move: Matrix) -> tuple[Matrix, Ways]:
    """A truck that may revisit takes the shortest way between two stops, whatever it passes."""
    detours: Ways = {}
    for via in range(len(move)):
        through = move[:, via, None] + move[via]
        shorter = through < move * (1 - ROUNDING)
        for start, end in np.argwhere(shorter).tolist():
            before, after = detours.get((start, via), ()), detours.get((via, end), ())
            detours[start, end] = (*before, via, *after)
        move = np.where(shorter, through, move)
    return move, detours
