"""The script that Streamlit runs for every change in a window."""

from pathlib import Path

import streamlit as st

from dashboard.pages import exercise, replay, set_up, studies, town, what_if
from dashboard.widgets import faults_as_sentences

STATIC = Path(__file__).with_name("static")
# Named in the query, since Streamlit's own pages log errors when their address is opened afresh.
PAGES = {
    "exercise": ("Exercise", exercise.show),
    "replay": ("Replay", replay.show),
    "what-if": ("What if", what_if.show),
    "studies": ("Studies", studies.show),
    "set-up": ("Set-up", set_up.show),
    "town": ("Your own town", town.show),
}

st.set_page_config("reliefsim", page_icon=str(STATIC / "icon.svg"), layout="wide")
st.html(STATIC / "page.css")
current = asked if (asked := st.query_params.get("page", "")) in PAGES else "exercise"
with st.container(horizontal=True, gap="xsmall", key="pages"):
    for page, (title, _) in PAGES.items():
        st.button(
            title,
            type="primary" if page == current else "secondary",
            on_click=st.query_params.from_dict,
            args=({"page": page},),
        )
with st.container(key=f"page-{current}"), faults_as_sentences():
    PAGES[current][1]()
