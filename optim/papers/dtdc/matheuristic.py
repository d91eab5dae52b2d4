"""The matheuristic of section 4.5: Heuristic-E, which enumerates columns, and Heuristic-H."""

import math
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from random import Random

import numpy as np

from optim.model.method import Budget, Result, Solve, Status
from optim.model.plan import Plan
from optim.model.problem import Problem
from optim.papers.dtdc import schemes
from optim.papers.dtdc.allocation import Allocation, Column, Rule, Scheme
from optim.papers.dtdc.columns import ColumnGeneration
from optim.papers.dtdc.enumeration import Enumeration
from optim.papers.dtdc.instance import Instance
from optim.papers.dtdc.pricing import Breeder, Unfinished
from optim.papers.dtdc.scheduling import schedule_drones
from optim.papers.dtdc.walker import Walker, started
from optim.toolkit.arrays import NONE
from optim.toolkit.milp import Limit
from optim.toolkit.proofs import proving

ITERATIONS = 14  # without a time limit
# With one: the most iterations, and the most in a row without a better plan.
STOPS = {"E": (100_000, 20_000), "H": (500, 60)}
WARM_UP = 5  # E's iterations on the generated columns, which narrow the gap to enumerate
# Shares of the time limit.
START_SHARE, GENETIC_SHARE, COLUMNS_SHARE, PROGRAM_SHARE = 0.3, 0.1, 0.35, 0.03
DIVERSIFICATIONS = 4
NODES = 2000  # for one integer program
GENERATIONS_A_SITE = 30
EXACT_WORK = {"E": 300_000_000, "H": 5_000_000}


class Matheuristic:
    def __init__(self, instance: Instance, walker: Walker, variant: str, seed: int) -> None:
        self._instance, self._incumbent, self._walker = instance, instance.incumbent, walker
        self._variant, self._rng, self.counts = variant, Random(seed), Counter[str]()
        self._seconds = self._incumbent.seconds_left
        self._limit = Limit(PROGRAM_SHARE * self._seconds, NODES)
        self._allocation = Allocation(instance)
        self._columns = ColumnGeneration(instance, self._allocation, self._rng)
        self._enumeration: Enumeration | None = None
        self.ending = ""  # which stopping rule ended it, unless that is the budget
        self._settled: set[Scheme] = set()
        self._unsettled = math.inf  # the least bound of an enumerated scheme that is not settled

    def run(self) -> None:
        incumbent, (most, patience), stale = self._incumbent, STOPS[self._variant], 0
        try:
            for scheme in self._schemes():
                before = incumbent.objective
                self._schedule(scheme)
                self._tighten()
                self.counts["iterations"] += 1
                stale = 0 if incumbent.objective < before else stale + 1
                if self.counts["iterations"] >= most:
                    self.ending = f"It stopped after {most:,} iterations."
                elif stale >= patience:
                    self.ending = f"It stopped after {patience:,} iterations without a better plan."
                if self.ending or not incumbent.is_open:
                    return
                incumbent.spend(1)
        finally:
            self._tighten()
            self.counts["columns"] = len(self._allocation.delays)
        self.ending = "It found no other allocation that could give a better plan."

    def _tighten(self) -> None:
        if self._enumeration:
            self._incumbent.tighten(min(self._enumeration.covered, self._unsettled))

    def _leaving(self, share: float) -> float:
        """The time to leave to the rest, after a step that may take this share of the limit."""
        seconds = self._seconds
        return self._incumbent.seconds_left - share * seconds if seconds < math.inf else 0

    def _schemes(self) -> Iterator[Scheme]:
        instance, allocation, columns = self._instance, self._allocation, self._columns
        first = allocation.scheme_of(self._walker.best()[0])
        bred = self._breed()
        allocation.add([*sorted(first), *chain(*map(sorted, bred))])
        sure = [column for column in sorted(first | bred[0]) if column in allocation.delays]
        yield bred[0]
        columns.run(EXACT_WORK[self._variant], self._leaving(COLUMNS_SHARE))
        small = len(instance.sites) <= schemes.MOST_SITES
        enumerates = self._variant == "E" and small and columns.proved is not None
        for _ in range(WARM_UP if enumerates else STOPS[self._variant][0]):
            if (scheme := self._best_scheme(sure)) is None:
                break
            yield scheme
            if allocation.tabu[scheme] == math.inf:
                self._ask_more_of_the_trucks(scheme)
        if enumerates and columns.proved:
            self._enumeration = Enumeration(instance, columns.labeller, *columns.proved)
            with suppress(Unfinished):
                yield from (s for s in self._enumeration.in_order() if s not in self._settled)

    def _best_scheme(self, sure: list[Column]) -> Scheme | None:
        for _ in range(DIVERSIFICATIONS):
            if scheme := self._allocation.best_scheme(self._columns.duals, sure, self._limit):
                return scheme
            self._columns.diversify()
        return None

    def _breed(self) -> list[Scheme]:
        instance, leave_s = self._instance, self._leaving(GENETIC_SHARE)
        breeder, routes = Breeder(instance, self._rng), self._walker.best()[0]
        arrivals = np.concatenate([instance.arrivals(*route) for route in enumerate(routes)])
        stops = np.array([*chain(*routes)], int)
        breeder.plant([stops[np.argsort(arrivals, kind="stable")].tolist()])
        for _ in instance.sites:
            members = breeder.evolve(NONE, instance.off_road_delay, GENERATIONS_A_SITE)
            if self._incumbent.seconds_left < leave_s:
                break
        return [self._allocation.scheme_of(routes) for routes in members]

    def _schedule(self, scheme: Scheme) -> None:
        routes, enumerated = self._allocation.routes_of(scheme), self._enumeration is not None
        delay, bound = schedule_drones(
            self._instance, self._walker, routes, self._limit, settle_feasibility=not enumerated
        )
        if not self._incumbent.leaves_room(bound):
            self._settled.add(scheme)
        elif enumerated:
            self._unsettled = min(self._unsettled, bound)
        if not enumerated:
            self._allocation.tabu[scheme] = delay
            self.counts["optimality_cuts" if delay < math.inf else "feasibility_cuts"] += 1

    def _ask_more_of_the_trucks(self, scheme: Scheme) -> None:
        """(56). It can cut off the best plan, so no bound is taken from the program after this."""
        driven = {stop for _, stops in scheme for stop in stops}
        optional = self._instance.data.optional
        flown = [site for site in self._instance.sites if site not in driven and not optional[site]]
        if (self._instance.by_road[flown] < math.inf).any():
            self._allocation.add_rule(Rule(dict.fromkeys(flown, 1), len(flown) - 1))
            self._columns.run(0, self._leaving(PROGRAM_SHARE / 2))


def _method(variant: str) -> Solve:
    @proving
    def solve(problem: Problem, budget: Budget, seed: int, warm_start: Plan | None) -> Result:
        instance = Instance(problem, budget, ITERATIONS)
        incumbent, walker = instance.incumbent, started(instance, seed, START_SHARE)
        incumbent.tighten(instance.plain_bound)
        if walker is None or not incumbent.is_open:
            return incumbent.result()
        search = Matheuristic(instance, walker, variant, seed)
        result = incumbent.finish(search.run, search.counts)
        ending = search.ending * (result.status is Status.FEASIBLE)
        return replace(result, note=f"{result.note} {ending}".strip())

    return solve


heuristic_e, heuristic_h = map(_method, "EH")
