"""Merged and hidden cells, alike in each kind of workbook.

The files in saved/ are the workbook of `halls`, which is invented, as LibreOffice 7.4 saves it.
"""

from datetime import date, time
from pathlib import Path

import openpyxl
import pytest

import reliefsim
from reliefsim._new.sites import understood
from tests.scenarios.samples import workbook

SAVED = Path(__file__).with_name("saved")


def halls(path):
    rows = [
        ("Halls in need",),
        ("ID", "Name", "Position", None, "District", "Priority", "People", "kg", "Due", "Time"),
        (None, None, "Lat", "Lon"),
        ("007", "Old  Mill", 45, 7.01, "Fenmark", 3, 1000, 90, date(2025, 1, 1), time(9, 30)),
        ("B", "École", 45, 7.02),
        (),
        ("C", "Inn", 45, 7.03, None, None, None, 5),
        ("D", "Barn", 45, 7.04, "Oxlow", 2, 2, 2, date(2025, 1, 1), time(11)),
    ]
    old = [("lat", "lon", "kg"), (45, 7.05, 1), (45, 7.06, "#DIV/0!")]
    book = openpyxl.load_workbook(workbook(path, Halls=rows, Old=old))
    for cells in ("A1:J1", "A2:A3", "B2:B3", "C2:D2", "E4:E7", "F4:F7", "G4:G7", "H4:H5"):
        book["Halls"].merge_cells(cells)
    book["Halls"].row_dimensions[8].hidden = book["Halls"].column_dimensions["F"].hidden = True
    book["Halls"]["B4"].comment = openpyxl.comments.Comment("Use the side door", "")
    book["Old"].sheet_state = "hidden"
    book.save(path)
    return path


@pytest.fixture(params=["xlsx", "xls", "ods"])
def book(request, tmp_path):
    is_built = request.param == "xlsx"
    return halls(tmp_path / "halls.xlsx") if is_built else SAVED / f"halls.{request.param}"


def test_a_merged_label_holds_for_each_row_and_a_merged_amount_is_shared(book):
    names = ("id", "name", "lon", "area", "priority", "people", "kg", "due")

    assert [tuple(map(site.get, names)) for site in understood(book, {})["sites"]] == [
        ("007", "Old  Mill", 7.01, "Fenmark", 3, 334, 45, "2025-01-01T09:30:00"),
        ("B", "École", 7.02, "Fenmark", 3, 333, 45, None),
        ("C", "Inn", 7.03, "Fenmark", 3, 333, 5, None),
        ("D", "Barn", 7.04, "Oxlow", 2, 2, 2, "2025-01-01T11:00:00"),
    ]


def test_what_is_hidden_or_shared_is_pointed_out(book):
    sheet, row, column, kg, people = understood(book, {})["warnings"]

    assert "sheets not read: Old (hidden)" in sheet
    assert "hidden or filtered rows, which are read like the others: row 8;" in row
    assert "Priority: is a hidden column, and is read" in column
    assert "kg: has a cell merged" in kg and "rows 4, 5;" in kg
    assert "People: has a cell merged" in people and "rows 4, 5, 7;" in people


def test_a_hidden_sheet_can_be_named_and_a_failed_formula_is_no_number(book):
    with pytest.raises(reliefsim.ScenarioError, match="row 3, kg: '#DIV/0!' is not a number"):
        understood(book, {"sheet": "Old"})


def test_a_scenario_and_an_upload_take_each_kind(book, check_accepted):
    check_accepted(book, 4)


def merged(path, rows, *ranges):
    book = openpyxl.load_workbook(workbook(path, A=rows))
    for cells in ranges:
        book["A"].merge_cells(cells)
    book.save(path)
    return understood(path, {})


def test_a_site_merged_over_its_items_counts_once(tmp_path):
    rows = [("id", "name", "lat", "lon", "people", "kg"), ("A", "Mill", 1, 2, 80, 5), {"F": 7}]
    found = merged(tmp_path / "a.xlsx", rows, *(f"{c}2:{c}3" for c in "ABCDE"))

    assert [(site["id"], site["lon"], site["people"], site["kg"]) for site in found["sites"]] == [
        ("A-1", 2, 40, 5),
        ("A-2", 2, 40, 7),
    ]


def test_a_cell_merged_sideways_is_pointed_out(tmp_path):
    rows = [("lat", "lon", "notes", "kg"), (1, 2, 40)]
    (warning,) = merged(tmp_path / "a.xlsx", rows, "C2:D2")["warnings"]

    assert "kg: is merged into the cell to its left, and counts as empty: row 2" in warning


def test_open_document_repeats_rows_and_cells(read):
    def row(*cells, times=1):
        return f'<t:table-row t:number-rows-repeated="{times}">{"".join(cells)}</t:table-row>'

    titles = (f"<t:table-cell><x:p>{title}</x:p></t:table-cell>" for title in ("lat", "lon", "kg"))
    twice = '<t:table-cell o:value="7" t:number-columns-repeated="2"/>'
    formula, empty = (
        '<t:table-cell t:formula="=1"/>',
        '<t:table-cell t:number-columns-repeated="16384"/>',
    )
    rows = row(*titles) + row(empty, times=9) + row(twice, formula) + row(twice, empty, times=2)
    spaces = " ".join(
        f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for prefix, name in {"o": "office", "t": "table", "x": "text"}.items()
    )
    found = read(f"<t:table {spaces}>{rows}{row(empty, times=10**6)}</t:table>", "a.fods")

    assert [(site["lat"], site["lon"]) for site in found["sites"]] == [(7, 7)] * 3
    assert "no saved value, which count as empty: row 11;" in found["warnings"][0]


@pytest.mark.parametrize("ending", ["xlsx", "xls", "ods", "fods"])
def test_a_damaged_workbook_is_refused(read, ending):
    with pytest.raises(reliefsim.ScenarioError, match="cannot be read as a workbook"):
        read("PK and no more", f"a.{ending}")
