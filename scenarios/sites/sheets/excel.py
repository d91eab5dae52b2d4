"""Reads Excel workbooks, new and old, with what they merge and hide."""

import io
from collections.abc import Iterator
from contextlib import closing
from itertools import islice
from typing import IO, Any
from xml.etree.ElementTree import iterparse

from scenarios.sites.sheets.cells import Merge, Sheet

EXCEL_ROWS = 2**20


def xlsx_sheets(file: str, content: IO[bytes]) -> Iterator[Sheet]:
    import openpyxl

    with closing(openpyxl.load_workbook(content, read_only=True, data_only=True)) as book:
        for source in book.worksheets:
            source.reset_dimensions()  # many programs state them wrongly
            sheet = Sheet(source.title, is_hidden=source.sheet_state != "visible")
            for number, values in enumerate(islice(source.values, EXCEL_ROWS), 1):
                sheet.add_row(file, number, values)
            with source._get_source() as markup:
                _add_layout(sheet, markup)
            yield sheet


def _add_layout(sheet: Sheet, markup: IO[bytes]) -> None:
    """openpyxl gives this only when it holds a whole workbook in memory, with every empty cell."""
    from openpyxl.utils import range_boundaries

    number = 0
    for _, element in iterparse(markup):
        tag, is_hidden = element.tag.rpartition("}")[2], element.get("hidden") in ("1", "true")
        if tag == "col" and is_hidden:
            first, last = int(element.attrib["min"]), int(element.attrib["max"])
            sheet.hidden_columns.append(range(first - 1, last))
        elif tag == "mergeCell":
            left, top, right, bottom = range_boundaries(element.get("ref"))
            sheet.merges.append(Merge(range(top, bottom + 1), range(left - 1, right)))
        elif tag == "row":
            number = int(element.get("r", number + 1))
            if is_hidden:
                sheet.hidden_rows.add(number)
            namespace = element.tag.removesuffix("row")
            for index, cell in enumerate(element):
                # A formula whose result is empty text has the type "str".
                has_value = cell.findtext(f"{namespace}v") or cell.get("t") in ("str", "inlineStr")
                if not has_value and cell.find(f"{namespace}f") is not None:
                    column = range_boundaries(cell.get("r"))[0] - 1 if cell.get("r") else index
                    sheet.unsaved.append((number, column))
            element.clear()


def xls_sheets(file: str, content: bytes) -> Iterator[Sheet]:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), formatting_info=True)

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype != xlrd.XL_CELL_DATE:
            return cell.value
        moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
        return moment.time() if cell.value < 1 else moment

    for source in book.sheets():
        sheet = Sheet(source.name, is_hidden=bool(source.visibility))
        for number, cells in enumerate(source.get_rows(), 1):
            sheet.add_row(file, number, list(map(value, cells)))
        sheet.hidden_rows = {i + 1 for i, row in source.rowinfo_map.items() if row.hidden}
        sheet.hidden_columns = [range(i, i + 1) for i, c in source.colinfo_map.items() if c.hidden]
        for top, bottom, left, right in source.merged_cells:
            sheet.merges.append(Merge(range(top + 1, bottom + 1), range(left, right)))
        yield sheet
