"""What became of each request, read from the log."""

from collections.abc import Iterable
from dataclasses import dataclass

from sim.results.table import Row


@dataclass
class Outcome:
    """The fields are the columns of requests.csv."""

    id: str
    lat: float
    lon: float
    kg: float
    weight: float
    release_s: float
    due_s: float
    expires_s: float
    delivered_kg: float = 0.0
    served_s: float | None = None
    served_by: str | None = None
    reason: str | None = None
    name: str = ""
    area: str = ""
    people: float = 1.0
    vehicle: str | None = None
    road_m: float | None = None  # if unserved: how far it was from a road that a truck could reach

    @property
    def counts(self) -> bool:
        return self.reason not in ("not_released", "cancelled")


def outcomes(rows: Iterable[Row]) -> list[Outcome]:
    found: dict[str, Outcome] = {}
    for row in rows:
        if row.request is None:
            continue
        if row.kind in ("release", "unreleased"):
            reason = "not_released" if row.kind == "unreleased" else None
            found[row.request] = Outcome(row.request, kg=row.kg or 0.0, reason=reason, **row.detail)
        outcome = found[row.request]
        if row.kind == "deliver":
            outcome.delivered_kg = round(outcome.delivered_kg + (row.kg or 0.0), 9)
        elif row.kind == "served":
            outcome.served_s, outcome.served_by = row.time_s, row.detail["by"]
            outcome.vehicle, outcome.delivered_kg = row.vehicle, round(outcome.delivered_kg, 6)
        elif row.kind == "unserved":
            outcome.reason, outcome.road_m = row.detail["reason"], row.detail.get("road_m")
    return list(found.values())
