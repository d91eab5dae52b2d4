"""One thing in a log that cannot have happened."""

from typing import NamedTuple

from sim.results.table import Row


class Violation(NamedTuple):
    kind: str
    time_s: float
    vehicle: str | None
    message: str

    @classmethod
    def at(cls, row: Row, kind: str, message: str) -> "Violation":
        return cls(kind, row.time_s, row.vehicle, message)
