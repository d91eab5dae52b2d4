"""Reads a sheet's rows as sites, and names every fault."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import shapely

from geo.errors import GeoError
from geo.io.layers import in_degrees
from scenarios.model.findings import Findings, Place, refusal
from scenarios.sites.columns.choice import HIGHER_COUNTS_MORE, Columns
from scenarios.sites.columns.clock_parts import with_clock
from scenarios.sites.columns.coordinates import Angles, Pairs
from scenarios.sites.columns.dates import Dates
from scenarios.sites.columns.header import Header
from scenarios.sites.columns.items import Items
from scenarios.sites.columns.masses import Masses
from scenarios.sites.options import AMOUNTS, COORDINATES, LABELS, TIMES, Meaning, SiteFile
from scenarios.sites.sheets.cells import Cell, text_of
from scenarios.sites.titles.qualifiers import are_yes_or_no
from scenarios.sites.titles.units import unit_of, zone_of
from scenarios.sites.titles.vocabulary import FIELD_NAME, MAPPED
from scenarios.sites.values import places
from scenarios.sites.values.numbers import Numbers, filled_texts, is_blank, plain
from scenarios.sites.values.times import Times, in_zone, with_bare_dates

LISTED_ROWS = 20
TOTALS = ("total", "totals", "grand total", "sum", "summe", "totale", "итого", "合計", "合计")


class Site(NamedTuple):
    fields: dict[str, Any]  # as a request's, but a time may be by the clock or the calendar
    place: Place


def listing(numbers: list[int], word: str) -> str:
    more = ", …" * (len(numbers) > LISTED_ROWS)
    return f"{word}{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers[:LISTED_ROWS]))}{more}"


def lines_of(sites: Sequence[Site]) -> str:
    return listing(sorted(site.place.line or 0 for site in sites), sites[0].place.word)


def _misfit(meaning: Meaning, cells: list[Cell]) -> str:
    """Why these cells cannot have this meaning, if they cannot."""
    filled = filled_texts(cells)
    if meaning == "id":
        ids = list(filter(None, map(text_of, cells)))
        return "repeats itself, so rows are numbered" * (len(set(ids)) < len(ids))
    if meaning in LABELS:
        return "holds only answers of yes or no" * are_yes_or_no(filled)
    if meaning == "priority" and filled and all(any(map(str.isalpha, text)) for text in filled):
        return f"holds words; write numbers, where {HIGHER_COUNTS_MORE}"
    has_digits = any(map(str.isdigit, "".join(filled)))
    return "holds no numbers" if meaning in (*AMOUNTS, *TIMES) and filled and not has_digits else ""


class Rows:
    def __init__(
        self,
        header: Header,
        columns: Columns,
        options: SiteFile,
        top: Place,
        findings: Findings,
        items: Items,
        dates: Dates | None,
    ) -> None:
        self._items, self._dates = items, dates
        self.numbered: set[int | None] = set()  # the lines that have no id of their own
        self._header, self._options, self._findings = header, options, findings
        self.columns, self._file = columns, Place(top.file)
        self._top = replace(top, names=self.titles)
        self._areas: dict[str, str] = {}  # each as it was first spelled
        self._cells = {meaning: header.cells(column) for meaning, column in columns.items()}
        for meaning, column in columns.items():
            if column in header.clocks:
                clocks = header.cells(header.clocks[column])
                self._cells[meaning] = list(map(with_clock, self._cells[meaning], clocks))
        figures = (cell for m, cells in self._cells.items() if m not in LABELS for cell in cells)
        usual_mark = header.mark_among(figures)
        self._drop_wrong_guesses()
        self._numbers = {
            m: Numbers(cells, options.decimal, usual_mark, counts=m == "people")
            for m, cells in self._cells.items()
            if m in (*AMOUNTS, *TIMES)
        }
        self._masses = (
            Masses(header, columns["kg"], self._numbers["kg"]) if "kg" in columns else None
        )
        self._readers = {meaning: self._reader(meaning) for meaning in self._numbers}
        self._coordinates: dict[Meaning, Pairs | Angles] = {
            m: Pairs(header, column) if m == "place" else Angles(header, column, m)
            for m, column in columns.items()
            if m in COORDINATES
        }

    @property
    def titles(self) -> dict[str, str]:
        return {meaning: self._header.titles[column] for meaning, column in self.columns.items()}

    @property
    def used(self) -> dict[int, str]:
        """Each column that is read, and the meaning that it adds to."""
        used: dict[int, str] = {column: meaning for meaning, column in self.columns.items()}
        for column, meaning in list(used.items()):
            used |= dict.fromkeys(self._header.angle_parts.get(column, {}).values(), meaning)
            if column in self._header.clocks:
                used[self._header.clocks[column]] = meaning
        if self._masses and self._masses.unit_column is not None:
            used[self._masses.unit_column] = "kg"
        return used

    def _reader(self, meaning: Meaning) -> Callable[[int], Any]:
        if meaning == "kg" and self._masses:
            return self._masses.read
        cells, numbers = self._cells[meaning], self._numbers[meaning]
        if meaning in TIMES:
            header, column = self._header, self.columns[meaning]
            title = " ".join(header.names_of(column))
            zone = zone_of(title) or zone_of(header.titles[header.clocks.get(column, column)])
            dated = [cell for name in TIMES for cell in self._cells.get(name, ())]
            times = Times(dated, self._options.dates, numbers, unit_of(meaning, title))
            cells, is_deadline = with_bare_dates(cells), meaning != "release"
            return lambda index: in_zone(times.read(cells[index]), zone, is_deadline=is_deadline)
        return lambda index: numbers.count(cells[index], meaning)

    def _drop_wrong_guesses(self) -> None:
        """A column that was only inferred is not used if its cells do not fit."""
        for meaning, cells in list(self._cells.items()):
            doubt = self._header.matches.get(meaning, [MAPPED])[0]
            may_go = meaning == "priority" or doubt > FIELD_NAME
            if meaning == "id" and any(
                p and p.has_a_row_for_each for p in (self._items, self._dates)
            ):
                continue
            if may_go and (fault := _misfit(meaning, cells)):
                self._findings.warn(self._top / meaning, f"is not used, as it {fault}")
                del self.columns[meaning], self._cells[meaning]

    def sites(self, stem: str) -> Iterator[Site]:
        header, findings, found, unplaced = self._header, self._findings, [], []
        left_out = self._stray_lines()
        for index, (line, cells) in enumerate(header.body):
            place, faults = replace(self._top, lines={(): line}), len(findings.errors)
            if list(map(text_of, cells)) in header.title_rows and not header.sheet.has_fields:
                continue  # the titles again, atop a new page
            if line in left_out or (header.sheet.delimiter and not self._fits(cells, place)):
                continue
            if self._is_unplaced(index):
                unplaced.append(line)
                continue
            if "id" not in (fields := self._fields(index, place)):
                fields = {"id": f"{stem}-{index + 1}"} | fields
                self.numbered.add(line)
            if len(findings.errors) == faults:
                found.append(Site(fields, place))
        self._report(unplaced)
        if self._masses and self._masses.assumed_a_unit:
            cure = "if that is wrong, add one to its title, like (t)"
            findings.warn(self._top / "kg", f"has no unit, and is read as kg; {cure}")
        for meaning, numbers in self._numbers.items():
            numbers.report(self._top / meaning, findings)
        yield from self._in_degrees(found)

    def _stray_lines(self) -> set[int]:
        """Among points and outlines, a line is a route or a border."""
        shapes = [] if self._coordinates else self._header.sheet.shapes or []
        if not (lines := [n for n, shape in enumerate(shapes, 1) if places.is_line(shape)]):
            return set()
        are_stray = len(lines) < sum(map(bool, shapes))
        fate = "left out" if are_stray else "each taken as a site at a point on it"
        fault = f"has lines, which are {fate}: {listing(lines, self._top.word)}"
        self._findings.warn(self._file, f"{fault}; draw a site as a point or an outline")
        return set(lines) if are_stray else set()

    def _fits(self, cells: Any, place: Place) -> bool:
        width = len(self._header.titles)
        if "".join(cells[width:]).strip():
            cure = f"quote text that holds {self._header.sheet.delimiter!r}"
            self._findings.error(place, f"has more cells than the header; {cure}")
            return False
        if 1 < len(cells) <= max(self.columns.values()):
            self._findings.warn(place, "has fewer cells than the header; the rest count as empty")
        return True

    def _is_unplaced(self, index: int) -> bool:
        is_last, first = index + 1 == len(self._header.body), self._header.body[index][1][:1]
        if (
            is_last
            and not self._header.sheet.shapes
            and first
            and text_of(first[0]).casefold() in TOTALS
        ):
            return True  # its coordinates, if any, are sums
        cells = [self._cells[m][index] for m in self._coordinates]
        if not cells:
            return not (self._header.sheet.shapes or [])[index]
        if self._header.angle_parts and not all(map(is_blank, cells)):
            return False  # 0 degrees may have minutes
        return all(map(is_blank, cells)) or set(map(text_of, cells)) <= {"0", "0.0", "0,0"}

    def _report(self, unplaced: list[int]) -> None:
        word = self._top.word
        if unplaced and self._options.skip_unplaced:
            fault = f"{len(unplaced)} without coordinates left out: {listing(unplaced, word)}"
            self._findings.warn(self._file, fault)
            return
        for line in unplaced:
            fault = "has no coordinates; fill them in, or leave such rows out with `skip_unplaced`"
            self._findings.error(replace(self._top, lines={(): line}), fault)

    def _fields(self, index: int, place: Place) -> dict[str, Any]:
        fields, shapes = dict[str, Any](), self._header.sheet.shapes
        for meaning in self._cells:
            try:
                fields |= self._read(meaning, index)
            except ValueError as error:
                self._findings.error(place / meaning, str(error))
        if items := self._items.read(index, place, self._findings):
            fields["items"] = items
        if self._dates:
            fields |= self._dates.read(index, place, self._findings)
        if shapes and not self._cells.keys() & {"lat", "place"}:
            try:
                fields["lon"], fields["lat"] = places.middle(shapes[index])
            except ValueError:
                self._findings.error(place, "has a shape that cannot be read; draw it again")
        return fields

    def _read(self, meaning: Meaning, index: int) -> Mapping[str, Any]:
        cell = self._cells[meaning][index]
        if meaning in LABELS:
            text = text_of(cell)
            if meaning == "area":  # "FENMARK" is no other district than "Fenmark"
                text = self._areas.setdefault(plain(text).casefold().rstrip("."), text)
            return {meaning: text} if text else {}
        if meaning in COORDINATES:
            return self._coordinates[meaning].read(index)
        return {} if is_blank(cell) else {meaning: self._readers[meaning](index)}

    def _in_degrees(self, sites: list[Site]) -> Iterator[Site]:
        if self._options.crs and self._cells.keys() & {"lat", "place"}:
            points = [shapely.Point(site.fields["lon"], site.fields["lat"]) for site in sites]
            try:
                moved = shapely.get_coordinates(in_degrees(list(points), self._options.crs))
            except GeoError as error:
                raise refusal(self._top.file, str(error)) from error
            for site, (lon, lat) in zip(sites, moved.round(8).tolist(), strict=True):
                site.fields.update(lat=lat, lon=lon)
        for site in sites:
            lat, lon = site.fields["lat"], site.fields["lon"]
            if abs(lat) <= 90 and abs(lon) <= 180:
                yield site
                continue
            swapped = abs(lat) <= 180 and abs(lon) <= 90
            cure = "are they swapped?" if swapped else "use degrees, or name the file's `crs`"
            fault = f"{lat:g}, {lon:g} is no latitude and longitude"
            self._findings.error(site.place, f"{fault}; {cure}")
