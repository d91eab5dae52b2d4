"""The one table of key figures, each with its formula. All are computed from the log alone."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any, Generic, Literal, NamedTuple, TypeVar

import numpy as np

from geo.frame import METRES_PER_DEGREE
from sim.results import events as log
from sim.results.history import History, Outcome
from sim.results.service import Service

Basis = TypeVar("Basis")
Unit = Literal["share", "s", "count", "kg", "km", "packs", "person-hours", "money", "index", "name"]
AREA_SIDE_M = 2000  # of the squares that stand in where requests name no area


class Figure(NamedTuple, Generic[Basis]):
    label: str
    unit: Unit
    formula: Callable[[Basis], Any]
    better: Literal["more", "less"] | None = None  # a study compares those that have a direction


# These can also be told at any moment of a run, and for a plan that has yet to be carried out.
OF_SERVICE: dict[str, Figure[Service]] = {
    "weighted_coverage": Figure("Weighted coverage", "share", lambda s: s.mean(s.served), "more"),
    "on_time_coverage": Figure("On-time coverage", "share", lambda s: s.mean(s.on_time), "more"),
    "mean_delay_s": Figure("Mean delay", "s", lambda s: s.mean(s.delay_s), "less"),
    "requests": Figure("Requests", "count", lambda s: s.called.sum(axis=-1).tolist()),
    "served": Figure("Requests served", "count", lambda s: s.served.sum(axis=-1).tolist()),
}
OF_HISTORY: dict[str, Figure[History]] = {
    "need_met": Figure("Need met", "share", lambda h: _need_met(h), "more"),
    "shortage_person_hours": Figure(
        "Shortage at sites", "person-hours", lambda h: _shortage(h), "less"
    ),
    "shortage_share": Figure("Share of people's time in shortage", "share", lambda h: _short(h)),
    "served_by_air": Figure(
        "Served by air", "count", lambda h: sum(e.by != "truck" for e in h.of(log.Served))
    ),
    "delivered_kg": Figure("Delivered", "kg", lambda h: _delivered_kg(h)),
    "wait_p50_s": Figure("Median wait", "s", lambda h: _wait_s(h, 50)),
    "wait_p90_s": Figure("Wait, 90th percentile", "s", lambda h: _wait_s(h, 90), "less"),
    "wait_p95_s": Figure("Wait, 95th percentile", "s", lambda h: _wait_s(h, 95)),
    "makespan_s": Figure(
        "Last delivery after",
        "s",
        lambda h: max((e.time_s for e in h.of(log.Served)), default=None),
    ),
    "wait_gini": Figure("Inequality of waits (Gini)", "index", lambda h: _wait_gini(h)),
    "worst_area_coverage": Figure("Coverage of the worst area", "share", lambda h: _worst(h)[0]),
    "worst_area": Figure("Worst-served area", "name", lambda h: _worst(h)[1]),
    "cost": Figure("Running cost", "money", lambda h: _cost(h), "less"),
    "truck_km": Figure("Driven", "km", lambda h: round(_km(h.of(log.Drove)), 3)),
    "drone_km": Figure("Flown", "km", lambda h: round(_km(h.of(log.Flew)), 3)),
    "energy_packs": Figure(
        "Flight energy",
        "packs",
        lambda h: _sum(e.charge_from - e.charge_to for e in h.of(log.Flew)),
    ),
    "hover_s": Figure("Hovering", "s", lambda h: round(_seconds(h.of(log.Hovered)), 3)),
    "sorties": Figure("Flights", "count", lambda h: len(h.of(log.Launched))),
    "swaps": Figure("Battery swaps", "count", lambda h: len(h.of(log.Swapped))),
    "diversions": Figure("Drones diverted", "count", lambda h: len(h.of(log.Diverted))),
    "set_downs": Figure("Drones set down", "count", lambda h: len(h.of(log.SetDown))),
    "drones_left_out": Figure("Of those, never recovered", "count", lambda h: _left_out(h)),
    "truck_use": Figure("Truck use", "share", lambda h: _use(h, trucks=True)),
    "drone_use": Figure("Drone use", "share", lambda h: _use(h, trucks=False)),
    "overruns": Figure("Shifts overrun", "count", lambda h: len(h.of(log.Overran))),
    "replans": Figure("Re-plans", "count", lambda h: len(h.of(log.Replanned))),
    "fallbacks": Figure(
        "Fallbacks", "count", lambda h: sum(e.fallback for e in h.of(log.Replanned))
    ),
}
KEY_FIGURES: dict[str, Figure[Any]] = OF_SERVICE | OF_HISTORY


def key_figures(history: History) -> dict[str, Any]:
    service = Service(history.outcomes.values(), history.given_up_s, history.end_s)
    of_history = {name: figure.formula(history) for name, figure in OF_HISTORY.items()}
    return service_figures(service) | of_history


def service_figures(service: Service) -> dict[str, Any]:
    return {name: figure.formula(service) for name, figure in OF_SERVICE.items()}


def _sum(values: Iterable[float]) -> float:
    return round(math.fsum(values), 6)


def _km(movements: Iterable[log.Movement]) -> float:
    return math.fsum(movement.metres for movement in movements) / 1000


def _seconds(events: Iterable[log.LogEvent]) -> float:
    return math.fsum(event.end_s - event.time_s for event in events)


def _counted(history: History) -> list[Outcome]:
    return [outcome for outcome in history.outcomes.values() if outcome.counts]


def _need_met(history: History) -> float | None:
    counted = _counted(history)
    weight = math.fsum(request.weight for request in counted)
    return math.fsum(r.weight * r.need_met for r in counted) / weight if weight else None


def _shortage(history: History) -> float | None:
    sites = history.sites.values()
    return _sum(site.short_person_hours() for site in sites) if sites else None


def _short(history: History) -> float | None:
    person_hours = math.fsum(site.person_hours() for site in history.sites.values())
    return (_shortage(history) or 0.0) / person_hours if person_hours else None


def _delivered_kg(history: History) -> float:
    return _sum(r.delivered_kg for r in history.outcomes.values() if r.reason != "cancelled")


def _wait_s(history: History, percentile: int) -> float | None:
    waits = [r.served_s - r.release_s for r in _counted(history) if r.served_s is not None]
    return float(np.percentile(waits, percentile)) if waits else None


def _wait_gini(history: History) -> float | None:
    """Weighted, with the unserved waiting until the end. It is 0 when all wait alike."""
    rising = sorted(
        ((history.end_s if r.served_s is None else r.served_s) - r.release_s, r.weight)
        for r in _counted(history)
    )
    waits, weights = np.reshape(rising, (-1, 2)).T
    if not weights.sum():
        return None
    held = np.cumsum(waits * weights)
    if not held[-1]:
        return 0.0
    under_curve = (weights * (2 * held - waits * weights)).sum() / (weights.sum() * held[-1])
    return round(float(1 - under_curve), 12)


def _worst(history: History) -> tuple[float | None, str | None]:
    """The least coverage of any area, and that area unless all are fully covered."""
    areas, coverage_of = defaultdict(list), OF_SERVICE["weighted_coverage"].formula
    for request in _counted(history):
        areas[area_of(request.area, request.lat, request.lon)].append(request)
    shares = ((coverage_of(Service(area, {}, history.end_s)), name) for name, area in areas.items())
    coverage, name = min((pair for pair in shares if pair[0] is not None), default=(None, None))
    return coverage, None if coverage == 1 else name


def area_of(named: str, lat: float, lon: float) -> str:
    if named:
        return named
    step = AREA_SIDE_M / METRES_PER_DEGREE
    lat = (lat // step + 0.5) * step
    step /= max(0.01, math.cos(math.radians(lat)))
    return f"near {lat:.3f}, {(lon // step + 0.5) * step:.3f}"


def _cost(history: History) -> float:
    costs = history.start.costs
    hourly = costs["truck_hour"] * sum(_busy_s(history, trucks=True))
    hourly += costs["flight_hour"] * _seconds(history.of(log.Flew))
    return round(costs["truck_km"] * _km(history.of(log.Drove)) + hourly / 3600, 2)


def _left_out(history: History) -> int:
    last = {event.vehicle: event for event in history.of(log.SetDown, log.Recovered)}
    return sum(isinstance(event, log.SetDown) for event in last.values())


def _use(history: History, *, trucks: bool) -> float | None:
    busy_s = _busy_s(history, trucks=trucks)
    return sum(busy_s) / (len(busy_s) * history.end_s) if busy_s and history.end_s else None


def _busy_s(history: History, *, trucks: bool) -> list[float]:
    """For each truck or each drone, the time spent moving or handling. Overlaps count once."""
    work = log.Movement | log.Delivered | log.Loaded | log.Handled
    found = []
    for name, events in history.by_vehicle.items():
        if (history.vehicles[name].type == "truck") == trucks:
            spans = sorted((e.time_s, e.end_s) for e in events if isinstance(e, work))
            busy_s = reached_s = 0.0
            for start_s, end_s in spans:
                busy_s += max(0.0, end_s - max(start_s, reached_s))
                reached_s = max(reached_s, end_s)
            found.append(busy_s)
    return found
