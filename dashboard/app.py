"""The script that Streamlit runs for every change in a window."""

from pathlib import Path

import streamlit as st

from dashboard import exercise_page, replay_page, set_up_page, studies_page, town_page, what_if_page
from dashboard.widgets import faults_as_sentences

STATIC = Path(__file__).with_name("static")
# Named in the query, since Streamlit's own pages log errors when their address is opened afresh.
PAGES = {
    "exercise": ("Exercise", exercise_page.show),
    "replay": ("Replay", replay_page.show),
    "what-if": ("What if", what_if_page.show),
    "studies": ("Studies", studies_page.show),
    "set-up": ("Set-up", set_up_page.show),
    "town": ("Your own town", town_page.show),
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
