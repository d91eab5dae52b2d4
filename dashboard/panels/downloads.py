"""Buttons for the files that a finished run or a study hands out."""

from collections.abc import Callable

import streamlit as st

from reliefsim import Run, viewing


def button(label: str, content: Callable[[], str | bytes], file: str, hint: str = "") -> None:
    """For a page or a zip file, which is made only when it is asked for."""
    mime = "text/html" if file.endswith(".html") else "application/zip"
    icon = ":material/download:"
    st.download_button(label, content, file, mime, help=hint or None, icon=icon, on_click="ignore")


def show(run: Run) -> None:
    name, view = viewing.folder_name(run.scenario.name), viewing.view(run)
    button("After-action report", view.report, f"{name}-report.html")
    hint = "For printing, Excel, QGIS, drivers and pilots; and a scenario that repeats this run."
    button("Orders, data and scenario", view.exported, f"{name}.zip", hint)
