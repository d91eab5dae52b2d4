"""Injects from a form, from the map, or from a list in a file."""

from collections.abc import Callable
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import streamlit as st

from dashboard.panels import fleet_form
from dashboard.widgets import faults_as_sentences, kept, literal, notice, table, text
from dashboard.window import move, submit
from reliefsim import Exercise, viewing

Event = dict[str, Any]
Form = Callable[[Exercise], Event | None]  # None until it is filled in
LASTING = ("close", "flood", "no_fly", "breakdown", "wind")
CHANGES = {"add": "Add to its stock", "set": "Replace its stock"}
COMPASS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")


def take(ask: dict[str, Any]) -> None:
    """Fills in the form from the map."""
    state, kind = st.session_state, ask["tool"]
    if kind == "override":
        state.update(panel="Plan", overridden=ask["request"], overriding=True)
        return
    state.update(panel="Inject", inject_kind=kind, road=None, outline=None, lat=None, lon=None)
    if kind == "cancel":
        state.cancelled = ask["request"]
    elif kind == "stock":
        state.restocked = ask["depot"]
    elif len(ask["points"]) == 1:
        state.lon, state.lat = ask["points"][0]
    else:
        state.outline = {"type": "Polygon", "coordinates": [[*ask["points"], ask["points"][0]]]}


def show(exercise: Exercise) -> dict[str, Any] | None:
    """Returns the inject's footprint, for the map."""
    kind = st.selectbox(
        "What happens",
        _FORMS,
        format_func=lambda kind: _FORMS[kind][0],
        on_change=lambda: st.session_state.update(outline=None),
        **kept("inject_kind"),
    )
    form, remarks = st.container(), st.container()
    timing, footprint = _timing(exercise, kind), None
    with form:
        event = _FORMS[kind][1](exercise)
    event = event and event | timing
    with remarks, faults_as_sentences(with_fields=False):
        footprint = event and viewing.view(exercise).footprint(event)
        for warning in footprint["warnings"] if footprint else ():
            words = warning.replace(" (bridges count only with `bridges: true`)", "")
            notice(words[:1].upper() + words[1:], "note")
        if footprint and footprint["names"] and not st.session_state.get("road"):
            text(f"On {', '.join(footprint['names'][:5])}", "quiet")
        if footprint and kind == "reopen" and not (footprint["lines"] or footprint["rings"]):
            notice("Nothing is closed there at present.", "note")
    with st.container(horizontal=True, vertical_alignment="center"):
        replan = st.checkbox("Then go to the re-plan", True, width="stretch")

        def inject() -> str:
            at_s = _begins_s(exercise)
            exercise.inject(event or {}, replan=replan)
            st.session_state.update(road=None, outline=None, lat=None, lon=None)
            st.session_state.panel = "Plan" if replan else "Inject"
            return f"Injected for {viewing.view(exercise).clock(at_s)}: {_FORMS[kind][0].lower()}."

        submit("Inject", move(exercise, inject), type="primary", disabled=not footprint)
    if exercise.decision:
        text("An inject first accepts the plan that is selected.", "quiet")
    return footprint


def _begins_s(exercise: Exercise) -> float:
    return exercise.now_s + 60 * (st.session_state.get("delay") or 0)


def _timing(exercise: Exercise, kind: str) -> Event:
    with st.container(horizontal=True):
        delay = st.number_input("Starts in (min)", 0, 10**6, None, key="delay", placeholder="Now")
        lasts = kind in LASTING and st.number_input(
            "Lasts (min)", 1, 10**6, None, placeholder="To the end"
        )
        note = st.text_input("Note")
    at_s = _begins_s(exercise)
    timing: Event = {"note": note} | ({"at": f"{at_s} s"} if delay else {})
    if kind in LASTING and kind != "breakdown":
        hint = "If not, it stays hidden until a vehicle finds it."
        timing["known"] = st.checkbox("The dispatcher is told", True, help=hint)
    return timing | ({"until": f"{at_s + 60 * lasts} s"} if lasts else {})


def _point() -> Event | None:
    look: dict[str, Any] = {"step": 0.001, "format": "%.5f", "placeholder": "Or use the map"}
    with st.container(horizontal=True):
        lat = st.number_input("Latitude", -90.0, 90.0, None, **look, **kept("lat"))
        lon = st.number_input("Longitude", -180.0, 180.0, None, **look, **kept("lon"))
    return None if lat is None or lon is None else {"lat": lat, "lon": lon}


def _road(kind: str) -> Form:
    def form(exercise: Exercise) -> Event | None:
        names, hint = viewing.view(exercise).road_names(), "Or one place, below"
        road = st.selectbox("The whole of a road", names, None, placeholder=hint, **kept("road"))
        place = {"road": road} if road else _point()
        return place and {kind: place}

    return form


def _area(kind: str) -> Form:
    def form(exercise: Exercise) -> Event | None:
        if outline := st.session_state.get("outline"):
            text("The area that you drew is on the map.", "quiet")
            area: Event | None = {"area": outline}
        else:
            centre, radius = _point(), st.number_input("Radius (m)", 1, 100_000, 500, 100)
            area = centre and centre | {"radius": f"{radius} m"}
        return area and {kind: area}

    return form


def _flood(exercise: Exercise) -> Event | None:
    drawn = _area("flood")(exercise)
    hint = "Water slows each class of truck, and stops those that cannot ford it."
    cm = st.number_input(
        "Depth (cm)", 1, 10_000, None, 5, placeholder="Too deep for all", help=hint
    )
    water = {"bridges": st.checkbox("It covers bridges too")} | (
        {"depth": f"{cm} cm"} if cm else {}
    )
    return drawn and {"flood" if cm else "close": drawn["flood"] | water}


