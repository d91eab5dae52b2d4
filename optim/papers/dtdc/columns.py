"""Column generation with dual smoothing, for the allocation sub-problem (section 4.2.2)."""

import math
from contextlib import suppress
from random import Random

import numpy as np

from optim.papers.dtdc.allocation import Allocation, Column, Duals
from optim.papers.dtdc.instance import LEG, Instance
from optim.papers.dtdc.labelling import EXACT, QUICK
from optim.papers.dtdc.pricing import PRICING_GENERATIONS, Breeder, Labeller, Unfinished

GAIN = 1e-6  # the least reduced cost that is worth a column
SMOOTHINGS = (0.8, 0.5, 0.0)  # the stable centre's share, after each mispricing
SHAKE = 0.2  # of a typical dual
QUICK_WORK = 400_000
MOST_ROUNDS = 1500


class ColumnGeneration:
    def __init__(self, instance: Instance, allocation: Allocation, rng: Random) -> None:
        self._instance, self._allocation, self._rng = instance, allocation, rng
        self._breeder, self.labeller = Breeder(instance, rng), Labeller(instance)
        self.proved: tuple[float, Duals] | None = None  # the best bound, with teams' least routes
        no_duals = Duals(np.zeros(len(instance.sites)), np.zeros(len(instance.teams)), 0)
        self.duals, self._centre, self._centre_value = no_duals, no_duals, -math.inf

    def run(self, exact_work: float, leave_s: float) -> None:
        """Until no column helps. Only exact pricing, with this much work a call, gives bounds."""
        allocation, incumbent = self._allocation, self._instance.incumbent
        self._centre_value = -math.inf
        for _ in range(MOST_ROUNDS):
            _, self.duals, used = allocation.relax()
            incumbent.spend()
            if incumbent.seconds_left < leave_s or not incumbent.is_open:
                return
            self._breeder.plant([column.stops for column in used])
            if any(self._price_heuristically(share) for share in SMOOTHINGS):
                continue
            with suppress(Unfinished):
                if exact_work and self._price_exactly(exact_work):
                    continue
            return

    def diversify(self) -> None:
        """Adds the best routes under shaken duals, once the tabu list has used up the others."""
        instance, duals = self._instance, self.duals.sites
        spread = SHAKE * (float(np.abs(duals).mean()) + LEG)
        for index, team in enumerate(instance.teams):
            for _ in team:
                shaken = duals + spread * np.array([self._rng.gauss() for _ in duals])
                listing = self.labeller.routes_below(team[0], shaken, 0.0, QUICK, QUICK_WORK)
                self._allocation.add([Column(index, stops) for stops in listing.routes()])

    def _price_heuristically(self, smoothing: float) -> bool:
        """The genetic algorithm first, and then a labelling that may miss routes."""
        instance, duals = self._instance, self.duals.towards(self._centre, smoothing)
        value, helped = duals.total, False
        for index, team in enumerate(instance.teams):
            members = self._breeder.evolve(team[0], duals.sites, PRICING_GENERATIONS)
            found = [Column(index, tuple(routes[team[0]])) for routes in members if routes[team[0]]]
            if not self._add_helpful(found):
                listing = self.labeller.routes_below(team[0], duals.sites, 0.0, QUICK, QUICK_WORK)
                found += [Column(index, stops) for stops in listing.routes()]
                helped |= self._add_helpful(found)
            else:
                helped = True
            least = min((self._allocation.reduced_cost(c, duals) for c in found), default=math.inf)
            value += len(team) * min(0.0, least + duals.teams[index])
        if value > self._centre_value:
            self._centre, self._centre_value = duals, value
        return helped

    def _price_exactly(self, work: float) -> bool:
        teams, duals, least, found = self._instance.teams, self.duals, [], list[Column]()
        for index, team in enumerate(teams):
            limit = duals.teams[index] - GAIN
            listing = self.labeller.routes_below(team[0], duals.sites, limit, EXACT, work)
            least.append(listing.costs.min(initial=limit))
            found += [Column(index, stops) for stops in listing.routes()]
        bound = duals.total + sum(len(team) * cost for team, cost in zip(teams, least, strict=True))
        if self.proved is None or bound > self.proved[0]:
            self.proved = bound, duals._replace(teams=np.array(least))
        incumbent = self._instance.incumbent
        incumbent.tighten(bound - incumbent.margin if bound < self._instance.ceiling else math.inf)
        return self._add_helpful(found)

    def _add_helpful(self, columns: list[Column]) -> bool:
        helpful = [c for c in columns if self._allocation.reduced_cost(c, self.duals) < -GAIN]
        return self._allocation.add(helpful)
