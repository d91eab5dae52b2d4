"""Picks the sheet and its columns, and says so where that cannot be done without a guess."""

from collections.abc import Sequence
from pathlib import Path

from scenarios.model.findings import Findings, Place, refusal
from scenarios.model.schema import suggest
from scenarios.sites.columns.header import Header, header_of
from scenarios.sites.options import UNUSED, Meaning, SiteFile
from scenarios.sites.sheets.formats import SAVE_AGAIN, UNSAVED, Sheet, text_of
from scenarios.sites.titles.vocabulary import DOUBTFUL, FIELD_NAME, MAPPED

Columns = dict[Meaning, int]
HIGHER_COUNTS_MORE = "a higher number counts more"


def choose_sheet(path: Path, sheets: Sequence[Sheet], options: SiteFile) -> Header:
    names = [sheet.name for sheet in sheets if sheet.name]
    if (asked := options.sheet) is not None:
        sheets = [sheet for sheet in sheets if sheet.name.casefold().strip() == asked.casefold()]
        if not sheets:
            raise refusal(path.name, f"has no sheet {asked!r}; {suggest(asked, names)}")
    if not (headers := [header_of(sheet, options.columns) for sheet in sheets if sheet.rows]):
        if any(sheet.unsaved for sheet in sheets):
            raise refusal(path.name, f"has only {UNSAVED}; {SAVE_AGAIN}")
        raise refusal(path.name, "is empty; its first line should be: id,lat,lon,kg")
    lists = [header for header in headers if header.has_places and header.body]
    if len(lists) > 1:
        listed = ", ".join(header.sheet.name for header in lists)
        raise refusal(path.name, f"has sites on several sheets ({listed}); name one with `sheet`")
    return lists[0] if lists else max(headers, key=lambda header: len(header.matches))


def choose_columns(header: Header, place: Place, findings: Findings) -> Columns:
    matches, titles = dict(header.matches), [title for title in header.titles if title]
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
    if "name" not in {*matches, *header.mapping} and "kg" not in chosen:
        chosen |= _telling_apart(header, chosen)
    return chosen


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

    def differs(column: int) -> bool:
        texts = map(text_of, header.cells(column))
        words = {text for text in texts if sum(map(str.isalpha, text)) > len(text) / 2}
        return len(words) > max(2, 0.9 * len(header.body))

    found = [c for c in range(len(header.titles)) if c not in chosen.values() and differs(c)]
    return {"name": found[0]} if len(found) == 1 else {}
