"""The allocation and truck routing sub-problem of section 4.2, with the tabu constraints of 4.4.

It is stated in the sites that are left off the road, 1 - x, each of which costs its least delay.
"""

import math
from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np

from optim.papers.dtdc.instance import Instance, Routes
from optim.toolkit.incumbent import rough_gap
from optim.toolkit.legs import Times
from optim.toolkit.master import Master
from optim.toolkit.milp import Chosen, Limit, Milp, total

MOST_COLUMNS = 1200  # in the integer program


class Column(NamedTuple):
    team: int
    stops: tuple[int, ...]


Scheme = frozenset[Column]


class Rule(NamedTuple):
    """A limit on the sites that are left off the road."""

    entries: Mapping[int, float]
    most: float


class Duals(NamedTuple):
    sites: Times
    teams: Times
    total: float  # what the rows of sites and rules add to a bound

    def towards(self, other: "Duals", share: float) -> "Duals":
        return Duals(*(a + share * (b - a) for a, b in zip(self, other, strict=True)))  # type: ignore[operator]


class Allocation:
    def __init__(self, instance: Instance) -> None:
        self._instance, sites = instance, len(instance.sites)
        rows = [*[(1.0, 1.0)] * sites, *((-math.inf, len(team)) for team in instance.teams)]
        self._lp = Master(rows, maximise=False)
        dear = min(instance.incumbent.objective + 1, 2 * sites * instance.ceiling)
        for site in instance.sites:  # these stand in for routes that are yet to be found
            self._lp.add_column(dear, {site: 1})
        flyable = np.flatnonzero(instance.off_road_delay < math.inf).tolist()
        self._off_road = {
            s: self._lp.add_column(instance.off_road_delay[s], {s: 1}) for s in flyable
        }
        self._rules: dict[int, Rule] = {}
        self._numbered: dict[int, Column] = {}
        self.delays: dict[Column, float] = {}
        self.tabu: dict[Scheme, float] = {}  # its least delay; infinite if it has no schedule
        self.add_enough_stops()

    def add_enough_stops(self) -> None:
        """(30), made stronger: a flight takes two stops of its own, both within its range."""
        instance, optional = self._instance, self._instance.data.optional
        self.add_rule(Rule({s: 1 if optional[s] else 3 for s in instance.sites}, len(optional)))
        for site in self._off_road:
            near = np.flatnonzero(instance.ends[0][site] | instance.ends[1][site]).tolist()
            if not optional[site] and len(near) <= len(optional) // 3 + 1:
                self.add_rule(Rule(dict.fromkeys(near, 1) | {site: 2}, len(near)))

    def add_rule(self, rule: Rule) -> None:
        entries = {self._off_road[s]: n for s, n in rule.entries.items() if s in self._off_road}
        self._rules[self._lp.add_row(-math.inf, rule.most, entries)] = rule

    def add(self, columns: Collection[Column]) -> bool:
        """Says whether any was new."""
        instance, before = self._instance, len(self.delays)
        for column in columns:
            is_new = column.stops and column not in self.delays
            if is_new and (delay := self.delay(column)) < math.inf:
                entries = dict.fromkeys([*column.stops, len(instance.sites) + column.team], 1)
                self._numbered[self._lp.add_column(delay, entries)] = column
                self.delays[column] = delay
        return len(self.delays) > before

    def delay(self, column: Column) -> float:
        instance = self._instance
        arrivals = instance.arrivals(instance.teams[column.team][0], column.stops)
        return float(instance.delay(arrivals, np.array(column.stops)).sum())

    def reduced_cost(self, column: Column, duals: Duals) -> float:
        delay = self.delays[column] if column in self.delays else self.delay(column)
        return delay - duals.sites[list(column.stops)].sum() - duals.teams[column.team]

    def relax(self) -> tuple[float, Duals, list[Column]]:
        """The linear program's value, its duals and the routes in use."""
        value, duals, shares = self._lp.solve()
        sites, teams = len(self._instance.sites), len(self._instance.teams)
        rules = sum(duals[row] * rule.most for row, rule in self._rules.items())
        of_sites, of_teams = duals[:sites], duals[sites : sites + teams].clip(max=0)
        used = [self._numbered[index] for index in shares if index in self._numbered]
        return value, Duals(of_sites, of_teams, of_sites.sum() + rules), used

    def best_scheme(self, duals: Duals, sure: Collection[Column], limit: Limit) -> Scheme | None:
        """The integer program, over `sure` and the columns with the least reduced costs."""
        instance, milp = self._instance, Milp(self._instance.incumbent)
        ranked = sorted(self.delays, key=lambda column: self.reduced_cost(column, duals))
        used = {column: milp.binary() for column in dict.fromkeys([*sure, *ranked[:MOST_COLUMNS]])}
        off_road = {site: milp.binary() for site in self._off_road}
        visits = {site: [off_road.get(site, 0)] for site in instance.sites}
        for column, taken in used.items():
            for stop in column.stops:
                visits[stop].append(taken)
        for site in instance.sites:  # (29)
            milp.require(total(visits[site]) == 1)
        for index, team in enumerate(instance.teams):  # (28)
            milp.require(total(taken for c, taken in used.items() if c.team == index) <= len(team))
        for entries, most in self._rules.values():
            milp.require(total(n * off_road.get(site, 0) for site, n in entries.items()) <= most)
        delay = milp.continuous(math.inf)
        driven = total(self.delays[column] * taken for column, taken in used.items())
        milp.require(
            delay >= driven + total(instance.off_road_delay[s] * u for s, u in off_road.items())
        )
        routes = milp.continuous(math.inf)
        milp.require(routes == total(used.values()))
        for scheme, least in self.tabu.items():  # (55), (58)
            if scheme <= used.keys():
                kept = total(used[column] for column in sorted(scheme))
                repeated = kept - (routes - kept) - len(scheme) + 1  # 1 for just this scheme
                milp.require(repeated <= 0 if least == math.inf else delay >= least * repeated)
        found: list[Scheme] = []

        def take(chosen: Chosen) -> None:
            found.append(frozenset(column for column, taken in used.items() if chosen(taken)))

        best = instance.incumbent.objective
        cutoff = best - rough_gap(best) if best < math.inf else best
        milp.minimise(delay, take, cutoff=cutoff, limit=limit, heuristics=True)
        return found[-1] if found else None

    def routes_of(self, scheme: Scheme) -> Routes:
        routes: list[tuple[int, ...]] = [()] * len(self._instance.trucks)
        idle = [[*team] for team in self._instance.teams]
        for column in sorted(scheme):
            routes[idle[column.team].pop(0)] = column.stops
        return routes

    def scheme_of(self, routes: Routes) -> Scheme:
        teams = enumerate(self._instance.teams)
        return frozenset(
            Column(i, tuple(routes[t])) for i, team in teams for t in team if routes[t]
        )
