"""Local search on a draft plan, and the plan that every method starts from."""

import math
from collections.abc import Sequence
from itertools import chain
from random import Random

import numpy as np
from scipy.optimize import linear_sum_assignment

from optim.papers.dtdc import moves
from optim.papers.dtdc.instance import Instance, Routes
from optim.papers.dtdc.moves import LANDING, LAUNCH, ORDER, Walk
from optim.toolkit.arrays import NONE, Array
from optim.toolkit.tandems import Hop

ALL_MOVES = range(moves.RELAND + 1)
FLIGHT_MOVES = (moves.RELAUNCH, moves.RELAND)
NEIGHBOURS = 10
FAR = 1e12
REPAIR_ROUNDS, REPAIR_TRIES = 600, 40  # the tries are for each site, in each round


class Walker:
    def __init__(self, instance: Instance, rng: Random) -> None:
        self._instance, self._rng, data = instance, rng, instance.data
        sites, trucks = len(instance.sites), len(instance.trucks)
        apart = np.minimum.reduce([data.drive[:sites], data.drive[:sites].T, data.out.T, data.back])
        near = np.argsort(apart, axis=1, kind="stable")[:, : max(1, min(NEIGHBOURS, sites - 1))]
        current, trial, chosen, best = np.full((4, 3, sites + trucks), NONE)
        self._walk = Walk(
            data,
            near.copy(),
            instance.ceiling,
            current,
            trial,
            chosen,
            best,
            costs=np.zeros(2),
            flight_at=np.zeros(sites, np.int64),
            truck_at=np.zeros(sites, np.int64),
            arrival=np.zeros(sites),
            trucks=np.zeros((trucks, 3), np.int64),
            clock=np.zeros(trucks),
        )

    @property
    def cost(self) -> float:
        return float(self._walk.costs[0])

    @property
    def best_cost(self) -> float:
        """Infinite until a draft has kept all the rules."""
        best = float(self._walk.costs[1])
        return best if best < self._walk.fault_price else math.inf

    def start_from(self, routes: Routes, flights: Sequence[Hop] | None = None) -> None:
        instance, draft = self._instance, self._walk.current
        others = np.setdiff1d(instance.sites, [*chain(*routes)])
        starts = ([len(instance.sites) + truck, *stops] for truck, stops in enumerate(routes))
        draft[ORDER], draft[LAUNCH:] = [*chain(*starts), *others], NONE
        flights = _matched(instance, routes, others) if flights is None else flights
        for launch, site, landing in flights:
            draft[LAUNCH, site], draft[LANDING, site] = launch, landing
        self._walk.best[:], self._walk.costs[:] = draft, moves.cost_of(self._walk, draft)

    def wander(
        self, kinds: Sequence[int], tries: int, temperature: float = 0.0, most: int = 1 << 60
    ) -> None:
        seed = self._rng.getrandbits(31)
        moves.wander(self._walk, np.array(kinds), tries, most, float(temperature), seed)

    def step_to_best(self, tries: int, tabu: Array) -> int | None:
        """Returns the site that moved."""
        seed = self._rng.getrandbits(31)
        site = moves.step_to_best(self._walk, np.array(ALL_MOVES), tries, tabu, seed)
        return None if site == NONE else site

    def back_to_best(self) -> None:
        self._walk.current[:], self._walk.costs[0] = self._walk.best, self._walk.costs[1]

    def best(self) -> tuple[Routes, list[Hop]]:
        instance, (order, launch, landing) = self._instance, self._walk.best.tolist()
        flights = [Hop(launch[s], s, landing[s]) for s in instance.sites if launch[s] != NONE]
        routes, used = [list[int]() for _ in instance.trucks], {*launch, *landing}
        for node in order:
            if node not in instance.sites:
                stops = routes[node - len(instance.sites)]
            elif launch[node] == NONE and (node in used or not instance.data.optional[node]):
                stops.append(node)
        return routes, flights

    def offer_best(self) -> None:
        if self._instance.incumbent.leaves_room(self.best_cost):
            self._instance.offer(*self.best())


def started(instance: Instance, seed: int, share: float) -> Walker | None:
    """Offers a first plan, within this share of the time left. None if there is nothing to search.

    Trucks take the most pressing site next, and drones the rest. Random moves mend any faults.
    """
    incumbent, sites = instance.incumbent, len(instance.sites)
    leave_s = incumbent.reserve_s(share)
    if not sites:
        instance.offer([], [])
    if not sites or instance.plain_bound == math.inf:
        return None
    walker = Walker(instance, Random(seed))
    walker.start_from(_dispatched(instance))
    for attempt in range(REPAIR_ROUNDS):
        if walker.best_cost < math.inf or (attempt and incumbent.seconds_left < leave_s):
            break
        if attempt % 4 == 3:
            walker.wander(ALL_MOVES, sites, instance.ceiling, most=2 + attempt % 5)
        walker.wander(ALL_MOVES, REPAIR_TRIES * sites, instance.ceiling / 50 * (attempt % 2))
    walker.offer_best()
    return walker


def _matched(instance: Instance, routes: Routes, others: Array) -> list[Hop]:
    """The earliest launches and then the least waits, for as many sites as there are stops for."""
    data, stops = instance.data, np.array([*chain(*routes)], int)
    flown = others[~data.optional[others]][: len(stops) // 2]
    arrival = np.concatenate([instance.arrivals(*route) for route in enumerate(routes)])
    arrival = arrival.clip(max=FAR)
    reached = (arrival + data.out[np.ix_(stops, flown)].T).clip(max=FAR)
    launches = linear_sum_assignment(reached)[1]
    overhead = reached[range(len(flown)), launches, None] + data.back[np.ix_(flown, stops)]
    waits = (overhead - arrival).clip(0, FAR)
    waits[:, launches] = 1000 * FAR
    landings = linear_sum_assignment(waits)[1]
    return list(map(Hop, stops[launches], flown, stops[landings]))


def _dispatched(instance: Instance) -> Routes:
    data, sites = instance.data, len(instance.sites)
    routes = [list[int]() for _ in instance.trucks]
    at, clock, waiting = sites + np.array(instance.trucks), data.start.copy(), np.ones(sites, bool)
    while True:
        arrival = clock[:, None] + data.drive[at]
        urgency = (arrival + np.maximum(arrival, data.due) / 4) / data.weight.clip(1e-6)
        urgency[:, ~waiting] = math.inf
        truck, site = np.unravel_index(urgency.argmin(), urgency.shape)
        if urgency[truck, site] == math.inf:
            return routes
        routes[truck].append(int(site))
        at[truck], waiting[site] = site, False
        clock[truck] = arrival[truck, site] + data.service[site]
