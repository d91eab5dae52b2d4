"""Splits CSV text into rows, whichever delimiter it has."""

import csv
import io
import re
from collections import Counter
from contextlib import suppress
from itertools import islice
from pathlib import Path

from geo.limits import COLUMNS, ROWS, TABLE_BYTES
from scenarios.model.findings import refusal

DECIMAL_COMMA = re.compile(r"[-+]?\d+,\d+")
SAMPLE_ROWS, SAMPLE_CHARACTERS = 60, 1_000_000
csv.field_size_limit(TABLE_BYTES)  # a cell may hold an outline


def split_rows(path: Path, text: str) -> tuple[list[tuple[int, list[str]]], str]:
    """The rows that hold anything, each with the line on which it starts."""
    delimiter = _delimiter(text[:SAMPLE_CHARACTERS])
    reader = csv.reader(_lines(text), delimiter=delimiter, strict=True, skipinitialspace=True)
    rows, line = [], 1
    try:
        for cells in reader:
            if "".join(cells).strip() and cells[0].strip() != "sep=":
                rows.append((line, cells))
                check_table(path.name, len(rows), len(cells))
            line = reader.line_num + 1
    except csv.Error as error:
        raise refusal(path.name, f"is not valid CSV ({error}); check its quotes", line) from error
    return rows, delimiter


def check_table(name: str, rows: int, columns: int) -> None:
    if rows > ROWS or columns > COLUMNS:
        raise refusal(name, f"has over {ROWS:,} rows or {COLUMNS:,} columns; cut it down")


def _lines(text: str) -> io.StringIO:
    return io.StringIO(text, newline="")


def _delimiter(sample: str) -> str:
    """The one that gives the most rows one width, as a title above the table may hold any."""

    def evenness(delimiter: str) -> tuple[bool, int, int]:
        rows: list[list[str]] = []
        with suppress(csv.Error):
            rows += islice(
                filter(None, csv.reader(_lines(sample), delimiter=delimiter)), SAMPLE_ROWS
            )
        widths = Counter(len(row) for row in rows if len(row) > 1)
        # Decimal commas split the rows evenly too, but not the row of titles.
        titled = {
            len(row)
            for row in rows
            if sum(not re.search(r"\d", cell) for cell in row) > len(row) / 2
        }
        return max(
            ((width in titled, count, width) for width, count in widths.items()),
            default=(False, 0, 0),
        )

    stated = re.match(r"sep=(.)\s*$", sample.lstrip().partition("\n")[0])
    return stated[1] if stated else max(",;\t|", key=evenness)


def field_name(title: str) -> str:
    return re.sub(r"[\s()]+", "_", title.strip().lower()).strip("_")


def quantity(text: str, unit: str) -> str:
    """A unit in the cell comes before that of its column."""
    text = text.replace("\N{MINUS SIGN}", "-")
    text = text.replace(",", ".") if DECIMAL_COMMA.fullmatch(text) else text
    return text if text[-1].isalpha() else text + unit
