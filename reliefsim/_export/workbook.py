"""An Excel workbook: the key figures, the requests, the orders and what happened."""

import io
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any

from reliefsim._export.itineraries import itineraries, moment, printable
from reliefsim._text.events import happenings
from reliefsim._text.figures import kpi_lines
from sim.record import Record
from sim.results.reasons import REASONS

LONGEST_TEXT, WIDEST_COLUMN = 32767, 60  # the first is Excel's request limit


def workbook(record: Record) -> dict[str, bytes]:
    import openpyxl

    def at(second: float | None) -> datetime | None:
        """Excel has no time zones, so these are in the scenario's."""
        return None if second is None else moment(record, min(second, 3e9)).replace(tzinfo=None)

    summary, book = record.summary, openpyxl.Workbook()
    book.remove(book.active)
    about = [[name.capitalize(), summary[name]] for name in ("scenario", "method", "seed")]
    figures = [
        [*line, summary["kpis"][key], key] for key, line in kpi_lines(summary["kpis"]).items()
    ]
    _add(book, "Summary", "Figure,Shown,Value,Key", [*about, *figures])
    requests = (
        [
            request.id,
            request.name,
            request.area,
            request.lat,
            request.lon,
            request.people,
            request.kg,
            request.delivered_kg,
            *map(at, (request.release_s, request.due_s, request.served_s)),
            request.vehicle,
            REASONS.get(request.reason or ""),
        ]
        for request in record.outcomes
    )
    titles = "ID,Name,Area,Latitude,Longitude,People,Asked (kg),Delivered (kg),Called,Due,Served"
    _add(book, "Requests", f"{titles},By,Why not", requests)
    orders = (
        [
            vehicle,
            number,
            at(step.at_s),
            step.words,
            step.request,
            step.kg,
            step.lat,
            step.lon,
            step.via,
        ]
        for vehicle, steps in itineraries(record).items()
        for number, step in enumerate(steps, 1)
    )
    _add(
        book,
        "Orders",
        "Vehicle,Step,Time,Order,Request,Kilograms,Latitude,Longitude,By way of",
        orders,
    )
    events = (
        [at(event.at_s), at(event.until_s), event.what, event.note, event.knowledge]
        for event in happenings(record.history)
    )
    _add(book, "Events", "From,Until,Event,Note,To the dispatcher", events)
    book.save(file := io.BytesIO())
    return {"run.xlsx": file.getvalue()}


def _add(book: Any, name: str, titles: str, rows: Iterable[Sequence[Any]]) -> None:
    from openpyxl.styles import Font

    sheet = book.create_sheet(name)
    for number, row in enumerate([titles.split(","), *rows], 1):
        for column, value in enumerate(row, 1):
            cell = sheet.cell(
                number, column, printable(value)[:LONGEST_TEXT] if isinstance(value, str) else value
            )
            if isinstance(value, str):  # or =1+1 would be a formula, and #N/A an error
                cell.data_type, cell.quotePrefix = "s", value.startswith(("=", "+", "-", "@"))
            elif isinstance(value, datetime):
                cell.number_format = "yyyy-mm-dd hh:mm"
    for cells in sheet.columns:
        longest = max(len(str(cell.value or "")) for cell in cells)
        sheet.column_dimensions[cells[0].column_letter].width = min(WIDEST_COLUMN, longest + 4)
        cells[0].font = Font(bold=True)
    sheet.freeze_panes, sheet.auto_filter.ref = "A2", sheet.dimensions
