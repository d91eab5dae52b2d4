"""Why places are cut off from one class, and which closures to open first."""

import math
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import partial
from operator import methodcaller
from typing import Literal, NamedTuple

from geo.frame import Point
from geo.network.streets import Position, Stretch
from geo.routing.conditions import RoadConditions
from geo.routing.reach import Reach
from geo.routing.router import Router
from sim.access.closure_graph import ClosureGraph, Way
from sim.access.closures import Closure
from sim.world.access import ON_THE_ROAD_M

Cause = Literal["blocked", "behind_water", "in_water", "no_road"]
_MOST_STEPS: dict[Cause, int] = {"blocked": 10, "behind_water": 3}
_WAYS_TRIED = 8


class Opening(NamedTuple):
    """Closures on one way, and the places that they reconnect once those before are open too."""

    closures: list[Closure]
    places: list[int]

    @property
    def is_clearable(self) -> bool:
        return all(closure.is_clearable for closure in self.closures)


class Clearing:
    """`ClosureGraph` proposes, but what is reconnected is counted by the rules of a run."""

    def __init__(
        self,
        conditions: RoadConditions,
        gates: Sequence[Position],
        closures: Sequence[Closure],
        cut_off: Mapping[int, Point],
        walk_m: float,
    ) -> None:
        self._network, self._driving = conditions.network, conditions.driving
        self._gates, self._closures, self._points = gates, closures, cut_off
        self._walk_m = walk_m + ON_THE_ROAD_M
        by_road = self._reached(self._router([]), cut_off)
        dry = {place for place in by_road if not conditions.closed_areas_over(cut_off[place])}
        blocked = self._reached(self._router(c for c in closures if not c.is_clearable), dry)
        self.causes: dict[int, Cause] = dict.fromkeys(cut_off, "no_road")
        self.causes |= dict.fromkeys(by_road, "in_water")
        self.causes |= dict.fromkeys(dry, "behind_water")
        self.causes |= dict.fromkeys(blocked, "blocked")

    def _router(self, closures: Iterable[Closure]) -> Router:
        conditions = RoadConditions(self._network, self._driving)
        for closure in closures:
            conditions.add(closure.disruption)
        return Router(conditions)

    def _reached(self, router: Router, places: Iterable[int]) -> set[int]:
        reach = Reach(router, self._gates)
        return {place for place in places if reach.nearest(self._points[place], self._walk_m)}

    def openings(self, people: Sequence[float], advised: Collection[Stretch]) -> Iterator[Opening]:
        """Each brings the most people for each closure opened. Ways through water come last.

        Of two that are as good, one that is `advised` for another class already is taken.
        """
        points = {p: at for p, at in self._points.items() if self.causes[p] in _MOST_STEPS}
        if not points:
            return

        def merit(way: Way, places: Collection[int]) -> tuple[float, ...]:
            extra = (c for n in way if (c := self._closures[n]).stretches[0] not in advised)
            metres = sum(closure.metres(self._network) for closure in extra)
            return math.fsum(people[p] for p in places) / len(way), len(places) / len(way), -metres

        router, opened = self._router(self._closures), list[int]()
        graph_of = partial(ClosureGraph, router, self._gates, self._closures, points, self._walk_m)
        # With the one-way rules and without, as any step may make a trap to back out of.
        either_way = router.directions | router.directions[:, ::-1]
        graphs = [graph_of(router.directions), graph_of(either_way)]
        for cause, most in _MOST_STEPS.items():
            waiting = {place for place in points if self.causes[place] == cause}
            for _ in range(most):
                ask = methodcaller("ways", waiting, opened, people, wet=cause != "blocked")
                way, places = self._best(router, map(ask, graphs), waiting, merit)
                if waiting and not places:  # only what is lawful stays open whatever is cleared
                    lawful = graph_of(router.conditions.legal)
                    way, places = self._best(router, [ask(lawful)], waiting, merit)
                if not places:
                    break
                closures = [self._closures[number] for number in way]
                yield Opening(closures, sorted(places, key=lambda place: (-people[place], place)))
                for closure in closures:
                    router.conditions.remove(closure.disruption)
                opened, waiting = [*opened, *way], waiting - places

    def _best(
        self,
        router: Router,
        proposals: Iterable[Mapping[Way, set[int]]],
        waiting: set[int],
        merit: Callable[[Way, set[int]], tuple[float, ...]],
    ) -> tuple[Way, set[int]]:
        """Tries the ways that promise the most, and takes from the best what it can do without."""
        best: tuple[Way, set[int]] = (), set()
        tried = set[Way]()
        for promises in proposals:
            ranked = sorted(promises.items(), key=lambda promise: merit(*promise), reverse=True)
            for way, promised in ranked[:_WAYS_TRIED]:
                if way in tried or (best[1] and merit(way, promised) <= merit(*best)):
                    continue
                tried.add(way)
                places = self._reached_if_open(router, way, waiting)
                if not best[1] or merit(way, places) > merit(*best):
                    best = way, places
        way, places = best
        for spare in way if 1 < len(way) <= _WAYS_TRIED else ():
            fewer = tuple(number for number in way if number != spare)
            if places and self._reached_if_open(router, fewer, places) == places:
                way = fewer
        return way, (places if way == best[0] else self._reached_if_open(router, way, waiting))

    def _reached_if_open(self, router: Router, way: Way, places: set[int]) -> set[int]:
        for number in way:
            router.conditions.remove(self._closures[number].disruption)
        reached = self._reached(router, places)
        for number in way:
            router.conditions.add(self._closures[number].disruption)
        return reached
