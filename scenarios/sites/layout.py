"""Points out what a sheet does not show at a glance: hidden cells, merges and unsaved formulas."""

from collections.abc import Mapping, Sequence

from scenarios.model.findings import Findings, Place
from scenarios.sites.columns.header import Header
from scenarios.sites.options import COORDINATES
from scenarios.sites.rows import Site, lines_of, listing
from scenarios.sites.sheets.cells import SAVE_AGAIN, UNSAVED


def report_layout(
    header: Header,
    used: Mapping[int, str],
    sites: Sequence[Site],
    file: Place,
    findings: Findings,
) -> None:
    sheet = header.sheet
    if hidden := [site for site in sites if site.place.line in sheet.hidden_rows]:
        fault = f"has hidden or filtered rows, which are read like the others: {lines_of(hidden)}"
        findings.warn(file, f"{fault}; delete those that should not be served")
    lines = {site.place.line for site in sites}
    for column, meaning in used.items():
        title = header.titles[column]
        if any(column in columns for columns in sheet.hidden_columns):
            cure = "if it should not be, delete it, or name another in `columns`"
            findings.warn(file / title, f"is a hidden column, and is read as {meaning}; {cure}")
        if title in sheet.guesses:
            findings.warn(file / title, sheet.guesses[title])
        if rows := [row for row, at in sheet.unsaved if at == column and row > header.line]:
            report = findings.error if meaning in COORDINATES else findings.warn
            fault = f"has {UNSAVED}, which count as empty: {listing(rows, 'row')}"
            report(file / title, f"{fault}; {SAVE_AGAIN}")
        covered = (merge.rows[0] for merge in sheet.merges if column in merge.columns[1:])
        if rows := sorted(row for row in covered if row in lines):
            fault = (
                f"is merged into the cell to its left, and counts as empty: {listing(rows, 'row')}"
            )
            findings.warn(file / title, f"{fault}; give it a cell of its own")
