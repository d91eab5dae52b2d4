"""Parts that the fleets' MILPs share: single service, symmetry, and reading off the flights."""

from collections.abc import Sequence
from itertools import combinations, product
from typing import Protocol

from optim.model.problem import Problem
from optim.toolkit.legs import are_alike
from optim.toolkit.milp import Chosen, Linear, Milp, Variable, total
from optim.toolkit.tandems import Hop

Ends = dict[int, dict[int, Variable]]  # one end of the flights: by site, then stop


class Serving(Protocol):
    def serves(self, place: int) -> Linear: ...


def add_single_service(milp: Milp, problem: Problem, routes: Sequence[Serving]) -> None:
    for place, request in enumerate(problem.requests, 1):
        served = total(route.serves(place) for route in routes)
        milp.require(served <= 1 if request.waypoint else served == 1)


def add_symmetry_breaking(milp: Milp, problem: Problem, routes: Sequence[Serving]) -> None:
    """Of two vehicles that are alike, the first serves the lowest-numbered site of both."""
    for one, other in combinations(range(len(routes)), 2):
        if are_alike(problem, one, other):
            for place in range(1, len(problem.requests) + 1):
                earlier = total(routes[one].serves(before) for before in range(1, place))
                milp.require(routes[other].serves(place) <= earlier)


def chosen_hops(launches: Ends, recoveries: Ends, chosen: Chosen) -> list[Hop]:
    return [
        Hop(launch, site, recover)
        for site in launches
        for launch, recover in product(launches[site], recoveries[site])
        if chosen(launches[site][launch]) and chosen(recoveries[site][recover])
    ]
