"""One thing in a log that cannot have happened."""

from typing import NamedTuple

from sim.results.events import LogEvent


class Violation(NamedTuple):
    kind: str
    time_s: float
    vehicle: str | None
    message: str

    @classmethod
    def at(cls, event: LogEvent, kind: str, message: str) -> "Violation":
        return cls(kind, event.time_s, getattr(event, "vehicle", None), message)
