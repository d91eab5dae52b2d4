"""A `dtdc` problem as arrays. Site `i` is request `i`, and the trucks' starts follow the sites."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from optim.model.method import Budget
from optim.model.problem import Matrix, Problem, Rejoin
from optim.toolkit.arrays import Array
from optim.toolkit.incumbent import Incumbent, unit_near
from optim.toolkit.legs import Times, are_alike, legs_of, longest, shortest_times, typical_leg
from optim.toolkit.tandems import Hop, plan_across

LEG = 32.0  # times are scaled so that a leg takes about this, whatever their unit
Routes = Sequence[Sequence[int]]  # each truck's stops


class Data(NamedTuple):
    drive: Matrix  # from a site or a start to a site
    out: Matrix  # from a stop to a site
    back: Matrix  # from a site to a stop
    endurance: float
    service: Times
    drop: Times
    due: Times
    weight: Times
    optional: Array  # a launch point, which needs no visit
    start: Times  # by truck, like the next two
    drones: Array
    slots: Array
    hand_over: bool


class Instance:
    """Every drone is taken to be of one type, and no truck to run short of goods."""

    def __init__(self, problem: Problem, budget: Budget, work: float = math.inf) -> None:
        requests, trucks = problem.requests, problem.vehicles
        unit = unit_near(typical_leg(problem) / LEG)
        self.problem, self.incumbent = problem, Incumbent(problem, budget, work, unit)
        self.sites, self.trucks = range(len(requests)), range(len(trucks))
        legs = [legs_of(problem, truck).in_units(unit) for truck in self.trucks]
        drive = np.full((len(requests) + len(trucks), len(requests)), math.inf)
        out, back, endurance = drive[self.sites], drive[self.sites], 0.0
        for truck, times in enumerate(legs):
            drive[self.sites], drive[len(requests) + truck] = times.move[1:, 1:], times.move[0, 1:]
            if times.drones:
                out, back = times.out[1:, 1:].copy(), times.back[1:, 1:].copy()
                endurance = times.endurance
        service, drop, due = (
            np.array([getattr(request, name) for request in requests], float) / unit
            for name in ("service_s", "drop_s", "due_s")
        )
        self.data = Data(
            drive,
            out,
            back,
            min(endurance, 1e300),
            service,
            drop,
            np.minimum(due, 1e300),
            np.array([request.weight for request in requests], float),
            np.array([request.waypoint for request in requests], bool),
            np.array([truck.start_s for truck in trucks], float) / unit,
            np.array([len(times.drones) for times in legs], np.int64),
            np.array([truck.slots for truck in trucks], np.int64),
            Rejoin.OTHER_TRUCK in problem.rules.rejoin,
        )

    @cached_property
    def teams(self) -> list[list[int]]:
        """Trucks that are alike."""
        teams = list[list[int]]()
        for truck in self.trucks:
            if not (truck and are_alike(self.problem, truck - 1, truck)):
                teams.append([])
            teams[-1].append(truck)
        return teams

    @cached_property
    def onward(self) -> Matrix:
        """The least time from leaving a site or a start to reaching a site, by any way."""
        data, sites = self.data, len(self.sites)
        stays = np.pad(data.service, (0, len(self.trucks)))
        no_way_to_starts = (0, 0), (0, len(self.trucks))
        legs = np.pad(data.drive + data.service, no_way_to_starts, constant_values=np.inf)
        return (shortest_times(legs) - stays)[:, :sites].clip(0)

    @cached_property
    def by_road(self) -> Times:
        """The earliest arrival at each site."""
        starts = self.data.start[:, None] + self.onward[len(self.sites) :]
        return starts.min(axis=0, initial=math.inf)

    @cached_property
    def ends(self) -> tuple[Array, Array]:
        """By site and stop: whether a flight to the site may leave there, and may land there."""
        launches, landings = (np.zeros((len(self.sites),) * 2, bool) for _ in range(2))
        for site in self.sites:
            fits = self.in_range(site, np.flatnonzero(self.by_road < math.inf))
            launches[site, self.by_road < math.inf] = fits.any(axis=1)
            landings[site, self.by_road < math.inf] = fits.any(axis=0)
        return launches, landings

    def in_range(self, site: int, stops: Array) -> Array:
        """By launch and landing among these stops."""
        data = self.data
        fits = data.out[stops, site, None] + data.back[site, stops] <= data.endurance
        np.fill_diagonal(fits, False)
        return fits

    @cached_property
    def by_air(self) -> Times:
        arrivals = np.where(self.ends[0], self.by_road + self.data.out.T, math.inf)
        return arrivals.min(axis=1, initial=math.inf)

    def delay(self, arrival: Times, sites: Array | slice = np.s_[:]) -> Times:
        late = (np.minimum(arrival, 1e300) - self.data.due[sites]).clip(0)
        return np.where(arrival < math.inf, self.data.weight[sites] * late, math.inf)

    @cached_property
    def off_road_delay(self) -> Times:
        """The least that a site costs if no truck stops there."""
        return np.where(self.data.optional, 0.0, self.delay(self.by_air))

    @property
    def plain_bound(self) -> float:
        return float(np.minimum(self.delay(self.by_road), self.off_road_delay).sum())

    @cached_property
    def horizon(self) -> float:
        """Later than anything happens in any plan."""
        data = self.data
        flight = np.minimum(longest(data.out, 0) + longest(data.back, 1), data.endurance)
        visits = np.maximum(longest(data.drive, 0) + data.service, flight + data.drop)
        return float(data.start.max(initial=0) + visits.sum())

    @property
    def ceiling(self) -> float:
        """More than the delay of any plan."""
        return float(1 + self.horizon * self.data.weight.sum())

    def arrivals(self, truck: int, stops: Sequence[int]) -> Times:
        """If the truck never waits."""
        legs = self.data.drive[[len(self.sites) + truck, *stops][:-1], list(stops)]
        stays = self.data.service[list(stops)]
        return self.data.start[truck] + np.cumsum(legs + stays) - stays

    def offer(self, routes: Routes, flights: Iterable[Hop]) -> None:
        places = ([stop + 1 for stop in stops] for stops in routes)
        hops = (Hop(*(site + 1 for site in hop)) for hop in flights)
        self.incumbent.offer(plan_across(self.problem, places, hops))
