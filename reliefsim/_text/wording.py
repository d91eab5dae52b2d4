"""Times, masses, distances and verdicts as people read them."""

import re
import time
from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:  # `--help` does without the scenario's model
    from scenarios.model.schema import Header


class Passage(NamedTuple):
    """Part of an answer, for the terminal, the report or the dashboard."""

    heading: str
    sentences: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()  # of a table, with its titles first


def counted(count: float, one: str, many: str = "") -> str:
    return f"{count:,.0f} {one if round(count) == 1 else many or one + 's'}"


def duration(seconds: float) -> str:
    minutes = round(seconds / 60)
    if seconds < 120:
        return f"{seconds:.0f} s"
    days, hours = divmod(round(minutes / 60), 24)
    if days >= 3:
        return f"{days} d" + f" {hours} h" * bool(hours)
    return f"{minutes} min" if minutes < 120 else f"{minutes // 60} h {minutes % 60:02} min"


class Pace:
    """Judges the time left from the runs that ended after the first, which waits for start-up."""

    def __init__(self) -> None:
        self._before: int | None = None
        self._first: tuple[float, int] | None = None

    def line(self, done: int, total: int) -> str:
        now_s, line = time.monotonic(), f"{done:,} of {total:,} runs"
        self._before = done if self._before is None else self._before
        if self._first is None and done > self._before:
            self._first = now_s, done
        if self._first is None or not self._first[1] < done < total:
            return line
        each_s = (now_s - self._first[0]) / (done - self._first[1])
        return f"{line}, about {duration(each_s * (total - done))} left"


def is_dated(header: "Header") -> bool:
    """In a scenario of several days, every time is given with its date."""
    return header.duration > timedelta(days=1).total_seconds()


def local_time(header: "Header", second: float) -> datetime:
    return header.start + timedelta(seconds=min(second, 3e9))


def clock(header: "Header", second: float) -> str:
    moment = local_time(header, second)
    if is_dated(header):
        return f"{moment.day} {moment:%b %H:%M}"
    days = (moment.date() - header.start.date()).days
    return f"{moment:%H:%M}" + (f" +{days} d" if days else "")


def brief(value: object) -> str:
    if isinstance(
        value, dict
    ):  # of a long one, such as head counts by date, the first and the last
        entries = [f"{brief(name)}: {brief(amount)}" for name, amount in value.items()]
        return ", ".join(entries if len(entries) < 6 else [entries[0], "…", entries[-1]])
    if isinstance(value, float):
        return f"{round(value, 5):.10g}"
    return re.sub("[\0-\x1f]", " ", str(value))


def number(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def kilograms(kg: float) -> str:
    return f"{number(kg)} kg"


def title(identifier: str, name: str) -> str:
    return f"{identifier} {name}" if name and name != identifier else identifier


def distance(metres: float) -> str:
    return f"{metres:.0f} m" if metres < 1000 else f"{metres / 1000:,.1f} km"


def percent(share: float) -> str:
    return f"{100 * share:.1f} %"


def verdict(answer: Mapping[str, Any]) -> str:
    """Of a solved case."""
    if answer["objective"] is None:
        return "infeasible (proved)" if answer["status"] == "infeasible" else "no plan found"
    if answer["status"] == "optimal":
        return f"optimal (proved), objective {answer['objective']:g}"
    return f"feasible, {standing(answer['objective'], answer['bound'])}"


def details_line(details: Mapping[str, float]) -> str:
    names = {"lbp_bound": "LBP bound", "approximation_estimate": "estimate (not a bound)"}
    parts = (f"{names.get(name, name.replace('_', ' '))} {n:g}" for name, n in details.items())
    return f"Details: {', '.join(parts)}"


def standing(objective: float | None, bound: float | None) -> str:
    found = "no plan yet" if objective is None else f"objective {objective:g}"
    return found if bound is None else f"{found}, bound {bound:g}"
