"""The model's data as arrays. Site `i` is request `i`, and the trucks' starts follow the sites."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from optim.model.method import Budget
from optim.model.plan import Plan, Sortie, StopRef
from optim.model.problem import Matrix, Problem, Rejoin
from optim.toolkit.incumbent import Incumbent, unit_near
from optim.toolkit.labels import Array
from optim.toolkit.legs import (
    Times,
    are_alike,
    legs_of,
    parcel_for,
    route_through,
    shortest_times,
    typical_leg,
)
from optim.toolkit.tandems import Hop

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
        unit, requests, trucks = (
            unit_near(typical_leg(problem) / LEG),
            problem.requests,
            problem.vehicles,
        )
        self.problem, self.incumbent = problem, Incumbent(problem, budget, work, unit)
        self.sites, self.trucks = range(len(requests)), range(len(trucks))
        legs = [legs_of(problem, truck).in_units(unit) for truck in self.trucks]
        drive = np.full((len(requests) + len(trucks), len(requests)), math.inf)
        out, back, endurance = drive[self.sites], drive[self.sites], 0.0
        for truck, own in enumerate(legs):
            drive[self.sites], drive[len(requests) + truck] = own.move[1:, 1:], own.move[0, 1:]
            if own.drones:
                out, back, endurance = (
                    own.out[1:, 1:].copy(),
                    own.back[1:, 1:].copy(),
                    own.endurance,
                )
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
            np.array([len(own.drones) for own in legs], np.int64),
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
        legs = np.pad(
            data.drive + data.service, ((0, 0), (0, len(self.trucks))), constant_values=np.inf
        )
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
        drive, out, back = (
            np.where(times < math.inf, times, 0).max(axis=0, initial=0)
            for times in (data.drive, data.out, data.back.T)
        )
        longest = np.maximum(
            drive + data.service, np.minimum(out + back, data.endurance) + data.drop
        )
        return float(data.start.max(initial=0) + longest.sum())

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
        problem, used = self.problem, [(t, stops) for t, stops in enumerate(routes) if stops]
        where = {
            stop: StopRef(index, position)
            for index, (_, stops) in enumerate(used)
            for position, stop in enumerate(stops, 1)
        }
        driven = (route_through(problem, truck, [s + 1 for s in stops]) for truck, stops in used)
        flown = [
            Sortie(where[launch], (parcel_for(problem, site + 1),), where[recover])
            for launch, site, recover in flights
        ]
        self.incumbent.offer(
            Plan(tuple(driven), tuple(sorted(flown, key=lambda s: s.launch or ())))
        )
