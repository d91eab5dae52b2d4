"""The starting heuristic, of our own design: it splits an order of the places into stages."""

import math
from collections.abc import Sequence
from random import Random

import numpy as np

from optim.model.problem import Matrix
from optim.papers.tdtlp.instance import Instance
from optim.toolkit.tandems import Stage, Tour

LONGEST_STAGE = 25  # places
FAULT = 1e9  # the price of a leg that has no road
RESTART_AFTER = 15  # tries without a gain, for each place


class Splitter:
    """A sortie serves the places just after its launch, and the truck those up to its end."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._move = np.minimum(instance.move, FAULT).tolist()
        self._out, self._hop, self._back = (
            m.tolist() for m in (instance.out, instance.hop, instance.back)
        )

    def split(self, order: Sequence[int]) -> tuple[float, Tour | None]:
        """The least duration, with faults priced in, and its tour if it has none."""
        instance, move, size = self._instance, self._move, len(order)
        least, came = [0.0, *[math.inf] * (size - 1)], [(0, 0)] * size
        for first, launch in enumerate(order[:-1]):
            if (time := least[first] + move[launch][order[first + 1]]) < least[first + 1]:
                least[first + 1], came[first + 1] = time, (first, first)
            ready, end = least[first] + instance.handling(launch), min(size, first + LONGEST_STAGE)
            flown = kg = 0.0
            for last in range(first + 1, min(end - 1, first + 1 + instance.most_visits)):
                site, times = order[last], self._hop if last > first + 1 else self._out
                flown, kg = flown + times[order[last - 1]][site], kg + instance.kg[site]
                if flown > instance.reach or kg > instance.payload_kg:
                    break
                driven, at = 0.0, launch
                for stop in range(last + 1, end):
                    driven, at = driven + move[at][order[stop]], order[stop]
                    if instance.hover and driven > instance.reach:
                        break
                    flight = flown + self._back[site][at]
                    if flight <= instance.reach and ready + max(driven, flight) < least[stop]:
                        least[stop], came[stop] = ready + max(driven, flight), (first, last)
        tour, stop = list[Stage](), size - 1
        while stop:
            first, last = came[stop]
            stops = (order[first], *order[last + 1 : stop + 1])
            tour.append(Stage(stops, tuple(order[first + 1 : last + 1])))
            stop = first
        whole = instance.duration(tuple(tour)) < math.inf
        return least[-1], tuple(reversed(tour)) if whole else None

    def search(
        self, order: Sequence[int], tries: int, seed: int, leave_s: float, *, first: bool = False
    ) -> Tour | None:
        """Moves and reverses stretches of the order. With `first`, any tour ends the search."""
        rng, current, size = Random(seed), list(order), len(order)
        cost, best = least, _ = self.split(current)
        stale = 0
        for _ in range(tries * (size > 3)):
            if (first and best) or self._instance.incumbent.seconds_left < leave_s:
                break
            i, j = sorted(rng.sample(range(1, size - 1), 2))
            part = current[i : j + 1]
            rotated = [part[1:] + part[:1], part[-1:] + part[:-1]]
            swapped = [part[-1], *part[1:-1], part[0]]
            trial = [
                *current[:i],
                *rng.choice([part[::-1], *rotated, swapped]),
                *current[j + 1 :],
            ]
            trial_cost, tour = self.split(trial)
            stale = 0 if trial_cost < cost else stale + 1
            if trial_cost <= cost or RESTART_AFTER * size < stale:
                current, cost, stale = trial, trial_cost, 0 if trial_cost > cost else stale
            if tour and (best is None or trial_cost < least):
                least, best = trial_cost, tour
        return best


def ordering_times(instance: Instance) -> Matrix:
    """The truck's times. A site with no road is placed by the drone's; other gaps cost dearly."""
    move = instance.move
    flying = np.minimum.reduce([instance.out, instance.hop, instance.back])
    roadless = (move.min(axis=0) == math.inf) | (move.min(axis=1) == math.inf)
    roadless[[0, -1]] = False
    longest = max(times[times < math.inf].max(initial=1.0) for times in (move, flying))
    gap = np.minimum(flying, len(move) * longest) + longest * ~(roadless[:, None] | roadless)
    return np.where(move < math.inf, move, gap)
