"""The scenario's events and the player's choices, each in a sentence."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from scenarios.model.choices import Choice
from sim.results.table import Row

FORESIGHT = "Hindsight"  # finds what no vehicle has seen


class Happening(NamedTuple):
    at_s: float
    until_s: float | None
    what: str
    note: str
    knowledge: str
    found_s: float | None


def happenings(rows: Sequence[Row]) -> list[Happening]:
    ends = {row.detail["id"]: row.time_s for row in rows if row.kind == "over"}
    finds = defaultdict(list)
    for row in rows:
        if row.kind == "discover":
            finds[row.detail["id"].partition(".")[0]].append(row)
    found = []
    for row in rows:
        if what := sentence(row):
            own = finds[row.detail.get("id")]
            if row.detail.get("known", True):
                knowledge, found_s = "Known at once", None
            elif "random" in row.detail:
                knowledge, found_s = f"Hidden; {len(own)} found", None
            elif own:
                knowledge, found_s = (
                    f"Hidden; found by {own[0].vehicle or FORESIGHT}",
                    own[0].time_s,
                )
            else:
                knowledge, found_s = "Hidden; never found", None
            until_s = ends.get(row.detail.get("id"))
            found.append(
                Happening(row.time_s, until_s, what, row.detail["note"], knowledge, found_s)
            )
    return found


def sentence(row: Row) -> str | None:
    detail = row.detail
    match row.kind:
        case "close" | "slow":
            streets = len({stretch[0] for stretch in row.stretches})
            where = detail.get("road") or f"{streets:,} street{'s' * (streets != 1)}"
            where = f"part of {detail['street']}" if detail.get("street") else where
            where += " in an area" if "area" in detail else " at random" * ("random" in detail)
            return (
                f"Closed: {where}" if row.kind == "close" else f"Slowed to {detail['to']}: {where}"
            )
        case "reopen" if not detail["lifted"]:
            return "A reopening finds nothing closed"
        case "reopen":
            return f"Reopened: {detail.get('road') or 'a place on the map'}"
        case "join":
            return f"Joining at {row.host}: {', '.join(detail['vehicles']) or 'nobody'}"
        case "wind":
            return f"Wind of {detail['speed_mps']:.1f} m/s from {detail['from']:g}°"
        case "no_fly":
            return "No-fly zone"
        case "breakdown":
            return f"{row.vehicle} breaks down"
        case "stock":
            return f"Stock at {row.host} becomes " + (
                "unlimited" if row.kg is None else f"{row.kg:,g} kg"
            )
    return None


def choice_sentence(choice: Choice) -> str:
    parts = [f"{request} is pinned to {vehicle}" for request, vehicle in choice.pin.items()]
    parts += [f"{request} is no longer pinned" for request in choice.unpin]
    parts += [f"{request} gets priority {to:g}" for request, to in choice.priority.items()]
    if choice.method:
        parts.append(
            f"{choice.method} makes " + ("this plan" if choice.once else "the plans from now")
        )
    return "; ".join(parts)
