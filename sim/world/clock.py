"""Simulated time, in whole milliseconds so that "at the same moment" is exact.

At one moment, the script acts first, then vehicles, then requests expire, then the dispatcher.
"""

import math
from collections.abc import Generator
from typing import Any, cast

import simpy
from simpy.events import EventPriority

Process = Generator[simpy.Event, Any, None]

VEHICLES, EXPIRY, DISPATCH = 1, 2, 3


def ms(seconds: float) -> int:
    return round(seconds * 1000)


class Clock(simpy.Environment):
    def __init__(self, duration_s: float) -> None:
        super().__init__()
        self.end_ms = ms(duration_s)
        self.end_s = self.end_ms / 1000

    @property
    def now_ms(self) -> int:
        return cast(int, self.now)

    @property
    def now_s(self) -> float:
        return self.now / 1000

    def after(self, seconds: float) -> simpy.Event:
        return self.timeout(ms(seconds))

    def at(self, moment_ms: int, turn: int = VEHICLES) -> simpy.Event:
        event = self.event()
        event._ok, event._value = True, None  # as SimPy's own Timeout, which has no priority
        self.schedule(event, EventPriority(turn), max(0, moment_ms - self.now_ms))
        return event


class Sleeper:
    """A process that re-reads its situation whenever it wakes, so a needless wake is harmless."""

    def __init__(self, clock: Clock) -> None:
        self.clock = clock
        self._alarm = clock.event()

    def wake(self) -> None:
        if not self._alarm.triggered:
            self._alarm.succeed()

    def sleep(self, until_ms: float = math.inf) -> simpy.Event:
        self._alarm = self.clock.event()
        return self._alarm if until_ms == math.inf else self._alarm | self.clock.at(int(until_ms))
