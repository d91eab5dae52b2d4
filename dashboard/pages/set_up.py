"""Choosing a scenario, its fleet and its policy; and taking up a saved exercise."""

from pathlib import Path
from typing import Any

import streamlit as st

import reliefsim
from dashboard.panels import fleet_form
from dashboard.widgets import faults_as_sentences, kept, notice, text, working
from dashboard.window import bundled, describe, go, later, reopened, submit, this_window
from reliefsim import Exercise, Scenario, viewing

SHOWN_WARNINGS = 100
OPEN_STREET_MAP = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"


def show() -> None:
    this_window().do_job()
    new, side = st.columns([13, 7], gap="large")
    with side:
        _unfinished()
        _background()
    with new, faults_as_sentences():
        text("Start something new", "title")
        key, scenario = _scenario()
        buttons = st.container()
        text("Policy", "heading")
        policy, seed = _policy(scenario, key)
        text("Fleet", "heading")
        edited = scenario.edited(fleet=fleet_form.edit(scenario, key), policy=policy)
        known = set(scenario.warnings)
        for warning in (warning for warning in edited.warnings if warning not in known):
            notice(warning, "note")
        if not any(line["count"] for line in edited.fleet):
            notice("The fleet has no vehicles.", "note")
        with buttons, st.container(horizontal=True):
            _start_buttons(edited, seed)


def _scenario() -> tuple[str, Scenario]:
    described, saved = reliefsim.list_scenarios(), this_window().saved()
    labels = viewing.bundled_titles()
    labels |= {
        f"+{folder.name}": f"{name} · {folder.name}"
        for folder, name in viewing.scenarios_in(this_window().home).items()
    }
    labels |= {f"/{name}": f"Again: {describe(entry)}" for name, entry in saved.items()}
    if st.session_state.get("scenario") not in labels:
        st.session_state.scenario = next(iter(labels))
    key = st.selectbox("Scenario", labels, format_func=labels.__getitem__, **kept("scenario"))
    if key.startswith("+"):
        folder = this_window().home / key[1:]
        scenario = _own_scenario(folder, (folder / "scenario.yaml").stat().st_mtime)
        made, warnings = st.session_state.get("made", (None, []))
        _warnings(warnings if made == key else scenario.warnings, is_new=made == key)
        return key, scenario
    if key in described:
        text(described[key], "quiet")
        return key, bundled(key)
    text("The same disaster with its injects, from the start and without the choices.", "quiet")
    return key, viewing.view(this_window().open(saved[key[1:]])).afresh


@st.cache_resource(max_entries=3, ttl="1 min", show_spinner="Loading the scenario")
def _own_scenario(folder: Path, changed: float) -> Scenario:
    return reliefsim.load(folder)


def _warnings(warnings: list[str], *, is_new: bool) -> None:
    label = f"What was assumed or looks doubtful ({len(warnings)})"
    with st.expander(label, expanded=is_new or len(warnings) < 6):
        for warning in warnings[:SHOWN_WARNINGS]:
            text(warning, "quiet")
        text("To change more than these forms do, edit scenario.yaml in its folder.", "quiet")


def _policy(scenario: Scenario, key: str) -> tuple[dict[str, Any], int]:
    given = scenario.policy
    policy: dict[str, Any] = {"method": fleet_form.method(given["method"], f"{key}-method")}
    if viewing.method_behind(policy["method"]) == "search":
        aims = viewing.AIMS
        policy["aim"] = st.radio(
            "What the planner seeks",
            aims,
            [*aims].index(given["aim"]),
            format_func=lambda name: aims[name][0],
            horizontal=True,
            **kept(f"{key}-aim"),
        )
        text(aims[policy["aim"]][1], "quiet")
    fields = {
        "every": ("Re-plan every (min)", "Even when there is no news."),
        "min_gap": ("News waits (min)", "The least time between plans, unless a vehicle is idle."),
        "latency": ("Planning takes (min)", "Vehicles carry on meanwhile."),
    }
    with st.container(horizontal=True):
        for name, (label, hint) in fields.items():
            minutes = viewing.seconds(given[name]) / 60
            minutes = st.number_input(
                label, 0.0, None, minutes, 1.0, "%g", help=hint, **kept(f"{key}-{name}")
            )
            policy[name] = f"{minutes} min"
        hint = "Another number draws other random closures and requests."
        usual = viewing.view(scenario).seed
        seed = st.number_input("Seed", value=usual, help=hint, **kept(f"{key}-seed"))
    return policy, int(seed)


def _start_buttons(scenario: Scenario, seed: int) -> None:
    window = this_window()

    def begin() -> Exercise:
        with st.spinner("Getting the method ready"):
            return Exercise(scenario, seed=seed, folder=window.new_folder(scenario.name))

    def exercise() -> None:
        (begun := begin()).advance(until="decision")
        window.take_up(begun)

    def play_out() -> None:
        begun = begin()
        with working("Playing", scenario.duration_s) as progress:
            begun.finish(progress=progress)
        assert begun.folder is not None
        window.chosen["run"] = begun.folder.name
        go("replay")

    submit("Start an exercise", later(exercise), type="primary")
    submit("Play it to the end, and replay", later(play_out))


def _unfinished() -> None:
    window = this_window()
    text("Carry on", "title")
    if saved := {name: entry for name, entry in window.saved().items() if not entry.is_finished}:
        name = st.selectbox("Exercise", saved, format_func=lambda name: describe(saved[name]))
        submit("Carry on", later(lambda: window.take_up(reopened(saved[name].folder))))
    else:
        text("No exercise is under way.", "quiet")
    text(f"Everything is saved in {window.home}", "quiet")


def _background() -> None:
    window = this_window()
    text("Map background", "title")
    wanted = st.toggle("Load map tiles from the internet", **kept("tiles_wanted"))
    address = st.text_input(
        "Tile address", OPEN_STREET_MAP, disabled=not wanted, **kept("tiles_address")
    )
    text("The streets are always drawn. With tiles, their server learns where you look.", "quiet")
    window.tiles = address if wanted else None
