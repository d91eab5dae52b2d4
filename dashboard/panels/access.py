"""Who is cut off, and which roads to clear first, as far as the dispatcher knows."""

from typing import Any

import streamlit as st

from dashboard.widgets import notice, text
from reliefsim import Exercise, viewing

SHOWN_PLACES = 40


def show(exercise: Exercise) -> dict[str, Any]:
    """Returns the marks for the map."""
    view = viewing.view(exercise)
    if st.session_state.get("access_version") != view.version:
        with st.spinner("Finding who is cut off"):
            st.session_state.update(access=view.access(), access_version=view.version)
    found: viewing.AccessView = st.session_state.access
    notice(" ".join(found.summary), "note")
    text("This counts only the calls and the closures that are known by now.", "quiet")
    for sentence in found.causes:
        text(sentence)
    for heading, sentences, (_, *rows) in found.roads:
        text(heading, "heading")
        for sentence in sentences:
            text(sentence, "quiet")
        for number, road, people, places in rows:
            text(f"{number}. {road}")
            text(f"People: {people}, at {places}", "quiet")
    if rows := list(found.places.rows[1:]):
        text(found.places.heading, "heading")
    for place, people, why, helpers in rows[:SHOWN_PLACES]:
        text(place)
        text(f"People: {people}. Cut off from {why}. Still reached by {helpers}.", "quiet")
    if more := len(rows[SHOWN_PLACES:]):
        text(f"The map shows {more:,} more.", "quiet")
    return found.marks
