"""The arithmetic of a flight: where it leads, how long it takes and what it spends."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from geo.air.airspace import Airspace, Wind
from geo.air.ways import Performance, Way
from geo.frame import Floats, Point
from optim.model import problem
from optim.model.energy import Airframe, PowerTable
from scenarios.model.aircraft import Aircraft

SAME_PLACE_M = 0.01


class Outlook(NamedTuple):
    """A drone's state at the next moment when it can change course."""

    at_s: float
    point: Point
    energy_s: float
    aloft: bool


class Flight(NamedTuple):
    """One flight from take-off to landing."""

    seconds: float
    metres: float  # over the map
    wh: float | None  # if the battery is known
    charge: float  # the share of a full pack that it takes
    keeps_reserve: bool  # only then would it be planned

    @property
    def is_in_range(self) -> bool:
        """As a data sheet means it: a whole pack is enough, with nothing held back."""
        return self.charge <= 1


@dataclass(frozen=True, eq=False)
class Model:
    """A type of aircraft."""

    frame: Airframe
    performance: Performance
    altitude_m: float
    max_wind_mps: float | None = None
    battery_wh: float | None = None

    @classmethod
    def of(cls, name: str, given: Aircraft) -> "Model":
        return cls(
            given.airframe(name), given.performance, given.altitude, given.max_wind, given.battery
        )

    @property
    def speed_mps(self) -> float:
        return self.performance.speed_mps

    def takes_off_in(self, wind: Wind) -> bool:
        return self.max_wind_mps is None or wind.speed_mps <= self.max_wind_mps

    def flight(self, airspace: Airspace, start: Point, end: Point, kg: float) -> Flight | None:
        """From take-off to landing, with this load aboard all the way.

        None if the load, the wind or a no-fly zone forbids it. `Situation.airspace` has the wind,
        the zones and the terrain; that of a new `Situation` is still and open.
        """
        frame, way = self.frame, airspace.way(start, end, self.performance)
        if way is None or kg > frame.payload_kg or not self.takes_off_in(airspace.wind):
            return None
        energy_s = frame.landing_energy(kg, frame.flight_energy([(way.draw_s, 0.0, kg)]))
        charge = energy_s / frame.endurance_s
        return Flight(
            seconds=frame.climb_s + way.duration_s + frame.descent_s,
            metres=sum(math.dist(a, b) for a, b in pairwise(way.points)),
            wh=self.battery_wh and charge * self.battery_wh,
            charge=charge,
            keeps_reserve=energy_s <= frame.usable_s,
        )

    def drawing(self, factor: float) -> "Model":
        """The same aircraft at this many times the power."""
        rows = tuple(tuple(power * factor for power in row) for row in self.frame.table.rows)
        return replace(self, frame=replace(self.frame, table=PowerTable(rows)))

    def planned(self, airspace: Airspace, points: Floats) -> problem.Aircraft:
        """With its flights between all of these points, as the planner is to expect them."""
        if not self.takes_off_in(airspace.wind):
            return problem.Aircraft(self.frame, np.full((len(points),) * 2, np.inf))
        flight_s, hilly_s = airspace.tables(points, self.performance)
        return problem.Aircraft(self.frame, flight_s, hilly_s=hilly_s)

    @property
    def reserve_s(self) -> float:
        return self.frame.endurance_s - self.frame.usable_s

    @property
    def range_m(self) -> float:
        """Out and back, if it flew empty in still air over flat ground."""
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
        if not (aloft or self.takes_off_in(airspace.wind)):
            return Outlook(math.inf, end, -math.inf, True)
        at_s, legs = at_s + (0.0 if aloft else frame.climb_s), []
        for index, (target, dropped_kg) in enumerate([*drops, (end, 0.0)]):
            if (way := airspace.way(point, target, self.performance)) is None:
                return Outlook(math.inf, end, -math.inf, True)
            stay_s = drop_s if index < len(drops) else 0.0
            at_s, point = at_s + way.duration_s + stay_s, target
            legs.append((way.draw_s, stay_s, kg))
            kg = max(0.0, kg - dropped_kg)
        # Counting up from minus what is left rounds exactly as the pack does when it drains.
        return Outlook(at_s, end, 0.0 - frame.flight_energy(legs, -energy_s, aloft), True)

    def can_return(
        self, airspace: Airspace, base: Point, point: Point, drop_s: float, kg: float = 0.0
    ) -> bool:
        """Whether a full pack takes this load there and brings it home, with its reserve kept."""
        start = Outlook(0.0, base, self.frame.usable_s, False)
        back = self.after(start, airspace, [(point, kg)], drop_s, base, kg)
        return self.landed_energy(back, 0.0) >= 0

    def landed_energy(self, overhead: Outlook, kg: float) -> float:
        return overhead.energy_s - (self.frame.landing_energy(kg) if overhead.aloft else 0.0)


def standing(point: Point, seconds: float) -> Way:
    return Way([0.0, seconds], [point, point], [0, 1])
