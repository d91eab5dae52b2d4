"""The method `etspmd-bp`: the branch-and-price algorithm of section 4."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from optim.cases.formats import warm_up_problem
from optim.model.method import Announce, Budget, Result
from optim.model.plan import Plan
from optim.model.problem import Problem
from optim.papers.etspmd import labelling
from optim.papers.etspmd.greedy import best_tour, started
from optim.papers.etspmd.instance import Instance, Tour
from optim.papers.etspmd.pricing import Pricing
from optim.toolkit.incumbent import Incumbent
from optim.toolkit.jit import announce_compiling
from optim.toolkit.master import Master, Relaxation
from optim.toolkit.proofs import proving
from optim.toolkit.tree import Node, branch_and_bound

WORK = 20_000_000
NEIGHBOURS = 12  # in an ng-set; the paper has 5
WHOLE = 1e-6  # a share this close to 0 or 1 is not fractional
GAIN = 1e-7  # the least reduced cost that is worth a column


class Choices(NamedTuple):
    banned: frozenset[int] = frozenset()
    required: frozenset[int] = frozenset()  # the tours in use visit it once on average
    once: frozenset[int] = frozenset()  # no tour visits it twice

    def allow(self, visits: Counter[int]) -> bool:
        return all(
            p not in self.banned and (n == 1 or p not in self.once) for p, n in visits.items()
        )


@proving
def solve(problem: Problem, budget: Budget, seed: int, warm_start: Plan | None) -> Result:
    search = BranchAndPrice(problem, budget)
    return search.incumbent.finish(search.run)


def prepare(announce: Announce) -> None:
    announce_compiling(labelling.run, announce, "the labelling algorithm", "a few seconds")
    instance = Instance.of(problem := warm_up_problem("etspmd"))
    pricing = Pricing(instance, Incumbent(problem, Budget()), NEIGHBOURS)
    pricing.best_tours(instance.weight, 0.0, once=(), exact=True)


class BranchAndPrice:
    """Row 0 of the master takes one tour (18), and row `i` visits place `i` at most once (19)."""

    def __init__(self, problem: Problem, budget: Budget, neighbours: int = NEIGHBOURS) -> None:
        instance, self.incumbent = started(problem, budget, WORK)
        self._instance = instance
        self.branchings: Counter[str] = Counter()
        self._pricing = Pricing(instance, self.incumbent, neighbours)
        self._sites = instance.places[1:]
        self._master = Master([(1, 1), *((-math.inf, 1) for _ in self._sites)], maximise=True)
        for site in self._sites:  # these stand in for a required visit that no tour makes yet
            self._master.add_column(-1 - instance.reachable_weight, {site: 1})
        self._visits: dict[int, Counter[int]] = {}
        self._known: set[tuple[int, ...]] = set()

    def run(self) -> None:
        self._add([()])
        branch_and_bound(self.incumbent, Choices(), self._explore)

    def _add(self, tours: Sequence[Tour]) -> bool:
        columns = len(self._visits)
        for tour in tours:
            if (places := tuple(sorted(place for place, _ in tour))) not in self._known:
                self._known.add(places)
                visits, value = Counter(places), self._instance.weight[list(places)].sum()
                self._visits[self._master.add_column(value, {0: 1, **visits})] = visits
                if len(visits) == len(places) and self.incumbent.leaves_room(value):
                    self.incumbent.offer(self._instance.plan(tour))
        return len(self._visits) > columns

    def _explore(self, node: Node[Choices]) -> list[Choices]:
        choices = node.choices
        for column, visits in self._visits.items():
            self._master.allow(column, choices.allow(visits))
        for site in self._sites:
            self._master.bound_row(site, 1 if site in choices.required else -math.inf, 1)
        weight = self._instance.weight.copy()
        weight[list(choices.banned)] = -math.inf
        self._add([best_tour(self._instance, weight, self.incumbent)])
        self._add(
            self._pricing.best_tours(weight, self.incumbent.cutoff, once=self._sites, exact=False)
        )
        while self.incumbent.leaves_room(node.bound):
            relaxation = self._master.solve()
            if not self._price(node, weight, relaxation) and self.incumbent.leaves_room(node.bound):
                return self._branch(choices, relaxation)
        return []

    def _price(self, node: Node[Choices], weight: np.ndarray, relaxation: Relaxation) -> bool:
        """Adds columns if any would help. An exact round also bounds the node."""
        duals, once = relaxation.duals.copy(), node.choices.once
        convexity, duals[0] = duals[0], 0.0
        free = [site for site in self._sites if site not in node.choices.required]
        duals[free] = np.maximum(duals[free], 0)
        profit = weight - duals
        # No plan is worth more than the duals plus its profit, so a lower one is of no interest.
        floor = max(convexity + GAIN, self.incumbent.cutoff - duals.sum() - GAIN)
        if self._add(self._pricing.best_tours(profit, floor, once=once, exact=False)):
            return True
        tours = self._pricing.best_tours(profit, floor, once=once, exact=True)
        most = sum(profit[place] for place, _ in tours[0]) if tours else floor
        node.bound = min(node.bound, duals.sum() + max(most, 0.0))
        return self._add(tours)

    def _branch(self, choices: Choices, relaxation: Relaxation) -> list[Choices]:
        """On the most fractional count of visits, or else on the share of tours that visit."""
        used = [
            (self._visits[c], share) for c, share in relaxation.shares.items() if c in self._visits
        ]

        def most_fractional(sites: set[int], most: float) -> int | None:
            counts = {s: sum(min(v[s], most) * share for v, share in used) for s in sorted(sites)}
            site = min(counts, key=lambda site: abs(counts[site] - 0.5), default=None)
            return site if site is not None and WHOLE < counts[site] < 1 - WHOLE else None

        banned, required, once = choices
        if (site := most_fractional(set(self._sites) - required, math.inf)) is not None:
            self.branchings["visits"] += 1
        else:
            repeated = {place for visits, _ in used for place, n in visits.items() if n > 1}
            if not repeated:
                return []  # every tour in use is a plan, and the incumbent has seen the best
            site = most_fractional(repeated, 1) or min(repeated)
            once |= {site}
            self.branchings["tours"] += 1
        visited = Choices(banned, required | {site}, once)
        return (
            [visited] if site in required else [choices._replace(banned=banned | {site}), visited]
        )
