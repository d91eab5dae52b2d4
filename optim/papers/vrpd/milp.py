"""The method `vrpd-milp`: the compact model of section 4.2, and its relaxation LBP."""

import math
from collections import defaultdict
from contextlib import suppress
from itertools import permutations

import numpy as np

from optim.model.method import Budget, Result
from optim.model.plan import Plan
from optim.model.problem import Problem
from optim.papers.vrpd.approximation import estimate
from optim.papers.vrpd.greedy import construct
from optim.papers.vrpd.instance import Instance, Truck
from optim.toolkit.fleet import add_single_service, add_symmetry_breaking
from optim.toolkit.incumbent import Incumbent, OutOfBudget
from optim.toolkit.milp import Chosen, Linear, Milp, Variable, sums_by, total
from optim.toolkit.proofs import proving
from optim.toolkit.tandems import END, START, Hop, Tandem, plan_of

NODES = 200
DEAREST_WAIT = 1e3  # a higher price is understated, which keeps the bound valid and SCIP stable
START_SHARE, LBP_SHARE = 0.3, 0.3  # of the time left


@proving
def solve(problem: Problem, budget: Budget, seed: int, warm_start: Plan | None) -> Result:
    instance = Instance.of(problem, budget)
    incumbent = Incumbent(problem, budget, NODES, instance.unit)
    incumbent.tighten(0.0)
    construct(instance, incumbent, seed, START_SHARE)
    details = {"approximation_estimate": estimate(instance) * instance.unit}
    if budget.seconds is not None:  # a re-plan has no use for a bound
        bound = lbp(problem, instance, Budget(seconds=LBP_SHARE * incumbent.seconds_left))
        incumbent.tighten(bound)
        details |= {"lbp_bound": bound * instance.unit} if math.isfinite(bound) else {}
    return incumbent.finish(lambda: solve_model(instance, incumbent), details)


def lbp(problem: Problem, instance: Instance, budget: Budget) -> float:
    """(4-39) to (4-41): only the use of a truck stays whole. If time runs out, a bound on that."""
    relaxation = Incumbent(problem, budget, unit=instance.unit)
    with suppress(OutOfBudget):
        solve_model(instance, relaxation, relaxed=True)
    return relaxation.bound


def solve_model(instance: Instance, incumbent: Incumbent, *, relaxed: bool = False) -> None:
    milp, problem = Milp(incumbent), incumbent.problem
    routes = [GroupModel(truck, milp, incumbent.objective, relaxed) for truck in instance.trucks]
    add_single_service(milp, problem, routes)  # (4-5), (4-8)
    if not relaxed:
        add_symmetry_breaking(milp, problem, routes)

    def plan(chosen: Chosen) -> Plan:
        return plan_of(problem, tuple(r.tandem(chosen) for r in routes))

    milp.solve(total(route.cost for route in routes), None if relaxed else plan)


