"""A `vrpd` problem as arrays.

Place 0 is a truck's start, place `i` is request `i - 1`, and the last place is its route's end.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from optim.model.energy import Phase
from optim.model.method import Budget
from optim.model.problem import Matrix, Problem
from optim.toolkit.incumbent import Restart, unit_near
from optim.toolkit.legs import Times, are_alike, legs_of, longest, slackened, typical_leg
from optim.toolkit.tandems import END, START, Tandem

LEG = 8.0  # times and costs are scaled so that a leg has about this much of each


class Truck(NamedTuple):
    """A truck and its drone."""

    move: Matrix
    out: Matrix  # from a stop to a site
    back: Matrix  # from a site to a stop
    reach: Times  # by site: the endurance with its parcel
    kg: Times
    capacity: float
    drive: float
    fly: float
    wait: float
    fixed: float
    hover: bool

    def flights(self, site: int) -> Matrix:
        """From each launch to each recovery; infinite unless the trip is in the paper's set F."""
        times = self.out[:, site, None] + self.back[site]
        np.fill_diagonal(times, np.inf)
        return np.where(times <= self.reach[site], times, np.inf)

    def cost(self, tandem: Tandem) -> float:
        """(5-5), for a route that keeps the rules."""
        stops = (START, *tandem.places, END)
        legs = [self.move[leg] for leg in pairwise(stops)]
        clock = dict(zip(stops, np.cumsum([0, *legs]), strict=True))
        cost = self.fixed + self.drive * clock[END]
        for launch, site, recover in tandem.flights:
            flight = self.out[launch, site] + self.back[site, recover]
            cost += self.fly * flight + self.wait * max(0, flight - clock[recover] + clock[launch])
        return float(cost)


@dataclass(frozen=True)
class Instance:
    trucks: tuple[Truck, ...]  # those that are alike are one object
    sites: tuple[int, ...]  # the places that must be served
    kg: Times
    unit: float  # of cost

    @classmethod
    def of(cls, problem: Problem, budget: Budget | None = None) -> "Instance":
        prices, leg_s = problem.prices, typical_leg(problem)
        leg_cost = leg_s * (prices.drive + prices.fly + prices.wait)
        unit = unit_near((leg_cost + prices.fixed / max(1, len(problem.requests))) / LEG)
        if isinstance(budget, Restart):  # a good plan may avoid the highest price altogether
            unit = min(unit, unit_near(budget.objective / (1 + len(problem.requests)) / LEG))
        kg = np.array([0, *(request.kg for request in problem.requests), 0], float)
        trucks, time_unit = list[Truck](), unit_near(leg_s / LEG)
        for index in range(len(problem.vehicles)):
            alike = index > 0 and are_alike(problem, index - 1, index)
            trucks.append(trucks[-1] if alike else _truck(problem, index, kg, time_unit, unit))
        sites = (place for place, request in enumerate(problem.requests, 1) if not request.waypoint)
        return cls(tuple(trucks), tuple(sites), kg, unit)

    def fewest_trucks(self, kg: float) -> int:
        """To carry this much; one more than there are if they cannot."""
        capacities = sorted((truck.capacity for truck in self.trucks), reverse=True)
        return int(np.searchsorted(np.cumsum(capacities), kg)) + 1

    @property
    def ceiling(self) -> float:
        """More than any plan costs."""
        return 1 + sum(
            truck.fixed
            + truck.drive * longest(truck.move, 1).sum()
            + (truck.fly + truck.wait) * (longest(truck.out, 0) + longest(truck.back, 1)).sum()
            for truck in self.trucks
        )


def _truck(problem: Problem, index: int, kg: Times, time_unit: float, cost_unit: float) -> Truck:
    legs, prices = legs_of(problem, index).in_units(time_unit), problem.prices
    reach = np.full(len(kg), -1.0)
    if legs.drones:
        frame = problem.aircraft[problem.drones[legs.drones[0]].aircraft].airframe
        reach[:] = [min(legs.endurance, 1e300) / frame.power(Phase.CRUISE, load) for load in kg]
    drive, fly, wait = (p * time_unit / cost_unit for p in (prices.drive, prices.fly, prices.wait))
    capacity = min(slackened(problem.vehicles[index].load_kg), 1e300)
    fixed, hover = prices.fixed / cost_unit, problem.rules.hover
    return Truck(*legs.with_the_end(), reach, kg, capacity, drive, fly, wait, fixed, hover)
