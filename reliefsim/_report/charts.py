"""The geometry of the report's two charts over time."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import starmap
from typing import NamedTuple

from reliefsim._text.wording import clock
from sim.results.history import Outcome
from sim.results.table import Row

PLOT_WIDTH, PLOT_HEIGHT = 900, 220
_TICK_MINUTES = (1, 2, 5, 10, 15, 30, 60, 120, 240, 360, 720, 1440)
_MOST_TICKS = 12
Span = tuple[float, float]

# In drawing order.
_ACTIVITIES = {
    "driving": ("drive",),
    "flying": ("climb", "cruise", "drop", "descent"),
    "loading": ("load",),
    "unloading": ("deliver",),
    "handling": ("launch", "recover", "swap"),
    "hovering": ("hover",),
    "broken": ("breakdown",),
}


@dataclass(frozen=True)
class TimeAxis:
    start: datetime
    duration_s: float
    width = PLOT_WIDTH

    def x(self, second: float) -> float:
        return round(PLOT_WIDTH * min(1, second / self.duration_s), 1)

    def clock(self, second: float) -> str:
        return clock(self.start, second)

    @property
    def ticks(self) -> list[tuple[float, str]]:
        least = self.duration_s / 60 / _MOST_TICKS
        minutes = next((m for m in _TICK_MINUTES if m >= least), 1440 * math.ceil(least / 1440))
        seconds = range(0, int(self.duration_s) + 1, 60 * minutes)
        return [(self.x(second), self.clock(second)) for second in seconds]


def coverage_chart(outcomes: Sequence[Outcome], axis: TimeAxis) -> dict[str, str]:
    """SVG step lines of the share of all weight that is called in, served, and on time."""
    counted = [outcome for outcome in outcomes if outcome.counts]
    total = sum(outcome.weight for outcome in counted) or 1.0
    served = [(o.served_s, o) for o in counted if o.served_s is not None]

    def steps(rises: list[tuple[float, float]]) -> str:
        path, height = f"M0 {PLOT_HEIGHT}", float(PLOT_HEIGHT)
        for second, weight in sorted(rises):
            height -= PLOT_HEIGHT * weight / total
            path += f"H{axis.x(second)}V{height:.1f}"
        return f"{path}H{PLOT_WIDTH}"

    return {
        "called": steps([(o.release_s, o.weight) for o in counted]),
        "served": steps([(second, o.weight) for second, o in served]),
        "on-time": steps([(second, o.weight) for second, o in served if second <= o.due_s]),
    }


class Lane(NamedTuple):
    vehicle: str
    carried: bool
    bars: dict[str, str]  # an SVG path for each activity


def activities(rows: Sequence[Row], end_s: float) -> dict[str, dict[str, list[Span]]]:
    """By vehicle and activity."""
    repaired_s = {row.detail["id"]: row.time_s for row in rows if row.kind == "over"}
    spans = defaultdict[tuple[str | None, str], list[Span]](list)
    for row in rows:
        until_s = repaired_s.get(row.detail["id"], end_s) if row.kind == "breakdown" else row.end_s
        spans[row.vehicle, row.kind].append((row.time_s, until_s))
        if row.kind in ("launch", "recover") and row.host != row.vehicle:
            spans[row.host, row.kind].append((row.time_s, until_s))
    return {
        str(row.vehicle): {
            name: [span for kind in kinds for span in spans[row.vehicle, kind]]
            for name, kinds in _ACTIVITIES.items()
        }
        for row in rows
        if row.kind == "vehicle"
    }


def timeline_chart(rows: Sequence[Row], axis: TimeAxis) -> list[Lane]:
    def bar(start_s: float, end_s: float) -> str:
        return f"M{axis.x(start_s)} 0H{max(axis.x(end_s), axis.x(start_s) + 0.6):.1f}"

    carried = {row.vehicle for row in rows if row.kind == "vehicle" and row.host}
    return [
        Lane(
            vehicle,
            vehicle in carried,
            {name: "".join(starmap(bar, spans)) for name, spans in own.items()},
        )
        for vehicle, own in activities(rows, axis.duration_s).items()
    ]
