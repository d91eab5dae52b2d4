"""What one browser window has open. Windows share nothing but the folder on disk."""

import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import streamlit as st

import reliefsim
from dashboard.widgets import faults_as_sentences, notice, working
from reliefsim import Decision, Exercise, Proposal, Run, Scenario, viewing

Job = Callable[[], str | None]  # may return a sentence to show
OPEN_AT_ONCE = 3


@dataclass
class Window:
    home: Path
    exercise: Exercise | None = None
    chosen: dict[str, str] = field(default_factory=dict)  # folders' names, by the page's own word
    selected: tuple[Decision, Proposal] | None = None
    tiles: str | None = None
    job: Job | None = None
    _opened: dict[Path, Run | Exercise] = field(default_factory=dict)

    def do_job(self) -> None:
        """Before a page draws, so that it shows the outcome. A click on anything stops it."""
        job, self.job = self.job, None
        with st.container(key="outcome"), faults_as_sentences():
            if job and (sentence := job()):
                notice(sentence, "good")

    def saved(self) -> dict[str, viewing.Saved]:
        return {saved.folder.name: saved for saved in viewing.saved_in(self.home)}

    def new_folder(self, name: str) -> Path:
        return viewing.fresh_folder(self.home, name)

    def open(self, saved: viewing.Saved) -> Run | Exercise:
        known, live = self._opened.pop(saved.folder, None), self.exercise
        if saved.is_finished:
            known = known if isinstance(known, Run) else reliefsim.open_run(saved.folder)
        else:
            known = live if live and live.folder == saved.folder else known
            if not isinstance(known, Exercise) or viewing.view(known).has_moved_on():
                known = reopened(saved.folder)
        self._opened = dict([*self._opened.items(), (saved.folder, known)][-OPEN_AT_ONCE:])
        return known

    def take_up(self, exercise: Exercise) -> None:
        self.exercise = exercise
        go("exercise")

    def pick(self, word: str, label: str, saved: dict[str, viewing.Saved], first: int = 0) -> str:
        """A list of what is saved. The choice is in the address, so that a reload keeps it."""
        key, names = f"pick_{word}", list(saved)
        wanted = (
            self.chosen.pop(word, None) or st.session_state.get(key) or st.query_params.get(word)
        )
        st.session_state[key] = wanted if wanted in saved else names[min(first, len(names) - 1)]
        st.query_params[word] = name = st.selectbox(
            label, names, key=key, format_func=lambda name: describe(saved[name])
        )
        return str(name)


def this_window() -> Window:
    if "window" not in st.session_state:
        st.session_state.window = Window(Path(sys.argv[1] if len(sys.argv) > 1 else "runs"))
    return st.session_state.window


def go(page: str) -> None:
    st.query_params.from_dict({"page": page})
    st.rerun()


def later(job: Job) -> Callable[[], None]:
    """For a button's `on_click`."""
    return lambda: setattr(this_window(), "job", job)


def move(exercise: Exercise, job: Job) -> Callable[[], None]:
    """As `later`, for a player's move, which first accepts the plan that is selected.

    A mere look leaves no folder behind; the first move makes one.
    """

    def kept() -> str | None:
        if exercise.folder is None:
            exercise.save(this_window().new_folder(exercise.scenario.name))
        if (selected := this_window().selected) and selected[0] is exercise.decision:
            exercise.accept(selected[1])
        return job()

    return later(kept)


def submit(label: str, begin: Callable[[], None], **look: Any) -> None:
    """A form's button. An `on_click` would miss what was typed just before the click."""
    if st.button(label, **look) and not look.get("disabled"):
        begin()
        st.rerun()


def describe(saved: viewing.Saved) -> str:
    state = "finished" if saved.is_finished else "under way"
    number = saved.folder.name.rpartition("-")[2]
    return f"{saved.name} · {state} · {saved.changed:%d %b %H:%M} · {number}"


def reopened(folder: Path) -> Exercise:
    with working("Opening the exercise") as progress:
        return reliefsim.open_exercise(folder, progress=progress)


@st.cache_resource(show_spinner="Loading the scenario")
def bundled(name: str) -> Scenario:
    return reliefsim.load(name)
