"""Forms for a fleet and for a method."""

from typing import Any

import streamlit as st

from dashboard.widgets import kept, text
from reliefsim import Scenario, viewing

Line = dict[str, Any]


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
        "Method", methods, [*methods].index(current) if current in methods else 0, **kept(key)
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
        count = st.number_input("How many", 0, 1000, line["count"], **kept(f"{key}-count"))
        at = [*depots].index(line["depot"])
        depot = st.selectbox("Depot", depots, at, depots.__getitem__, **kept(f"{key}-depot"))
        line = line | {"count": count, "depot": depot}
        if not is_truck:
            at = aircraft.index(line["aircraft"])
            flown = st.selectbox("Aircraft", aircraft, at, **kept(f"{key}-aircraft"))
            return line | {"aircraft": flown}
        kg = viewing.kilograms(line["capacity"])
        kg = st.number_input("Capacity (kg)", 0.0, 1e12, kg, 100.0, "%g", **kept(f"{key}-kg"))
        drones = {}
        for name in aircraft:
            label, usual = f"Drones: {_literal(name)}", line["drones"].get(name, 0)
            drones[name] = st.number_input(label, 0, 1000, usual, **kept(f"{key}-{name}"))
    if "slots" in line:  # as many stay free as before
        line["slots"] += sum(drones.values()) - sum(line["drones"].values())
    return line | {"capacity": f"{kg} kg", "drones": {n: c for n, c in drones.items() if c}}


def _literal(words: str) -> str:
    """A label is Markdown, in which only code is left alone."""
    return f"`{' '.join(words.replace('`', ' ').split())}`"
