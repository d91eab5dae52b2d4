"""Pieces of a page. Users' text goes in as escaped HTML, since Streamlit reads Markdown."""

import logging
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from html import escape
from typing import Any

import streamlit as st

from reliefsim import ScenarioError

SHOWN_ERRORS, SHOWN_ORDERS = 12, 3
FORM_NAMES = {
    "skip_unplaced": "the tick box above",
    "every": "“Minutes a step”",
    "layer": "“Layer”",
    "columns": "“If it is not read correctly”",
    "sheet": "“If it is not read correctly”",
}
LONG_CELL = 12  # characters; a longer one may wrap


def text(words: str, style: str = "") -> None:
    st.html(f'<p class="words {style}">{escape(words)}</p>')


def notice(words: str, tone: str = "bad") -> None:
    role = "alert" if tone == "bad" else "status"
    st.html(f'<p class="notice {tone}" role="{role}">{escape(words)}</p>')


def literal(words: str) -> str:
    """For a user's text in a label. That is Markdown, in which only code is left alone."""
    return f"`{' '.join(words.replace('`', ' ').split())}`"


def kept(key: str) -> dict[str, Any]:
    """For an input, or a look at another page would undo what was entered."""
    return {"key": key, "persist_state": "session"}


def panel_choice(panels: Sequence[str], key: str, first: int = 0) -> str | None:
    st.session_state.setdefault(key, panels[first])
    return st.segmented_control(
        "Panel", panels, key=key, required=True, label_visibility="collapsed", width="stretch"
    )


def table(titles: Sequence[str], rows: Iterable[Sequence[str]], marked: int | None = None) -> None:
    def cells(tag: str, row: Sequence[str]) -> str:
        return "".join(
            f'<{tag} class="{"long" * (len(cell) > LONG_CELL)}">{escape(cell)}</{tag}>'
            for cell in row
        )

    body = "".join(
        f'<tr class="{"marked" * (index == marked)}">{cells("td", row)}</tr>'
        for index, row in enumerate(rows)
    )
    st.html(f'<table class="figures"><tr>{cells("th", titles)}</tr>{body}</table>')


def order_lists(plans: dict[str, dict[str, list[str]]]) -> None:
    """Each vehicle's orders, with a column for each plan."""
    rows = []
    for vehicle in next(iter(plans.values())):
        titles = (f"{vehicle} · {name}" if len(plans) > 1 else vehicle for name in plans)
        rows.append("".join(f"<th>{escape(title)}</th>" for title in titles))
        rows.append(
            "".join(f"<td>{_orders(plan.get(vehicle, []))}</td>" for plan in plans.values())
        )
    st.html(f'<table class="orders">{"".join(f"<tr>{row}</tr>" for row in rows)}</table>')


def _orders(orders: list[str]) -> str:
    items = [f"<li>{escape(order)}</li>" for order in orders]
    first, rest = items[:SHOWN_ORDERS], items[SHOWN_ORDERS:]
    folded = (
        f'<summary>{len(rest)} more</summary><ol start="{SHOWN_ORDERS + 1}">{"".join(rest)}</ol>'
    )
    if not first:
        return "<p>Stand by</p>"
    return f"<ol>{''.join(first)}</ol>" + f"<details>{folded}</details>" * bool(rest)


@contextmanager
def working(label: str, end_s: float | None = None) -> Iterator[Callable[[float], None]]:
    """Yields what to call with the time reached."""
    with progress_bar(label) as show:
        yield lambda now_s: show(
            min(1.0, now_s / end_s) if end_s else 0.0, f"{label}: minute {now_s // 60:.0f}"
        )


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float, str], Any]]:
    """Streamlit ends the work at the next call of what this yields, after any click."""
    slot = st.empty()
    with slot.container(key=f"working-{label}", horizontal=True, vertical_alignment="center"):
        bar = st.progress(0.0, label)
        st.button("Stop", key=f"stop-{label}")
    try:
        yield bar.progress
    except Exception:
        slot.empty()
        raise
    slot.empty()


@contextmanager
def faults_as_sentences(*, with_fields: bool = True) -> Iterator[None]:
    try:
        yield
    except ScenarioError as error:
        for finding in error.errors[:SHOWN_ERRORS]:
            words = str(finding if with_fields else finding.message)
            words = re.sub("`([^`]*)`", lambda name: FORM_NAMES.get(name[1], name[1]), words)
            notice(words if finding.file else words[:1].upper() + words[1:])
        if (more := len(error.errors) - SHOWN_ERRORS) > 0:
            notice(f"There are {more} more faults.")
    except OSError as error:
        notice(
            f"A file could not be read or saved ({error.strerror}). Check the folder and the disk."
        )
    except Exception as error:
        logging.getLogger("reliefsim").exception("The dashboard failed")
        notice(
            f"Something went wrong in reliefsim ({type(error).__name__}: {error}). What was saved "
            "is safe, so reload the page. Please report this with the text in the terminal."
        )
