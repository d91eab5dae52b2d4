"""Which places each line of the fleet can reach at one moment, and what cuts the rest off."""

import math
from functools import cache, cached_property
from typing import NamedTuple

from geo.frame import Point
from geo.network.classes import Driving
from geo.network.streets import Position, Stretch
from geo.routing.reach import Reach
from scenarios.model.scenario import Scenario
from scenarios.model.schema import FleetLine
from scenarios.readers.round_trips import Needy
from sim.access.clearing import Cause, Clearing, Opening
from sim.access.closures import closures_of
from sim.access.ground import Ground
from sim.access.spells import logged_spells, situation_at, spells_of
from sim.record import Record
from sim.world.access import kerb_for, launch_point
from sim.world.vehicles.flight import Model, Outlook


class CutOff(NamedTuple):
    since_s: float
    cause: Cause


class ClassAccess(NamedTuple):
    """For the trucks of one class, from whichever depot has some."""

    cut_off: dict[int, CutOff]
    openings: list[Opening]


class Survey:
    def __init__(self, ground: Ground, at_s: float) -> None:
        self.ground, self.scenario, self.at_s = ground, ground.scenario, at_s
        self.lines, self.people = ground.lines(at_s), ground.people(at_s)
        self.situation = situation_at(self.scenario, ground.spells, at_s)
        self._models = {name: Model.of(name, a) for name, a in self.scenario.aircraft.items()}
        self._reach = cache(self._reach_from)
        self._kerb, self._flight_s = cache(self._kerb_for), cache(self._there_and_back)

    def _reach_from(self, depot: str, driving: Driving) -> Reach:
        gates = filter(None, [self.ground.gate(depot, driving)])
        return Reach(self.situation.router(driving), list(gates))

    def _kerb_for(self, depot: str, driving: Driving, place: int) -> Position | None:
        point, walk_m = self.ground.points[place], self.scenario.operations.walk
        return kerb_for(self._reach(depot, driving), point, walk_m)

    def travel_s(self, line: FleetLine) -> list[float | None]:
        """For each place: the drive, or a cargo drone's flight until it is overhead."""
        points = self.ground.points
        if line.aircraft:
            base = self.ground.depots[line.depot]
            return [self._flight_s(line.aircraft, base, point) for point in points]
        driving = self.scenario.driving(line)
        kerbs = [self._kerb(line.depot, driving, place) for place in range(len(points))]
        found, gate = list(filter(None, kerbs)), self.ground.gate(line.depot, driving)
        if not (found and gate):
            return [None] * len(points)
        seconds = iter(self.situation.router(driving).table([gate], found)[0].tolist())
        return [s if kerb and (s := next(seconds)) < math.inf else None for kerb in kerbs]

    def reaches(self, line: FleetLine, place: int) -> bool:
        if line.aircraft:
            base, point = self.ground.depots[line.depot], self.ground.points[place]
            return self._flight_s(line.aircraft, base, point) is not None
        return self._kerb(line.depot, self.scenario.driving(line), place) is not None

    def only_its_drones_reach(self, line: FleetLine, place: int) -> bool:
        carried = [aircraft for aircraft, number in line.drones.items() if number]
        if not carried or self.reaches(line, place):
            return False
        reach = self._reach(line.depot, self.scenario.driving(line))
        if not (
            roadside := launch_point(self.situation, reach, point := self.ground.points[place])
        ):
            return False
        base = self.scenario.network.locate(roadside)
        return any(self._flight_s(aircraft, base, point) is not None for aircraft in carried)

    def _there_and_back(self, aircraft: str, base: Point, point: Point) -> float | None:
        """The seconds until it is overhead, if it can also come home when it flies empty."""
        model, airspace = self._models[aircraft], self.situation.airspace
        if not model.can_return(airspace, base, point, self.scenario.operations.drop):
            return None
        start = Outlook(0.0, base, model.frame.usable_s, False)
        return model.after(start, airspace, [], 0.0, point, 0.0).at_s

    @cached_property
    def classes(self) -> dict[str, ClassAccess]:
        classes, advised = {}, set[Stretch]()
        for driving, gates in self.ground.gates(self.at_s).items():
            classes[driving.vehicle.name] = found = self._class(driving, gates, advised)
            advised |= {s for o in found.openings for c in o.closures for s in c.stretches}
        return classes

    def _class(self, driving: Driving, gates: list[Position], advised: set[Stretch]) -> ClassAccess:
        ground, network = self.ground, self.scenario.network
        if not (since := ground.cut_off(driving, self.at_s)):
            return ClassAccess({}, [])
        stopping = [pair for pair in ground.stopping(driving) if pair[1].holds_at(self.at_s)]
        clearing = Clearing(
            self.situation.router(driving).conditions,
            gates,
            closures_of(network, ((disruption, spell.note) for disruption, spell in stopping)),
            {place: ground.points[place] for place in since},
            self.scenario.operations.walk,
        )
        cut_off = {place: CutOff(at_s, clearing.causes[place]) for place, at_s in since.items()}
        return ClassAccess(cut_off, list(clearing.openings(self.people, advised)))


def survey_of_scenario(scenario: Scenario, at_s: float) -> Survey:
    """Under the true conditions, and for every request, whenever it is called in."""
    places = [*_requests(scenario), *scenario.sites]
    return Survey(Ground(scenario, spells_of(scenario), places, at_s), at_s)


def known_survey(record: Record, now_s: float) -> Survey:
    """As far as the dispatcher knows."""
    return Survey(_ground_of(record, now_s, known=True), now_s)


def worst_survey(record: Record) -> Survey:
    """The truth of a finished run, when the most people were cut off."""
    ground = _ground_of(record, record.history.end_s, known=False)
    return Survey(ground, ground.worst_s())


def _ground_of(record: Record, until_s: float, *, known: bool) -> Ground:
    scenario, history = record.script, record.history
    called = {name for name, outcome in history.outcomes.items() if outcome.counts}
    places = [*(call for call in _requests(scenario) if call.id in called), *scenario.sites]
    return Ground(scenario, logged_spells(scenario, history, known=known), places, until_s)


def _requests(scenario: Scenario) -> list[Needy]:
    return [*scenario.requests(), *(event.request for event in scenario.events if event.request)]
