"""Reads an exercise's injects from a CSV file that has an event in each row."""

import re
from collections import Counter
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from scenarios.files.csv_files import field_name, quantity, split_rows
from scenarios.files.text_files import read_text
from scenarios.model.blocks import suggest
from scenarios.model.findings import Findings, Place, refusal
from scenarios.model.goods import Cargo
from scenarios.model.scenario import Scenario
from scenarios.model.schema import Header
from scenarios.model.units import TIME
from scenarios.sites.columns.header import Header as SheetHeader
from scenarios.sites.columns.items import Items
from scenarios.sites.options import SiteFile
from scenarios.sites.sheets.cells import Sheet
from scenarios.sites.values.numbers import Numbers, plain
from scenarios.sites.values.times import Times, from_start

_COMMON = ("at", "until", "known", "note")
_PLACE, _OUTLINE = ("road", "lat", "lon"), ("area", "lat", "lon", "radius")
_COLUMNS = {
    "close": _PLACE,
    "reopen": _PLACE,
    "flood": (*_OUTLINE, "depth"),
    "no_fly": _OUTLINE,
    "request": ("id", "name", "area", "lat", "lon", "kg", "people", "priority", "due", "expires"),
    "cancel": ("id",),
    "breakdown": ("id",),
    "wind": ("speed", "from"),
    "stock": ("id", "kg"),
}
_KNOWN = {"kind", *_COMMON, *(name for names in _COLUMNS.values() for name in names)}
_TEXT = ("kind", "known", "note", "road", "area", "id", "name")
_TIMES = ("at", "until", "due", "expires")
_WITH_UNIT = re.compile(
    r"(at|until|due|expires|radius|depth|speed)_(s|min|h|mm|cm|m|ft|km|m/s|km/h|kn|mph)"
)


def read_injects(
    path: Path, scenario: Scenario, findings: Findings
) -> list[tuple[dict[str, Any], Place]]:
    """Each row as the fields of an event, still as text."""
    rows, delimiter = split_rows(path, read_text(path, findings))
    if len(rows) < 2:
        raise refusal(path.name, "has no injects; write a line of titles, and then a row for each")
    titled = (n for n, (_, cells) in enumerate(rows) if "kind" in map(field_name, cells))
    (first_line, header), *body = rows[next(titled, 0) :]
    columns, top = list(map(_column, header)), Place(path.name, {(): first_line})
    items = _items(header, body, delimiter, top, scenario, findings)
    columns = [("", "") if n in items.columns else column for n, column in enumerate(columns)]
    _check_header(top, [name for name, _ in columns], findings)
    titles = {name: title.strip() for (name, _), title in zip(columns, header, strict=True)}
    units, every_cell = dict(columns), [cell for _, cells in body for cell in cells]
    numbers = Numbers((), None, "." if delimiter == "," else ",")
    times = {
        name: Times(every_cell, None, numbers, units[name]) for name in _TIMES if name in units
    }
    events: list[tuple[dict[str, Any], Place]] = []
    for index, (line, cells) in enumerate(body):
        place, faults = Place(path.name, {(): line}, names=titles), len(findings.errors)
        cargo = items.read(index, place, findings)
        row = {
            name: text if name in (*_TEXT, *_TIMES) else quantity(plain(text), unit)
            for (name, unit), cell in zip(columns, cells, strict=False)
            if name in _KNOWN and (text := cell.strip())
        }
        if any(cell.strip() for cell in cells[len(header) :]):
            findings.error(place, f"has more cells than the header; quote text with {delimiter!r}")
        elif (
            _timed(row, times, scenario.header, place, findings)
            and len(findings.errors) == faults
            and (event := _event(row, cargo, place, findings))
            and not (items.has_a_row_for_each and events and _is_added(event, events[-1][0]))
        ):
            events.append((event, place))
    items.report(Place(path.name), findings)
    for name, unknown in items.unknown.items():
        findings.error(unknown.place, scenario.goods.not_found(name))
    return [] if items.unknown else events


