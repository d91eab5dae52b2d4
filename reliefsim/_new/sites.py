"""Shows how a site list is understood, without a scenario, for `reliefsim sites` and uploads."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from scenarios.model.findings import Findings, Place, refusal
from scenarios.sites import read_sites
from scenarios.sites.options import MEANINGS, TIMES, SiteFile
from scenarios.sites.requests import warn_of_no_load, with_amounts


def understood(path: Path, given: Mapping[str, Any]) -> dict[str, Any]:
    """A time from the start is in seconds, and any other is ISO text."""
    findings = Findings()
    options = findings.parse(SiteFile, {"file": path.name or "?", **given}, Place(""))
    if not os.path.isfile(path):  # noqa: PTH113 (unlike Path's, it never raises)
        raise refusal(path, "is not a file; check the path")
    listed = options and read_sites(path, options, findings)
    ids: dict[str, int | None] = {}
    for site in listed.sites if listed else ():
        if (first := ids.setdefault(site.fields["id"], site.place.line)) != site.place.line:
            fault = f"{site.fields['id']!r} already names {site.place.word} {first}; rename one"
            findings.error(site.place / "id", fault)
    findings.raise_errors()
    assert options and listed
    warn_of_no_load(listed, options, findings)
    sites = [_shown({"name": ""} | with_amounts(site, options)) for site in listed.sites]
    return listed.summary() | {"sites": sites, "warnings": list(map(str, findings.warnings))}


def _shown(fields: dict[str, Any]) -> dict[str, Any]:
    shown = dict[str, Any]()
    for name in (name for name in MEANINGS if name in fields):
        if name not in TIMES:
            shown[name] = fields[name]
        elif isinstance(fields[name], float):
            shown[f"{name}_s"] = fields[name]
        else:
            shown[name] = fields[name].isoformat()
    return shown
