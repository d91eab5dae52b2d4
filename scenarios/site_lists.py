"""Requests from a CSV file."""

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from scenarios.csv_files import DECIMAL_COMMA, field_name, quantity, split_rows
from scenarios.findings import Findings, Place, refusal
from scenarios.schema import Request
from scenarios.text_files import read_text

_SPELLINGS = {"latitude": "lat", "longitude": "lon", "lng": "lon", "long": "lon"}
_TIMED = re.compile(r"(release|due|expires)_(s|min|h)")
_NEEDED = ("lat", "lon", "kg")
_TEXT = ("id", "name", "area")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}([,.])\d{3}")


def read_rows(path: Path, findings: Findings) -> Iterator[tuple[dict[str, str], Place]]:
    """Each row as the fields of a request, still as text. Empty cells take their defaults."""
    rows, delimiter = split_rows(path, read_text(path, findings))
    if not rows:
        raise refusal(path.name, "is empty; its first line should be: id,lat,lon,kg")
    (first_line, header), *body = rows
    columns = [_column(title) for title in header]
    _check_header(path, first_line, header, [name for name, _ in columns], findings)
    titles = {name: title.strip() for (name, _), title in zip(columns, header, strict=True)}
    if not body:
        findings.warn(Place(path.name), "has no rows below its first line")
    numbers = [cell.strip() for _, cells in body for cell in cells]
    # Semicolons between cells come with a decimal comma, unless no cell has one.
    grouping = "." if delimiter == ";" and any(map(DECIMAL_COMMA.fullmatch, numbers)) else ","
    for number, (line, cells) in enumerate(body, 1):
        place = Place(path.name, {(): line}, names=titles)
        if any(cell.strip() for cell in cells[len(header) :]):
            findings.error(
                place, f"has more cells than the header; quote text that holds {delimiter!r}"
            )
            continue
        if len(cells) < len(header):
            findings.warn(place, "has fewer cells than the header; the rest take their defaults")
        fields = {} if "id" in titles else {"id": f"{path.stem}-{number}"}
        for (name, unit), cell in zip(columns, cells, strict=False):
            if name in Request.model_fields and (text := cell.strip()):
                fields[name] = text if name in _TEXT else quantity(text, unit)
                grouped = _THOUSANDS.fullmatch(text)
                if grouped and grouped[1] == grouping and name not in (*_TEXT, "lat", "lon"):
                    whole = text.replace(grouping, "")
                    findings.error(
                        place / name,
                        f"{text} could mean {whole} or {int(whole) / 1000:g}; "
                        "save the file without thousands separators",
                    )
        yield fields, place


def _column(title: str) -> tuple[str, str]:
    """The field that a column fills, and the unit that its title gives."""
    name = field_name(title)
    timed = _TIMED.fullmatch(name)
    return (timed[1], f" {timed[2]}") if timed else (_SPELLINGS.get(name, name), "")


def _check_header(
    path: Path, line: int, header: list[str], names: list[str], findings: Findings
) -> None:
    if missing := [name for name in _NEEDED if name not in names]:
        found = ", ".join(header)[:200]
        raise refusal(
            path.name, f"has no column {', '.join(missing)}; its first line is: {found}", line
        )
    for name, count in Counter(names).items():
        if count > 1 and name in Request.model_fields:
            raise refusal(path.name, f"has {count} columns for {name}; keep one", line)
    unused = [t for t, n in zip(header, names, strict=True) if n and n not in Request.model_fields]
    if unused:
        findings.warn(Place(path.name, {(): line}), f"columns not used: {', '.join(unused)}")
