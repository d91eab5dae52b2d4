"""Reads the visible sheets of an Excel file as rows of values."""

import io
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, closing
from functools import cache
from typing import Any, TypeAlias

Values: TypeAlias = Iterable[Sequence[Any]]
Spots: TypeAlias = list[tuple[int, int]]  # each a row's number and a column's index


def new_sheets(content: bytes) -> Iterator[tuple[str, Values, Spots]]:
    """The formulas with no saved value are listed as the rows are read."""
    import openpyxl

    with ExitStack() as books:

        @cache
        def book(*, data_only: bool) -> Any:
            opened = openpyxl.load_workbook(
                io.BytesIO(content), read_only=True, data_only=data_only
            )
            for sheet in opened.worksheets:
                sheet.reset_dimensions()  # many programs state them wrongly
            return books.enter_context(closing(opened))

        def saved_rows(name: str) -> Iterator[tuple[int, Any]]:
            """Opened at the first formula, as a second reading takes as long again."""
            yield from enumerate(book(data_only=True)[name].iter_rows(), 1)

        for sheet in book(data_only=False).worksheets:
            if sheet.sheet_state == "visible":
                unsaved: Spots = []
                yield sheet.title, _values(sheet, saved_rows(sheet.title), unsaved), unsaved


def _values(sheet: Any, saved_rows: Iterator[tuple[int, Any]], unsaved: Spots) -> Values:
    for number, cells in enumerate(sheet.iter_rows(), 1):
        if formulas := [column for column, cell in enumerate(cells) if cell.data_type == "f"]:
            cells = next(saved for row, saved in saved_rows if row == number)
            # A formula whose result is empty text has the type "str".
            unsaved += [
                (number, column)
                for column in formulas
                if cells[column].value is None and cells[column].data_type != "str"
            ]
        yield [cell.value for cell in cells]


def old_sheets(content: bytes) -> Iterator[tuple[str, Values, Spots]]:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO())

    def value(cell: Any) -> Any:
        if cell.ctype != xlrd.XL_CELL_DATE:
            return "#N/A" if cell.ctype == xlrd.XL_CELL_ERROR else cell.value
        moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
        return moment.time() if cell.value < 1 else moment

    for sheet in book.sheets():
        if not sheet.visibility:
            yield sheet.name, (list(map(value, row)) for row in sheet.get_rows()), []
