"""Defines a scenario's entry for a site list: the file, and what cannot be told from it."""

import re
from typing import Annotated, Literal, get_args

from pydantic import AfterValidator, Field

from scenarios.model.blocks import Block, Name
from scenarios.model.units import Kilograms, Number, Seconds

Meaning = Literal[
    "id", "name", "area", "lat", "lon", "place", "kg", "people", "priority",
    "release", "due", "expires"
]  # fmt: skip
MEANINGS: tuple[Meaning, ...] = get_args(Meaning)
LABELS, COORDINATES, AMOUNTS, TIMES = MEANINGS[:3], MEANINGS[3:6], MEANINGS[6:9], MEANINGS[9:]
UNUSED = "none"  # in `columns`, for a meaning that no column has
_UTM = re.compile(r"(?i)(?:WGS ?84\W*)?UTM[-_ ]*(?:zone)?[-_ ]*(\d+) *([a-z]*)")


def _with_utm_as_code(crs: str) -> str:
    """PROJ knows a zone only by its full name or its code."""
    if not (found := _UTM.fullmatch(crs)):
        return crs
    zone, side = int(found[1]), found[2].lower()
    if not 1 <= zone <= 60 or side not in ("n", "north", "s", "south"):
        raise ValueError(f"{crs!r} needs a zone from 1 to 60 and N or S; write it like UTM 33N")
    return f"EPSG:{(32600 if side.startswith('n') else 32700) + zone}"


class Defaults(Block):
    """For empty cells and missing columns."""

    kg: Kilograms | None = None
    people: Number | None = None
    priority: Number | None = None
    release: Seconds | None = None
    due: Seconds | None = None
    expires: Seconds | None = None


class SiteFile(Block):
    file: Name
    sheet: Name | None = None  # or layer
    columns: dict[Meaning, Name] = Field(default_factory=dict)
    ration: Kilograms | None = None  # for each person, where no kilograms are given
    defaults: Defaults | None = None
    skip_unplaced: bool = False
    skip_off_map: bool = False
    crs: Annotated[Name, AfterValidator(_with_utm_as_code)] | None = None
    encoding: Name | None = None
    decimal: Literal["point", "comma"] | None = None
    dates: Literal["day-first", "month-first"] | None = None
