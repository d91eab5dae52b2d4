"""Policy studies: starting one, reading it, and opening any of its runs as a replay."""

import re
from collections.abc import Callable
from pathlib import Path

import streamlit as st

import reliefsim
from dashboard.panels import downloads, map_view
from dashboard.widgets import faults_as_sentences, notice, progress_bar, table, text
from dashboard.window import later, submit, this_window
from reliefsim import Run, Study, viewing

PANELS = ("Results", "Replay a run", "New study")
MOST_TRUCKS = 20
USUAL_TARGET = 90  # per cent
NOT_A_WORD = r"[\W_]"  # a label is read as Markdown


def show() -> None:
    window = this_window()
    window.do_job()
    saved = {study.folder.name: study for study in viewing.studies_in(window.home)}
    if "study" in window.chosen or not saved:
        st.session_state.study_panel = PANELS[0 if saved else 2]
    st.session_state.setdefault("study_panel", PANELS[0])
    with st.container(horizontal=True, vertical_alignment="center", key="bar"):
        panel = st.segmented_control(
            "Panel", PANELS, key="study_panel", required=True, disabled=not saved
        )
        if saved and panel != PANELS[2]:
            folder = saved[window.pick("study", "Study", saved)].folder
            study = _opened(folder, viewing.study_version(folder))
            file = f"{viewing.folder_name(study.name)}-study.zip"
            downloads.button("Report and tables", lambda: viewing.StudyView(study).zipped(), file)
    if panel == PANELS[2]:
        _form()
    elif panel == PANELS[0]:
        _results(study)
    else:
        _replay(study)


@st.cache_resource(max_entries=3, show_spinner="Reading the study")
def _opened(folder: Path, version: object) -> Study:
    return reliefsim.open_study(folder)


@st.cache_resource(max_entries=3, show_spinner="Replaying the run")
def _replayed(folder: Path, version: object, number: int) -> Run:
    return _opened(folder, version).open_run(number)


def _results(study: Study) -> None:
    text(study.name, "title")
    view = viewing.StudyView(study)
    for trouble in view.troubles:
        notice(trouble)
    if view.is_unfinished:
        submit("Resume", later(lambda: _play(view.resume)))
    for title, (titles, rows) in view.tables:
        text(title, "heading")
        table(titles, rows)
    text(
        "Every policy meets the same disaster for a seed. The brackets hold 95 % intervals, "
        "widened for the number of comparisons. “Unclear” means that one includes zero.",
        "quiet",
    )
    for warning in view.warnings[:3]:
        text(warning, "quiet")


def _replay(study: Study) -> None:
    groups = viewing.StudyView(study).runs()
    if not groups:
        notice("No run of this study has finished yet.", "note")
        return
    with st.container(horizontal=True, key="study-run"):
        runs = groups[st.selectbox("Policy", groups)]
        number = st.selectbox("Run, the worst first", runs, format_func=runs.__getitem__)
    map_view.show("study", [_replayed(study.folder, viewing.study_version(study.folder), number)])


def _form() -> None:
    home, methods = this_window().home, viewing.methods()
    text("Compare policies over many seeds", "title")
    labels = viewing.bundled_titles()
    labels |= {str(at): f"{name} · {at.name}" for at, name in viewing.scenarios_in(home).items()}
    with st.container(width=760), faults_as_sentences():
        source = st.selectbox(
            "Scenario", labels, [*labels].index("aftershock"), labels.__getitem__, key="studied"
        )
        policies = st.multiselect(
            "Methods; the others are compared with the first", methods, ["greedy", "search"]
        )
        seeds = st.number_input("Seeds; each is another disaster", 2, 1000, 10)
        vary = {}
        for line in _fleet(source):
            if counts := st.multiselect(
                re.sub(NOT_A_WORD, " ", f"Numbers of {line['type']}s to try for {line['id']}"),
                range(MOST_TRUCKS + 1),
                placeholder=f"Only the scenario's {line['count']}",
                key=f"vary-{source}-{line['id']}",
            ):
                vary[f"fleet.{line['id']}.count"] = sorted(counts)
        label = "Coverage that the smallest fleet must reach, in %"
        target = st.number_input(label, 1, 100, USUAL_TARGET) if vary else USUAL_TARGET
        given = {"scenario": source, "policies": policies, "seeds": seeds, "vary": vary}
        given["target"] = f"{target} %"

        def begin() -> None:
            name = labels[source].rpartition(" · ")[0] or source
            folder = this_window().new_folder(f"study {name}")
            this_window().chosen["study"] = folder.name
            _play(lambda bar: reliefsim.study(given, folder, progress=bar))

        text("It can be stopped and resumed. A study file can vary anything else.", "quiet")
        submit("Run the study", later(begin), type="primary", disabled=not policies)


@st.cache_data(ttl="1 min", show_spinner="Loading the scenario")
def _fleet(source: str) -> list[dict[str, str]]:
    return reliefsim.load(source).fleet


def _play(start: Callable[[Callable[[int, int], None]], object]) -> None:
    with progress_bar("Starting the study") as show_progress:
        pace = viewing.Pace()
        start(lambda done, total: show_progress(done / total, pace.line(done, total)))
