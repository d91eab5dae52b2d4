"""The key figures of a run, computed from its log alone."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence

import numpy as np

from geo.frame import METRES_PER_DEGREE
from sim.results.history import Outcome, outcomes
from sim.results.table import Row

Kpis = dict[str, float | int | str | None]

FLYING = ("climb", "cruise", "drop", "hover", "descent")
WORKING = ("drive", "deliver", "load", "launch", "recover", *FLYING)
AREA_SIDE_M = 2000  # of the squares that stand in where requests name no area


def kpis(rows: Sequence[Row]) -> Kpis:
    end_s = rows[0].detail["duration_s"]
    counted = [outcome for outcome in outcomes(rows) if outcome.counts]
    return _service(counted, end_s) | _equity(counted, end_s) | _effort(rows, end_s)


def _mean(requests: Sequence[Outcome], value: Callable[[Outcome], float]) -> float | None:
    total = math.fsum(request.weight for request in requests)
    return math.fsum(r.weight * value(r) for r in requests) / total if total else None


def _ended_s(request: Outcome, end_s: float) -> float:
    """An unserved request counts as served at the end, so that ignoring it never pays."""
    return end_s if request.served_s is None else request.served_s


def _coverage(requests: Sequence[Outcome]) -> float | None:
    return _mean(requests, lambda r: r.served_s is not None)


def _service(counted: Sequence[Outcome], end_s: float) -> Kpis:
    served = [r for r in counted if r.served_s is not None]
    waits = [_ended_s(r, end_s) - r.release_s for r in served]
    return {
        "weighted_coverage": _coverage(counted),
        "on_time_coverage": _mean(
            counted, lambda r: r.served_s is not None and r.served_s <= r.due_s
        ),
        "mean_delay_s": _mean(counted, lambda r: max(0.0, _ended_s(r, end_s) - r.due_s)),
        "requests": len(counted),
        "served": len(served),
        "served_by_air": sum(r.served_by != "truck" for r in served),
        "delivered_kg": round(math.fsum(r.delivered_kg for r in counted), 6),
        **{f"wait_p{p}_s": float(np.percentile(waits, p)) if waits else None for p in (50, 90, 95)},
        "makespan_s": max((_ended_s(r, end_s) for r in served), default=None),
    }


def _equity(counted: Sequence[Outcome], end_s: float) -> Kpis:
    areas = defaultdict(list)
    for request in counted:
        areas[request.area or _square(request)].append(request)
    shares = [(share, name) for name, own in areas.items() if (share := _coverage(own)) is not None]
    coverage, area = min(shares, default=(None, None))
    waits = sorted((_ended_s(r, end_s) - r.release_s, r.weight) for r in counted)
    return {
        "wait_gini": _gini(waits),
        "worst_area_coverage": coverage,
        "worst_area": None if coverage == 1 else area,
    }


def _square(request: Outcome) -> str:
    step = AREA_SIDE_M / METRES_PER_DEGREE
    lat = (request.lat // step + 0.5) * step
    step /= max(0.01, math.cos(math.radians(lat)))
    return f"near {lat:.3f}, {(request.lon // step + 0.5) * step:.3f}"


def _gini(rising: Sequence[tuple[float, float]]) -> float | None:
    """Of values with weights: 0 when all wait alike."""
    values, weights = np.reshape(rising, (-1, 2)).T
    if not weights.sum():
        return None
    held = np.cumsum(values * weights)
    if not held[-1]:
        return 0.0
    return round(
        float(1 - (weights * (2 * held - values * weights)).sum() / (weights.sum() * held[-1])), 12
    )


def _effort(rows: Sequence[Row], end_s: float) -> Kpis:
    count = Counter(row.kind for row in rows)
    types = {row.vehicle: row.detail["type"] for row in rows if row.kind == "vehicle"}
    fate = {row.vehicle: row.kind for row in rows if row.kind in ("set_down", "recover")}
    spans = defaultdict(list)
    for row in rows:
        if row.kind in WORKING:
            for vehicle in {row.vehicle, row.host if row.kind != "load" else None} - {None}:
                spans[vehicle].append((row.time_s, row.end_s))
    busy_s = {vehicle: _covered_s(spans[vehicle]) for vehicle in types}
    trucks = [busy_s[vehicle] for vehicle, kind in types.items() if kind == "truck"]
    drones = [busy_s[vehicle] for vehicle, kind in types.items() if kind != "truck"]

    def total(kinds: Sequence[str], value: Callable[[Row], float | None]) -> float:
        return math.fsum(value(row) or 0.0 for row in rows if row.kind in kinds)

    truck_km = total(["drive"], lambda row: row.metres) / 1000
    flight_s, costs = total(FLYING, lambda row: row.end_s - row.time_s), rows[0].detail["costs"]
    hourly = costs["truck_hour"] * sum(trucks) + costs["flight_hour"] * flight_s
    return {
        "cost": round(costs["truck_km"] * truck_km + hourly / 3600, 2),
        "truck_km": round(truck_km, 3),
        "drone_km": round(total(FLYING, lambda row: row.metres) / 1000, 3),
        "energy_packs": round(
            total(FLYING, lambda r: (r.charge_from or 0) - (r.charge_to or 0)), 6
        ),
        "hover_s": round(total(["hover"], lambda row: row.end_s - row.time_s), 3),
        "sorties": count["launch"],
        "swaps": count["swap"],
        "diversions": count["divert"],
        "set_downs": count["set_down"],
        "drones_left_out": sum(kind == "set_down" for kind in fate.values()),
        "truck_use": sum(trucks) / (len(trucks) * end_s) if trucks and end_s else None,
        "drone_use": sum(drones) / (len(drones) * end_s) if drones and end_s else None,
        "replans": count["replan"],
        "fallbacks": sum(row.kind == "replan" and row.detail["fallback"] for row in rows),
    }


def _covered_s(spans: list[tuple[float, float]]) -> float:
    covered_s = reached_s = 0.0
    for start_s, end_s in sorted(spans):
        covered_s += max(0.0, end_s - max(start_s, reached_s))
        reached_s = max(reached_s, end_s)
    return covered_s
