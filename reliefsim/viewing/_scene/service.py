"""The requests, and the key figures as they stood at each moment."""

from collections import defaultdict
from typing import Any

import numpy as np

from reliefsim._text.amounts import Amounts
from reliefsim._text.figures import counts_parts
from reliefsim._text.wording import distance, title
from reliefsim.viewing._scene.shapes import MapShapes
from sim.record import Record
from sim.results.history import History, Outcome
from sim.results.key_figures import service_figures
from sim.results.reasons import REASONS
from sim.results.service import Service

EVEN_SAMPLES = 300
MOST_SAMPLES = 2000
MOST_CELLS = 20_000_000  # samples times requests


def requests(record: Record, shapes: MapShapes) -> list[dict[str, Any]]:
    history, amounts, loads = record.history, Amounts(record.scenario.goods), defaultdict(list)
    for load, owed in history.hand_overs:
        brought = f"{load.vehicle} brought {amounts(load.cargo)}"
        loads[load.request].append((load.time_s, brought, amounts(owed) if owed else ""))
    return [
        {
            "id": call.id,
            "title": title(call.id, call.name),
            "site": call.site,
            "asked": (asked := amounts(history.asked[call.id])),
            "need": f"{asked}, people {call.people:g}"
            + (f", priority {call.weight / call.people:g}" if call.people else ""),
            "at": shapes.point(call.lon, call.lat),
            "release_s": call.release_s,
            "due_s": call.due_s,
            "expires_s": call.expires_s,
            "closed_s": history.given_up_s.get(call.id, call.served_s),
            "outcome": "served" if call.reason is None else "lost" if call.counts else "cancelled",
            "why": _why(call),
            "loads": loads[call.id],
        }
        for call in history.outcomes.values()
        if call.reason != "not_released"
    ]


def _why(outcome: Outcome) -> str:
    far = outcome.road_m and outcome.reason in ("no_access", "out_of_range", "too_heavy")
    road = f". The nearest open road was {distance(outcome.road_m or 0)} away" if far else ""
    return REASONS.get(outcome.reason or "", "") + road


def service(record: Record, now_s: float) -> dict[str, list[float | None]]:
    """Over the requests called in so far, so that at the end they are the run's key figures."""
    history, outcomes = record.history, record.outcomes
    moments = [second for call in outcomes for second in (call.release_s, call.served_s or 0)]
    brought_s = (load.time_s for load, _ in history.hand_overs)
    changes = np.unique([*moments, *history.given_up_s.values(), *brought_s])
    most = MOST_CELLS // max(1, len(outcomes))
    changes = changes[changes <= now_s][:: 1 + len(changes) // min(MOST_SAMPLES, most)]
    seconds = np.union1d(changes, np.linspace(0, now_s, min(EVEN_SAMPLES, most)))
    state = Service(outcomes, history.given_up_s, seconds)
    figures = service_figures(state)
    if counts_parts(record.script):
        figures["need_met"] = state.mean(np.maximum(_shares_met(history, seconds), state.served))
    if history.sites:
        figures["shortage_person_hours"] = _shortage(history, seconds).tolist()
    return {name: [v and round(v, 6) for v in values] for name, values in figures.items()} | {
        "seconds": seconds.tolist(),
        "waiting": state.waiting.sum(axis=1).tolist(),
        "lost": state.lost.sum(axis=1).tolist(),
    }


def _shares_met(history: History, seconds: np.ndarray) -> np.ndarray:
    """A row for each moment, and a column for each request, as in `Service`."""
    released = [name for name, call in history.outcomes.items() if call.reason != "not_released"]
    shares = np.zeros((len(seconds), len(released)))
    for column, request in enumerate(released):
        asked = {good: units for good, units in history.asked[request].items() if units}
        for load in history.deliveries.get(request, ()):
            share = sum(
                load.cargo.get(good, 0) / units / len(asked) for good, units in asked.items()
            )
            shares[np.searchsorted(seconds, load.time_s) :, column] += share
    return shares


def _shortage(history: History, seconds: np.ndarray) -> np.ndarray:
    person_s = np.zeros(len(seconds))
    for site in history.sites.values():
        for from_s, until_s, people in site.shortages:
            person_s += people * (seconds.clip(from_s, until_s) - from_s)
    return person_s / 3600
