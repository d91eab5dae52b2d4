"""The energy of a flight, from a table of power by phase and payload."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

Leg = tuple[float, float, float]  # seconds of cruise, seconds of the drop after it, and kg aboard


class Phase(IntEnum):
    CLIMB = 0
    CRUISE = 1
    DROP = 2
    HOVER = 3
    DESCENT = 4


# Round figures for a multirotor, empty and at full payload; not measured on any one aircraft.
TYPICAL_POWER = {
    Phase.CLIMB: (1.3, 1.8),
    Phase.CRUISE: (1.0, 1.35),
    Phase.DROP: (1.1, 1.55),
    Phase.HOVER: (1.1, 1.55),
    Phase.DESCENT: (0.9, 1.25),
}


@dataclass(frozen=True)
class PowerTable:
    """A row for each phase, at evenly spaced payloads from empty to full."""

    rows: tuple[tuple[float, ...], ...]

    @classmethod
    def of(cls, given: Mapping[Phase, Sequence[float]]) -> "PowerTable":
        """Rows in any one unit and of one length. A missing phase keeps its typical shape."""
        columns = max([2, *map(len, given.values())])
        empty_cruise = given[Phase.CRUISE][0] if Phase.CRUISE in given else 1.0
        rows = [
            np.broadcast_to(given[phase], columns) / empty_cruise
            if phase in given
            else np.linspace(*TYPICAL_POWER[phase], columns)
            for phase in Phase
        ]
        return cls(tuple(tuple(row.tolist()) for row in rows))

    def power(self, phase: Phase, payload_share: float) -> float:
        row = self.rows[phase]
        place = payload_share * (len(row) - 1)
        below = max(0, min(int(place), len(row) - 2))
        return row[below] + (place - below) * (row[below + 1] - row[below])


@dataclass(frozen=True)
class Airframe:
    """What the planner and the world both know about a type of aircraft.

    Attributes:
        name: Its name in the scenario.
        payload_kg: The most kilograms that it lifts.
        endurance_s: The energy of a full pack, in seconds of empty cruise, as all energy here is.
        table: Its power in each phase of flight, as a multiple of that of empty cruise.
        reserve: The share of a pack that no plan may use, from 0 to 1.
        climb_s: The seconds from take-off to cruising height.
        descent_s: The seconds from cruising height to landing.
        swap_s: The seconds that a change of pack takes.
        recharge_s: The seconds that an empty pack takes to charge.
    """

    name: str
    payload_kg: float
    endurance_s: float
    table: PowerTable
    reserve: float = 0.0
    climb_s: float = 0.0
    descent_s: float = 0.0
    swap_s: float = 0.0
    recharge_s: float = 0.0

    @property
    def usable_s(self) -> float:
        """The energy of a pack without its reserve."""
        return self.endurance_s * (1 - self.reserve)

    def power(self, phase: Phase, kg: float) -> float:
        """Returns the energy spent in each second of a phase, with this many kilograms aboard."""
        return self.table.power(phase, kg / self.payload_kg if self.payload_kg else 0.0)

    def flight_energy(self, legs: Sequence[Leg], spent_s: float = 0, aloft: bool = False) -> float:
        """Returns `spent_s` plus the energy of the legs, and of the climb unless it is aloft."""
        if not aloft:
            spent_s += self.climb_s * self.power(Phase.CLIMB, legs[0][2])
        for cruise_s, drop_s, kg in legs:
            spent_s = spent_s + cruise_s * self.power(Phase.CRUISE, kg)
            spent_s += drop_s and drop_s * self.power(Phase.DROP, kg)
        return spent_s

    def landing_energy(self, kg: float, spent_s: float = 0, hover_s: float = 0) -> float:
        """Returns `spent_s` plus the energy to hover this long and then descend."""
        spent_s = spent_s + (hover_s and hover_s * self.power(Phase.HOVER, kg))
        return spent_s + self.descent_s * self.power(Phase.DESCENT, kg)

    def round_trip_energy(self, out_s: float, back_s: float, drop_s: float, kg: float) -> float:
        """Returns the energy to bring one parcel and come back empty."""
        return self.landing_energy(0, self.flight_energy([(out_s, drop_s, kg), (back_s, 0, 0)]))
