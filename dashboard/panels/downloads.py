"""The files that a finished run hands out."""

import streamlit as st

from reliefsim import Run, viewing


def show(run: Run) -> None:
    name = viewing.folder_name(run.scenario.name)
    st.download_button(
        "After-action report",
        lambda: viewing.view(run).report(),
        f"{name}-report.html",
        "text/html",
        icon=":material/download:",
        on_click="ignore",
    )
    st.download_button(
        "Orders, data and scenario",
        lambda: viewing.view(run).exported(),
        f"{name}.zip",
        "application/zip",
        icon=":material/download:",
        help="For printing, Excel, QGIS, drivers and pilots; and a scenario that repeats this run.",
        on_click="ignore",
    )
