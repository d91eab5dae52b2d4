"""The method `etspmd-milp`: the arc formulation of section 3.3. Brackets cite its equations."""

from itertools import pairwise

import numpy as np

from optim.model.method import Budget, Result
from optim.model.plan import Plan
from optim.model.problem import Problem
from optim.papers.etspmd.greedy import started
from optim.papers.etspmd.instance import Instance, Visit
from optim.toolkit.milp import Chosen, Linear, Milp, Variable, sums_by, total, totals
from optim.toolkit.proofs import proving

NODES = 100
LATEST = 512  # the model's times are scaled to this, whatever their unit

Trip = dict[int, Variable]  # y for one drone, stop and rank, by site


@proving
def solve(problem: Problem, budget: Budget, seed: int, warm_start: Plan | None) -> Result:
    instance, incumbent = started(problem, budget, NODES)
    instance = instance.with_times_up_to(LATEST)
    return incumbent.finish(lambda: ArcModel(instance, Milp(incumbent)).solve())


class ArcModel:
    def __init__(self, instance: Instance, milp: Milp) -> None:
        self._instance, self._milp = instance, milp
        self._stops = [i for i in instance.places if instance.earliest_stop[i] < np.inf]
        self._arcs = {
            (i, j): milp.binary() for i, j in np.argwhere(instance.drive < np.inf).tolist()
        }
        self._into = sums_by(1, self._arcs)
        self._trips = {i: [self._drone_trips(i) for _ in instance.drones] for i in self._stops}
        self._arrival = {
            i: milp.continuous(instance.deadline[i], instance.earliest_stop[i]) for i in self._stops
        }

    def _drone_trips(self, stop: int) -> list[Trip]:
        """Trips out of range (5), or too late even after the shortest others, get no variable."""
        instance = self._instance
        sites = np.flatnonzero(instance.out[stop] < np.inf).tolist()
        ranks = min(len(sites), max(1, len(sites) - len(instance.drones) + 1))
        shortest = np.sort(instance.round_trip[stop])[: max(0, ranks - 1)]
        starts = instance.earliest_stop[stop] + np.append(0, np.cumsum(shortest))[:ranks]
        in_time = (at + instance.out[stop] <= instance.deadline for at in starts)
        trips = [{j: self._milp.binary() for j in sites if reached[j]} for reached in in_time]
        return [trip for trip in trips if trip]

    def solve(self) -> None:
        self.add_truck_flow()
        self.add_trip_sequences()
        self.add_timing()
        self.add_order()
        visits = self.add_single_visits()
        self._milp.solve(total(self._instance.weight[j] * v for j, v in visits.items()), self._plan)

    def _stops_at(self, stop: int) -> Linear:
        return self._into[stop] if stop else 1

    def add_truck_flow(self) -> None:
        """(2), (3): the route is open, so it may end anywhere."""
        for i in self._stops:
            leaving = [self._arcs[i, j] for j in self._stops if (i, j) in self._arcs]
            self._milp.require(total(leaving) <= self._stops_at(i))

    def add_trip_sequences(self) -> None:
        """(4), (7), (8): trips leave from a stop, serve one site each, and skip no rank."""
        for stop, drones in self._trips.items():
            for trips in drones:
                made = [self._stops_at(stop), *(total(trip.values()) for trip in trips)]
                for earlier, later in pairwise(made):
                    self._milp.require(later <= earlier)
            for one, other in pairwise(drones):  # drones are alike, so the first is the busiest
                self._milp.require(self._flying(stop, *other) <= self._flying(stop, *one))

    def _flying(self, stop: int, *trips: Trip) -> Linear:
        round_trip = self._instance.round_trip[stop]
        return total(round_trip[j] * flies for trip in trips for j, flies in trip.items())

    def add_timing(self) -> None:
        """(6), (10), (11), with each trip's deadline in one row over its possible sites."""
        instance, milp = self._instance, self._milp
        for i, drones in self._trips.items():
            sites = np.flatnonzero(instance.out[i] < np.inf)
            latest_launch = instance.deadline[sites] - instance.out[i, sites]
            back = latest_launch + instance.round_trip[i, sites]
            latest = max([instance.deadline[i], *back])
            leaves = milp.continuous(latest)
            milp.require(leaves >= self._arrival[i])
            for trips in drones:
                free: Linear = self._arrival[i]
                for trip in trips:
                    early = (
                        (latest - instance.deadline[j] + instance.out[i, j]) * flies
                        for j, flies in trip.items()
                    )
                    milp.require(free + total(early) <= latest)
                    free, before = milp.continuous(latest), free
                    milp.require(free == before + self._flying(i, trip))
                milp.require(leaves >= free)
            for j in self._stops:
                if (i, j) in self._arcs:
                    big = latest + instance.drive[i, j] - instance.earliest_stop[j]
                    waived = big * (1 - self._arcs[i, j])
                    milp.require(self._arrival[j] >= leaves + instance.drive[i, j] - waived)

    def add_order(self) -> None:
        """Times rule out subtours, except along arcs that take next to no time."""
        short = [arc for arc in self._arcs if self._instance.drive[arc] < 1e-4 * LATEST]
        size = len(self._stops)
        rank = {i: self._milp.continuous(size) for i in sorted({i for arc in short for i in arc})}
        for i, j in short:
            self._milp.require(rank[j] >= rank[i] + 1 - (size + 1) * (1 - self._arcs[i, j]))

    def add_single_visits(self) -> dict[int, Linear]:
        """(9), (12), with launches from the depot counted too."""
        ways = [(j, arc) for (_, j), arc in self._arcs.items()]
        for stop, drones in self._trips.items():
            flown = totals(item for trips in drones for trip in trips for item in trip.items())
            for flights in flown.values():
                self._milp.require(flights <= self._stops_at(stop))
            ways += flown.items()
        visits = totals(ways)
        for visited in visits.values():
            self._milp.require(visited <= 1)
        return visits

    def _plan(self, chosen: Chosen) -> Plan:
        """Flights in the order of their launches are no later with the drone that is free first."""
        following = {i: j for (i, j), arc in self._arcs.items() if chosen(arc)}
        tour, stop = [], 0
        while True:
            launches: list[tuple[float, int, int]] = []
            for trips in self._trips[stop]:
                at = 0.0
                for j in (j for trip in trips for j, flies in trip.items() if chosen(flies)):
                    launches.append((at, len(launches), j))
                    at += self._instance.round_trip[stop, j]
            tour += [Visit(j, True) for *_, j in sorted(launches)]
            if stop not in following:
                return self._instance.plan(tuple(tour))
            stop = following.pop(stop)
            tour.append(Visit(stop, False))