class GroupModel:
    """One truck and its drone. An unused truck takes no arc at all."""

    def __init__(self, truck: Truck, milp: Milp, dearest: float, relaxed: bool) -> None:
        """Leaves out the arcs and trips that alone cost more than `dearest`."""
        self._truck, self._milp, self._relaxed = truck, milp, relaxed
        self._sites = range(1, len(truck.move) - 1)
        self._arcs = {
            (i, j): self._choice()
            for i in (START, *self._sites)
            for j in (*self._sites, END)
            if truck.move[i, j] < math.inf and truck.drive * truck.move[i, j] <= dearest
        }
        self._is_used = milp.binary()
        self._stops: dict[int, Linear] = {START: self._is_used, END: self._is_used}
        self._stops |= {j: milp.continuous(1) for j in self._sites}
        self._trips: dict[tuple[int, int], dict[int, Variable]] = defaultdict(dict)
        self._flown: dict[int, list[Variable]] = defaultdict(list)
        for site in self._sites:
            for i, h in np.argwhere(truck.flights(site) < math.inf).tolist():
                h = h if h in self._sites else END
                if truck.fly * self._flight(i, site, h) <= dearest:
                    self._trips[i, h][site] = self._choice()
                    self._flown[site].append(self._trips[i, h][site])
        self._taken = {ends: total(trips.values()) for ends, trips in self._trips.items()}
        self._trips_at = sums_by(0, self._taken), sums_by(1, self._taken)

        self.add_flow_balance()
        self.add_trip_ends()
        self.add_one_trip_at_a_time(self.add_visiting_order())
        self.add_capacity()
        driven = total(truck.move[arc] * taken for arc, taken in self._arcs.items())
        flown = total(self._flying(*ends) for ends in self._trips)
        waited = self.add_timing() - driven
        milp.require(waited >= 0)
        self.cost = (  # (4-1)
            truck.fixed * self._is_used
            + truck.drive * driven
            + truck.fly * flown
            + min(truck.wait, DEAREST_WAIT) * waited
        )

    def _choice(self) -> Variable:
        return self._milp.continuous(1) if self._relaxed else self._milp.binary()

    def _flight(self, launch: int, site: int, recover: int) -> float:
        return float(self._truck.out[launch, site] + self._truck.back[site, recover])

    def _flying(self, i: int, h: int) -> Linear:
        return total(self._flight(i, site, h) * trip for site, trip in self._trips[i, h].items())

    def serves(self, place: int) -> Linear:
        return self._stops[place] + total(self._flown[place])

    def add_flow_balance(self) -> None:
        """(4-2) to (4-4), (4-26) and (4-27)."""
        degrees = sums_by(0, self._arcs), sums_by(1, self._arcs)
        for place, visited in self._stops.items():
            for side in {START: [0], END: [1]}.get(place, [0, 1]):
                self._milp.require(degrees[side][place] == visited)
        for place in self._sites:
            self._milp.require(self.serves(place) <= self._is_used)

    def add_trip_ends(self) -> None:
        """(4-6), (4-7), (4-9) and (4-10): one launch and one recovery at a stop of this truck."""
        for place, visited in self._stops.items():
            for side in (0, 1):
                self._milp.require(self._trips_at[side][place] <= visited)

    def add_visiting_order(self) -> dict[int, Variable]:
        """(4-14) to (4-16). A site that this truck skips has rank 0."""
        milp, most = self._milp, len(self._stops)
        rank = {place: milp.continuous(0 if place == START else most - 1) for place in self._stops}
        for (i, j), taken in (*self._arcs.items(), *self._taken.items()):
            milp.require(rank[j] - rank[i] >= 1 - most * (1 - taken))
        for place in self._sites:
            milp.require(rank[place] <= most * self._stops[place])
        return rank

    def add_one_trip_at_a_time(self, rank: dict[int, Variable]) -> None:
        """(4-17) to (4-20): a later launch is not before the earlier trip's rendezvous."""
        milp, most = self._milp, len(self._stops)
        launches = {i: milp.continuous(1) for i in sorted({i for i, _ in self._trips})}
        for i, launched in launches.items():
            milp.require(launched == self._trips_at[0][i])
        before: dict[tuple[int, int], Linear] = {}
        for i, j in permutations(launches, 2):
            before[i, j] = 1 if i == START else self._choice() if i < j else 1 - before[j, i]
            milp.require(rank[j] - rank[i] >= -most * (1 - before[i, j]))
        for (i, h), taken in self._taken.items():
            for j, launched in launches.items():
                if j not in (START, i, h):
                    milp.require(rank[j] >= rank[h] - most * (3 - taken - launched - before[i, j]))

    def add_timing(self) -> Variable:
        """(4-11) to (4-13), (4-23) and (4-28) to (4-30). Returns the time of the return."""
        milp, truck = self._milp, self._truck
        longest: dict[tuple[bool, int], float] = defaultdict(float)
        for i, j in self._arcs:
            longest[False, i] = max(longest[False, i], truck.move[i, j])
        for (i, h), trips in self._trips.items():
            for site in trips:
                longest[True, site] = max(longest[True, site], self._flight(i, site, h))
        horizon = sum(longest.values())
        leaves = {place: milp.continuous(0 if place == START else horizon) for place in self._stops}
        for (i, j), taken in self._arcs.items():
            milp.require(leaves[j] - leaves[i] >= truck.move[i, j] * taken - horizon * (1 - taken))
        for (i, h), trips in self._trips.items():
            away, slack = leaves[h] - leaves[i], horizon * (1 - self._taken[i, h])
            milp.require(away >= self._flying(i, h) - slack)
            if truck.hover:
                reach = (min(truck.reach[site], horizon) * trip for site, trip in trips.items())
                milp.require(away <= total(reach) + slack)
        return leaves[END]

    def add_capacity(self) -> None:
        """(4-24). The set of trips already keeps (4-21), (4-22) and (4-25)."""
        truck = self._truck
        if truck.kg.sum() > truck.capacity:
            shares = truck.kg / max(truck.capacity, 1e-6 * truck.kg.sum())
            load = total(shares[place] * self.serves(place) for place in self._sites)
            self._milp.require(load <= self._is_used)

    def tandem(self, chosen: Chosen) -> Tandem:
        hops = (
            Hop(i, site, h)
            for (i, h), trips in self._trips.items()
            for site, trip in trips.items()
            if chosen(trip)
        )
        return Tandem.along((arc for arc, taken in self._arcs.items() if chosen(taken)), hops)
