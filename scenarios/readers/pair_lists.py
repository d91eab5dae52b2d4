"""Reads a CSV file of trips, each between a pair of places."""

from collections import Counter
from difflib import get_close_matches
from pathlib import Path
from typing import NamedTuple

from scenarios.files.csv_files import field_name, split_rows
from scenarios.files.text_files import read_text
from scenarios.model.findings import Findings, Place, refusal
from scenarios.model.units import MASS, TIME
from scenarios.sites.values.numbers import Numbers, is_blank, marks_in
from scenarios.sites.values.places import LonLat, angle

_PLACES = ("from_lat", "from_lon", "to_lat", "to_lon")
_AMOUNTS = {"kg": (MASS, "kg"), "observed_s": (TIME, "s")}
_KNOWN = (*_PLACES, *_AMOUNTS, "local_time")
_MOST_DEGREES = {"lat": 90, "lon": 180}


class Pair(NamedTuple):
    line: int
    start: LonLat
    end: LonLat
    kg: float | None
    observed_s: float | None


def read_pairs(path: Path, findings: Findings) -> list[Pair]:
    rows, delimiter = split_rows(path, read_text(path, findings))
    if not rows:
        raise refusal(path.name, f"is empty; begin it with the line {','.join(_PLACES)}")
    titled = (n for n, (_, cells) in enumerate(rows) if {*map(_name, cells)} & {*_PLACES})
    (first_line, titles), *body = rows[next(titled, 0) :]
    names, top = list(map(_name, titles)), Place(path.name, {(): first_line})
    _check_titles(top, titles, findings)
    records = [dict(zip(names, cells, strict=False)) for _, cells in body]
    # The coordinates show which decimal mark the file has.
    marks = marks_in(record.get(name, "") for record in records for name in _PLACES)
    usual = marks.pop() if len(marks) == 1 else "." if delimiter == "," else ","
    numbers = {n: Numbers([r.get(n, "") for r in records], None, usual) for n in _AMOUNTS}
    pairs = []
    for (line, cells), record in zip(body, records, strict=True):
        place = Place(path.name, {(): line})
        if "".join(cells[len(names) :]).strip():
            findings.error(place, f"has more cells than the titles; quote any with {delimiter!r}")
        elif pair := _pair(record, numbers, place, findings):
            pairs.append(pair)
    findings.raise_errors()
    if not body:
        findings.warn(Place(path.name), "has no rows below its titles")
    for name, column in numbers.items():
        if column.guess:
            findings.warn(top / name, f"{column.guess}; write numbers without thousands separators")
    return pairs


def _name(title: str) -> str:
    return (
        field_name(title.replace("-", " ")).replace("latitude", "lat").replace("longitude", "lon")
    )


def _check_titles(top: Place, titles: list[str], findings: Findings) -> None:
    names = Counter(filter(None, map(_name, titles)))
    if missing := [name for name in _PLACES if name not in names]:
        cure = f"its titles must include {','.join(_PLACES)}"
        findings.error(top, f"has no column {' or '.join(missing)}; {cure}")
    for name, count in names.items():
        if name not in _KNOWN:
            meant = get_close_matches(name, [n for n in _KNOWN if n not in names], 1, cutoff=0.75)
            hint = f"; did you mean {meant[0]!r}?" if meant else ""
            findings.warn(top / name, f"is not a column here, and is not used{hint}")
        elif count > 1:
            findings.error(top / name, f"has {count} columns; keep one")
    if "local_time" in names:
        findings.warn(top / "local_time", "is not used, as speeds are the same at every hour")
    findings.raise_errors()


def _pair(
    record: dict[str, str], numbers: dict[str, Numbers], place: Place, findings: Findings
) -> Pair | None:
    values, faults = dict[str, float](), len(findings.errors)
    for name in (*_PLACES, *_AMOUNTS):
        cell = record.get(name, "").strip()
        try:
            if name in _PLACES:
                values[name] = _degrees(cell, name[-3:])
            elif not is_blank(cell):
                values[name] = _amount(cell, name, numbers[name])
        except ValueError as error:
            findings.error(place / name, str(error))
    if len(findings.errors) > faults:
        return None
    start, end = ((values[f"{side}_lon"], values[f"{side}_lat"]) for side in ("from", "to"))
    return Pair(place.line or 0, start, end, values.get("kg"), values.get("observed_s"))


def _degrees(cell: str, axis: str) -> float:
    if is_blank(cell):
        raise ValueError("is empty; fill it in, or take the row out")
    degrees, most = angle(cell, axis), _MOST_DEGREES[axis]
    if not abs(degrees) <= most:
        raise ValueError(f"{cell[:40]} is not between -{most} and {most}; give it in degrees")
    return degrees


def _amount(cell: str, name: str, numbers: Numbers) -> float:
    (dimension, usual_unit), (number, unit) = _AMOUNTS[name], numbers.amount(cell)
    return dimension.parse(f"{number!r} {unit or usual_unit}")
