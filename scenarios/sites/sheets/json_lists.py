"""Reads JSON that is not GeoJSON. Each list of records in it is a sheet, wherever it stands."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

from geo.errors import GeoError
from geo.io import esri
from geo.io.layers import in_degrees
from scenarios.model.findings import ScenarioError, refusal
from scenarios.sites.sheets.cells import Sheet, sheet_of_records
from scenarios.sites.titles.vocabulary import axes_in, meaning_of

Record = dict[str, Any]


def parse_json(file: str, text: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        with suppress(ValueError, RecursionError):  # a record on each line
            return [json.loads(line) for line in text.split("\n") if line.strip()]
        fault = f"is not valid JSON ({getattr(error, 'msg', 'it is too large or too deep')})"
        raise refusal(file, f"{fault}; export it again", getattr(error, "lineno", None)) from error


def is_geojson(content: Any) -> bool:
    kind = str(content.get("type")).lower() if isinstance(content, dict) else ""
    return kind in ("featurecollection", "feature", "geometrycollection") or _is_shape(content)


def json_sheets(
    file: str, content: Any, crs: str | None, warn: Callable[[str], None]
) -> list[Sheet]:
    tables: dict[str, list[Record]] = {}
    sheets = []
    try:
        for name, items, holder in _lists(_as_records(content), "", {}):
            if holder.get("exceededTransferLimit"):
                warn("is only a part of the list, as the server cut it short; ask for the rest")
            if isinstance(items[0], list):
                sheets.append(Sheet(name))
                for number, values in enumerate(items, 1):
                    sheets[-1].add_row(file, number, values)
            elif _are_esri_features(items):
                name = f"{name} {len(sheets) + 1}" if sheets else name
                sheets.append(_esri_sheet(file, name, holder, items, crs))
            else:
                tables.setdefault(name, []).extend(_in_area(list(map(_flat, items)), holder, name))
    except (GeoError, ScenarioError):
        raise
    except Exception as error:  # a part that has the name of an Esri one, but another type
        raise refusal(file, "is not laid out as a list of sites; save it as CSV") from error
    if isinstance(content, dict) and content and not (tables or sheets):
        tables[""] = [_flat(content)]
    return sheets + [_sheet(file, name, records) for name, records in tables.items()]


def _as_records(content: Any) -> Any:
    """A table that pandas has saved by its columns, or with its titles apart from its rows."""
    if not isinstance(content, dict):
        return content
    titles, rows = content.get("columns"), content.get("data")
    if isinstance(rows, list) and _is_table([titles, *rows]):
        return [titles, *rows]
    columns = {t: dict(enumerate(c)) if isinstance(c, list) else c for t, c in content.items()}
    if not all(isinstance(cells, dict) for cells in columns.values()):
        return content
    keys = {tuple(cells) for cells in columns.values()}
    cells = (cell for column in columns.values() for cell in column.values())
    is_flat = not any(isinstance(cell, dict | list) for cell in cells)
    meanings = set(map(meaning_of, columns))
    is_placed = {"lat", "lon"} <= meanings or ("place" in meanings and len(columns) > 1)
    if len(keys) != 1 or not is_flat or not is_placed or _is_keyed(content):
        return content
    return [{title: cells[key] for title, cells in columns.items()} for key in keys.pop()]


def _lists(value: Any, name: str, holder: Record) -> Iterator[tuple[str, list[Any], Record]]:
    """Each with the path to it, and the object that holds it."""
    if _is_keyed(value):
        value = [{"key" if "id" in item else "id": key} | item for key, item in value.items()]
    if isinstance(value, dict):
        yield from _lists_within(value, name)
    elif isinstance(value, list) and any(isinstance(item, dict) for item in value):
        # Anything else among records stays a row, so that it is reported.
        items = [item if isinstance(item, dict) else {} for item in value]
        yield name or "list", items, holder
        for item in items:
            yield from _lists_within(item, name or "list")
    elif _is_table(value):
        yield name or "list", value, holder


def _lists_within(holder: Record, name: str) -> Iterator[tuple[str, list[Any], Record]]:
    for key, value in holder.items():
        describes_features = key == "fields" and "features" in holder
        if isinstance(value, dict | list) and not describes_features:
            yield from _lists(value, f"{name}/{key}".removeprefix("/"), holder)


def _are_esri_features(records: Sequence[Record]) -> bool:
    geometries = (record.get("geometry") for record in records)
    are_bare = all("attributes" in record or record.keys() <= {"geometry"} for record in records)
    return are_bare and any(
        isinstance(geometry, dict) and geometry.keys() & {"x", "points", "paths", "rings"}
        for geometry in geometries
    )


def _esri_sheet(
    file: str, name: str, holder: Record, items: list[Record], crs: str | None
) -> Sheet:
    """A field goes by its alias if only that says what it holds."""
    whole = holder | {"features": items, "exceededTransferLimit": False}  # which gave a warning
    shapes, records, stated = esri.read_features(whole)
    aliases = {
        field["name"]: field["alias"]
        for field in holder.get("fields") or ()
        if meaning_of(field.get("alias") or "") and not meaning_of(field["name"])
    }
    records = [{aliases.get(key, key): value for key, value in row.items()} for row in records]
    return sheet_of_records(file, name, records, in_degrees(shapes, crs or stated))


def _is_table(value: Any) -> bool:
    """A row of titles, and then rows of values."""
    has_rows = isinstance(value, list) and value[1:] and all(isinstance(v, list) for v in value)
    return bool(has_rows) and all(isinstance(title, str) for title in value[0])


def _is_keyed(value: Any) -> bool:
    """Records under their ids, as in {"A": {"lat": 1, "lon": 2}, "B": {"lat": 3, "lon": 4}}."""
    items = list(value.values()) if isinstance(value, dict) else []
    return len(items) > 1 and all(
        isinstance(item, dict) and {"lat", "place"} & set(map(meaning_of, _flat(item)))
        for item in items
    )


def _is_shape(value: Any) -> bool:
    kind = str(value.get("type")).lower() if isinstance(value, dict) else ""
    return kind.endswith(("point", "linestring", "polygon")) and "coordinates" in value


def _flat(record: Mapping[str, Any], prefix: str = "") -> Record:
    """Nested fields are titled as a survey's export titles them: location/lat."""
    flat: Record = {}
    for key, value in record.items():
        if isinstance(value, dict) and not _is_shape(value):
            flat |= _flat(value, f"{prefix}{key}/")
        else:
            flat[prefix + key] = json.dumps(value) if isinstance(value, dict) else value
    return flat


