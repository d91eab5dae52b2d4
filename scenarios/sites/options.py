"""Defines a scenario's entry for a site list: the file, and what cannot be told from it."""

import re
from difflib import get_close_matches
from typing import Annotated, Literal, Self, get_args

from pydantic import AfterValidator, Field, ValidationInfo, model_validator

from scenarios.model.blocks import Block, Name
from scenarios.model.goods import FaultAt, Items, Ration, Uses
from scenarios.model.units import Kilograms, Number, Seconds

Meaning = Literal[
    "id", "name", "area", "lat", "lon", "place", "kg", "people", "priority",
    "release", "due", "expires"
]  # fmt: skip
MEANINGS: tuple[Meaning, ...] = get_args(Meaning)
LABELS, COORDINATES, AMOUNTS, TIMES = MEANINGS[:3], MEANINGS[3:6], MEANINGS[6:9], MEANINGS[9:]
ROLES = ("good", "amount", "unit", "date")  # of columns in a list with several rows for a site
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


def _with_known_meanings(columns: dict[str, str], info: ValidationInfo) -> dict[str, str]:
    """Any other word is the name of a good."""
    known = [*MEANINGS, *ROLES]
    for name in columns.keys() - known:
        meant = get_close_matches(name.lower(), known, 1, cutoff=0.8)
        if meant and not (info.context and info.context.find(name)):
            raise FaultAt(name, f"is not a meaning of a column; did you mean {meant[0]!r}?")
    return columns


class Defaults(Block):
    """For empty cells and missing columns."""

    kg: Kilograms | None = None
    items: Items | None = None
    people: Number | None = None
    priority: Number | None = None
    release: Seconds | None = None
    due: Seconds | None = None
    expires: Seconds | None = None


class SiteFile(Block):
    file: Name
    sheet: Name | None = None  # or layer
    columns: Annotated[dict[Name, Name], AfterValidator(_with_known_meanings)] = Field(
        default_factory=dict
    )
    find_goods: bool = True  # among the columns that `columns` does not name
    ration: Ration | None = None  # for each person, where no amount is given
    defaults: Defaults | None = None
    skip_unplaced: bool = False
    skip_off_map: bool = False
    crs: Annotated[Name, AfterValidator(_with_utm_as_code)] | None = None
    encoding: Name | None = None
    decimal: Literal["point", "comma"] | None = None
    dates: Literal["day-first", "month-first"] | None = None

    @property
    def meanings(self) -> dict[Meaning, str]:
        return {meaning: self.columns[meaning] for meaning in MEANINGS if meaning in self.columns}

    @property
    def goods_columns(self) -> dict[str, str]:
        return {name: t for name, t in self.columns.items() if name not in (*MEANINGS, *ROLES)}

    @model_validator(mode="after")
    def _fits_its_block(self) -> Self:
        if "date" in self.columns:
            raise FaultAt("columns", "`date` is for head counts; put this list under `sites`")
        return self


class StockedFile(SiteFile):
    """A list under `sites`. Its goods are what each site holds."""

    uses: Uses
    stock: Items = Field(default_factory=dict)
    storage: Seconds | None = Field(None, ge=60)
    priority: Number | None = None
    area: Name | None = None

    @model_validator(mode="after")
    def _fits_its_block(self) -> Self:
        if self.ration is not None:
            raise FaultAt("ration", "is for requests; say what each person needs in `uses`")
        of_requests = {"kg", "items", "good", "amount", "unit", *TIMES}
        defaults = self.defaults.model_fields_set if self.defaults else ()
        for field, names in (("columns", self.columns), ("defaults", defaults)):
            if misplaced := of_requests.intersection(names):
                raise FaultAt(field, f"`{min(misplaced)}` is for requests, not sites; remove it")
        return self
