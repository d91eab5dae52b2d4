"""Energy, cargo, slots and deadlines all add up."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from sim.results.audit.violation import Violation
from sim.results.table import Row

SLACK = 1e-5


def _above(value: float, limit: float) -> bool:
    return value > limit + SLACK * max(1.0, abs(limit))


def pack_faults(rows: Sequence[Row]) -> Iterator[Violation]:
    charge: dict[str | None, float] = defaultdict(lambda: 1.0)
    for row in rows:
        if row.charge_from is None or row.charge_to is None:
            continue
        if row.charge_to < -SLACK:
            yield Violation.at(row, "empty_pack", f"{row.pack} falls below empty")
        gains = row.kind != "charge" and row.charge_to > row.charge_from
        if gains or abs(row.charge_from - charge[row.pack]) > SLACK:
            yield Violation.at(row, "empty_pack", f"{row.pack} changes charge off a charger")
        charge[row.pack] = row.charge_to


def cargo_faults(rows: Sequence[Row]) -> Iterator[Violation]:
    capacity = {row.vehicle: row.detail["capacity_kg"] for row in rows if row.kind == "vehicle"}
    held: dict[str | None, float] = defaultdict(float)
    stock: dict[str | None, float] = {}
    missing: dict[str | None, float] = defaultdict(float)
    asked = {row.request: row.kg or 0.0 for row in rows if row.kind == "release"}
    for row, following in zip(rows, [*rows[1:], None], strict=True):
        kg = row.kg or 0.0
        match row.kind:
            case "vehicle":
                held[row.vehicle] = kg
            case "depot" | "stock":
                stock[row.host] = math.inf if row.kg is None else kg
            case "release":
                missing[row.request] += kg
            case "load":
                if _above(kg, stock[row.host]):
                    yield Violation.at(row, "mass", f"loads more than {row.host} holds")
                stock[row.host] -= kg
                held[row.vehicle] += kg
            case "launch" | "recover" | "deliver" | "abandon":
                giver, taker = (
                    (row.host, row.vehicle) if row.kind == "launch" else (row.vehicle, row.host)
                )
                if _above(kg, held[giver]) or kg < 0:
                    yield Violation.at(row, "mass", f"{giver} hands over more than it holds")
                held[giver] -= kg
                held[taker] += kg
                if row.kind == "deliver":
                    missing[row.request] -= kg
            case "served" if abs(missing[row.request]) > SLACK * max(1, asked.get(row.request, 0)):
                yield Violation.at(row, "mass", f"{row.request} did not get what it asked for")
            case "holding" if _above(held[row.vehicle], kg) or _above(kg, held[row.vehicle]):
                yield Violation.at(
                    row, "mass", f"ends with {kg:g} kg, not {held[row.vehicle]:g} kg"
                )
        filled = {
            "vehicle": row.vehicle,
            "load": row.vehicle,
            "launch": row.vehicle,
            "recover": row.host,
        }
        shedding = following is not None and following.kind == "abandon"
        if (name := filled.get(row.kind)) and not shedding and _above(held[name], capacity[name]):
            yield Violation.at(row, "overload", f"{name} holds {held[name]:g} kg")


def slot_faults(rows: Sequence[Row]) -> Iterator[Violation]:
    slots = {row.vehicle: row.detail.get("slots", 1) for row in rows if row.kind == "vehicle"}
    aboard: dict[str | None, set[str | None]] = defaultdict(set)
    for row in rows:
        host = row.host or row.vehicle
        if row.kind == "launch":
            if row.vehicle not in aboard[host]:
                yield Violation.at(row, "slots", f"is launched by {host}, which does not carry it")
            aboard[host].discard(row.vehicle)
        elif row.kind == "recover" or (row.kind == "vehicle" and row.detail["type"] != "truck"):
            aboard[host].add(row.vehicle)
            if len(aboard[host]) > slots[host]:
                yield Violation.at(row, "slots", f"{host} carries more drones than it has slots")


def timing_faults(rows: Sequence[Row]) -> Iterator[Violation]:
    requests = {row.request: row.detail for row in rows if row.kind == "release"}
    for row in rows:
        if row.kind in ("deliver", "served"):
            times = requests.get(row.request)
            if times is None or row.time_s < times["release_s"] - 0.001:
                yield Violation.at(row, "too_early", f"serves {row.request} before its release")
            elif row.time_s > times["expires_s"] + 0.001:
                yield Violation.at(row, "too_late", f"serves {row.request} after it expired")
