"""The method `vrpd-greedy`: the four-step heuristic of section 5.4."""

import math
from collections.abc import Sequence
from contextlib import suppress
from random import Random

import numpy as np

from optim.heuristics.insertion import Insertion
from optim.model.method import Budget, Result
from optim.model.plan import Plan
from optim.model.problem import Problem
from optim.papers.vrpd.instance import Instance, Truck
from optim.toolkit.incumbent import Incumbent, OutOfBudget
from optim.toolkit.tandems import END, START, Draft, Hop, Tandem, plan_of
from optim.toolkit.tours import improved

REPACKINGS = 200
REPAIRED = "The four steps left sites over, so the plan had to be repaired."


def solve(problem: Problem, budget: Budget, seed: int, warm_start: Plan | None) -> Result:
    instance = Instance.of(problem)
    incumbent = Incumbent(problem, budget, unit=instance.unit)
    repaired = construct(instance, incumbent, seed)
    return incumbent.result(REPAIRED * (repaired and incumbent.plan is not None))


def construct(instance: Instance, incumbent: Incumbent, seed: int, share: float = 1.0) -> bool:
    """Offers its plan, within this share of the time left. Says whether it needed repair."""
    leave_s = incumbent.reserve_s(share)

    def attempt(loads: list[list[int]]) -> Draft:
        trucks = zip(instance.trucks, loads, strict=True)
        draft = tuple(
            _RouteBuilder(*loaded, instance, incumbent, leave_s).build() for loaded in trucks
        )
        incumbent.offer(plan_of(incumbent.problem, draft))
        return draft

    order, rng = sorted(instance.sites, key=instance.kg.__getitem__), Random(seed)
    loads = _packed(instance, order)
    if sum(map(len, loads)) < len(order):
        loads = _packed(instance, order[::-1])
    draft = attempt(loads)
    if incumbent.plan is not None:
        return False
    with suppress(OutOfBudget):
        Insertion(incumbent, seed).complete(draft, leave_s)
    for _ in range(REPACKINGS):
        if incumbent.plan is None and incumbent.seconds_left > leave_s:
            attempt(_packed(instance, rng.sample(order, len(order))))
    return True


def _packed(instance: Instance, waiting: Sequence[int]) -> list[list[int]]:
    """Step 2: each truck in turn takes the sites that still fit, in this order."""
    loads = []
    for truck in instance.trucks:
        load, spare_kg = [], truck.capacity
        for site in waiting:
            reachable = min(truck.move[:, site].min(), truck.out[:, site].min()) < math.inf
            if reachable and instance.kg[site] <= spare_kg:
                load.append(site)
                spare_kg -= instance.kg[site]
        loads.append(load)
        waiting = [site for site in waiting if site not in set(load)]
    return loads


class _RouteBuilder:
    """Steps 3 and 4. A missing road counts as very long, so that both steps try to avoid it."""

    def __init__(
        self,
        truck: Truck,
        sites: Sequence[int],
        instance: Instance,
        incumbent: Incumbent,
        leave_s: float,
    ) -> None:
        self._incumbent, self._leave_s = incumbent, leave_s
        self._real, longest = truck, truck.move[truck.move < math.inf].max(initial=1.0)
        self._truck = truck._replace(move=np.minimum(truck.move, (1 + longest) * len(truck.move)))
        by_road = (truck.move.min(axis=0) < math.inf) & (truck.move.min(axis=1) < math.inf)
        self._stops = [site for site in sites if by_road[site]]
        self._roadless = [site for site in sites if not by_road[site]]
        if self._roadless:  # launch points
            self._stops += sorted(set(np.flatnonzero(by_road).tolist()) - set(instance.sites))

    def _has_time(self) -> bool:
        return self._incumbent.seconds_left > self._leave_s

    def build(self) -> Tandem:
        """Empty if the route needs a road that is missing."""
        order = improved(self._truck.move, [START, *self._stops, END], self._has_time)
        tandem = Tandem(tuple(order[1:-1]))
        for site in self._roadless:
            tandem = self._with_flight(tandem, site) or tandem
        while self._has_time():
            used = {place for flight in tandem.flights for place in flight}
            trials = (
                self._with_flight(tandem.without({site}), site)
                for site in tandem.places
                if site not in used and self._has_time()
            )
            best = min(filter(None, trials), key=self._truck.cost, default=tandem)
            if self._truck.cost(best) >= self._truck.cost(tandem) - 1e-9:
                break
            tandem = best
        stops = (START, *tandem.places, END)
        return tandem if self._real.move[stops[:-1], stops[1:]].max() < math.inf else Tandem()

    def _with_flight(self, tandem: Tandem, site: int) -> Tandem | None:
        """The cheapest flight to the site, over a stretch where the drone is aboard."""
        truck, stops = self._truck, [START, *tandem.places, END]
        clock = np.cumsum([0, *truck.move[stops[:-1], stops[1:]]])
        busy = np.zeros(len(stops))
        for launch, other, recover in tandem.flights:
            left, back = stops.index(launch), stops.index(recover)
            busy[left + 1 : back + 1] = 1
            if truck.hover and clock[back] - clock[left] > truck.reach[other]:
                return None  # without the stop, the way round is too long for that flight
        busy, driven = np.cumsum(busy), clock - clock[:, None]
        flights = truck.out[stops, site, None] + truck.back[site, stops]
        aloft = np.maximum(flights, driven) if truck.hover else flights
        first, last = np.nonzero(np.triu((busy == busy[:, None]) & (aloft <= truck.reach[site]), 1))
        if not len(first):
            return None
        flown = flights[first, last]
        best = np.argmin(truck.fly * flown + truck.wait * (flown - driven[first, last]).clip(0))
        hop = Hop(stops[first[best]], site, stops[last[best]])
        return Tandem(tandem.places, (*tandem.flights, hop))
