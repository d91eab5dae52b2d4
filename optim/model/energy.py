"""Flight energy, as a table of power by phase and payload.

Energy is counted in seconds of empty cruise, so a full pack holds the data sheet's endurance.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np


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
    """What the planner and the world both know about a type of aircraft."""

    name: str
    payload_kg: float
    endurance_s: float
    table: PowerTable
    reserve: float = 0.0  # share of a pack that no plan may use
    climb_s: float = 0.0
    descent_s: float = 0.0
    swap_s: float = 0.0
    recharge_s: float = 0.0  # from empty to full

    @property
    def usable_s(self) -> float:
        return self.endurance_s * (1 - self.reserve)

    def power(self, phase: Phase, kg: float) -> float:
        return self.table.power(phase, kg / self.payload_kg if self.payload_kg else 0.0)

    def round_trip_energy(self, out_s: float, back_s: float, drop_s: float, kg: float) -> float:
        return (
            self.climb_s * self.power(Phase.CLIMB, kg)
            + out_s * self.power(Phase.CRUISE, kg)
            + drop_s * self.power(Phase.DROP, kg)
            + back_s * self.power(Phase.CRUISE, 0)
            + self.descent_s * self.power(Phase.DESCENT, 0)
        )
