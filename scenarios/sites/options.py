"""A scenario's entry for a site list: the file, and what cannot be told from it."""

from typing import Literal, get_args

from pydantic import Field

from scenarios.schema import Block, Name
from scenarios.units import Kilograms, Number, Seconds

Meaning = Literal[
    "id", "name", "area", "lat", "lon", "place", "kg", "people", "priority",
    "release", "due", "expires"
]  # fmt: skip
MEANINGS: tuple[Meaning, ...] = get_args(Meaning)
LABELS, AMOUNTS, TIMES = MEANINGS[:3], MEANINGS[6:9], MEANINGS[9:]
UNUSED = "none"  # in `columns`, for a meaning that no column has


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
    crs: Name | None = None
    encoding: Name | None = None
    decimal: Literal["point", "comma"] | None = None
    dates: Literal["day-first", "month-first"] | None = None
