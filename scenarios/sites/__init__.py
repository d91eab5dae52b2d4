"""Reads a list of sites: opens its sheets, finds its columns, and reads each row."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from scenarios.model.findings import Findings, Place
from scenarios.sites.columns.choice import choose_columns, choose_sheet
from scenarios.sites.counts import count_once, report_odd_counts
from scenarios.sites.layout import report_layout
from scenarios.sites.options import SiteFile
from scenarios.sites.rows import Rows, Site
from scenarios.sites.sheets.formats import read_sheets


@dataclass(frozen=True)
class SiteList:
    file: str
    sheet: str
    columns: dict[str, str]  # the title that each meaning was read from
    unused: list[str]
    sites: list[Site]

    def summary(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "sites"}


def read_sites(path: Path, options: SiteFile, findings: Findings) -> SiteList:
    """A fault in a row is added to the findings. One in the file as a whole is raised."""
    sheets = read_sheets(path, options, findings)
    header = choose_sheet(path, sheets, options, findings)
    sheet = header.sheet
    file = f"{path.name} ({sheet.name})" if len(sheets) > 1 else path.name
    top = Place(file, {(): header.line}, word=sheet.word)
    columns = choose_columns(header, top, Findings(warnings=findings.warnings))
    if not header.body:
        findings.warn(Place(file), "has no rows below its titles")
    reader = Rows(header, columns, options, top, findings)
    sites = list(reader.sites(path.stem))
    used, whole = reader.used, Place(file, names=reader.titles)
    report_layout(header, used, sites, Place(file), findings)
    report_odd_counts(sites, reader.columns, options, whole, findings)
    count_once(sites, reader.columns, sheet.merges, whole, findings)
    return SiteList(file, sheet.name, reader.titles, header.unused(used), sites)