def _items(
    titles: list[str],
    body: list[tuple[int, list[str]]],
    delimiter: str,
    top: Place,
    scenario: Scenario,
    findings: Findings,
) -> Items:
    """Goods are found as in a site list, among the columns that an inject has no other use for."""
    others = ["" if _column(title)[0] in _KNOWN else title for title in titles]
    # As records, since their titles need not be looked for.
    sheet = Sheet("", [(top.line or 0, others), *body], "record", delimiter)
    findings.goods = scenario.goods
    options = SiteFile(file=top.file)
    return Items(SheetHeader(sheet, 0, {}), options, top, findings)


def _is_added(event: dict[str, Any], before: dict[str, Any]) -> bool:
    """A row that repeats the time and the id of a request above it is one more item of that."""
    call, first = event.get("request", {}), before.get("request", {})
    is_same = event["at"] == before["at"] and "items" in call and "items" in first
    if not is_same or any(first.get(n) != value for n, value in call.items() if n != "items"):
        return False
    first["items"] = dict(Counter(first["items"]) + Counter(call["items"]))
    return True


def _timed(
    row: dict[str, str], times: dict[str, Times], scenario: Header, place: Place, findings: Findings
) -> bool:
    """Rewrites its times to count from the start."""
    for name in row.keys() & times:
        try:
            moment = times[name].read(row[name])
            row[name] = TIME.write(
                from_start(moment, scenario.start, scenario.duration, is_deadline=name != "at")
            )
        except ValueError as error:
            findings.error(place / name, str(error).replace("say which with `dates`, or ", ""))
            return False
    return True


def _column(title: str) -> tuple[str, str]:
    found = _WITH_UNIT.fullmatch(name := field_name(title))
    return (found[1], f" {found[2]}") if found else (name, "")


def _check_header(place: Place, names: list[str], findings: Findings) -> None:
    for name in {"at", "kind"} - set(names):
        findings.error(place, f"has no column {name}; begin the file with: at_min,kind")
    for name, count in Counter(filter(None, names)).items():
        if name not in _KNOWN:
            if meant := get_close_matches(name, _KNOWN, 1, cutoff=0.75):
                findings.error(place / name, f"is not a column here; did you mean {meant[0]!r}?")
            else:
                findings.warn(place / name, "is not a column here, and is not used")
        elif count > 1:
            findings.error(place / name, f"has {count} columns; keep one")
    findings.raise_errors()


def _event(
    row: dict[str, Any], cargo: Cargo, place: Place, findings: Findings
) -> dict[str, Any] | None:
    kind, faults = field_name(row.pop("kind", "")).replace("-", "_"), len(findings.errors)
    if kind not in _COLUMNS:
        findings.error(place / "kind", f"{kind!r} is not known; {suggest(kind, [*_COLUMNS])}")
        return None
    event: dict[str, Any] = {name: row.pop(name) for name in _COMMON if name in row}
    if "at" not in event:
        findings.error(place / "at", "is empty; fill it in")
    for name in row.keys() - _COLUMNS[kind]:
        findings.error(place / name, f"does not go with {kind}; leave it empty")
    if cargo and kind not in ("request", "stock"):
        findings.error(place, f"has goods, which do not go with {kind}; leave them empty")
    elif cargo and row.pop("kg", None):
        fault = "is taken to be the total of the goods beside it, and is not added"
        findings.warn(place / "kg", f"{fault}; if it is a load of its own, give it a row")
    needed = _COLUMNS[kind] if kind in ("cancel", "breakdown", "stock") else ()
    needed = needed[:1] if cargo else needed
    for name in ("radius",) if kind == "flood" and "area" not in row else needed:
        if name not in row:
            findings.error(place / name, "is empty; fill it in")
    # A list may come from anyone, so it cannot name a file.
    if kind != "request" and not re.match(r"(?i)(MULTI)?POLYGON\s*\(", row.get("area", "POLYGON(")):
        findings.error(place / "area", "must be a WKT polygon; or give lat, lon and radius")
    if len(findings.errors) > faults:
        return None
    if kind == "flood" and "depth" not in row:
        return event | {"close": row}
    if kind == "stock":
        return event | {kind: {"depot": row["id"], "add": cargo or quantity(row["kg"], " kg")}}
    if cargo:
        row["items"] = cargo
    return event | {kind: row["id"] if kind in ("cancel", "breakdown") else row}
