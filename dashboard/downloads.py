"""The files that a finished run hands out."""

import streamlit as st

from reliefsim import Run, viewing


def show(run: Run) -> None:
    name = viewing.folder_name(run.scenario.name)
    st.download_button(
        "After-action report",
        lambda: viewing.report(run),
        f"{name}-report.html",
        "text/html",
        icon=":material/download:",
        on_click="ignore",
    )
    st.download_button(
        "As a scenario",
        lambda: viewing.exported(run),
        f"{name}.zip",
        "application/zip",
        icon=":material/download:",
        help="With every inject and choice. Unpack it, and `reliefsim run` repeats this run.",
        on_click="ignore",
    )
