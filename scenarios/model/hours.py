"""Working hours, and the shifts that they make of a scenario's time."""

import math
import re
from collections.abc import Iterator
from datetime import datetime
from typing import Annotated, NamedTuple

from pydantic import PlainSerializer, PlainValidator

DAY_S = 86400
_CLOCK = re.compile(r"([01]?\d|2[0-3]|24(?=:00(?::00)?$)):([0-5]\d)(?::([0-5]\d))?")


def _hours(given: object) -> tuple[int, int]:
    """In seconds after midnight."""
    times = given if isinstance(given, list | tuple) else re.split("[-\u2013]", str(given))
    found = [match for time in times if (match := _CLOCK.fullmatch(str(time).strip()))]
    if not len(found) == len(times) == 2:
        raise ValueError('give the times at which work starts and ends, like ["06:00", "18:00"]')
    start, end = (3600 * int(m[1]) + 60 * int(m[2]) + int(m[3] or 0) for m in found)
    if start == end or start - end == DAY_S:
        raise ValueError("leave no time to work; for work round the clock, remove `hours`")
    return start, end


def _written(hours: tuple[int, int]) -> list[str]:
    return [f"{s // 3600:02}:{s // 60 % 60:02}" + f":{s % 60:02}" * bool(s % 60) for s in hours]


Hours = Annotated[tuple[int, int], PlainValidator(_hours), PlainSerializer(_written)]


class Shift(NamedTuple):
    start_s: float
    end_s: float


class Rota(NamedTuple):
    """The same shift every day, in seconds from the scenario's start."""

    first_s: float  # the start of a shift that began no later than the scenario
    lasts_s: float

    @classmethod
    def of(cls, hours: tuple[int, int] | None, start: datetime) -> "Rota | None":
        """None for work round the clock."""
        if hours is None or not (lasts_s := (hours[1] - hours[0]) % DAY_S):
            return None
        clock_s = 3600 * start.hour + 60 * start.minute + start.second
        return cls(-((clock_s - hours[0]) % DAY_S), lasts_s)

    def shift(self, at_s: float) -> Shift:
        """The one under way at that moment, or else the next."""
        day = math.floor((at_s - self.first_s - self.lasts_s) / DAY_S) + 1
        return Shift(start_s := self.first_s + day * DAY_S, start_s + self.lasts_s)

    def shifts(self, from_s: float, until_s: float) -> Iterator[Shift]:
        """Those that overlap this span."""
        while (shift := self.shift(from_s)).start_s < until_s:
            yield shift
            from_s = shift.end_s
