"""Picks the reader for a file's format, and gives its content as sheets of rows."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, time, timedelta
from itertools import islice
from pathlib import Path
from typing import Any, TypeAlias

from geo import limits
from geo.errors import GeoError
from geo.io import layers
from geo.io.store import EXTRACTS
from scenarios.files.csv_files import check_table, split_rows
from scenarios.files.text_files import read_text
from scenarios.model.findings import Findings, ScenarioError, refusal
from scenarios.sites.options import SiteFile
from scenarios.sites.sheets.workbooks import new_sheets, old_sheets
from scenarios.sites.titles.vocabulary import known_words

Cell: TypeAlias = str | float | date | time | timedelta  # empty is ""
Row: TypeAlias = tuple[int, Sequence[Cell]]
WORKBOOKS = (".xlsx", ".xlsm", ".xls")
ENDINGS = (".csv", ".tsv", ".txt", *WORKBOOKS, *layers.ENDINGS)
EXCEL_ROWS = 2**20
UNSAVED, SAVE_AGAIN = "formulas with no saved value", "open the file in Excel, and save it again"


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: list[Row]
    word: str = "line"  # for a row, in a message
    delimiter: str = ""
    shapes: list[layers.Shape] | None = None  # of a map layer, whose first row is its titles
    unsaved: Sequence[tuple[int, int]] = ()  # the row and column of each formula with no value


def text_of(cell: Cell) -> str:
    whole = isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e16
    return f"{cell:.0f}" if whole else str(cell).strip()


def read_sheets(path: Path, options: SiteFile, findings: Findings) -> list[Sheet]:
    ending = path.suffix.lower()
    try:
        if path.name.lower().endswith(EXTRACTS):
            from geo.io.amenities import read_amenities

            return [_of_layer(path, read_amenities(path))]
        if ending in layers.ENDINGS:
            found = layers.read_layers(path, options.crs, options.encoding)
            return [_of_layer(path, layer) for layer in found]
        if ending in WORKBOOKS:
            return _workbook(path)
    except GeoError as error:
        raise refusal(path.name, str(error)) from error
    if ending in (".ods", ".numbers", ".pdf", ".doc", ".docx"):
        raise refusal(path.name, "is of a kind that cannot be read; save it as .xlsx or CSV")
    rows, delimiter = split_rows(path, read_text(path, findings, options.encoding, known_words))
    return [Sheet("", list(rows), delimiter=delimiter)]


def _cell(value: Any) -> Cell:
    if isinstance(value, str | date | time | timedelta):
        return value
    if value is None or value != value:
        return ""
    # A long whole number is an id, whose digits a float would lose.
    return float(value) if isinstance(value, int | float) and abs(value) < 1e15 else str(value)


def _of_layer(path: Path, layer: layers.Layer) -> Sheet:
    titles = list(dict.fromkeys(title for record in layer.attributes for title in record))
    check_table(path.name, len(layer.shapes), len(titles))
    rows = ([_cell(record.get(title)) for title in titles] for record in layer.attributes)
    return Sheet(layer.name, [(0, titles), *enumerate(rows, 1)], "feature", shapes=layer.shapes)


def _workbook(path: Path) -> list[Sheet]:
    try:
        limits.check_size(path, limits.TABLE_BYTES)
        limits.check_expansion(path)
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            content = path.read_bytes()
            sheets = new_sheets(content) if content.startswith(b"PK") else old_sheets(content)
            return [
                Sheet(name, _filled(path, rows), "row", unsaved=unsaved)
                for name, rows, unsaved in sheets
            ]
    except (GeoError, ScenarioError):
        raise
    except Exception as error:  # each parser has errors of its own
        cure = "open it in Excel, and save it again as .xlsx with no password"
        raise GeoError(f"it cannot be read as a workbook; {cure}") from error


def _filled(path: Path, rows: Iterable[Sequence[Any]]) -> list[Row]:
    filled: list[Row] = []
    for number, values in enumerate(islice(rows, EXCEL_ROWS), 1):
        used = [i for i, value in enumerate(values) if value is not None and str(value).strip()]
        if used:
            check_table(path.name, len(filled) + 1, used[-1] + 1)
            filled.append((number, list(map(_cell, values[: used[-1] + 1]))))
    return filled
