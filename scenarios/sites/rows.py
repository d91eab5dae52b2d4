"""A sheet's rows as sites, with every fault named."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import shapely

from geo.errors import GeoError
from geo.layers import in_degrees
from scenarios.findings import Findings, Place, refusal
from scenarios.sites import places
from scenarios.sites.columns import Columns
from scenarios.sites.header import Header
from scenarios.sites.numbers import Numbers, is_blank, marks_in
from scenarios.sites.options import AMOUNTS, LABELS, TIMES, Meaning, SiteFile
from scenarios.sites.sheets import Cell, text_of
from scenarios.sites.times import Times
from scenarios.sites.vocabulary import OWN_TITLE, claim_of, unit_of, words_of
from scenarios.units import KILOGRAMS

LISTED_ROWS = 20
TOTALS = ("total", "totals", "grand total", "sum", "summe", "totale", "итого", "合計", "合计")


class Site(NamedTuple):
    fields: dict[str, Any]  # as a request's, but a time may be by the clock or the calendar
    place: Place


def listing(numbers: list[int], word: str) -> str:
    more = ", …" * (len(numbers) > LISTED_ROWS)
    return f"{word}{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers[:LISTED_ROWS]))}{more}"


class Rows:
    def __init__(
        self, header: Header, columns: Columns, options: SiteFile, top: Place, findings: Findings
    ) -> None:
        self._header, self.columns, self._options, self._findings = (
            header,
            columns,
            options,
            findings,
        )
        self._top = replace(top, names={m: header.titles[column] for m, column in columns.items()})
        self._cells = {meaning: header.cells(column) for meaning, column in columns.items()}
        figures = (cell for m, own in self._cells.items() if m not in LABELS for cell in own)
        # A comma between cells is no decimal mark, and coordinates show which one the file has.
        self._usual_mark = (
            "," if header.sheet.delimiter != "," and "," in marks_in(figures) else "."
        )
        self._readers = {m: self._reader(m) for m in (*AMOUNTS, *TIMES) if m in columns}
        self._drop_wrong_guesses()

    def _reader(self, meaning: Meaning) -> Callable[[Cell], Any]:
        numbers = Numbers(self._cells[meaning], self._options.decimal, self._usual_mark)
        unit = unit_of(meaning, " ".join(self._header.names_of(self.columns[meaning])))
        if meaning in TIMES:
            dated = [cell for own in TIMES for cell in self._cells.get(own, ())]
            return Times(dated, self._options.dates, numbers, unit).read

        def amount(cell: Cell) -> float:
            number, own_unit = numbers.read(cell)
            if number < 0:
                raise ValueError("must be at least 0")
            if meaning == "kg":
                return KILOGRAMS.parse(f"{number!r} {own_unit or unit}")
            claim = claim_of(own_unit)  # 120 people
            if own_unit not in ("", "人", "名") and not (claim and claim.meaning == meaning):
                raise ValueError(f"{text_of(cell)[:40]!r} is not a number")
            return number

        return amount

    def _drop_wrong_guesses(self) -> None:
        """A column that was only inferred is not used if its cells belie it."""
        ids = Counter(filter(None, map(text_of, self._cells.get("id", ()))))
        belied: list[Meaning] = ["id"] if max(ids.values(), default=0) > 1 else []
        for meaning in self._readers:
            filled = [cell for cell in self._cells[meaning] if not is_blank(cell)]
            if filled and not any(any(map(str.isdigit, str(cell))) for cell in filled):
                belied.append(meaning)
        for meaning in belied:
            if self._header.claims[meaning][0] > OWN_TITLE:
                fault = (
                    "repeats itself, so rows are numbered"
                    if meaning == "id"
                    else "holds no numbers"
                )
                self._findings.warn(self._top / meaning, f"is not used, as it {fault}")
                del self.columns[meaning], self._cells[meaning]
                self._readers.pop(meaning, None)

    def sites(self, stem: str) -> Iterator[Site]:
        header, findings, found, unplaced = self._header, self._findings, [], []
        for index, (line, cells) in enumerate(header.body):
            place, faults = replace(self._top, lines={(): line}), len(findings.errors)
            if list(map(text_of, cells)) == header.titles and header.sheet.shapes is None:
                continue  # the titles again, atop a new page
            if header.sheet.delimiter and not self._fits(cells, place):
                continue
            if self._is_unplaced(index):
                unplaced.append(line)
                continue
            fields = {"id": f"{stem}-{index + 1}"} | self._fields(index, place)
            if len(findings.errors) == faults:
                found.append(Site(fields, place))
        self._report(unplaced)
        yield from self._in_degrees(found)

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
        if is_last and not self._header.sheet.shapes and text_of(first[0]).casefold() in TOTALS:
            return True  # its coordinates, if any, are sums
        cells = [self._cells[m][index] for m in ("lat", "lon", "place") if m in self._cells]
        if not cells:
            return not (self._header.sheet.shapes or [])[index]
        return all(map(is_blank, cells)) or set(map(text_of, cells)) <= {"0", "0.0", "0,0"}

    def _report(self, unplaced: list[int]) -> None:
        word = self._top.word
        if unplaced and self._options.skip_unplaced:
            fault = f"{len(unplaced)} without coordinates left out: {listing(unplaced, word)}"
            self._findings.warn(Place(self._top.file), fault)
            return
        for line in unplaced:
            fault = "has no coordinates; fill them in, or leave such rows out with `skip_unplaced`"
            self._findings.error(replace(self._top, lines={(): line}), fault)

    def _fields(self, index: int, place: Place) -> dict[str, Any]:
        fields, shapes = dict[str, Any](), self._header.sheet.shapes
        for meaning, cells in self._cells.items():
            try:
                fields |= self._read(meaning, cells[index])
            except ValueError as error:
                self._findings.error(place / meaning, str(error))
        if shapes and not self._cells.keys() & {"lat", "place"}:
            try:
                fields["lon"], fields["lat"] = places.middle(shapes[index])
            except ValueError:
                self._findings.error(place, "has a shape that cannot be read; draw it again")
        return fields

    def _read(self, meaning: Meaning, cell: Cell) -> dict[str, Any]:
        if meaning in LABELS:
            return {meaning: text} if (text := text_of(cell)) else {}
        if meaning == "place":
            first = words_of(self._header.titles[self.columns[meaning]])
            axes = [
                word
                for word in first
                if word.startswith(("lat", "lon", "lng")) or word in ("x", "y")
            ]
            lon, lat = places.pair(
                cell, lon_first=bool(axes) and not axes[0].startswith(("lat", "y"))
            )
            return {"lat": lat, "lon": lon}
        if meaning in ("lat", "lon"):
            if is_blank(cell):
                raise ValueError("is empty; fill it in")
            return {meaning: places.angle(cell, meaning)}
        return {} if is_blank(cell) else {meaning: self._readers[meaning](cell)}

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
            self._findings.error(
                site.place, f"{lat:g}, {lon:g} is no latitude and longitude; {cure}"
            )
