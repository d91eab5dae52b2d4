"""The geometry of the report's charts over time."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from reliefsim._text.wording import clock, is_dated, local_time
from scenarios.model.hours import DAY_S
from scenarios.model.schema import Header
from sim.results import events as log
from sim.results.history import History
from sim.results.service import Service
from sim.results.stocks import SiteStock

PLOT_WIDTH, PLOT_HEIGHT = 900, 220
_TICK_MINUTES = (1, 2, 5, 10, 15, 30, 60, 120, 240, 360, 720, 1440)
_MOST_TICKS = 12
SUPPLY_HEIGHT = 24
Span = tuple[float, float]

# In drawing order.
_ACTIVITIES: dict[str, tuple[type[log.LogEvent], ...]] = {
    "driving": (log.Drove,),
    "flying": (log.Climbed, log.Cruised, log.Dropped, log.Descended),
    "loading": (log.Loaded,),
    "unloading": (log.Delivered,),
    "handling": (log.Handled, log.Swapped),
    "hovering": (log.Hovered,),
}


@dataclass(frozen=True)
class TimeAxis:
    header: Header
    width = PLOT_WIDTH

    @property
    def duration_s(self) -> float:
        return self.header.duration

    def x(self, second: float) -> float:
        return round(PLOT_WIDTH * min(1, second / self.duration_s), 1)

    def clock(self, second: float) -> str:
        return clock(self.header, second)

    @property
    def ticks(self) -> list[tuple[float, str]]:
        least = self.duration_s / 60 / _MOST_TICKS
        minutes = next((m for m in _TICK_MINUTES if m >= least), 1440 * math.ceil(least / 1440))
        start, step_s = self.header.start, 60 * minutes
        day_s = 3600 * start.hour + 60 * start.minute + start.second
        first_s = -day_s % min(step_s, DAY_S) if is_dated(self.header) else 0
        seconds = range(first_s, int(self.duration_s) + 1, step_s)
        return [(self.x(second), self._label(second)) for second in seconds]

    def _label(self, second: float) -> str:
        """Over several days, each midnight bears the date."""
        if not is_dated(self.header):
            return self.clock(second)
        moment = local_time(self.header, second)
        return f"{moment:%H:%M}" if moment.hour else f"{moment:%a} {moment.day} {moment:%b}"


def coverage_chart(history: History, axis: TimeAxis) -> dict[str, str]:
    """SVG step lines of the share of all weight that is called in, served, and on time."""
    counted = [outcome for outcome in history.outcomes.values() if outcome.counts]
    service = Service(counted, {}, np.linspace(0, axis.duration_s, PLOT_WIDTH + 1))
    whole = service.total(service.called)[-1] or 1.0

    def steps(which: np.ndarray) -> str:
        heights = PLOT_HEIGHT * (1 - service.total(which) / whole)
        rises = np.flatnonzero(np.diff(heights, prepend=PLOT_HEIGHT))
        return f"M0 {PLOT_HEIGHT}{''.join(f'H{x}V{heights[x]:.1f}' for x in rises)}H{PLOT_WIDTH}"

    curves = {"called": service.called, "served": service.served, "on-time": service.on_time}
    return {style: steps(which) for style, which in curves.items()}


class Lane(NamedTuple):
    vehicle: str
    carried: bool
    bars: dict[str, str]  # an SVG path for each activity


def activities(history: History, vehicle: str) -> dict[str, list[Span]]:
    events, end_s = history.by_vehicle[vehicle], history.end_s
    breakdowns = (pair for pair in history.lasting(log.BrokeDown) if pair[0].vehicle == vehicle)
    return {
        name: [(event.time_s, event.end_s) for event in events if isinstance(event, kinds)]
        for name, kinds in _ACTIVITIES.items()
    } | {"broken": [(began.time_s, min(period.until_s, end_s)) for began, period in breakdowns]}


def timeline_chart(history: History, axis: TimeAxis) -> list[Lane]:
    def bars(vehicle: str) -> dict[str, str]:
        done = activities(history, vehicle)
        return {what: "".join(_bar(axis, *span) for span in spans) for what, spans in done.items()}

    return [Lane(name, v.host is not None, bars(name)) for name, v in history.vehicles.items()]


class Supply(NamedTuple):
    """SVG paths."""

    lines: dict[str, str]  # for each good, how long it would last, from none to a full store
    shortages: str


def supply_chart(site: SiteStock, axis: TimeAxis) -> Supply:
    """A line breaks off while nobody is there."""
    full_s = site.opened.storage_s

    def line(good: str) -> str:
        path, pen = [], "M"
        for spell in site.spells:
            if (out_s := spell.runs_out_s.get(good)) is None:
                pen = "M"
                continue
            bends = (
                at_s for at_s in (out_s - full_s, out_s) if spell.from_s < at_s < spell.until_s
            )
            for at_s in (spell.from_s, *bends, spell.until_s):
                share = min(1.0, max(0.0, (out_s - at_s) / full_s))
                path.append(f"{pen}{axis.x(at_s)} {SUPPLY_HEIGHT * (1 - share):.1f}")
                pen = "L"
        return "".join(path)

    shortages = "".join(_bar(axis, from_s, until_s) for from_s, until_s, _ in site.shortages)
    return Supply({good: line(good) for good in site.opened.uses}, shortages)


def _bar(axis: TimeAxis, start_s: float, end_s: float) -> str:
    return f"M{axis.x(start_s)} 0H{max(axis.x(end_s), axis.x(start_s) + 0.6):.1f}"
