"""The requests, and the key figures as they stood at each moment."""

import math
from collections import defaultdict
from typing import Any

import numpy as np

from reliefsim._text.wording import REASONS, distance, kilograms, title
from reliefsim.viewing._scene.geometry import Chart
from sim.record import Record
from sim.results.history import Outcome

EVEN_SAMPLES = 300
MOST_SAMPLES = 2000


def _closed_s(record: Record) -> dict[str | None, float]:
    return {row.request: row.time_s for row in record.rows if row.kind == "unserved"}


def _released(record: Record) -> list[Outcome]:
    return [outcome for outcome in record.outcomes if outcome.reason != "not_released"]


def requests(record: Record, chart: Chart) -> list[dict[str, Any]]:
    closed_s, loads = _closed_s(record), defaultdict(list)
    for row in record.rows:
        if row.kind == "deliver":
            loads[row.request].append(
                (row.time_s, f"{row.vehicle} brought {kilograms(row.kg or 0)}")
            )
    return [
        {
            "id": own.id,
            "title": title(own.id, own.name),
            "need": f"{kilograms(own.kg)}, people {own.people:g}"
            + (f", priority {own.weight / own.people:g}" if own.people else ""),
            "at": chart.point(own.lon, own.lat),
            "release_s": own.release_s,
            "due_s": own.due_s,
            "expires_s": own.expires_s,
            "closed_s": closed_s.get(own.id, own.served_s),
            "fate": "served" if own.reason is None else "lost" if own.counts else "cancelled",
            "why": _why(own),
            "loads": loads[own.id],
        }
        for own in _released(record)
    ]


def _why(outcome: Outcome) -> str:
    far = outcome.road_m and outcome.reason in ("no_access", "out_of_range", "too_heavy")
    road = f". The nearest open road was {distance(outcome.road_m or 0)} away" if far else ""
    return REASONS.get(outcome.reason or "", "") + road


def service(record: Record, now_s: float) -> dict[str, list[float | None]]:
    """Over the requests called in so far. One that is not yet served counts as served just then.

    So at the end they are the run's own key figures.
    """
    closed_s, called = _closed_s(record), _released(record)
    weight, release, due, served, closed, cancelled = np.reshape(
        [
            (
                own.weight,
                own.release_s,
                own.due_s,
                math.inf if own.served_s is None else own.served_s,
                closed_s.get(own.id, math.inf),
                own.reason == "cancelled",
            )
            for own in called
        ],
        (-1, 6),
    ).T
    changes = np.unique(np.concatenate([release, served, closed]))
    changes = changes[changes <= now_s][:: 1 + len(changes) // MOST_SAMPLES]
    seconds = np.union1d(changes, np.linspace(0, now_s, EVEN_SAMPLES))
    at = seconds[:, None]
    counted = (release <= at) & ~((closed <= at) & (cancelled > 0))
    total = counted @ weight

    def mean(values: np.ndarray) -> list[float | None]:
        sums = zip((counted * values) @ weight, total, strict=True)
        return [round(float(own / whole), 6) if whole else None for own, whole in sums]

    return {
        "seconds": seconds.tolist(),
        "weighted_coverage": mean(served <= at),
        "on_time_coverage": mean(served <= np.minimum(at, due)),
        "mean_delay_s": mean((np.minimum(served, at) - due).clip(0)),
        "served": (served <= at).sum(axis=1).tolist(),
        "waiting": (counted & (np.minimum(served, closed) > at)).sum(axis=1).tolist(),
        "lost": (counted & (closed <= at)).sum(axis=1).tolist(),
    }
