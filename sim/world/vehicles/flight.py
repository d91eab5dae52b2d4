"""The arithmetic of a flight: where it leads, how long it takes and what it spends."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from geo.air.airspace import Airspace
from geo.frame import Point
from geo.routing.track import Track
from optim.model.energy import Airframe, Phase, PowerTable
from scenarios.model import schema

SAME_PLACE_M = 0.01


class Outlook(NamedTuple):
    """A drone's state at the next moment when it can change course."""

    at_s: float
    point: Point
    energy_s: float
    aloft: bool


@dataclass(frozen=True, eq=False)
class Model:
    """A type of aircraft."""

    frame: Airframe
    speed_mps: float
    altitude_m: float

    @classmethod
    def of(cls, name: str, given: schema.Aircraft) -> "Model":
        frame = Airframe(
            name,
            payload_kg=given.payload,
            endurance_s=given.endurance,
            table=PowerTable.of({Phase[phase.upper()]: row for phase, row in given.power.items()}),
            reserve=given.reserve / 100,
            climb_s=given.altitude / given.climb,
            descent_s=given.altitude / given.descent,
            swap_s=given.swap,
            recharge_s=given.recharge,
        )
        return cls(frame, given.speed, given.altitude)

    def drawing(self, factor: float) -> "Model":
        """The same aircraft at this many times the power."""
        rows = tuple(tuple(power * factor for power in row) for row in self.frame.table.rows)
        return replace(self, frame=replace(self.frame, table=PowerTable(rows)))

    @property
    def reserve_s(self) -> float:
        return self.frame.endurance_s - self.frame.usable_s

    @property
    def range_m(self) -> float:
        """Out and back, if it flew empty in still air."""
        return self.speed_mps * self.frame.usable_s / 2

    def after(
        self,
        start: Outlook,
        airspace: Airspace,
        drops: Sequence[tuple[Point, float]],
        drop_s: float,
        end: Point,
        kg: float,
    ) -> Outlook:
        """Above `end`, having dropped these kilograms on the way. No way leaves no energy."""
        frame, (at_s, point, energy_s, aloft) = self.frame, start
        if not drops and math.dist(point, end) < SAME_PLACE_M:
            return start
        at_s, legs = at_s + (0.0 if aloft else frame.climb_s), []
        for index, (target, dropped_kg) in enumerate([*drops, (end, 0.0)]):
            if (track := airspace.path(point, target, self.speed_mps)) is None:
                return Outlook(math.inf, end, -math.inf, True)
            stay_s = drop_s if index < len(drops) else 0.0
            at_s, point = at_s + track.duration_s + stay_s, target
            legs.append((track.duration_s, stay_s, kg))
            kg = max(0.0, kg - dropped_kg)
        # Counting up from minus what is left rounds exactly as the pack does when it drains.
        return Outlook(at_s, end, 0.0 - frame.flight_energy(legs, -energy_s, aloft), True)

    def landed_energy(self, overhead: Outlook, kg: float) -> float:
        return overhead.energy_s - (self.frame.landing_energy(kg) if overhead.aloft else 0.0)


def standing(point: Point, seconds: float) -> Track:
    return Track([0.0, seconds], [point, point])
