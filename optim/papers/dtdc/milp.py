"""The method `dtdc-milp`: the two-index model of section 3.2."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from optim.model.method import Budget, Result
from optim.model.plan import Plan
from optim.model.problem import Problem
from optim.papers.dtdc.flights import FlightModel, latest_arrivals
from optim.papers.dtdc.instance import Instance
from optim.papers.dtdc.walker import started
from optim.toolkit.legs import longest
from optim.toolkit.milp import Chosen, Linear, Milp, sums_by, total
from optim.toolkit.proofs import proving

NODES = 300
START_SHARE = 0.3  # of a time limit


@proving
def solve(problem: Problem, budget: Budget, seed: int, warm_start: Plan | None) -> Result:
    instance = Instance(problem, budget, NODES)
    started(instance, seed, START_SHARE)
    instance.incumbent.tighten(instance.plain_bound)
    return instance.incumbent.finish(lambda: WholeModel(instance).solve())


class WholeModel:
    """Trucks that are alike share their start, so no variable has a truck's index."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._data = instance, instance.data
        self._milp = milp = Milp(instance.incumbent)
        data, sites, earliest = instance.data, len(instance.sites), instance.by_road
        spare = instance.incumbent.objective - instance.plain_bound
        self._latest = latest_arrivals(instance, spare, np.minimum(earliest, instance.by_air))
        self._teams = instance.teams if data.hand_over else [[truck] for truck in instance.trucks]
        self._stops = {s: milp.binary() for s in instance.sites if earliest[s] <= self._latest[s]}
        self._leaves = {stop: earliest[stop] + data.service[stop] for stop in self._stops}
        self._leaves |= {sites + team[0]: data.start[team[0]] for team in self._teams}
        self._arcs = {
            (i, j): milp.binary()
            for i, leaves in self._leaves.items()
            for j in self._stops
            if leaves + data.drive[i, j] <= self._latest[j]
        }
        needed = [site for site in instance.sites if not data.optional[site]]
        flown = {site: 1 - self._stops.get(site, 0) for site in needed}  # (11)
        self._flights = FlightModel(instance, milp, self._stops, flown, earliest, self._latest)

        self.add_flow_balance()
        self.add_driving_times()
        gained = {s: self._flights.landing[s] - self._flights.leaving[s] for s in self._stops}
        self.carried_along(data.drones, gained, int(data.slots.max()))  # (17), (18), (20), (21)
        lost = {stop: -change for stop, change in gained.items()}
        self.carried_along(data.slots - data.drones, lost, int(data.slots.max()))  # (19)
        if not data.hand_over:
            trucks = len(instance.trucks)
            self._flights.add_own_truck(self.carried_along(np.arange(trucks), {}, trucks), trucks)

    def solve(self) -> None:
        self._milp.solve(self._flights.delay, self._offer)

    def add_flow_balance(self) -> None:
        """(3) to (5), for open routes and at most K trucks."""
        out_of, into = sums_by(0, self._arcs), sums_by(1, self._arcs)
        for (i, j), taken in self._arcs.items():
            if i < j and (j, i) in self._arcs:
                self._milp.require(taken + self._arcs[j, i] <= self._stops[i])
        for team in self._teams:
            self._milp.require(out_of[len(self._instance.sites) + team[0]] <= len(team))
        for stop, visited in self._stops.items():
            self._milp.require(into[stop] == visited)
            self._milp.require(out_of[stop] <= visited)

    def add_driving_times(self) -> None:
        """(13), and what follows from the earliest times without it."""
        data, flights, soonest = self._data, self._flights, defaultdict(list)
        # A truck leaves once it has unloaded, and once the last drone is back.
        longest_back = longest(data.back, axis=1).clip(max=data.endurance)
        last_landing = (self._latest + data.drop + longest_back).max()
        for (i, j), taken in self._arcs.items():
            soonest[j].append((self._leaves[i] + data.drive[i, j]) * taken)
            if i in self._stops:
                latest = max(self._latest[i] + data.service[i], last_landing)
                flights.follow(i, j, flights.departure[i], data.drive[i, j], taken, latest)
        for stop in self._stops:
            self._milp.require(flights.arrival[stop] >= total(soonest[stop]))

    def carried_along(
        self, at_start: np.ndarray, change: Mapping[int, Linear], most: int
    ) -> Mapping[int, Linear]:
        """A count that a truck takes from stop to stop. Returns it on leaving each."""
        milp, sites = self._milp, len(self._instance.sites)
        count = {stop: milp.continuous(most) for stop in self._stops}
        for (i, j), taken in self._arcs.items():
            before = count[i] if i in count else int(at_start[i - sites])
            error = count[j] - before - change.get(j, 0)
            for sign in (1, -1):
                milp.require(sign * error <= (most + 1) * (1 - taken))
        return count

    def _offer(self, chosen: Chosen) -> None:
        following = defaultdict[int, list[int]](list)
        for (i, j), taken in self._arcs.items():
            following[i] += [j] * chosen(taken)
        routes = [list[int]() for _ in self._instance.trucks]
        for team in self._teams:
            first_stops = following[len(self._instance.sites) + team[0]]
            for truck, stop in zip(team, first_stops, strict=False):
                routes[truck].append(stop)
                while following[routes[truck][-1]]:
                    routes[truck].append(following[routes[truck][-1]].pop())
        self._instance.offer(routes, self._flights.flights(chosen))
