"""The script that Streamlit runs for every change in a window."""

from pathlib import Path

import streamlit as st

from dashboard import exercise_page, replay_page, set_up_page, what_if_page
from dashboard.desk import desk
from dashboard.widgets import faults_as_sentences

HERE = Path(__file__).parent

st.set_page_config("reliefsim", page_icon=str(HERE / "static" / "icon.svg"), layout="wide")
st.html(HERE / "static" / "page.css")
desk().pages = {
    "exercise": st.Page(exercise_page.show, title="Exercise", url_path="exercise", default=True),
    "replay": st.Page(replay_page.show, title="Replay", url_path="replay"),
    "what_if": st.Page(what_if_page.show, title="What if", url_path="what-if"),
    "set_up": st.Page(set_up_page.show, title="Set-up", url_path="set-up"),
}
page = st.navigation(list(desk().pages.values()), position="top")
with faults_as_sentences():
    page.run()
