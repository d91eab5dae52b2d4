"""Picks the sheet and its columns, and says so where that cannot be done without a guess."""

import re
from collections.abc import Sequence
from pathlib import Path

from scenarios.model.blocks import suggest
from scenarios.model.findings import Findings, Place, refusal
from scenarios.sites.columns.header import Header, header_of
from scenarios.sites.options import UNUSED, Meaning, SiteFile
from scenarios.sites.sheets.cells import SAVE_AGAIN, UNSAVED, Sheet, text_of
from scenarios.sites.titles.qualifiers import is_question
from scenarios.sites.titles.vocabulary import AXIS, DOUBTFUL, FIELD_NAME, MAPPED
from scenarios.sites.values.places import is_place

Columns = dict[Meaning, int]
HIGHER_COUNTS_MORE = "a higher number counts more"


def choose_sheet(
    path: Path, sheets: Sequence[Sheet], options: SiteFile, findings: Findings
) -> Header:
    names = [sheet.name for sheet in sheets if sheet.name]
    if (asked := options.sheet) is not None:
        sheets = [sheet for sheet in sheets if sheet.name.casefold().strip() == asked.casefold()]
        if not sheets:
            raise refusal(path.name, f"has no sheet {asked!r}; {suggest(asked, names)}")
    if not (headers := [header_of(sheet, options.meanings) for sheet in sheets if sheet.rows]):
        if any(sheet.unsaved for sheet in sheets):
            raise refusal(path.name, f"has only {UNSAVED}; {SAVE_AGAIN}")
        raise refusal(path.name, "is empty; its first line should be: id,lat,lon,kg")
    lists = [header for header in headers if header.has_places and header.body]
    lists = [header for header in lists if not header.sheet.is_hidden] or lists
    if len(lists) > 1:
        listed = ", ".join(header.sheet.name for header in lists)
        raise refusal(path.name, f"has sites on several sheets ({listed}); name one with `sheet`")
    chosen = lists[0] if lists else max(headers, key=lambda header: len(header.matches))
    if chosen.sheet.is_hidden and asked is None:
        findings.warn(Place(path.name), f"its sheet {chosen.sheet.name!r} is hidden, and is read")
    # A JSON list that holds the chosen one, as districts holds districts/sites, is not left out.
    others = [
        f"{header.sheet.name} ({'hidden' if header.sheet.is_hidden else 'no coordinates'})"
        for header in headers
        if header.body and not f"{chosen.sheet.name}/".startswith(f"{header.sheet.name}/")
    ]
    if others:
        cure = "to read another, name it with `sheet`"
        findings.warn(Place(path.name), f"sheets not read: {', '.join(others)[:200]}; {cure}")
    return chosen


def choose_columns(header: Header, place: Place, findings: Findings) -> Columns:
    matches, titles = dict(header.matches), [title for title in header.titles if title]
    if not header.sheet.has_fields and _is_a_site(header):
        fault = "holds a site where the titles should be; add a row of titles above it"
        findings.error(place, f"{fault}, like: name,lat,lon,kg")
    for meaning, title in header.mapping.items():
        if title != UNUSED and meaning not in matches:
            findings.error(place, f"has no column {title!r}; {suggest(title, titles)}")
    if not header.has_places and not findings.errors:
        missing = " or ".join(axis for axis in ("lat", "lon") if axis not in matches)
        cure = "add coordinates, or say which columns hold them with `columns`"
        found = ", ".join(titles)[:200]
        findings.error(place, f"has no column {missing}; its titles are: {found}; {cure}")
    for meaning in _spare_places(header):
        matches.pop(meaning, None)
    chosen = {}
    for meaning, (doubt, columns) in matches.items():
        # Beside "Rice (kg)", "Blankets (kg)" may be the rest of the load.
        if doubt == DOUBTFUL or (meaning == "kg" and doubt > FIELD_NAME):
            for title in header.doubtful(meaning):
                findings.warn(place, _could_be(title, meaning))
        if doubt == DOUBTFUL:
            continue
        if len(columns) == 1:
            chosen[meaning] = columns[0]
            continue
        rivals = " and ".join(repr(header.titles[column]) for column in columns)
        fault = f"has {len(columns)} columns for {meaning}, {rivals}"
        matters = doubt <= FIELD_NAME or meaning in ("lat", "lon", "place", "kg")
        report = findings.error if matters else findings.warn
        report(place, f"{fault}; keep one, or name it in `columns`")
    findings.raise_errors()
    doubt, columns = matches.get("name", (DOUBTFUL, []))
    # A village that several sites share is a poor name.
    is_named = _differs(header, columns[0]) if doubt == AXIS else doubt < DOUBTFUL
    if not is_named and "name" not in header.mapping and "kg" not in chosen:
        chosen |= _telling_apart(header, chosen)
    return chosen


def _is_a_site(header: Header) -> bool:
    """Whether the row that was taken for the titles holds coordinates itself."""
    if any(is_place(title, untitled=True) for title in header.titles):
        return True
    decimals = (re.fullmatch(r"[-+]?\d+[.,]\d{3,}", title) for title in header.titles)
    return any(decimals) and not header.has_places


def _could_be(title: str, meaning: Meaning) -> str:
    caution = f" ({HIGHER_COUNTS_MORE})" * (meaning == "priority")
    return f"{title!r} is not used, but could be {meaning}{caution}; if so, name it in `columns`"


def _spare_places(header: Header) -> Sequence[Meaning]:
    """A layer's shapes come before two columns, and those before one, unless it is asked for."""
    matches = header.matches
    asked = {meaning for meaning, (doubt, _) in matches.items() if doubt == MAPPED}
    if "place" in asked:
        return "lat", "lon"
    if any(header.sheet.shapes or ()) and not {"lat", "lon"} <= asked:
        return "lat", "lon", "place"
    return ("place",) if {"lat", "lon"} <= matches.keys() else ("lat", "lon")


def _telling_apart(header: Header, chosen: Columns) -> Columns:
    """The name, if just one other column holds words that differ from row to row."""
    found = [
        column
        for column, title in enumerate(header.titles)
        if column not in {*chosen.values(), *header.taken}
        and not is_question(title)
        and _differs(header, column)
    ]
    return {"name": found[0]} if len(found) == 1 else {}


def _differs(header: Header, column: int) -> bool:
    texts = map(text_of, header.cells(column))
    words = {text for text in texts if sum(map(str.isalpha, text)) > len(text) / 2}
    return len(words) > max(2, 0.9 * len(header.body))
