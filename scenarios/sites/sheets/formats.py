"""Picks the reader for a file's format, and gives its content as sheets of rows."""

import warnings
from collections.abc import Callable
from pathlib import Path
from zipfile import ZipFile

from geo import limits
from geo.errors import GeoError
from geo.io import layers
from geo.io.store import EXTRACTS
from scenarios.files.csv_files import split_rows
from scenarios.files.text_files import read_text
from scenarios.model.findings import Findings, Place, ScenarioError, refusal
from scenarios.sites.options import SiteFile
from scenarios.sites.sheets.cells import Sheet, sheet_of_records
from scenarios.sites.sheets.excel import xls_sheets, xlsx_sheets
from scenarios.sites.sheets.json_lists import is_geojson, json_sheets, parse_json
from scenarios.sites.sheets.open_document import ods_sheets
from scenarios.sites.titles.vocabulary import known_words

WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods", ".fods")
JSON = (".json", ".jsonl", ".ndjson")
ENDINGS = (".csv", ".tsv", ".txt", *WORKBOOKS, *JSON, *layers.ENDINGS)


def read_sheets(path: Path, options: SiteFile, findings: Findings) -> list[Sheet]:
    try:
        return _by_ending(path, options, findings)
    except GeoError as error:
        raise refusal(path.name, str(error)) from error


def _by_ending(path: Path, options: SiteFile, findings: Findings) -> list[Sheet]:
    def text() -> str:
        return read_text(path, findings, options.encoding, known_words)

    def warn(message: str) -> None:
        findings.warn(Place(path.name), message)

    ending = path.suffix.lower()
    if path.name.lower().endswith(EXTRACTS):
        from geo.io.amenities import read_amenities

        return [_of_layer(path, read_amenities(path))]
    if ending in WORKBOOKS:
        return _workbook(path)
    if ending == ".gpx":
        return [_of_layer(path, _waypoints(path, warn))]
    if ending in JSON and not is_geojson(content := parse_json(path.name, text())):
        return json_sheets(path.name, content, options.crs, warn)
    if ending in layers.ENDINGS or ending in JSON:
        found = layers.read_layers(path, options.crs, options.encoding)
        return [_of_layer(path, layer) for layer in found]
    if ending in (".numbers", ".xlsb", ".pdf", ".doc", ".docx", ".odt"):
        raise GeoError("is of a kind that cannot be read; save it as .xlsx or CSV")
    rows, delimiter = split_rows(path, text())
    return [Sheet("", list(rows), "line", delimiter)]


def _of_layer(path: Path, layer: layers.Layer) -> Sheet:
    return sheet_of_records(path.name, layer.name, layer.attributes, layer.shapes)


def _waypoints(path: Path, warn: Callable[[str], None]) -> layers.Layer:
    first, *others = layers.read_layers(path)
    cure = "mark each site as a waypoint"
    if first.name != "waypoints":
        raise GeoError(f"has no waypoints, and a route or a track is no site; {cure}")
    if others:
        warn(f"has routes or tracks, which are left out; {cure}")
    return first


def _workbook(path: Path) -> list[Sheet]:
    """Its content decides how it is read, as an ending is often wrong."""
    try:
        limits.check_size(path, limits.TABLE_BYTES)
        limits.check_expansion(path)
        with path.open("rb") as file, warnings.catch_warnings(action="ignore"):  # about styles
            if path.suffix.lower() == ".fods":
                return list(ods_sheets(path.name, file))
            if file.read(2) != b"PK":
                return list(xls_sheets(path.name, path.read_bytes()))
            if "content.xml" in (archive := ZipFile(file)).namelist():
                return list(ods_sheets(path.name, archive.open("content.xml")))
            return list(xlsx_sheets(path.name, file))
    except (GeoError, ScenarioError):
        raise
    except Exception as error:  # each parser has errors of its own
        cure = "open it in Excel or LibreOffice, and save it again as .xlsx with no password"
        raise GeoError(f"it cannot be read as a workbook; {cure}") from error
