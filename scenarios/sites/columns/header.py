"""Finds a sheet's row of titles, and which column holds what."""

from bisect import bisect
from collections import Counter
from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from scenarios.model.blocks import suggest
from scenarios.model.findings import Findings, Place
from scenarios.sites.columns.angle_parts import Parts, find_parts
from scenarios.sites.columns.clock_parts import find_clocks
from scenarios.sites.columns.subtitles import are_subtitles, joined
from scenarios.sites.options import LABELS, TIMES, UNUSED, Meaning
from scenarios.sites.sheets.cells import Cell, Row, Sheet, text_of
from scenarios.sites.titles import vocabulary
from scenarios.sites.titles.hemispheres import without_o
from scenarios.sites.titles.qualifiers import is_question
from scenarios.sites.titles.units import mass_unit
from scenarios.sites.titles.vocabulary import AXIS, DOUBTFUL, IN_TITLE, MAPPED, UNTITLED, Match
from scenarios.sites.titles.words import words_of
from scenarios.sites.values.numbers import filled_texts, marks_in
from scenarios.sites.values.places import is_place

TITLE_ROWS = 30  # that may stand above the table
SAMPLED_ROWS = 30


@dataclass(frozen=True)
class Header:
    sheet: Sheet
    index: int  # of its row among the sheet's
    mapping: Mapping[Meaning, str]
    taken: frozenset[int] = frozenset()  # the columns that hold goods or dates

    @property
    def line(self) -> int:
        return self.sheet.rows[self.index][0]

    @cached_property
    def title_rows(self) -> list[list[str]]:
        """One, or two if the second has subtitles or units."""
        rows = self.sheet.rows[self.index : self.index + 2 + SAMPLED_ROWS]
        first, *below = (list(map(text_of, cells)) for _, cells in rows[:2])
        has_two = not self.sheet.has_fields and below and are_subtitles(first, below[0], rows[2:])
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
        is_tagged = not self.sheet.has_fields and filled and all(map(vocabulary.is_tag, filled))
        return below if is_tagged else []

    @cached_property
    def body(self) -> list[Row]:
        """A cell that is merged over several rows stands in each of them."""
        rows = dict(self.sheet.rows[self.index + len(self.title_rows) + bool(self.tags) :])
        lines = list(rows)
        for merge in self.sheet.merges:
            top, column = merge.rows[0], merge.columns[0]
            if value := rows.get(top, ())[column : column + 1]:
                for line in lines[bisect(lines, top) : bisect(lines, merge.rows[-1])]:
                    cells = [*rows[line], *[""] * (column - len(rows[line]))]
                    rows[line] = [*cells[:column], *value, *cells[column + 1 :]]
        return list(rows.items())

    def cells(self, column: int, rows: int | None = None) -> list[Cell]:
        return [cells[column] if column < len(cells) else "" for _, cells in self.body[:rows]]

    def sample(self, column: int) -> list[str]:
        return filled_texts(self.cells(column, SAMPLED_ROWS))

    def names_of(self, column: int) -> Sequence[str]:
        return [self.titles[column], *self.tags[column : column + 1]]

    def named(self, title: str, place: Place, findings: Findings) -> list[int]:
        """The first column with a title that the user gave, or none."""
        if title == UNUSED:
            return []
        if not (found := [c for c in range(len(self.titles)) if self._is_called(c, title)]):
            cure = suggest(title, [*filter(None, self.titles)])
            findings.error(place, f"has no column {title!r}; {cure}")
        return found[:1]

    def _is_called(self, column: int, title: str) -> bool:
        names = ["".join(name.casefold().split()) for name in self.names_of(column)]
        return title != UNUSED and "".join(title.casefold().split()) in names

    def is_free(self, column: int) -> bool:
        """Whether it may hold goods: it has no other meaning, or only seems to be the weight."""
        return all(
            doubt >= IN_TITLE or (meaning == "kg" and doubt > MAPPED)
            for meaning, doubt in self._matches_by_column[column]
        )

    def weights(self) -> list[int]:
        matched = enumerate(self._matches_by_column)
        return [
            column
            for column, matches in matched
            if any(meaning == "kg" and MAPPED < doubt < DOUBTFUL for meaning, doubt in matches)
        ]

    @cached_property
    def usual_mark(self) -> str:
        """A comma between cells is no decimal mark, and coordinates show which one the file has."""
        figures = (
            columns for meaning, (_, columns) in self.matches.items() if meaning not in LABELS
        )
        return self.mark_among(cell for columns in figures for cell in self.cells(columns[0]))

    def mark_among(self, figures: Iterable[Cell]) -> str:
        return "," if self.sheet.delimiter != "," and "," in marks_in(figures) else "."

    @cached_property
    def unit_column(self) -> int | None:
        """The one that gives each row's unit of weight."""
        titled = (c for c, title in enumerate(self.titles) if vocabulary.is_unit_title(title))
        found = [c for c in titled if any(map(mass_unit, set(map(text_of, self.cells(c)))))]
        return found[0] if len(found) == 1 and found[0] not in self.taken else None

    @cached_property
    def angle_parts(self) -> dict[int, Parts]:
        return find_parts(self.titles, self._named("lat", "lon"), self.sample)

    @cached_property
    def clocks(self) -> dict[int, int]:
        return find_clocks(self.titles, self._named(*TIMES), self.sample)

    def _named(self, *meanings: Meaning) -> dict[int, Meaning]:
        return {
            column: match.meaning
            for column, matches in enumerate(self._matches_by_column)
            for match in matches
            if match.meaning in meanings and match.doubt < DOUBTFUL
        }

    @cached_property
    def _matches_by_column(self) -> list[list[Match]]:
        """With no other name, a site goes by its village, which stays its area if none other is."""
        found = list(map(self._matches, range(len(self.titles))))
        is_named = any(m.meaning == "name" and m.doubt < AXIS for ms in found for m in ms)
        villages = [
            c for c in range(len(found)) if any(map(vocabulary.is_settlement, self.names_of(c)))
        ]
        if villages and not is_named and "name" not in self.mapping:
            column = max(villages, key=lambda column: len(set(self.cells(column))))
            kept = [m._replace(doubt=AXIS) if m.doubt > MAPPED else m for m in found[column]]
            found[column] = [Match("name", AXIS), *kept]
        return found

    @cached_property
    def matches(self) -> dict[Meaning, tuple[float, list[int]]]:
        """For each meaning, the least doubt and the columns that have it."""
        best: dict[Meaning, tuple[float, list[int]]] = {}
        parts = {column for beside in self.angle_parts.values() for column in beside.values()}
        parts.update(self.clocks.values())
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
        mapped = [
            Match(meaning, MAPPED)
            for meaning, title in self.mapping.items()
            if self._is_called(column, title)
        ]
        if column in self.taken:
            return mapped
        matches = filter(None, map(vocabulary.match_of, self.names_of(column)))
        match = min(matches, key=lambda match: match.doubt, default=None)
        if not any(map(words_of, self.names_of(column))):  # such as a column of row numbers
            has_words = any(map(str.isalpha, "".join(self.sample(column))))
            match = Match("name", UNTITLED) if has_words else None
        if match is None and vocabulary.is_bare_quantity(self.titles[column]):
            match = Match("kg", IN_TITLE if self._has_units(column) else DOUBTFUL)
        if match is None or match.meaning == "place":  # "Location" is as often a name
            cells = (without_o(text_of(cell), "W") for cell in self.cells(column, SAMPLED_ROWS))
            holds = any(is_place(cell, untitled=match is None) for cell in cells)
            is_name = match and match.doubt < AXIS and not is_question(self.titles[column])
            otherwise = Match("name", IN_TITLE + 1) if is_name else None
            match = match or Match("place", IN_TITLE + 1) if holds else otherwise
        return mapped or ([match] if match and match.meaning not in self.mapping else [])

    def _has_units(self, column: int) -> bool:
        units = [mass_unit(text.lstrip("0123456789., ")) for text in self.sample(column)]
        return self.unit_column is not None or (bool(units) and all(units))

    def unused(self, used: Container[int]) -> list[str]:
        """The other columns, except those that have neither a title nor any value."""
        filled = {c for _, cells in self.body for c, cell in enumerate(cells) if cell != ""}
        titled = {column: title for column, title in enumerate(self.titles) if title}
        others = sorted(column for column in {*filled, *titled} if column not in used)
        return [titled.get(column, f"column {column + 1} (no title)") for column in others]

    @property
    def width(self) -> int:
        """Up to the last title, but a cell on its own is only a heading."""
        filled = [column for column, title in enumerate(self.titles) if title]
        return filled[-1] + 1 if filled[1:] else 1

    @property
    def has_places(self) -> bool:
        matched = self.matches.keys()
        return self.sheet.shapes is not None or "place" in matched or {"lat", "lon"} <= matched


def header_of(sheet: Sheet, mapping: Mapping[Meaning, str]) -> Header:
    """The first row that names coordinates, or else the first that is as wide as the table."""
    headers = [Header(sheet, i, mapping) for i in range(min(TITLE_ROWS, len(sheet.rows)))]
    if sheet.has_fields:
        return headers[0]
    widths = Counter(header.width for header in headers)
    usual = max(widths, key=lambda width: (width > 1, widths[width], width))

    def fits(header: Header) -> bool:
        # A heading above the table may share its column with the coordinates.
        is_named = {"lat", "place"} & set(map(vocabulary.meaning_of, header.titles)) or mapping
        return header.width >= (min(2, usual) if is_named else usual) and header.has_places

    wide = (header for header in headers if header.width >= usual)
    return next(filter(fits, headers), None) or next(wide)
