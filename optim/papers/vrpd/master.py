"""The restricted master problem of section 5.2, as a partition."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from optim.papers.vrpd.branching import Choices, Column, Mix, as_set
from optim.papers.vrpd.cuts import Cut
from optim.papers.vrpd.instance import Instance
from optim.papers.vrpd.states import CUT
from optim.toolkit.arrays import Array
from optim.toolkit.legs import Times
from optim.toolkit.master import Box, Master

WIDENING, WHOLE_CUT_LOOSENESS = 2.0, 1000.0


def box_width(centre: Times) -> float:
    return 0.05 * float(np.abs(centre).mean()) + 0.01


class Duals(NamedTuple):
    sites: Times  # by place
    groups: Times
    cuts: Array  # those with a dual
    total: float  # what the rows of sites and cuts add to a bound


class Solution(NamedTuple):
    value: float
    duals: Duals
    mix: Mix
    is_boxed: bool  # it leans on the box, so it is no solution of the master proper


class RouteMaster:
    """Its duals are kept in a box, which widens on demand."""

    def __init__(self, instance: Instance, sizes: Sequence[int], centre: Times) -> None:
        self._sites, self._places, self._groups = list(instance.sites), len(centre), len(sizes)
        rows = [*((-math.inf, size) for size in sizes), *((1.0, 1.0) for _ in self._sites)]
        self._lp = Master(rows, maximise=False)
        middle = dict(enumerate(centre[self._sites], self._groups))
        self._box = Box(self._lp, middle, box_width(centre[self._sites]))
        self.columns: dict[int, Column] = {}
        self.cuts: dict[Cut, int] = {}
        self._cheapest: dict[tuple[int, int], float] = {}
        self._choices = Choices()

    def widen(self) -> None:
        self._box.move({}, WIDENING)

    def add(self, columns: Iterable[Column]) -> bool:
        """Says whether any was new."""
        before = len(self.columns)
        for column in columns:
            if column.cost < self._cheapest.get(column[:2], math.inf) - 1e-9:
                self._cheapest[column[:2]], sites = column.cost, np.array([column.sites])
                rows = enumerate(self._sites, self._groups)
                entries = {column.group: 1} | {r: 1 for r, site in rows if column.sites >> site & 1}
                entries |= {r: n for c, r in self.cuts.items() if (n := int(c.entries(sites)[0]))}
                self.columns[index := self._lp.add_column(column.cost, entries)] = column
                self._lp.allow(index, self._choices.allow(column.group, sites)[0])
        return len(self.columns) > before

    def add_cuts(self, cuts: Iterable[Cut]) -> bool:
        before, routes = len(self.cuts), self._routes()
        for cut in (cut for cut in cuts if cut not in self.cuts):
            entries = zip(self.columns, cut.entries(routes).tolist(), strict=True)
            self.cuts[cut] = self._lp.add_row(*cut.bounds, {c: n for c, n in entries if n})
            if not cut.divisor:
                # The dual of the cut on all sites carries a truck's fixed cost.
                is_whole = cut.sites == as_set(self._sites)
                self._box.hold(self.cuts[cut], 0.0, WHOLE_CUT_LOOSENESS if is_whole else 1.0)
        return len(self.cuts) > before

    def _routes(self) -> Array:
        return np.array([column.sites for column in self.columns.values()], np.int64)

    def restrict(self, choices: Choices) -> None:
        self._choices, routes = choices, self._routes()
        allowed = [choices.allow(group, routes) for group in range(self._groups)]
        for rank, (index, column) in enumerate(self.columns.items()):
            self._lp.allow(index, allowed[column.group][rank])

    def solve(self) -> Solution:
        value, duals, shares = relaxation = self._lp.solve()
        sites = np.zeros(self._places)
        sites[self._sites] = duals[self._groups : self._groups + len(self._sites)]
        signed = ((cut, (min if cut.divisor else max)(duals[r], 0)) for cut, r in self.cuts.items())
        active = {cut: dual for cut, dual in signed if abs(dual) > 1e-12}
        return Solution(
            value,
            Duals(
                sites,
                np.minimum(duals[: self._groups], 0),
                np.array([(cut.sites, cut.divisor, dual) for cut, dual in active.items()], CUT),
                sites.sum() + sum(cut.limit * dual for cut, dual in active.items()),
            ),
            [(self.columns[c], share) for c, share in shares.items() if c in self.columns],
            self._box.binds(relaxation),
        )
