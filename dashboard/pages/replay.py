"""Any saved run or exercise, played in the browser."""

from typing import Any

import streamlit as st

from dashboard.panels import downloads, map_view
from dashboard.widgets import text
from dashboard.window import desk, go
from reliefsim import Run


def show() -> None:
    own = desk()
    own.do_job()
    if not (saved := own.saved()):
        nothing_saved()
        return
    with st.container(horizontal=True, vertical_alignment="center", key="bar"):
        name = own.pick("run", "Run", saved)
        played = own.open(saved[name])
        if isinstance(played, Run):
            downloads.show(played)

    def fork_here(ask: dict[str, Any]) -> None:
        own.chosen["run"] = name
        st.session_state.fork_minute = int(ask["at_s"] // 60)
        st.query_params.from_dict({"page": "what-if"})

    map_view.show("replay", [played], fork_here, forks=True)


def nothing_saved() -> None:
    text("Nothing has been played yet", "title")
    text("Make a move in an exercise, or play a scenario to its end, and it appears here.")
    if st.button("Choose a scenario"):
        go("set-up")