def _in_area(records: list[Record], holder: Record, name: str) -> list[Record]:
    """Sites that are listed within a district are in it, unless they name an area themselves."""
    if any(meaning_of(title) == "area" for record in records for title in record):
        return records
    group = name.rpartition("/")[0].removesuffix("s")
    texts = {f"{group}/{key}": value for key, value in holder.items() if isinstance(value, str)}
    area = {title.lstrip("/"): text for title, text in texts.items() if meaning_of(title) == "area"}
    return [area | record for record in records]


def _sheet(file: str, name: str, records: list[Record]) -> Sheet:
    guesses = {}
    paired = {title for record in records for title in record if _is_pair(record[title])}
    for title in paired:
        holders = [record for record in records if _is_pair(record.get(title))]
        lon_first = False
        if meaning_of(title) == "place" and not axes_in(title):
            lon_first, guesses[title] = _order(title, [record[title] for record in holders])
        for record in holders:
            first, second = record[title][:2]
            record[title] = f"{second}; {first}" if lon_first else f"{first}; {second}"
    sheet = sheet_of_records(file, name, records)
    sheet.guesses = {title: guess for title, guess in guesses.items() if guess}
    return sheet


def _is_pair(value: Any) -> bool:
    """A height may follow the two coordinates."""
    is_short = isinstance(value, list) and len(value) in (2, 3)
    return is_short and all(isinstance(number, int | float | str) for number in value)


def _order(title: str, pairs: Sequence[Sequence[Any]]) -> tuple[bool, str]:
    """Whether longitude is first, and a warning if the numbers do not show that."""
    for index in (0, 1):
        if any(isinstance(pair[index], int | float) and abs(pair[index]) > 90 for pair in pairs):
            return index == 0, ""
    lon_first = title.lower().endswith("coordinates")  # as in GeoJSON
    first, other = ("longitude", "lat_lon") if lon_first else ("latitude", "lon_lat")
    return lon_first, f"is read with the {first} first; if that is wrong, rename it {other}"
