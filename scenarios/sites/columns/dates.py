"""Finds and reads head counts by date, from a list with a row or a column for each date."""

import re
from dataclasses import replace
from datetime import date, timedelta
from typing import Any, TypeVar

from scenarios.model.findings import Findings, Place
from scenarios.sites.columns.header import Header
from scenarios.sites.options import COORDINATES, SiteFile
from scenarios.sites.sheets.cells import Cell, text_of
from scenarios.sites.titles.goods import date_in, names_a_date, names_an_item
from scenarios.sites.titles.vocabulary import DOUBTFUL, match_of
from scenarios.sites.values.numbers import Numbers, is_blank
from scenarios.sites.values.times import Moment, Times, has_a_date, is_bare_date, with_bare_dates

Value = TypeVar("Value", bound=Cell)


def date_columns(header: Header) -> list[int]:
    """Those whose title is a date, alone or with a word for people."""

    def is_of_people(title: str) -> bool:
        rest = title.replace("_", "-").replace(date_in(title), " ").removesuffix("00:00:00")
        match = match_of(rest) if any(map(str.isalpha, rest)) else None
        is_named = match and match.meaning == "people" and match.doubt < DOUBTFUL
        return bool(is_named) or not any(map(str.isalpha, rest))

    titles = enumerate(header.titles)
    return [
        c for c, title in titles if is_bare_date(date_in(_spelt(title))) and is_of_people(title)
    ]


def columns_of_dates(header: Header) -> list[int]:
    """One that is called just "Date" comes first, even if its cells cannot be read."""
    titled = [
        c for c, title in enumerate(header.titles) if names_a_date(title) and header.sample(c)
    ]
    dated = [c for c in titled if any(has_a_date(_spelt(text)) for text in header.sample(c))]
    bare = [column for column in titled if header.titles[column].isalpha()]
    return [column for column in bare if column in dated] or dated or bare


def _spelt(cell: Value) -> Value | str:
    """A spreadsheet that has lost a date's format shows its number of days since 1900."""
    is_serial = re.fullmatch(r"[45]\d{4}", text := text_of(cell))
    return str(date(1899, 12, 30) + timedelta(int(text))) if is_serial else cell


def has_head_counts(header: Header) -> bool:
    """Whether it gives the people of its sites on several dates, and no calls for goods."""
    found = {meaning: at[0] for meaning, (doubt, at) in header.matches.items() if doubt < DOUBTFUL}
    if found.keys() & {"kg", "due", "expires"} or any(map(names_an_item, header.titles)):
        return False
    if not ("people" in found and (dates := columns_of_dates(header))):
        return len(date_columns(header)) > 1
    telling = ["id"] if "id" in found else [m for m in ("name", *COORDINATES) if m in found]
    sites = list(
        zip(
            *(map(text_of, header.cells(at)) for m, at in found.items() if m in telling),
            strict=True,
        )
    )
    return len(set(zip(sites, header.cells(dates[0]), strict=False))) > len(set(sites))


class Dates:
    def __init__(self, header: Header, options: SiteFile, top: Place, findings: Findings) -> None:
        self._header, self._days = header, dict[int, Moment]()
        is_named = "date" in options.columns
        long = header.named(options.columns["date"], top, findings) if is_named else []
        wide = [] if is_named or "people" in header.mapping else date_columns(header)
        long = long if is_named or wide else columns_of_dates(header)
        if long[1:]:
            rivals = " and ".join(repr(header.titles[column]) for column in long)
            cure = "name the one of the head count in `columns`, like {date: TITLE}"
            findings.error(top, f"has {len(long)} columns of dates, {rivals}; {cure}")
        self._column = long[0] if long else None
        self._cells = with_bare_dates([*map(_spelt, header.cells(long[0]))]) if long else []
        written = {column: date_in(_spelt(header.titles[column])) for column in wide}
        counts = [cell for column in wide for cell in header.cells(column)]
        self._numbers = Numbers(counts, options.decimal, header.usual_mark, counts=True)
        self._times = Times(self._cells or written.values(), options.dates, self._numbers, "")
        for column, text in written.items():
            try:
                self._days[column] = self._times.read(text)
            except ValueError as error:
                findings.error(top / header.titles[column], str(error))
                break

    @property
    def has_a_row_for_each(self) -> bool:
        return self._column is not None

    @property
    def has_a_column_for_each(self) -> bool:
        return bool(self._days)

    @property
    def columns(self) -> dict[int, str]:
        return (
            dict.fromkeys(self._days, "people") if self._column is None else {self._column: "date"}
        )

    def read(self, index: int, place: Place, findings: Findings) -> dict[str, Any]:
        """The row's `date`, or its `counts` as pairs of a date and a number of people."""
        row, counts = dict(enumerate(self._header.body[index][1])), []
        for column in self.columns:
            try:
                if column == self._column:
                    if is_blank(self._cells[index]):
                        raise ValueError("is empty; fill in the date of the head count")
                    return {"date": self._date(self._cells[index])}
                if not is_blank(cell := row.get(column, "")):
                    counts.append((self._days[column], self._numbers.count(cell, "people")))
            except ValueError as error:
                findings.error(replace(place, names={}) / self._header.titles[column], str(error))
        return {"counts": counts} if self._days else {}

    def _date(self, cell: Cell) -> Moment:
        """Or a time from the start, such as 2 d."""
        try:
            return self._times.read(cell)
        except ValueError as error:
            if has_a_date(text := text_of(cell)):
                raise
            raise ValueError(f"{text[:40]!r} is not a date; write it like 2025-09-16") from error

    def report(self, file: Place, findings: Findings) -> None:
        self._numbers.report(file, findings)
