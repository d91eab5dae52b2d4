"""Forms for a fleet and for a method."""

from typing import Any

import streamlit as st

from dashboard.widgets import kept, literal, text
from reliefsim import Scenario, viewing

Line = dict[str, Any]


def describe(line: Line) -> str:
    if line["type"] != "truck":
        return f"{line['id']}: cargo drone ({line['aircraft']}) at {line['depot']}"
    kind, drones = line.get("class", "truck"), sum(line["drones"].values())
    return f"{line['id']}: {kind} with {drones} drone{'s' * (drones != 1)} at {line['depot']}"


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
    return [_line(line, view, f"{key}-{index}") for index, line in enumerate(lines)]


def _line(line: Line, view: viewing.ScenarioView, key: str) -> Line:
    is_truck, depots, aircraft = line["type"] == "truck", view.depots, view.aircraft
    text(f"{'Trucks' if is_truck else 'Cargo drones'}, named {line['id']}1 and so on", "subheading")
    with st.container(horizontal=True):
        count = st.number_input("How many", 0, 1000, line["count"], **kept(f"{key}-count"))
        at = [*depots].index(line["depot"])
        depot = st.selectbox("Depot", depots, at, depots.__getitem__, **kept(f"{key}-depot"))
        line = line | {"count": count, "depot": depot}
        if is_truck:
            line |= _truck(line, view, key)
        else:
            at = aircraft.index(line["aircraft"])
            line["aircraft"] = st.selectbox("Aircraft", aircraft, at, **kept(f"{key}-aircraft"))
    with st.container(horizontal=True):
        line |= _limits(line, key)
    if load := view.first_load(line["id"]):
        text(f"Each starts {load}.", "quiet")
    return {name: value for name, value in line.items() if value is not None}


def _truck(line: Line, view: viewing.ScenarioView, key: str) -> Line:
    usual_class = f"Default ({view.usual_class})" if view.usual_class else "By its capacity"
    classes = {"": usual_class} | {name: name for name in view.classes}
    at = [*classes].index(line.get("class", ""))
    chosen = st.selectbox("Class", classes, at, classes.__getitem__, **kept(f"{key}-class"))
    kg = viewing.kilograms(line["capacity"])
    kg = st.number_input("Capacity (kg)", 0.0, 1e12, kg, 100.0, "%g", **kept(f"{key}-kg"))
    drones = {}
    for name in view.aircraft:
        label, usual = f"Drones: {literal(name)}", line["drones"].get(name, 0)
        drones[name] = st.number_input(label, 0, 1000, usual, **kept(f"{key}-drones-{name}"))
    changes = {"capacity": f"{kg} kg", "drones": {n: count for n, count in drones.items() if count}}
    if "slots" in line:  # as many stay free as before
        changes["slots"] = line["slots"] + sum(drones.values()) - sum(line["drones"].values())
    return changes | {"class": chosen or None}


def _limits(line: Line, key: str) -> Line:
    # Streamlit lets a number be cleared only if its own default is empty.
    st.session_state.setdefault(f"{key}-l", line.get("volume") and viewing.litres(line["volume"]))
    look: dict[str, Any] = {"placeholder": "No limit", **kept(f"{key}-l")}
    litres = st.number_input("Volume (L)", 0.0, 1e12, None, 100.0, "%g", **look)
    look = {"placeholder": "Round the clock, or like 06:00-18:00", **kept(f"{key}-hours")}
    hours = st.text_input("Working hours", "-".join(line.get("hours", ())), **look)
    return {"volume": None if litres is None else f"{litres} L", "hours": hours.strip() or None}
