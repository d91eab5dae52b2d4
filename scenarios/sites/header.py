"""Finds a sheet's row of titles, and which column holds what."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from scenarios.sites import vocabulary
from scenarios.sites.options import UNUSED, Meaning
from scenarios.sites.places import is_place
from scenarios.sites.sheets import Cell, Row, Sheet, text_of
from scenarios.sites.vocabulary import BURIED, MAPPED, Claim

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
    def titles(self) -> list[str]:
        return list(map(text_of, self.sheet.rows[self.index][1]))

    @cached_property
    def tags(self) -> list[str]:
        """The row of HXL tags below the titles, if there is one."""
        below = [
            text_of(cell) for _, cells in self.sheet.rows[self.index + 1 :][:1] for cell in cells
        ]
        filled = list(filter(None, below))
        is_tagged = self.sheet.shapes is None and filled and all(map(vocabulary.is_tag, filled))
        return below if is_tagged else []

    @cached_property
    def body(self) -> list[Row]:
        return self.sheet.rows[self.index + 1 + bool(self.tags) :]

    def cells(self, column: int, rows: int | None = None) -> list[Cell]:
        return [cells[column] if column < len(cells) else "" for _, cells in self.body[:rows]]

    def names_of(self, column: int) -> Sequence[str]:
        return [self.titles[column], *self.tags[column : column + 1]]

    @cached_property
    def claims(self) -> dict[Meaning, tuple[float, list[int]]]:
        """For each meaning, the least doubt and the columns that have it."""
        found = defaultdict[Meaning, list[tuple[float, int]]](list)
        for column in range(len(self.titles)):
            for meaning, doubt in self._claims(column):
                found[meaning].append((doubt, column))
        return {
            meaning: (least, [column for doubt, column in own if doubt == least])
            for meaning, own in found.items()
            for least in [min(own)[0]]
        }

    def _claims(self, column: int) -> list[Claim]:
        names = ["".join(name.casefold().split()) for name in self.names_of(column)]
        mapped = [
            Claim(meaning, MAPPED)
            for meaning, title in self.mapping.items()
            if title != UNUSED and "".join(title.casefold().split()) in names
        ]
        claims = filter(None, map(vocabulary.claim_of, self.names_of(column)))
        claim = min(claims, key=lambda claim: claim.doubt, default=None)
        if claim is None or claim.meaning == "place":  # "Location" is as often a name
            cells = map(text_of, self.cells(column, SAMPLED_ROWS))
            holds = any(is_place(cell, only_shapes=claim is None) for cell in cells)
            otherwise = claim and Claim("name", BURIED + 1)
            claim = claim or Claim("place", BURIED) if holds else otherwise
        return mapped or ([claim] if claim and claim.meaning not in self.mapping else [])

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
