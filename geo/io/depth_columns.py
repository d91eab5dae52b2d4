"""Finds the column of a map layer that gives the depth of water, and reads its values."""

import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from geo.errors import GeoError
from geo.io.depth_bands import DEEPEST_M
from geo.io.layers import plain_text, some_of

_UNITS_M = {
    **dict.fromkeys(("m", "metre", "metres", "meter", "meters", "metros"), 1.0),
    **dict.fromkeys(("ft", "foot", "feet"), 0.3048),
    **dict.fromkeys(("in", "inch", "inches"), 0.0254),
    "cm": 0.01,
    "mm": 0.001,
}
_UNIT = "|".join(sorted(_UNITS_M, key=len, reverse=True))
_DEPTH = "depth|profundidade?|profondeur|profondità|tiefe|diepte|kedalaman"
_BESIDE = "(?:water|wasser|flood|inundation|max|maximum|mean|avg|min|in|of) ?"
_PLAIN_TITLE = re.compile(rf"(?:{_BESIDE})*(?:{_DEPTH}) ?(?:{_BESIDE})*(?:{_UNIT})?")
_TITLE_UNIT = re.compile(rf"(?:{_DEPTH}| )({_UNIT})$")
_NUMBER = rf"(\d+(?:[.,]\d+)?(?:e-?\d+)?|[.,]\d+)\s*({_UNIT})?"
_VALUE = re.compile(
    rf"(?:[<≤~]=?|up to|under|below|{_NUMBER}\s*(?:-|[\u2013\u2014]|to|\.\.))?\s*{_NUMBER}"
)


class DepthColumn(NamedTuple):
    """What the user has said of it."""

    title: str | None = None  # or else it is looked for
    unit: str | None = None
    nodata: float | None = None
    otherwise_m: float = math.inf  # for a feature with no depth


def plain_title(rows: Sequence[dict[str, Any]]) -> str | None:
    """Of several, such as a least and a greatest depth, the greatest."""
    titles = [t for t in sorted(set().union(*rows)) if _PLAIN_TITLE.fullmatch(_words(t))]
    return min(titles, key=lambda t: ("max" not in _words(t), "min" in _words(t)), default=None)


def _words(title: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", title.casefold()))


def read_depths(
    rows: Sequence[dict[str, Any]], title: str, column: DepthColumn
) -> tuple[list[float], list[str]]:
    """In metres, with the doubts about them. A range counts as its deep end."""
    if title not in (titles := sorted(set().union(*rows))):
        raise GeoError(f"it has no column {title!r}; its columns are: {some_of(titles, 20)}")
    stated = found[1] if (found := _TITLE_UNIT.search(_words(title))) else None
    unit_m, notes = _UNITS_M[column.unit or stated or "m"], []
    texts = [plain_text(row.get(title)) for row in rows]
    read = {text: _value(text, column.nodata) for text in texts}
    depths_m = {text: v[0] * (v[1] or unit_m) for text, v in read.items() if v}
    if stated and _UNITS_M[stated] != unit_m:
        notes.append(f"`{title}` is read in {column.unit}, despite its title; is `unit` right?")
    elif not (stated or column.unit) and any(v and v[0] and not v[1] for v in read.values()):
        notes.append(f"the depths in `{title}` are taken to be in metres; say so with `unit`")
    if (deepest_m := max(depths_m.values(), default=0)) > DEEPEST_M:
        notes.append(
            f"`{title}` has water {deepest_m:,.4g} m deep; check `unit`, or give `nodata` "
            "if that value stands for no data"
        )
    if unread := [text for text in texts if text not in depths_m]:
        shown = some_of([text or "blank" for text in dict.fromkeys(unread)], 4)
        effect = "stop every truck; give `depth` for them, or leave them out with `where`"
        if column.otherwise_m < math.inf:
            effect = "take the event's `depth`"
        notes.append(
            f"features with no definite depth in `{title}` ({len(unread):,} of {len(texts):,}: "
            f"{shown}) {effect}"
        )
    return [depths_m.get(text, column.otherwise_m) for text in texts], notes


def _value(text: str, nodata: float | None) -> tuple[float, float | None] | None:
    """A number, and the size of its unit if it has one. An open range, like `> 1 m`, has none."""
    if not (found := _VALUE.fullmatch(text.casefold())):
        return None
    low, low_unit, high, unit = found.groups()
    number = float(high.replace(",", "."))
    if low and low_unit in (None, unit):
        number = max(number, float(low.replace(",", ".")))
    if number == nodata or number == math.inf:
        return None
    return number, _UNITS_M.get(unit or low_unit)
