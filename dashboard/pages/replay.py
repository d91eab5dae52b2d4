"""Any saved run or exercise, played in the browser."""

from typing import Any

import streamlit as st

from dashboard.panels import downloads, map_view
from dashboard.widgets import text
from dashboard.window import go, this_window
from reliefsim import Run


def show() -> None:
    window = this_window()
    window.do_job()
    if not (saved := window.saved()):
        nothing_saved()
        return
    with st.container(horizontal=True, vertical_alignment="center", key="bar"):
        name = window.pick("run", "Run", saved)
        played = window.open(saved[name])
        if isinstance(played, Run):
            downloads.show(played)

    def fork_here(ask: dict[str, Any]) -> None:
        window.chosen["run"] = name
        st.session_state.fork_minute = int(ask["at_s"] // 60)
        st.query_params.from_dict({"page": "what-if"})

    map_view.show("replay", [played], fork_here, forks=True)


def nothing_saved() -> None:
    text("Nothing has been played yet", "title")
    text("Make a move in an exercise, or play a scenario to its end, and it appears here.")
    if st.button("Choose a scenario"):
        go("set-up")
