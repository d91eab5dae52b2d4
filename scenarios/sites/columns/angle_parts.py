"""Finds the columns that hold a coordinate's minutes, seconds or hemisphere."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Literal, TypeAlias

from scenarios.sites.titles.hemispheres import SIDES, SIDES_OF, side_named
from scenarios.sites.titles.vocabulary import meaning_of
from scenarios.sites.titles.words import listed, words_of

Part = Literal["minutes", "seconds", "side"]
Parts: TypeAlias = dict[Part, int]
_MINUTES = listed("m mm min mins minute minutes minutos minuten minuti")
_SECONDS = listed("s ss sec secs second seconds seg segundos sek sekunden secondes secondi")
_SIDE = listed("hem hemi hemisphere hemisferio dir direction ref")
_BOTH_SIDES = {"ns": "lat", "sn": "lat", "ew": "lon", "we": "lon", "eo": "lon", "ow": "lon"}


def find_parts(
    titles: Sequence[str], axes: Mapping[int, str], filled: Callable[[int], list[str]]
) -> dict[int, Parts]:
    """By the column of the degrees. `axes` has the columns whose titles name an axis."""
    found, degrees, running = dict[int, Parts](), dict[str, int](), ""

    def part_in(column: int, axis: str) -> Part | None:
        named = _named_part(titles[column], axis, found.get(degrees[axis], {}))
        if named in ("minutes", "seconds"):
            # Decimal degrees have no minutes, so a "Min" beside them is something else.
            are_whole = any(re.fullmatch(r"\D*\d+\D*", text) for text in filled(degrees[axis]))
            return named if are_whole else None
        sides = {side_named(text) for text in filled(column)}
        if named:
            return named if sides & SIDES_OF[axis] or (sides and column in axes) else None
        # Under any title, N or S after a latitude is plain. An E on its own may be a sector.
        is_expected = axis == "lat" or any("side" in parts for parts in found.values())
        return "side" if is_expected and sides and sides <= SIDES_OF[axis] else None

    for column, title in enumerate(titles):
        axis = axes.get(column) or _BOTH_SIDES.get("".join(words_of(title))) or running
        part = part_in(column, axis) if axis in degrees else None
        if part and part not in found.setdefault(degrees[axis], {}):
            found[degrees[axis]][part], running = column, axis
        elif running := axes.get(column, ""):
            degrees[running] = column
    return found


def _named_part(title: str, axis: str, before: Parts) -> Part | None:
    words = [word for word in words_of(title) if meaning_of(word) != axis]
    if not title or "".join(words) in _SIDE | _BOTH_SIDES.keys():
        return "side"
    if set(words[:-1]) - SIDES.keys():  # "Lat (S) min" has no other word
        return None
    unit = words[-1] if words else title.rstrip(") ")[-1:]
    if unit in _SECONDS or unit in ('"', "\N{DOUBLE PRIME}"):
        return "seconds" if "minutes" in before else None
    return "minutes" if unit in _MINUTES or unit in ("'", "\N{PRIME}") else None
