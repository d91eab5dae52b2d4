"""Defines the sheet of rows and cells that every file format is read into."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from typing import Any, NamedTuple, TypeAlias

from geo.io.layers import Shape
from scenarios.files.csv_files import check_table

Cell: TypeAlias = str | float | date | time | timedelta  # empty is ""
Row: TypeAlias = tuple[int, Sequence[Cell]]
UNSAVED, SAVE_AGAIN = "formulas with no saved value", "open the file in Excel, and save it again"


class Merge(NamedTuple):
    """Cells that are shown as one. Rows count from 1, and columns from 0."""

    rows: range
    columns: range


@dataclass
class Sheet:
    name: str
    rows: list[Row] = field(default_factory=list)  # only those that hold anything
    word: str = "row"  # for a row, in a message
    delimiter: str = ""
    shapes: list[Shape] | None = None  # of a map layer, whose first row is its titles
    is_hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)
    unsaved: list[tuple[int, int]] = field(default_factory=list)  # formulas, by row and column
    guesses: dict[str, str] = field(default_factory=dict)  # a warning by title, if that is used

    @property
    def has_fields(self) -> bool:
        """Whether the format itself names the columns, so that they need not be looked for."""
        return self.word in ("record", "feature")

    def add_row(self, file: str, number: int, values: Sequence[Any]) -> None:
        used = [i for i, value in enumerate(values) if value is not None and str(value).strip()]
        if used:
            check_table(file, len(self.rows) + 1, used[-1] + 1)
            self.rows.append((number, list(map(_cell, values[: used[-1] + 1]))))


def sheet_of_records(
    file: str, name: str, records: Sequence[Mapping[str, Any]], shapes: list[Shape] | None = None
) -> Sheet:
    titles = list(dict.fromkeys(title for record in records for title in record))
    check_table(file, len(records), len(titles))
    rows = ([_cell(record.get(title)) for title in titles] for record in records)
    word = "record" if shapes is None else "feature"
    return Sheet(name, [(0, titles), *enumerate(rows, 1)], word, shapes=shapes)


def text_of(cell: Cell) -> str:
    whole = isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e16
    return f"{cell:.0f}" if whole else str(cell).strip()


def _cell(value: Any) -> Cell:
    if value is None or value != value:
        return ""
    if isinstance(value, str | date | time | timedelta):
        return value
    # A long whole number is an id, whose digits a float would lose.
    return float(value) if isinstance(value, int | float) and abs(value) < 1e15 else str(value)
