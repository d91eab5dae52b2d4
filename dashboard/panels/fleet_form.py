"""Forms for a fleet and for a method."""

from typing import Any

import streamlit as st

from dashboard.widgets import text
from reliefsim import Scenario, viewing

Line = dict[str, Any]


def _kept(key: str) -> dict[str, Any]:
    """Or a look at another page would undo what was entered."""
    return {"key": key, "persist_state": "session"}


def describe(line: Line) -> str:
    if line["type"] != "truck":
        return f"{line['id']}: cargo drone ({line['aircraft']}) at {line['depot']}"
    drones = sum(line["drones"].values())
    return f"{line['id']}: truck with {drones} drone{'s' * (drones != 1)} at {line['depot']}"


def reinforcement(scenario: Scenario, least: int) -> dict[str, Any] | None:
    """The event that brings them, if any are asked for."""
    fleet = scenario.fleet
    with st.container(horizontal=True):
        count = st.number_input("More vehicles", least, 50, least, width=120)
        like = st.selectbox(
            "Like", range(len(fleet)), format_func=lambda index: describe(fleet[index])
        )
    return viewing.view(scenario).reinforcement(fleet[like], count) if count and fleet else None


def method(current: str, key: str) -> str:
    methods = viewing.methods()
    name = st.selectbox(
        "Method", methods, [*methods].index(current) if current in methods else 0, **_kept(key)
    )
    text(methods[name], "quiet")
    return str(name)


def edit(scenario: Scenario, key: str) -> list[Line]:
    """Its own lines, and one more of each type, which start with no vehicles."""
    view = viewing.view(scenario)
    lines, depots, aircraft = scenario.fleet, view.depots, view.aircraft
    spare: list[Line] = [{"id": "Truck", "type": "truck", "capacity": "1000 kg", "drones": {}}]
    spare += [{"id": "Cargo", "type": "cargo_drone", "aircraft": name} for name in aircraft[-1:]]
    lines += [
        line | {"count": 0, "depot": next(iter(depots))}
        for line in spare
        if depots
        and not any(line["type"] == other["type"] or line["id"] == other["id"] for other in lines)
    ]
    return [_line(line, depots, aircraft, f"{key}-{index}") for index, line in enumerate(lines)]


def _line(line: Line, depots: dict[str, str], aircraft: list[str], key: str) -> Line:
    is_truck = line["type"] == "truck"
    text(f"{'Trucks' if is_truck else 'Cargo drones'}, named {line['id']}1 and so on", "subheading")
    with st.container(horizontal=True):
        count = st.number_input("How many", 0, 1000, line["count"], **_kept(f"{key}-count"))
        at = [*depots].index(line["depot"])
        depot = st.selectbox("Depot", depots, at, depots.__getitem__, **_kept(f"{key}-depot"))
        line = line | {"count": count, "depot": depot}
        if not is_truck:
            at = aircraft.index(line["aircraft"])
            return line | {
                "aircraft": st.selectbox("Aircraft", aircraft, at, **_kept(f"{key}-aircraft"))
            }
        kg = viewing.kilograms(line["capacity"])
        kg = st.number_input("Capacity (kg)", 0.0, 1e12, kg, 100.0, "%g", **_kept(f"{key}-kg"))
        drones = {
            name: st.number_input(
                f"Drones: {literal(name)}",
                0,
                1000,
                line["drones"].get(name, 0),
                **_kept(f"{key}-{name}"),
            )
            for name in aircraft
        }
    free = (
        {"slots": line["slots"] + sum(drones.values()) - sum(line["drones"].values())}
        if "slots" in line
        else {}
    )
    return line | free | {"capacity": f"{kg} kg", "drones": {n: c for n, c in drones.items() if c}}


def literal(words: str) -> str:
    """A label is Markdown, in which only code is left alone."""
    return f"`{' '.join(words.replace('`', ' ').split())}`"
