"""The animated map with its tiles and charts. It plays in the browser, without the server."""

import json
from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

from dashboard.window import this_window
from reliefsim import Exercise, Run, viewing

_LOADER = """
export default function (component) {
  import(new URL("app/static/map-view.js", location.href)).then((view) => view.show(component));
}
"""


def show(
    layout: str,
    played: Sequence[Run | Exercise],
    on_ask: Callable[[dict[str, Any]], None] = lambda _: None,
    **extras: Any,
) -> None:
    """`on_ask` hears what the user draws or asks for on the map."""
    key = f"map-view-{layout}"
    known: dict[str, dict[str, str]] = st.session_state.get(f"{key}-boards", {})
    views = [viewing.view(subject) for subject in played]
    boards = [known.get(view.version) or _board(view) for view in views]
    st.session_state[f"{key}-boards"] = {board["version"]: board for board in boards}

    def hear() -> None:
        if ask := st.session_state[key].get("ask"):
            on_ask(ask)

    component = st.components.v2.component("map_view", js=_LOADER, isolate_styles=False)
    component(
        key=key,
        data={"layout": layout, "boards": boards, "tiles": this_window().tiles, **extras},
        on_ask_change=hear,
    )


def _board(view: viewing.RunView) -> dict[str, str]:
    """As text, which the browser parses only when it has changed."""
    parts = {"streets": view.streets(), "scene": view.scene()}
    texts = {name: json.dumps(part, separators=(",", ":")) for name, part in parts.items()}
    return texts | {"version": view.version}
