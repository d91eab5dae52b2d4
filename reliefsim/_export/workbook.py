"""An Excel workbook: the key figures, the requests, the orders and their papers, and the stocks."""

import io
import math
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from functools import partial
from typing import Any

from reliefsim._export.itineraries import itineraries, moment, printable
from reliefsim._export.trips import trips
from reliefsim._storage.tables import delivery_rows, request_rows
from reliefsim._text.amounts import Amounts
from reliefsim._text.events import happenings
from reliefsim._text.figures import kpi_lines
from scenarios.model.hours import DAY_S
from sim.record import Record
from sim.results.reasons import REASONS
from sim.results.stocks import depot_stocks

LONGEST_TEXT, WIDEST_COLUMN = 32767, 60  # the first is Excel's request limit


def workbook(record: Record) -> dict[str, bytes]:
    import openpyxl

    at, summary, book = partial(_time, record), record.summary, openpyxl.Workbook()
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
            *(row[name] for name in ("need_met", "site", "asked", "missing")),
        ]
        for request, row in zip(record.outcomes, request_rows(record), strict=True)
    )
    titles = "ID,Name,Area,Latitude,Longitude,People,Asked (kg),Delivered (kg),Called,Due,Served"
    _add(book, "Requests", f"{titles},By,Why not,Need met,Site,Asked for,Still missing", requests)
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
        for event in happenings(record)
    )
    _add(book, "Events", "From,Until,Event,Note,To the dispatcher", events)
    amounts = Amounts(record.scenario.goods)
    deliveries = (
        [
            at(row["time_s"]),
            row["vehicle"],
            row["to"],
            *_good(amounts, row["good"]),
            row["amount"],
            row["kg"],
        ]
        for row in delivery_rows(record)
    )
    _add(book, "Deliveries", "Time,Vehicle,To,Good,Unit,Amount,Kilograms", deliveries)
    _add_trips(book, record, amounts)
    _add(
        book, "Depot stock", "Depot,Good,Unit,At the start,At the end", _depot_rows(record, amounts)
    )
    if record.history.sites:
        titles = "Site,Name,Time,People,Good,Unit,Stock,Use a day,Would run out"
        _add(book, "Site stock", titles, _site_rows(record, amounts))
    book.save(file := io.BytesIO())
    return {"run.xlsx": file.getvalue()}


def _time(record: Record, second: float | None) -> datetime | None:
    """Excel has no time zones, so these are in the scenario's."""
    return None if second is None else moment(record, min(second, 3e9)).replace(tzinfo=None)


def _good(amounts: Amounts, good: str) -> tuple[str, str]:
    return good, amounts.measure(good) or "each"


def _add_trips(book: Any, record: Record, amounts: Amounts) -> None:
    """Each sheet has a row for each good."""
    goods, loadings, waybills = amounts.goods, [], []
    for trip in (trip for made in trips(record).values() for trip in made):
        head = [trip.vehicle, trip.number, _time(record, trip.at_s), trip.depot]
        load = [round(goods.kg(trip.aboard), 3), trip.capacity_kg]
        room = [round(goods.litres(trip.aboard), 3), trip.capacity_l]
        whom = "; ".join(trip.recipients)
        for good in trip.change | trip.aboard:
            change = trip.change.get(good, 0)
            units = (max(0, change), max(0, -change), trip.aboard.get(good, 0))
            figures = (amounts.figure(good, n) for n in units)
            loadings.append([*head, *_good(amounts, good), *figures, *load, *room, whom])
        for stop in trip.waybills:
            head = [stop.number, _time(record, stop.at_s), stop.by, stop.to, stop.lat, stop.lon]
            for good in stop.cargo | (stop.owed or {}):
                brought = amounts.figure(good, stop.cargo.get(good, 0))
                owed = None if stop.owed is None else amounts.figure(good, stop.owed.get(good, 0))
                waybills.append([*head, *_good(amounts, good), brought, owed])
    titles = "Vehicle,Trip,Time,Depot,Good,Unit,Take on,Put back,Then aboard"
    limits = "Whole load (kg),Capacity (kg),Whole load (L),Capacity (L)"
    _add(book, "Loading lists", f"{titles},{limits},For", loadings)
    titles = "Waybill,Time,By,To,Latitude,Longitude,Good,Unit,Delivered,Still owed"
    _add(book, "Waybills", titles, waybills)


def _depot_rows(record: Record, amounts: Amounts) -> Iterator[list[Any]]:
    for depot, stocks in depot_stocks(record.events).items():
        goods = dict.fromkeys(good for _, held in stocks for good in held or ())
        for good in goods or [""]:
            ends = (
                math.inf if held is None else held.get(good, 0)
                for _, held in (stocks[0], stocks[-1])
            )
            figures = ("unlimited" if n == math.inf else amounts.figure(good, n) for n in ends)
            yield [depot, *_good(amounts, good), *figures]


def _site_rows(record: Record, amounts: Amounts) -> Iterator[list[Any]]:
    """At the start, after each delivery and each new head count, and at the end."""
    for name, site in record.history.sites.items():
        for spell in site.spells:
            head = [name, site.opened.name, _time(record, spell.from_s), spell.people]
            for good, units in spell.units.items():
                figures = round(units, 3), round(spell.use[good] * DAY_S, 3)
                out = _time(record, spell.runs_out_s.get(good))
                yield [*head, *_good(amounts, good), *figures, out]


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
