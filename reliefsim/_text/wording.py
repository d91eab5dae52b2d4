"""Results in plain words, shared by the terminal and the report."""

import re
import time
from collections.abc import Callable, Mapping
from datetime import datetime, timedelta
from typing import Any

REASONS = {
    "not_released": "The scenario ended before the call came",
    "cancelled": "Cancelled",
    "no_access": "No truck can get there, and the fleet has no aircraft",
    "out_of_range": "No truck can get there, and no aircraft can reach it",
    "too_heavy": "Too heavy for what can get there",
    "no_stock": "Supplies ran out",
    "no_time": "No vehicle could get there in time",
}


def duration(seconds: float) -> str:
    minutes = round(seconds / 60)
    if seconds < 120:
        return f"{seconds:.0f} s"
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


def clock(start: datetime, second: float) -> str:
    moment = start + timedelta(seconds=min(second, 3e9))
    days = (moment.date() - start.date()).days
    return f"{moment:%H:%M}" + (f" +{days} d" if days else "")


def brief(value: object) -> str:
    return (
        f"{round(value, 5):.10g}"
        if isinstance(value, float)
        else re.sub("[\0-\x1f]", " ", str(value))
    )


def kilograms(kg: float) -> str:
    return f"{kg:,.0f} kg" if kg >= 100 else f"{kg:.3g} kg"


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


_KPIS: dict[str, tuple[str, Callable[[Any], str]]] = {
    "weighted_coverage": ("Weighted coverage", percent),
    "on_time_coverage": ("On-time coverage", percent),
    "mean_delay_s": ("Mean delay", duration),
    "requests": ("Requests", str),
    "served": ("Requests served", str),
    "served_by_air": ("Served by air", str),
    "delivered_kg": ("Delivered", "{:,.1f} kg".format),
    "wait_p50_s": ("Median wait", duration),
    "wait_p90_s": ("Wait, 90th percentile", duration),
    "makespan_s": ("Last delivery after", duration),
    "wait_gini": ("Inequality of waits (Gini)", "{:.2f}".format),
    "worst_area": ("Worst-served area", str),
    "worst_area_coverage": ("Coverage there", percent),
    "truck_km": ("Driven", "{:,.1f} km".format),
    "drone_km": ("Flown", "{:,.1f} km".format),
    "energy_packs": ("Flight energy", "{:,.1f} packs".format),
    "hover_s": ("Hovering", duration),
    "swaps": ("Battery swaps", str),
    "diversions": ("Drones diverted", str),
    "set_downs": ("Drones set down", str),
    "drones_left_out": ("Of those, never recovered", str),
    "truck_use": ("Truck use", percent),
    "drone_use": ("Drone use", percent),
    "cost": ("Running cost", "{:,.0f}".format),
    "replans": ("Re-plans", str),
    "fallbacks": ("Fallbacks", str),
}


def kpi_lines(kpis: Mapping[str, Any]) -> dict[str, tuple[str, str]]:
    """Each KPI's label and value."""
    return {
        key: (label, "n/a" if kpis[key] is None else write(kpis[key]))
        for key, (label, write) in _KPIS.items()
        if key in kpis
    }


def kpi_change(key: str, before: Any, after: Any) -> str:
    """Signed, and empty where there is nothing to subtract."""
    if before is None or after is None or isinstance(before, str):
        return ""
    write = _KPIS[key][1]
    if (size := write(abs(after - before))) == write(0):
        return "same"
    return ("+" if after > before else "\N{MINUS SIGN}") + size.replace("%", "points")
