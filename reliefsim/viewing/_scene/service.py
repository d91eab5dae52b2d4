"""The requests, and the key figures as they stood at each moment."""

from typing import Any

import numpy as np

from reliefsim._text.wording import distance, kilograms, title
from reliefsim.viewing._scene.shapes import MapShapes
from sim.results.history import History, Outcome
from sim.results.key_figures import service_figures
from sim.results.reasons import REASONS
from sim.results.service import Service

EVEN_SAMPLES = 300
MOST_SAMPLES = 2000
MOST_CELLS = 20_000_000  # samples times requests


def requests(history: History, shapes: MapShapes) -> list[dict[str, Any]]:
    return [
        {
            "id": call.id,
            "title": title(call.id, call.name),
            "need": f"{kilograms(call.kg)}, people {call.people:g}"
            + (f", priority {call.weight / call.people:g}" if call.people else ""),
            "at": shapes.point(call.lon, call.lat),
            "release_s": call.release_s,
            "due_s": call.due_s,
            "expires_s": call.expires_s,
            "closed_s": history.given_up_s.get(call.id, call.served_s),
            "outcome": "served" if call.reason is None else "lost" if call.counts else "cancelled",
            "why": _why(call),
            "loads": [
                (load.time_s, f"{load.vehicle} brought {kilograms(load.kg)}")
                for load in history.deliveries.get(call.id, ())
            ],
        }
        for call in history.outcomes.values()
        if call.reason != "not_released"
    ]


def _why(outcome: Outcome) -> str:
    far = outcome.road_m and outcome.reason in ("no_access", "out_of_range", "too_heavy")
    road = f". The nearest open road was {distance(outcome.road_m or 0)} away" if far else ""
    return REASONS.get(outcome.reason or "", "") + road


def service(history: History, now_s: float) -> dict[str, list[float | None]]:
    """Over the requests called in so far, so that at the end they are the run's key figures."""
    outcomes = history.outcomes.values()
    moments = [second for call in outcomes for second in (call.release_s, call.served_s or 0)]
    changes = np.unique([*moments, *history.given_up_s.values()])
    most = MOST_CELLS // max(1, len(outcomes))
    changes = changes[changes <= now_s][:: 1 + len(changes) // min(MOST_SAMPLES, most)]
    seconds = np.union1d(changes, np.linspace(0, now_s, min(EVEN_SAMPLES, most)))
    state = Service(outcomes, history.given_up_s, seconds)
    figures = service_figures(state).items()
    return {name: [value and round(value, 6) for value in values] for name, values in figures} | {
        "seconds": seconds.tolist(),
        "waiting": state.waiting.sum(axis=1).tolist(),
        "lost": state.lost.sum(axis=1).tolist(),
    }
