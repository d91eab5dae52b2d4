"""CSV as people's spreadsheets save it."""

import csv
import io
import re
from pathlib import Path

from scenarios.findings import refusal

DECIMAL_COMMA = re.compile(r"[-+]?\d+,\d+")


def split_rows(path: Path, text: str) -> tuple[list[tuple[int, list[str]]], str]:
    """The rows that hold anything, each with the line on which it starts."""
    first = text.lstrip().partition("\n")[0]
    delimiter = max(",;\t|", key=first.count)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, strict=True)
    rows, line = [], 1
    try:
        for cells in reader:
            if any(cell.strip() for cell in cells) and cells[0].strip() != "sep=":
                rows.append((line, cells))
            line = reader.line_num + 1
    except csv.Error as error:
        raise refusal(path.name, f"is not valid CSV ({error}); check its quotes", line) from error
    return rows, delimiter


def field_name(title: str) -> str:
    return re.sub(r"[\s()]+", "_", title.strip().lower()).strip("_")


def quantity(text: str, unit: str) -> str:
    """A unit in the cell comes before that of its column."""
    text = text.replace("\N{MINUS SIGN}", "-")
    text = text.replace(",", ".") if DECIMAL_COMMA.fullmatch(text) else text
    return text if text[-1].isalpha() else text + unit
