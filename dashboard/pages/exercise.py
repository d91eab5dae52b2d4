"""A live exercise: the map, the clock's controls, and the panels beside them."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from dashboard.panels import access as access_panel
from dashboard.panels import downloads, map_view
from dashboard.panels import inject as inject_panel
from dashboard.panels import plan as plan_panel
from dashboard.widgets import faults_as_sentences, notice, panel_choice, table, text, working
from dashboard.window import bundled, move, reopened, this_window
from reliefsim import Exercise, viewing

FIRST_SCENARIO = "coquimbo"
STEPS_MIN, LONG_STEPS_MIN = (1, 5, 15, 30, 60, 180), (5, 15, 60, 180, 720, 1440)
PANELS = ("Plan", "Inject", "Inject list", "Access")


def show() -> None:
    chart, side = st.columns([13, 7], gap="small")
    with side, st.container(key="side"):
        head = st.container()
        with st.container():
            exercise = _current()
        this_window().do_job()
        with head:
            _controls(exercise)
        extras: dict[str, Any] = {}
        with faults_as_sentences():
            extras = _summary(exercise) if exercise.is_over else _panel(exercise)
    if exercise.folder:
        st.query_params["exercise"] = exercise.folder.name
    with chart:
        extras["deciding"] = exercise.decision is not None
        extras["tools"] = not exercise.is_over
        map_view.show("exercise", [exercise], inject_panel.take, **extras)


def _current() -> Exercise:
    window, asked = this_window(), st.query_params.get("exercise")
    folder = window.exercise and window.exercise.folder
    if asked and asked != (folder and folder.name):
        if (saved := window.saved().get(asked)) and saved.is_exercise:
            window.exercise = reopened(saved.folder)
        else:
            notice(f"There is no saved exercise {asked!r}.")
            del st.query_params["exercise"]
    if window.exercise is None:
        window.exercise = Exercise(bundled(FIRST_SCENARIO))
        window.exercise.advance(until="decision")
    if window.exercise.folder and viewing.view(window.exercise).has_moved_on():
        window.exercise, window.job = reopened(window.exercise.folder), None
        notice("This exercise had moved on in another window. Here is where it stands.", "note")
    return window.exercise


def _controls(exercise: Exercise) -> None:
    scenario = exercise.scenario
    text(scenario.name, "title")
    view = viewing.view(scenario)
    now, end = view.clock(exercise.now_s), view.clock(scenario.duration_s)
    kept = f"saved as {exercise.folder.name}" if exercise.folder else "saved from your first move"
    text(f"It is {now}, and it ends at {end} · {kept}", "quiet")
    if exercise.is_over:
        return

    def playing(**goal: Any) -> Callable[[], None]:
        def play() -> None:
            with working("Playing", scenario.duration_s) as progress:
                exercise.advance(progress=progress, **goal)

        return move(exercise, play)

    with st.container(horizontal=True, gap="xsmall"):
        st.button("Next re-plan", on_click=playing(until="decision"), width="stretch")
        st.button("Next event", on_click=playing(until="event"), width="stretch")
        st.button("To the end", on_click=playing(), width="stretch")
    with st.container(horizontal=True, gap="xxsmall", key="steps"):
        for minutes in LONG_STEPS_MIN if view.is_dated else STEPS_MIN:
            label = f"+{minutes} min" if minutes < 60 else f"+{minutes // 60} h"
            st.button(label, on_click=playing(to=exercise.now_s + 60 * minutes), width="stretch")


def _panel(exercise: Exercise) -> dict[str, Any]:
    """Returns what to add to the map."""
    panel = panel_choice(PANELS, "panel")
    if panel == "Inject":
        return {"draft": inject_panel.show(exercise)}
    if panel == "Inject list":
        inject_panel.show_list(exercise)
        return {}
    if panel == "Access":
        return {"access": access_panel.show(exercise)}
    return {"proposal": plan_panel.show(exercise)}


def _summary(exercise: Exercise) -> dict[str, Any]:
    run = exercise.finish()
    text("The exercise is over", "heading")
    with st.container(horizontal=True):
        downloads.show(run)
    table(("Result", ""), viewing.kpi_lines(run.kpis).values())
    return {}
