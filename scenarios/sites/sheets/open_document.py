"""Reads OpenDocument spreadsheets, as LibreOffice saves them, with what they merge and hide."""

import re
from collections.abc import Callable, Iterator
from datetime import datetime, time, timedelta
from typing import IO, Any
from xml.etree.ElementTree import Element, iterparse

from pydantic import TypeAdapter

from geo.limits import COLUMNS
from scenarios.sites.sheets.cells import Merge, Sheet

OFFICE, STYLE, TABLE, TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text")
)
_SPACES = {f"{TEXT}s": " ", f"{TEXT}tab": "\t", f"{TEXT}line-break": "\n"}
_DURATION = TypeAdapter(timedelta)


def _time(text: str) -> time | timedelta:
    span = _DURATION.validate_python(text)
    return span if span.days else (datetime.min + span).time()


# A cell that has none of these attributes holds text.
_VALUES: dict[str, Callable[[str], Any]] = {
    f"{OFFICE}value": float,
    f"{OFFICE}date-value": datetime.fromisoformat,
    f"{OFFICE}time-value": _time,
}


def ods_sheets(file: str, markup: IO[bytes]) -> Iterator[Sheet]:
    hidden_styles, sheet, row, column = set(), Sheet(""), 1, 0
    for _, element in iterparse(markup):
        is_hidden = element.get(f"{TABLE}visibility", "visible") != "visible"
        if element.tag in _SPACES:
            element.text = _SPACES[element.tag]
        elif element.tag == f"{STYLE}style":
            if element.find(f"*[@{TABLE}display='false']") is not None:
                hidden_styles.add(element.get(f"{STYLE}name"))
        elif element.tag == f"{TABLE}table-column":
            first, column = column, column + _count(element, "columns-repeated")
            sheet.hidden_columns += [range(first, column)] * is_hidden
        elif element.tag == f"{TABLE}table-row":
            first, row = row, row + _count(element, "rows-repeated")
            values = _values(sheet, first, element)
            for number in range(first, row) if values else ():
                sheet.add_row(file, number, values)
                sheet.hidden_rows.update([number] * is_hidden)
            element.clear()
        elif element.tag == f"{TABLE}table":
            sheet.name = element.get(f"{TABLE}name", "")
            sheet.is_hidden = element.get(f"{TABLE}style-name") in hidden_styles
            yield sheet
            sheet, row, column = Sheet(""), 1, 0


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{TABLE}number-{what}", 1))


def _values(sheet: Sheet, number: int, row: Element) -> list[Any]:
    """Up to the last that is filled, as a row ends with thousands of empty cells."""
    values, column = list[Any](), 0
    for cell in row:
        rows, columns = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
        if rows * columns > 1:
            sheet.merges.append(
                Merge(range(number, number + rows), range(column, column + columns))
            )
        value, repeats = _value(cell), _count(cell, "columns-repeated")
        if value != "" and len(values) <= COLUMNS:  # one more is enough to be refused
            values += [""] * min(column - len(values), COLUMNS) + [value] * min(repeats, COLUMNS)
        elif cell.get(f"{TABLE}formula") and not (len(cell) or cell.get(f"{OFFICE}value-type")):
            sheet.unsaved.append((number, column))
        column += repeats
    return values


def _value(cell: Element) -> Any:
    shown = "\n".join("".join(line.itertext()) for line in cell.iterfind(f"{TEXT}p")).strip()
    if not re.match("#[A-Z]|Err:", shown):  # a formula that failed may have the value 0
        for attribute, read in _VALUES.items():
            if text := cell.get(attribute):
                return read(text)
    return shown or cell.get(f"{OFFICE}string-value", "")
