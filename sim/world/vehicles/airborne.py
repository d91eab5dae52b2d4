"""A drone's body: the legs that it flies, and their cost to its pack."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from geo.air.ways import Way
from geo.frame import Floats, Point
from optim.model.energy import Phase
from scenarios.model.goods import Cargo
from sim.results import events as log
from sim.world.clock import Process
from sim.world.vehicles.batteries import Pack
from sim.world.vehicles.flight import Model, Outlook, standing
from sim.world.vehicles.vehicle import Surroundings, Vehicle

_LOGGED_AS: dict[Phase, type[log.Flew]] = {
    Phase.CLIMB: log.Climbed,
    Phase.CRUISE: log.Cruised,
    Phase.DROP: log.Dropped,
    Phase.HOVER: log.Hovered,
    Phase.DESCENT: log.Descended,
}


@dataclass(frozen=True)
class _Leg:
    phase: Phase
    way: Way
    start_ms: int
    power: float

    def energy_by(self, second: float) -> float:
        return self.way.draw_by(second) * self.power


class Airborne(Vehicle):
    def __init__(self, around: Surroundings, name: str, model: Model, pack: Pack) -> None:
        super().__init__(around, name)
        self.model, self.frame, self.pack = model, model.frame, pack
        self.flown = model  # as it behaves on this flight, which it can tell once it has begun
        self.point: Point = (0.0, 0.0)  # as of its last leg; not kept up while it rides
        self.aloft = False
        self.held_until_ms = 0  # on the pad
        self._leg: _Leg | None = None

    @property
    def cargo_kg(self) -> float:
        return self.cargo.kg

    @property
    def outlook(self) -> Outlook:
        leg = self._leg
        if leg is None:
            free_s = max(self.clock.now_ms, self.held_until_ms) / 1000
            return Outlook(free_s, self.point, self.pack.energy_s, self.aloft)
        can_stop = leg.phase in (Phase.CRUISE, Phase.HOVER)
        spent_s = self.elapsed_s(leg.way, leg.start_ms) if can_stop else leg.way.duration_s
        return Outlook(
            leg.start_ms / 1000 + spent_s,
            leg.way.at(spent_s),
            self.pack.energy_s - leg.energy_by(spent_s),
            leg.phase is not Phase.DESCENT,
        )

    def climb(self) -> Process:
        self.aloft = True
        yield from self.hold(Phase.CLIMB, self.frame.climb_s)

    def descend(self) -> Process:
        yield from self.hold(Phase.DESCENT, self.frame.descent_s)
        self.aloft = False

    def hold(self, phase: Phase, seconds: float, dropped: Cargo | None = None) -> Process:
        """A leg over one spot that nothing cuts short."""
        self._begin(phase, standing(self.point, seconds))
        self.cargo.remove(dropped or {})
        yield self.clock.after(seconds)
        self.close_log()

    def fly(self, phase: Phase, way: Way, must_stop: Callable[[], bool]) -> Process:
        self._begin(phase, way)
        yield from self.follow(way, must_stop)
        self.close_log()

    def _begin(self, phase: Phase, way: Way) -> None:
        self._leg = _Leg(phase, way, self.clock.now_ms, self._power(phase))

    def _power(self, phase: Phase) -> float:
        return self.flown.frame.power(phase, self.cargo_kg)

    def close_log(self) -> None:
        self._log.events += self.movement_so_far()
        leg, self._leg = self._leg, None
        if leg and (spent_s := self.elapsed_s(leg.way, leg.start_ms)):
            self.point = leg.way.until(spent_s).points[-1]
            self.pack.energy_s -= leg.energy_by(spent_s)

    def movement_so_far(self) -> list[log.LogEvent]:
        leg = self._leg
        if leg is None or not (spent_s := self.elapsed_s(leg.way, leg.start_ms)):
            return []
        points, heights, passed_s = self._course(leg, spent_s)
        seconds = [min(leg.start_ms / 1000 + second, self.clock.now_s) for second in passed_s]
        flew = _LOGGED_AS[leg.phase](
            self.name,
            pack=self.pack.id,
            metres=round(sum(math.dist(a, b) for a, b in pairwise(points)), 3),
            charge_from=self.pack.charge,
            charge_to=(self.pack.energy_s - leg.energy_by(spent_s)) / self.frame.endurance_s,
            path=self._log.path(points, heights, seconds),
        )
        return [self._log.stamped(flew, leg.start_ms)]

    def _course(self, leg: _Leg, spent_s: float) -> tuple[list[Point], list[float], list[float]]:
        """The points so far, with their heights above the ground and their seconds."""
        flown, terrain = leg.way.until(spent_s), self._network.terrain
        points, seconds = flown.points, flown.seconds
        if terrain and leg.phase is Phase.CRUISE:
            points = [(x, y) for x, y in terrain.profile(leg.way.turns_by(spent_s)).tolist()]
            seconds = np.interp(
                _metres_along(points), _metres_along(flown.points), seconds
            ).tolist()
            seconds[0], seconds[-1] = 0.0, spent_s
        tops = [self.model.altitude_m] * len(points)
        if terrain:
            tops = (tops + terrain.surface_m(points) - terrain.ground_m(points)).tolist()
        if leg.phase not in (Phase.CLIMB, Phase.DESCENT):
            return points, tops, seconds
        risen = [tops[0] * second / leg.way.duration_s for second in seconds]
        return points, risen if leg.phase is Phase.CLIMB else [tops[0] - m for m in risen], seconds

    @property
    def _landed_energy_s(self) -> float:
        """What it would have left if it came down as soon as it could."""
        return self.flown.landed_energy(self.outlook, self.cargo_kg)


def _metres_along(points: list[Point]) -> Floats:
    return np.append(0, np.hypot(*np.diff(points, axis=0).T).cumsum())
