"""Finds the tours with the most profit, by running the labelling within a budget."""

from collections import Counter
from collections.abc import Collection

import numpy as np

from optim.papers.etspmd import labelling
from optim.papers.etspmd.instance import Instance, Tour, Visit
from optim.toolkit.arrays import NONE
from optim.toolkit.incumbent import Incumbent, OutOfBudget
from optim.toolkit.labels import (
    DONE,
    FULL,
    PAUSED,
    WORK_A_SLICE,
    as_words,
    cleared,
    doubled,
    empty_labels,
)
from optim.toolkit.legs import Times

GRADES = 40
TOURS_A_ROUND = 12
MOST_BYTES = 1.5e9


class Pricing:
    def __init__(self, instance: Instance, incumbent: Incumbent, neighbours: int) -> None:
        self._instance, self._incumbent = instance, incumbent
        places = len(instance.places)
        apart = np.minimum(instance.round_trip, 2 * instance.onward)
        np.fill_diagonal(apart, -1)
        apart[:, 0] = np.inf
        self._near = np.argsort(np.argsort(apart, axis=1, kind="stable"), axis=1) <= neighbours
        self._labels = empty_labels(places, GRADES, 1 + max(1, len(instance.drones)), places)

    def best_tours(
        self, profit: Times, floor: float, *, once: Collection[int], exact: bool
    ) -> list[Tour]:
        """Tours with more profit than `floor`, best first. Places in `once` are never repeated.

        Unless `exact`, dominance ignores the ng-sets and few labels are kept, which is quick but
        may miss the best.
        """
        instance = self._instance
        goal, best = np.zeros(1, labelling.GOAL), np.zeros(TOURS_A_ROUND, np.int64)
        goal["words"] = self._labels.closed.shape[1] if exact else 0
        goal["grade_width"] = 1.5 * max(floor, profit.max(), 1e-9) / GRADES
        while True:
            goal["floor"], goal["found"] = floor, 0
            remembered = self._near.copy()
            remembered[:, list(once)] = True
            times = instance.drive, instance.out, instance.round_trip, instance.onward
            graph = labelling.Graph(
                profit, instance.deadline, *times, as_words(remembered), goal, best
            )
            if self._run(graph) == DONE:
                found = range(int(goal["found"][0]))[-TOURS_A_ROUND:]
                return [self._tour(best[rank % TOURS_A_ROUND]) for rank in reversed(found)]
            # Close sites can be repeated almost without end, so the worst is remembered for good.
            visits = Counter(place for place, _ in self._tour(best[0]))
            self._near[:, visits.most_common(1)[0][0]] = True

    def _run(self, graph: labelling.Graph) -> int:
        counts = cleared(self._labels).counts[0]
        while True:
            before = counts["work"]
            outcome = labelling.run(graph, self._labels, before + WORK_A_SLICE)
            self._incumbent.spend(counts["work"] - before)
            if outcome == FULL:
                if 2 * sum(array.nbytes for array in self._labels) > MOST_BYTES:
                    raise OutOfBudget
                self._labels = doubled(self._labels)
            elif outcome != PAUSED:
                return outcome

    def _tour(self, label: int) -> Tour:
        visits = []
        while (link := self._labels.links[label])["parent"] != NONE:
            visits.append(Visit(int(link["move"]), bool(link["move"] != link["place"])))
            label = link["parent"]
        return tuple(reversed(visits))
