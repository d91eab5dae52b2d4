"""How an aircraft moves, and a way through the air with the energy that it takes."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from geo.frame import Point
from geo.routing.track import Track


class Performance(NamedTuple):
    speed_mps: float
    climb_mps: float
    descent_mps: float
    climb_power: float  # at the full rate of climb, as a multiple of that of level cruise
    endurance_s: float  # of level cruise


@dataclass(frozen=True)
class Way(Track):
    """Its energy is given as the seconds of level cruise that would take as much."""

    turns: list[int]  # the indices of its ends, and of the points where it changes course
    drawn_s: list[float] | None = None  # by each point; over flat ground, that is just the time

    @classmethod
    def level(cls, track: Track) -> "Way":
        return cls(track.seconds, track.points, list(range(len(track.points))))

    @property
    def draw_s(self) -> float:
        return (self.drawn_s or self.seconds)[-1]

    def draw_by(self, second: float) -> float:
        return float(np.interp(second, self.seconds, self.drawn_s)) if self.drawn_s else second

    def turns_by(self, second: float) -> list[Point]:
        """From the start to where it is then."""
        passed = [self.points[turn] for turn in self.turns if self.seconds[turn] < second]
        return [*passed, self.at(second)]
