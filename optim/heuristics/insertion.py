"""Cheapest insertion with removal and reinsertion, for any model that must serve every site.

It is no paper's method. It asks `schedule` about each candidate, so it needs no rules of its own.
A sortie serves one site and rejoins its own truck.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from random import Random

from optim.evaluate.schedule import schedule
from optim.model.method import Budget, Result
from optim.model.plan import Plan
from optim.model.problem import Problem
from optim.toolkit.incumbent import Incumbent, OutOfBudget
from optim.toolkit.legs import legs_of
from optim.toolkit.tandems import END, START, Draft, Hop, Tandem, plan_of

PATIENCE = 40  # rounds without a better plan, for each site
REJOIN_WINDOW = 4  # stops
COMPARED, TRIED = 2, 12  # for each vehicle, by road and by air
MOST_REMOVED = 5


def solve(problem: Problem, budget: Budget, seed: int, warm_start: Plan | None) -> Result:
    incumbent = Incumbent(problem, budget)
    with suppress(OutOfBudget):
        Insertion(incumbent, seed).run(PATIENCE * budget.effort)
    return incumbent.result()


class Insertion:
    def __init__(self, incumbent: Incumbent, seed: int) -> None:
        self._incumbent, self._rng = incumbent, Random(seed)
        self._leave_s = 0.0
        whole = incumbent.problem
        self._problem = replace(whole, rules=replace(whole.rules, optional_requests=True))
        self._legs = [legs_of(whole, vehicle) for vehicle in range(len(whole.vehicles))]
        self._places = range(1, len(whole.requests) + 1)
        self._waypoints = {place for place in self._places if whole.requests[place - 1].waypoint}
        with_drones = [legs for legs in self._legs if legs.out.min() < math.inf]
        self._roadless = {
            p for p in self._places if all(t.move[:, p].min() == math.inf for t in with_drones)
        }

    def complete(self, draft: Draft, leave_s: float = 0.0) -> None:
        """Stops at the first whole plan, or with `leave_s` of the time limit to spare."""
        self._leave_s = leave_s
        self.run(0, start=draft)

    def run(self, patience: float, leave_s: float = 0.0, start: Draft | None = None) -> None:
        """Once it has a plan, it stops with `leave_s` of the time limit to spare."""
        current = start or tuple(Tandem() for _ in self._legs)
        current_cost = best_cost = (math.inf, math.inf, math.inf)
        removed, stale = set[int](), 0
        while True:
            draft = self._refill(tuple(tandem.without(removed) for tandem in current))
            cost = self._cost(draft)
            stale = 0 if cost < best_cost else stale + 1
            if cost < best_cost:
                best_cost = cost
                self._incumbent.offer(plan_of(self._problem, draft))
            # While sites are left over, only their number counts, so that the search can wander.
            if cost[0] <= current_cost[0] and (cost[0] or cost[1] <= 1.02 * best_cost[1]):
                current, current_cost = draft, cost
            if self._incumbent.plan is None:
                hopeless = stale >= max(patience, PATIENCE) * len(self._places)
                if hopeless or self._incumbent.seconds_left < self._leave_s:
                    return
            elif stale >= patience * len(self._places) or self._incumbent.seconds_left < leave_s:
                return
            most = len(self._places) if stale % 10 == 9 else min(MOST_REMOVED, len(self._places))
            removed = set(self._rng.sample(self._places, self._rng.randint(1, most)))

    def _missing(self, draft: Draft) -> list[int]:
        served = {place for tandem in draft for place in tandem.served}
        return [place for place in self._places if place not in served]

    def _refill(self, draft: Draft) -> Draft:
        """A site that does not fit is tried again once there are more stops to fly from."""
        waiting = self._missing(draft)
        self._rng.shuffle(waiting)
        if self._incumbent.plan is not None:
            waiting = [p for p in waiting if p not in self._waypoints or self._rng.random() < 0.6]
        last = self._roadless if self._rng.random() < 0.5 else set()
        waiting.sort(key=lambda place: (place not in self._waypoints, place in last))
        may_fly = self._rng.random() < 0.7 and self._incumbent.plan is not None
        for last_chance in (False, True):
            for place in list(waiting):
                by_air = may_fly or last_chance or place in self._roadless
                if options := list(self._with(draft, place, by_air=by_air)):
                    draft = min(options)[1]
                    waiting.remove(place)
        return draft

    def _with(
        self, draft: Draft, place: int, *, by_air: bool
    ) -> Iterator[tuple[tuple[float, ...], Draft]]:
        for vehicle, tandem in enumerate(draft):
            for ways in (self._by_road, self._by_air)[: 1 + by_air]:
                ranked = sorted(way for way in ways(vehicle, tandem, place) if way[0] < math.inf)
                drafts = ((*draft[:vehicle], s, *draft[vehicle + 1 :]) for _, s in ranked[:TRIED])
                priced = ((self._cost(changed), changed) for changed in drafts)
                yield from islice((way for way in priced if way[0][0] < math.inf), COMPARED)

    def _by_road(self, vehicle: int, tandem: Tandem, place: int) -> Iterator[tuple[float, Tandem]]:
        """Or along a cargo drone's route."""
        stops = (START, *tandem.places, END)
        for gap in range(len(stops) - 1):
            before, after = stops[gap : gap + 2]
            detour = self._move(vehicle, before, place) + self._move(vehicle, place, after)
            places = (*tandem.places[:gap], place, *tandem.places[gap:])
            detour -= min(self._move(vehicle, before, after), 1e18)
            yield detour, Tandem(places, tandem.flights)

    def _by_air(self, vehicle: int, tandem: Tandem, place: int) -> Iterator[tuple[float, Tandem]]:
        legs, stops = self._legs[vehicle], tandem.places
        if self._problem.rules.flights_at_route_ends:
            stops = (START, *stops, END)
        launches = {flight.launch for flight in tandem.flights}
        recoveries = {flight.recover for flight in tandem.flights}
        for first, launch in enumerate(stops):
            driven = 0.0
            for last in range(first + 1, min(first + 1 + REJOIN_WINDOW, len(stops))):
                recover = stops[last]
                driven += min(self._move(vehicle, stops[last - 1], recover), 1e18)
                back = legs.back_home[place] if recover == END else legs.back[place, recover]
                flown = legs.out[launch, place] + back
                if flown <= legs.endurance and launch not in launches and recover not in recoveries:
                    flights = (*tandem.flights, Hop(launch, place, recover))
                    yield max(0, flown - driven) + 0.01 * flown, Tandem(tandem.places, flights)

    def _move(self, vehicle: int, start: int, end: int) -> float:
        legs = self._legs[vehicle]
        return float(legs.home[start] if end == END else legs.move[start, end])

    def _cost(self, draft: Draft) -> tuple[float, float, float]:
        """The sites left over, the objective, and the time of all routes to break ties."""
        self._incumbent.spend()
        timed = schedule(self._problem, plan_of(self._problem, draft))
        if timed.violations:
            return math.inf, math.inf, math.inf
        left_over, unit = len(set(self._missing(draft)) - self._waypoints), self._incumbent.unit
        return left_over, round(timed.objective / unit, 9), round(sum(timed.finish_s) / unit, 9)
