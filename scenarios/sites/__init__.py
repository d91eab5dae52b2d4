"""Reads a list of sites: opens its sheets, finds its columns, and reads each row."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from scenarios.model.findings import Findings, Place
from scenarios.model.goods import Goods
from scenarios.sites.columns.choice import choose_columns, choose_sheet
from scenarios.sites.columns.dates import Dates, has_head_counts
from scenarios.sites.columns.items import Items, Unknown
from scenarios.sites.counts import count_load_once, count_once, report_odd_counts
from scenarios.sites.joining import join_dates, join_items
from scenarios.sites.layout import report_layout
from scenarios.sites.options import TIMES, UNUSED, Meaning, SiteFile, StockedFile
from scenarios.sites.rows import Rows, Site
from scenarios.sites.sheets.formats import read_sheets


@dataclass(frozen=True)
class SiteList:
    file: str
    sheet: str
    columns: dict[str, str]  # the title that each meaning or good was read from
    unused: list[str]
    sites: list[Site]
    goods: Goods  # with a guess for each that is unknown
    unknown: dict[str, Unknown]
    has_goods: bool
    options: SiteFile  # by which it was read

    def summary(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("file", "sheet", "columns", "unused")}


def read_sites(
    path: Path, options: SiteFile, findings: Findings, if_dated: StockedFile | None = None
) -> SiteList:
    """A fault in a row is added to the findings. One in the file as a whole is raised.

    `if_dated` takes the place of the options if the list turns out to hold head counts by date.
    """
    sheets = read_sheets(path, options, findings)
    header = choose_sheet(path, sheets, options, findings)
    sheet, options = header.sheet, if_dated if if_dated and has_head_counts(header) else options
    file = f"{path.name} ({sheet.name})" if len(sheets) > 1 else path.name
    top = Place(file, {(): header.line}, word=sheet.word)
    of_titles = Findings(warnings=findings.warnings, goods=findings.goods)
    items, dates = Items(header, options, top, of_titles), None
    if isinstance(options, StockedFile):
        dates = Dates(header, options, top, of_titles)
        unread: list[Meaning] = ["kg", *TIMES]
        unread += ["people"] if dates.has_a_column_for_each else []
        header = replace(header, mapping={**header.mapping, **dict.fromkeys(unread, UNUSED)})
    parts: list[Items | Dates] = [items, dates] if dates else [items]
    taken = {column: holds for part in parts for column, holds in part.columns.items()}
    header = replace(header, taken=frozenset(taken)) if taken else header
    columns = choose_columns(header, top, of_titles)
    if not header.body:
        findings.warn(Place(file), "has no rows below its titles")
    reader = Rows(header, columns, options, top, findings, items, dates)
    rows = sites = list(reader.sites(path.stem))
    used, whole = reader.used | taken, Place(file, names=reader.titles)
    report_layout(header, used, rows, Place(file), findings)
    for part in parts:
        part.report(Place(file), findings)
    if items.has_a_row_for_each:
        sites = join_items(rows, reader.numbered, whole, findings)
    elif dates and dates.has_a_row_for_each:
        sites = join_dates(rows, reader.numbered, whole, findings)
    count_load_once(sites, whole, findings)
    report_odd_counts(sites, reader.columns, options, whole, findings)
    count_once(sites, reader.columns, sheet.merges, whole, findings)
    return SiteList(
        file=file,
        sheet=sheet.name,
        columns=reader.titles | _titles(taken, header.titles),
        unused=header.unused(used),
        sites=sites,
        goods=items.goods,
        unknown=items.unknown,
        has_goods=bool(items.columns),
        options=options,
    )


def _titles(columns: dict[int, str], titles: list[str]) -> dict[str, str]:
    """Where many columns hold the same, as those of dates do, the first and the last."""
    first = {holds: column for column, holds in reversed(columns.items())}
    return {
        holds: titles[last] if first[holds] == last else f"{titles[first[holds]]} … {titles[last]}"
        for last, holds in columns.items()
    }
