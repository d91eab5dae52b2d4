"""Which places are cut off from each class of truck, as hazards come and go."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache

from geo.network.classes import Driving
from geo.network.streets import Position
from geo.routing.conditions import RoadConditions
from geo.routing.disruptions import Disruption
from geo.routing.reach import Reach, depot_gate
from geo.routing.router import Router
from scenarios.model.scenario import Scenario
from scenarios.model.schema import FleetLine, Request
from scenarios.model.sites import Site
from scenarios.readers.round_trips import Needy
from sim.access.spells import Spell
from sim.world.access import kerb_for

_Change = tuple[Callable[[Disruption], None], Disruption]
Timeline = list[tuple[float, frozenset[int]]]  # from each second on, the places that are cut off


class Ground:
    """A scenario's places, hazards and fleet up to `until_s`. Places go by their numbers."""

    def __init__(
        self, scenario: Scenario, spells: Sequence[Spell], places: Sequence[Needy], until_s: float
    ) -> None:
        self.scenario, self.spells, self.places, self.until_s = scenario, spells, places, until_s
        frame = scenario.network.frame
        self.points = [frame.point(place.lon, place.lat) for place in places]
        self.depots = {depot.id: frame.point(depot.lon, depot.lat) for depot in scenario.depots}
        self.gate, self.timeline = cache(self._gate), cache(self._timeline)

    def people(self, second: float) -> list[float]:
        return [_people(place, second) for place in self.places]

    def lines(self, second: float) -> list[FleetLine]:
        joined = (event.join for event in self.scenario.events if event.at <= second)
        return [*self.scenario.fleet, *filter(None, joined)]

    def gates(self, second: float) -> dict[Driving, list[Position]]:
        """For each class of which there are trucks."""
        gates = defaultdict[Driving, list[Position]](list)
        for line in self.lines(second):
            if line.count and not line.aircraft:
                driving = self.scenario.driving(line)
                gates[driving] += filter(None, [self.gate(line.depot, driving)])
        return dict(gates)

    def _gate(self, depot: str, driving: Driving) -> Position | None:
        network, walk_m = self.scenario.network, self.scenario.operations.walk
        gate = depot_gate(network, self.depots[depot], walk_m, driving.directions(network))
        return gate.position if gate else None

    def stopping(self, driving: Driving) -> list[tuple[Disruption, Spell]]:
        return [
            (spell.hazard, spell)
            for spell in self.spells
            if isinstance(spell.hazard, Disruption)
            and spell.hazard.stops(driving.vehicle)
            and spell.from_s < spell.until_s
        ]

    def _timeline(self, driving: Driving) -> Timeline:
        conditions = RoadConditions(self.scenario.network, driving)
        router, walk_m = Router(conditions), self.scenario.operations.walk
        joins = [event.at for event in self.scenario.events if event.join]
        first_s = min(at_s for at_s in (0.0, *joins) if driving in self.gates(at_s))
        changes: dict[float, list[_Change]] = defaultdict(list, {s: [] for s in (0.0, *joins)})
        for disruption, spell in self.stopping(driving):
            changes[spell.from_s].append((conditions.add, disruption))
            changes[spell.until_s].append((conditions.remove, disruption))
        kerbs: list[Position | None] = [None] * len(self.points)
        timeline = []
        for second in sorted(at_s for at_s in changes if at_s <= self.until_s):
            for change, disruption in changes[second]:
                change(disruption)
            reach = Reach(router, self.gates(max(second, first_s))[driving])
            for place, (point, kerb) in enumerate(zip(self.points, kerbs, strict=True)):
                if not (kerb and reach.includes(kerb)) or conditions.closed_areas_over(point):
                    kerbs[place] = kerb_for(reach, point, walk_m)
            timeline.append((second, frozenset(p for p, kerb in enumerate(kerbs) if not kerb)))
        return timeline

    def cut_off(self, driving: Driving, second: float) -> dict[int, float]:
        """Each place, and the second since which it has been cut off without a break."""
        since: dict[int, float] = {}
        for at_s, places in self.timeline(driving):
            if at_s <= second:
                since = {place: since.get(place, at_s) for place in sorted(places)}
        return since

    def ever_cut_off(self) -> set[int]:
        timelines = map(self.timeline, self.gates(self.until_s))
        return {place for timeline in timelines for _, cut in timeline for place in cut}

    def worst_s(self) -> float:
        """The first moment at which the most people are cut off, summed over the classes."""
        timelines = [self.timeline(driving) for driving in self.gates(self.until_s)]
        moments = {0.0, *(at_s for timeline in timelines for at_s, _ in timeline)}
        moments |= {at_s for p in self.places if isinstance(p, Site) for at_s in p.people}

        def harm(second: float) -> tuple[float, int]:
            present = map(self.timeline, self.gates(second))
            now = (next(cut for at_s, cut in reversed(t) if at_s <= second) for t in present)
            people = [_people(self.places[place], second) for cut in now for place in cut]
            return math.fsum(people), len(people)

        return max(sorted(at_s for at_s in moments if at_s <= self.until_s), key=harm)


def _people(place: Needy, second: float) -> float:
    if isinstance(place, Request):
        return place.people
    return next((n for at_s, n in reversed(place.people.items()) if at_s <= second), 0.0)
