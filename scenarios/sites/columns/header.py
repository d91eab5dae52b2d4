"""Finds a sheet's row of titles, and which column holds what."""

from collections import defaultdict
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
from scenarios.sites.titles.vocabulary import BURIED, DOUBTFUL, MAPPED, Claim
from scenarios.sites.values.numbers import is_blank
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
            column: claim.meaning
            for column, own in enumerate(self._claims_by_column)
            for claim in own
            if claim.meaning in ("lat", "lon")
        }
        return find_parts(self.titles, axes, lambda column: self.cells(column, SAMPLED_ROWS))

    @cached_property
    def _claims_by_column(self) -> list[list[Claim]]:
        return list(map(self._claims, range(len(self.titles))))

    @cached_property
    def claims(self) -> dict[Meaning, tuple[float, list[int]]]:
        """For each meaning, the least doubt and the columns that have it."""
        found = defaultdict[Meaning, list[tuple[float, int]]](list)
        parts = {column for own in self.angle_parts.values() for column in own.values()}
        for column, claims in enumerate(self._claims_by_column):
            for meaning, doubt in () if column in parts else claims:
                found[meaning].append((doubt, column))
        return {
            meaning: (least, [column for doubt, column in own if doubt == least])
            for meaning, own in found.items()
            for least in [min(own)[0]]
        }

    def doubtful(self, meaning: Meaning) -> list[str]:
        """The titles that name it, but with words that may make it something else."""
        claimed = zip(self.titles, self._claims_by_column, strict=True)
        return [title for title, claims in claimed if Claim(meaning, DOUBTFUL) in claims]

    def _claims(self, column: int) -> list[Claim]:
        names = ["".join(name.casefold().split()) for name in self.names_of(column)]
        mapped = [
            Claim(meaning, MAPPED)
            for meaning, title in self.mapping.items()
            if title != UNUSED and "".join(title.casefold().split()) in names
        ]
        claims = filter(None, map(vocabulary.claim_of, self.names_of(column)))
        claim = min(claims, key=lambda claim: claim.doubt, default=None)
        if claim is None and vocabulary.is_bare_quantity(self.titles[column]):
            claim = Claim("kg", BURIED if self._has_units(column) else DOUBTFUL)
        if claim is None or claim.meaning == "place":  # "Location" is as often a name
            cells = (without_o(text_of(own), "W") for own in self.cells(column, SAMPLED_ROWS))
            holds = any(is_place(cell, untitled=claim is None) for cell in cells)
            otherwise = claim and Claim("name", BURIED + 1)
            claim = claim or Claim("place", BURIED + 1) if holds else otherwise
        return mapped or ([claim] if claim and claim.meaning not in self.mapping else [])

    def _has_units(self, column: int) -> bool:
        cells = (text_of(cell) for cell in self.cells(column, SAMPLED_ROWS) if not is_blank(cell))
        units = [mass_unit(cell.lstrip("0123456789., ")) for cell in cells]
        return self.unit_column is not None or (bool(units) and all(units))

    @property
    def has_places(self) -> bool:
        claimed = self.claims.keys()
        return self.sheet.shapes is not None or "place" in claimed or {"lat", "lon"} <= claimed


def header_of(sheet: Sheet, mapping: Mapping[Meaning, str]) -> Header:
    """The first row that names coordinates, or else the one that names the most."""
    headers = [Header(sheet, i, mapping) for i in range(min(TITLE_ROWS, len(sheet.rows)))]
    if sheet.shapes is not None:
        return headers[0]
    # A title above the table may share its first column with the coordinates.
    widest = max(len(header.titles) for header in headers)
    fitting = (
        own for own in headers if own.has_places and (widest == 1 or sum(map(bool, own.titles)) > 1)
    )
    return next(fitting, None) or max(headers, key=lambda header: len(header.claims))
