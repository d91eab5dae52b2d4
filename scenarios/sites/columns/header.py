"""Finds a sheet's row of titles, and which column holds what."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from scenarios.sites.columns.angle_parts import Parts, find_parts
from scenarios.sites.columns.subtitles import are_subtitles, joined
from scenarios.sites.options import UNUSED, Meaning
from scenarios.sites.sheets.formats import Cell, Row, Sheet, text_of
from scenarios.sites.titles import vocabulary
from scenarios.sites.titles.hemispheres import without_o
from scenarios.sites.titles.units import mass_unit
from scenarios.sites.titles.vocabulary import DOUBTFUL, IN_TITLE, MAPPED, Match
from scenarios.sites.values.numbers import filled_texts
from scenarios.sites.values.places import is_place

TITLE_ROWS = 30  # that may stand above the table
SAMPLED_ROWS = 30


@dataclass(frozen=True)
class Header:
    sheet: Sheet
    index: int  # of its row among the sheet's
    mapping: Mapping[Meaning, str]

    @property
    def line(self) -> int:
        return self.sheet.rows[self.index][0]

    @cached_property
    def title_rows(self) -> list[list[str]]:
        """One, or two if the second has subtitles or units."""
        rows = self.sheet.rows[self.index : self.index + 2 + SAMPLED_ROWS]
        first, *below = (list(map(text_of, cells)) for _, cells in rows[:2])
        has_two = self.sheet.shapes is None and below and are_subtitles(first, below[0], rows[2:])
        return [first, *below] if has_two else [first]

    @cached_property
    def titles(self) -> list[str]:
        return joined(*self.title_rows) if self.title_rows[1:] else self.title_rows[0]

    @cached_property
    def tags(self) -> list[str]:
        """The row of HXL tags below the titles, if there is one."""
        after = self.index + len(self.title_rows)
        below = [text_of(cell) for _, cells in self.sheet.rows[after : after + 1] for cell in cells]
        filled = list(filter(None, below))
        is_tagged = self.sheet.shapes is None and filled and all(map(vocabulary.is_tag, filled))
        return below if is_tagged else []

    @cached_property
    def body(self) -> list[Row]:
        return self.sheet.rows[self.index + len(self.title_rows) + bool(self.tags) :]

    def cells(self, column: int, rows: int | None = None) -> list[Cell]:
        return [cells[column] if column < len(cells) else "" for _, cells in self.body[:rows]]

    def sample(self, column: int) -> list[str]:
        return filled_texts(self.cells(column, SAMPLED_ROWS))

    def names_of(self, column: int) -> Sequence[str]:
        return [self.titles[column], *self.tags[column : column + 1]]

    @cached_property
    def unit_column(self) -> int | None:
        """The one that gives each row's unit of weight."""
        titled = (c for c, title in enumerate(self.titles) if vocabulary.is_unit_title(title))
        found = [c for c in titled if any(map(mass_unit, set(map(text_of, self.cells(c)))))]
        return found[0] if len(found) == 1 else None

    @cached_property
    def angle_parts(self) -> dict[int, Parts]:
        axes = {
            column: match.meaning
            for column, matches in enumerate(self._matches_by_column)
            for match in matches
            if match.meaning in ("lat", "lon")
        }
        return find_parts(self.titles, axes, self.sample)

    @cached_property
    def _matches_by_column(self) -> list[list[Match]]:
        return list(map(self._matches, range(len(self.titles))))

    @cached_property
    def matches(self) -> dict[Meaning, tuple[float, list[int]]]:
        """For each meaning, the least doubt and the columns that have it."""
        best: dict[Meaning, tuple[float, list[int]]] = {}
        parts = {column for beside in self.angle_parts.values() for column in beside.values()}
        for column, matches in enumerate(self._matches_by_column):
            for meaning, doubt in () if column in parts else matches:
                least, columns = best.get(meaning, (doubt, []))
                if doubt <= least:
                    best[meaning] = doubt, [*columns, column] if doubt == least else [column]
        return best

    def doubtful(self, meaning: Meaning) -> list[str]:
        """The titles that name it, but with words that may make it something else."""
        matched = zip(self.titles, self._matches_by_column, strict=True)
        return [title for title, matches in matched if Match(meaning, DOUBTFUL) in matches]

    def _matches(self, column: int) -> list[Match]:
        names = ["".join(name.casefold().split()) for name in self.names_of(column)]
        mapped = [
            Match(meaning, MAPPED)
            for meaning, title in self.mapping.items()
            if title != UNUSED and "".join(title.casefold().split()) in names
        ]
        matches = filter(None, map(vocabulary.match_of, self.names_of(column)))
        match = min(matches, key=lambda match: match.doubt, default=None)
        if match is None and vocabulary.is_bare_quantity(self.titles[column]):
            match = Match("kg", IN_TITLE if self._has_units(column) else DOUBTFUL)
        if match is None or match.meaning == "place":  # "Location" is as often a name
            cells = (without_o(text_of(cell), "W") for cell in self.cells(column, SAMPLED_ROWS))
            holds = any(is_place(cell, untitled=match is None) for cell in cells)
            otherwise = match and Match("name", IN_TITLE + 1)
            match = match or Match("place", IN_TITLE + 1) if holds else otherwise
        return mapped or ([match] if match and match.meaning not in self.mapping else [])

    def _has_units(self, column: int) -> bool:
        units = [mass_unit(text.lstrip("0123456789., ")) for text in self.sample(column)]
        return self.unit_column is not None or (bool(units) and all(units))

    @property
    def has_places(self) -> bool:
        matched = self.matches.keys()
        return self.sheet.shapes is not None or "place" in matched or {"lat", "lon"} <= matched


def header_of(sheet: Sheet, mapping: Mapping[Meaning, str]) -> Header:
    """The first row that names coordinates, or else the one that names the most."""
    headers = [Header(sheet, i, mapping) for i in range(min(TITLE_ROWS, len(sheet.rows)))]
    if sheet.shapes is not None:
        return headers[0]
    # A title above the table may share its first column with the coordinates.
    is_narrow = max(len(header.titles) for header in headers) == 1
    wide = (header for header in headers if is_narrow or sum(map(bool, header.titles)) > 1)
    fitting = (header for header in wide if header.has_places)
    return next(fitting, None) or max(headers, key=lambda header: len(header.matches))
