"""Which hazards are in force, which of them are known, and how a vehicle discovers the rest."""

from collections.abc import Iterable, Iterator
from functools import cached_property

import shapely
from shapely.geometry.base import BaseGeometry

from geo.frame import Point
from geo.network.streets import Network
from geo.routing.disruptions import CLOSED, Disruption
from geo.routing.track import Track
from scenarios.model.scenario import Scenario
from sim.results.events import Discovered
from sim.world.hazards import with_their_floods
from sim.world.radio import Radio
from sim.world.recorder import Recorder
from sim.world.situation import Hazard, Situation

# Even with no sight at all, a truck stops short of a barrier and not on it.
BUMPER_M = 0.5


class Hazards:
    def __init__(self, scenario: Scenario, log: Recorder, radio: Radio) -> None:
        self._log, self._radio = log, radio
        self.truth, self.known = Situation(scenario.network), Situation(scenario.network)
        self.unseen = Unseen(scenario.network, scenario.operations.sight)
        self.discovered: list[Disruption] = []
        self.version = 0  # it rises whenever the truth changes
        self.is_revealed = False

    def begin(self, hazards: Iterable[Hazard], *, known: bool) -> None:
        self.version += 1
        for hazard in hazards:
            self.truth.add(hazard)
            if known:
                self.known.add(hazard)
            elif isinstance(hazard, Disruption):
                self.unseen.add(hazard)

    def lift(self, hazards: Iterable[Hazard]) -> None:
        self.version += 1
        for hazard in hazards:
            self.truth.remove(hazard)
            if hazard in self.known:
                self.known.remove(hazard)
            elif isinstance(hazard, Disruption):
                self.unseen.discard(hazard)

    def discover(self, hazard: Hazard, vehicle: str | None) -> None:
        """The dispatcher and every vehicle learn of it at once."""
        if hazard in self.known or hazard not in self.truth:
            return
        for part in with_their_floods([hazard], self.truth.disruptions.values()):
            self.known.add(part)
            if isinstance(part, Disruption):
                self.unseen.discard(part)
                self.discovered.append(part)
        if not isinstance(hazard, Disruption):
            self._log.write(Discovered(hazard.id, vehicle))
        elif hazard.flood:
            self._log.write(Discovered(hazard.flood, vehicle))
        else:
            self._log.write(Discovered(hazard.id, vehicle, hazard.factor == CLOSED))
        self._radio.report("discovery")
        self._radio.alert_vehicles()

    def look_around(self, point: Point, vehicle: str) -> None:
        for disruption in self.unseen.around(point):
            self.discover(disruption, vehicle)

    def check_sky(self, vehicle: str) -> None:
        """Wind and zones cannot stay hidden from a drone that is about to fly or is flying."""
        if len(self.known.sky) < len(self.truth.sky):
            for event in list(self.truth.sky.values()):
                self.discover(event, vehicle)
            self.known.sky, self.known.airspace = dict(self.truth.sky), self.truth.airspace

    def reveal(self, is_revealed: bool) -> None:
        """Nothing stays hidden while the plans are made with hindsight."""
        self.is_revealed = is_revealed
        hazards: list[Hazard] = [*self.truth.disruptions.values(), *self.truth.sky.values()]
        for hazard in hazards if is_revealed else ():
            self.discover(hazard, None)


class Unseen:
    """Closures and slowdowns that nobody knows of, each with the ground from which it is seen."""

    def __init__(self, network: Network, sight_m: float) -> None:
        self._network, self._sight_m = network, sight_m + BUMPER_M
        self._halos: dict[Disruption, BaseGeometry] = {}
        self._waters: dict[Disruption, BaseGeometry] = {}  # too intricate to draw a halo round

    def add(self, disruption: Disruption) -> None:
        if disruption.flood:
            self._waters[disruption] = disruption.shape(self._network)
            shapely.prepare(self._waters[disruption])
            return
        halo = self._halos[disruption] = disruption.shape(self._network).buffer(self._sight_m)
        shapely.prepare(halo)
        vars(self).pop("_index", None)

    def discard(self, disruption: Disruption) -> None:
        self._halos.pop(disruption, None)
        self._waters.pop(disruption, None)

    @cached_property
    def _index(self) -> tuple[list[Disruption], shapely.STRtree]:
        return list(self._halos), shapely.STRtree(list(self._halos.values()))

    def _touching(self, shape: BaseGeometry) -> Iterator[Disruption]:
        disruptions, tree = self._index
        for index in sorted(tree.query(shape, predicate="intersects").tolist()):
            if disruptions[index] in self._halos:
                yield disruptions[index]

    def around(self, point: Point) -> list[Disruption]:
        if not (self._halos or self._waters):
            return []
        spot, waters = shapely.Point(point), self._waters.items()
        wet = (water for water, shape in waters if shapely.dwithin(shape, spot, self._sight_m))
        return [*self._touching(spot), *wet]

    def along(self, track: Track) -> list[tuple[float, Disruption]]:
        """What a vehicle on this track will see, and after how many seconds, in order."""
        near = self._touching(shapely.linestrings(track.points)) if self._halos else ()
        touches = [(track.first_touch(self._halos[found]), found) for found in near]
        touches += [(track.first_within(s, self._sight_m), w) for w, s in self._waters.items()]
        return sorted(((s, found) for s, found in touches if s is not None), key=lambda t: t[0])
