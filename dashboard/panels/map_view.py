"""The animated map with its tiles and charts. It plays in the browser, without the server."""

import json
from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

from dashboard.window import desk
from reliefsim import Exercise, Run, viewing

_LOADER = """
export default function (component) {
  import(new URL("app/static/room.js", location.href)).then((room) => room.show(component));
}
"""


def show(
    layout: str,
    played: Sequence[Run | Exercise],
    on_ask: Callable[[dict[str, Any]], None] = lambda _: None,
    **extras: Any,
) -> None:
    """`on_ask` hears what the user draws or asks for on the map."""
    key = f"room-{layout}"
    known: dict[str, dict[str, str]] = st.session_state.get(f"{key}-boards", {})
    boards = [known.get(viewing.version(own)) or _board(own) for own in played]
    st.session_state[f"{key}-boards"] = {board["version"]: board for board in boards}

    def hear() -> None:
        if ask := st.session_state[key].get("ask"):
            on_ask(ask)

    component = st.components.v2.component("room", js=_LOADER, isolate_styles=False)
    component(
        key=key,
        data={"layout": layout, "boards": boards, "tiles": desk().tiles, **extras},
        on_ask_change=hear,
    )


def _board(played: Run | Exercise) -> dict[str, str]:
    """As text, which the browser parses only when it has changed."""
    parts = {"streets": viewing.streets(played.scenario), "scene": viewing.scene(played)}
    texts = {name: json.dumps(part, separators=(",", ":")) for name, part in parts.items()}
    return texts | {"version": viewing.version(played)}