def _goods(exercise: Exercise, key: str, usual_kg: float) -> dict[str, float] | float:
    """Units by good, or plain kilograms if no good is picked."""
    view, amounts = viewing.view(exercise), dict[str, float]()
    goods, hint = view.goods(), "None by name, only kilograms"
    picked = st.multiselect("Goods", goods, view.goods_in_use()[:1], placeholder=hint, key=key)
    with st.container(horizontal=True):
        if not picked:
            return st.number_input("Kilograms", 0.0, 1e9, usual_kg, 1.0, "%g")
        for good in picked:
            measure, is_whole = goods[good]
            label, own = f"{literal(good)} ({measure or 'how many'})", f"{key}-{good}"
            if is_whole:
                amounts[good] = st.number_input(label, 0, 10**9, 10, key=own)
            else:
                amounts[good] = st.number_input(label, 0.0, 1e9, 100.0, 10.0, "%g", key=own)
    return amounts


def _stock(exercise: Exercise) -> Event | None:
    view = viewing.view(exercise)
    if st.session_state.get("restocked") not in view.depots:
        st.session_state.pop("restocked", None)
    with st.container(horizontal=True):
        depot = st.selectbox("Depot", view.depots, 0, view.depots.__getitem__, key="restocked")
        how = st.selectbox("Change", CHANGES, format_func=CHANGES.__getitem__)
    if depot is None:
        return None
    stock = view.stock(depot)
    remark = " Adding to that changes nothing." * (stock == "unlimited" and how == "add")
    remark += " Goods that you do not list will be gone." * (how == "set")
    text(f"In stock now: {stock}.{remark}", "quiet")
    goods = _goods(exercise, "stocked", 1000.0)
    return {"stock": {"depot": depot, how: goods if isinstance(goods, dict) else f"{goods} kg"}}


def _request(exercise: Exercise) -> Event | None:
    place = _point()
    request: Event = {"id": viewing.view(exercise).unused_request_id()}
    with st.container(horizontal=True):
        request["name"] = st.text_input("Name")
        due = st.number_input("Due after (min)", 1, 10**6, 60, 15)
    goods = _goods(exercise, "asked", 2.0)
    request["items" if isinstance(goods, dict) else "kg"] = goods
    with st.container(horizontal=True):
        request["people"] = st.number_input("People", 1, 10**9, 10)
        request["priority"] = st.number_input("Priority", 0.0, 1e6, 5.0, 1.0, "%g")
    request["due"] = f"{_begins_s(exercise) + 60 * due} s"
    return place and {"request": request | place}


def _cancel(exercise: Exercise) -> Event | None:
    titles = viewing.view(exercise).open_requests(of_sites=False)
    if st.session_state.get("cancelled") not in titles:
        st.session_state.cancelled = None
    request = st.selectbox("Request", titles, format_func=titles.__getitem__, key="cancelled")
    return {"cancel": request} if request else None


def _breakdown(exercise: Exercise) -> Event | None:
    vehicle = st.selectbox("Vehicle", viewing.view(exercise).vehicles)
    return {"breakdown": vehicle} if vehicle else None


def _wind(exercise: Exercise) -> Event:
    with st.container(horizontal=True):
        speed = st.number_input("Speed (m/s)", 0.0, 100.0, 8.0, 1.0, "%g")
        source = st.selectbox("From the", COMPASS, COMPASS.index("west"))
    text("A later wind in the scenario takes its place while that one lasts.", "quiet")
    return {"wind": {"speed": f"{speed} m/s", "from": 45 * COMPASS.index(source)}}


def _join(exercise: Exercise) -> Event | None:
    return fleet_form.reinforcement(exercise.scenario, least=1)


_FORMS: dict[str, tuple[str, Form]] = {
    "close": ("Block a road", _road("close")),
    "reopen": ("Reopen a road or an area", _road("reopen")),
    "flood": ("Flood an area", _flood),
    "no_fly": ("Declare a no-fly area", _area("no_fly")),
    "request": ("Add a request", _request),
    "cancel": ("Cancel a request", _cancel),
    "stock": ("Change a depot's stock", _stock),
    "breakdown": ("Break a vehicle", _breakdown),
    "wind": ("Change the wind", _wind),
    "join": ("Bring in more vehicles", _join),
}


def show_list(exercise: Exercise) -> None:
    text("A CSV file with a row for each inject. Its times are by the clock, or from the start.")
    before = viewing.view(exercise).event_count()
    key = f"list-{before}"  # so that loading a list empties the field
    upload = st.file_uploader("Inject list", ["csv", "txt"], key=key, label_visibility="collapsed")

    def load() -> str:
        assert upload is not None
        with TemporaryDirectory() as folder:
            path = Path(folder, f"{viewing.folder_name(Path(upload.name).stem)}.csv")
            path.write_bytes(upload.getvalue())
            warnings = exercise.load_injects(path)
        for warning in warnings:
            notice(warning, "note")
        return f"Injects loaded: {viewing.view(exercise).event_count() - before}."

    with st.container(horizontal=True):
        submit("Load the list", move(exercise, load), type="primary", disabled=not upload)
        example = files("dashboard").joinpath("injects.csv").read_bytes()
        st.download_button(
            "An example, for Coquimbo", example, "injects.csv", "text/csv", on_click="ignore"
        )
    view = viewing.view(exercise)
    if coming := view.still_to_come():
        rows = ((view.clock(at_s), kind.replace("_", "-"), note) for at_s, kind, note in coming)
        table(("Still to come", "Kind", "Note"), rows)
