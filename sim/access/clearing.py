"""Why places are cut off from one class, and which closures to open first."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Literal, NamedTuple

from geo.frame import Point
from geo.network.streets import Position
from geo.routing.conditions import RoadConditions
from geo.routing.reach import Reach
from geo.routing.router import Router
from sim.access.closure_graph import ClosureGraph
from sim.access.closures import Closure
from sim.world.access import ON_THE_ROAD_M

Cause = Literal["blocked", "behind_water", "in_water", "no_road"]
MOST_CLEARINGS, MOST_CROSSINGS = 10, 3
_WAYS_WEIGHED = 200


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

    def openings(self, people: Sequence[float]) -> Iterator[Opening]:
        """Each brings the most people for each closure opened. Ways through water come last."""
        points = {p: at for p, at in self._points.items() if self.causes[p] in _CURABLE}
        if not points:
            return
        router, opened = self._router(self._closures), list[int]()
        reach = Reach(router, self._gates)
        graph = ClosureGraph(reach, self._gates, self._closures, points, self._walk_m)
        for cause, most in _CURABLE.items():
            waiting = {place for place in points if self.causes[place] == cause}
            sought, found = set(waiting), 0
            for _ in range(2 * most):
                ways, at_hand = graph.ways(sought, opened, through_water=cause != "blocked")
                if found == most or not ways:
                    break
                way = self._best(graph, ways, at_hand, people)
                closures = [self._closures[number] for number in way]
                for closure in closures:
                    router.conditions.remove(closure.disruption)
                if places := self._reached(router, waiting):
                    yield Opening(closures, sorted(places, key=lambda p: (-people[p], p)))
                    opened += way
                    waiting, sought, found = waiting - places, sought - places, found + 1
                else:  # one-way rules, which change with the closures, have misled the graph
                    sought -= _behind(graph, way)
                    for closure in closures:
                        router.conditions.add(closure.disruption)

    def _best(
        self,
        graph: ClosureGraph,
        ways: Mapping[int, tuple[int, ...]],
        at_hand: Iterable[int],
        people: Sequence[float],
    ) -> tuple[int, ...]:
        promise = Counter[tuple[int, ...]]()
        for place, way in ways.items():
            promise[way] += math.ceil(people[place])
        likely = sorted(promise, key=lambda way: -promise[way] / len(way))[:_WAYS_WEIGHED]

        def merit(way: tuple[int, ...]) -> tuple[float, ...]:
            places = _behind(graph, way) & ways.keys()
            metres = sum(self._closures[number].metres(self._network) for number in way)
            helped = math.fsum(people[place] for place in places)
            return helped / len(way), len(places) / len(way), -metres

        return max([*((closure,) for closure in at_hand), *likely], key=merit)


_CURABLE: dict[Cause, int] = {"blocked": MOST_CLEARINGS, "behind_water": MOST_CROSSINGS}


def _behind(graph: ClosureGraph, way: Iterable[int]) -> set[int]:
    return set[int]().union(*map(graph.places_behind, way))
