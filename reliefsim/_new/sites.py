"""Reads a site list that has no scenario yet, for `reliefsim sites`, `new` and uploads."""

import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from scenarios.model.findings import Findings, Place, ScenarioError, refusal
from scenarios.model.goods import RATIONS
from scenarios.sites import SiteList, read_sites
from scenarios.sites.options import MEANINGS, TIMES, SiteFile, StockedFile
from scenarios.sites.requests import warn_of_no_load, with_amounts
from scenarios.sites.rows import Site


def read_alone(path: Path, entry: Mapping[str, Any]) -> tuple[SiteList, Findings]:
    """Where its goods cannot be read but its kilograms can, it is read by those."""
    try:
        return _read(path, entry)
    except ScenarioError as error:
        with suppress(ScenarioError):
            listed, findings = _read(path, {"find_goods": False, **entry})
            if "kg" in listed.columns:
                fault = f"is read as plain kilograms, as its goods cannot be: {error.errors[0]}"
                findings.warnings.insert(0, Place(listed.file).finding(fault))
                return listed, findings
        raise


def _read(path: Path, entry: Mapping[str, Any]) -> tuple[SiteList, Findings]:
    findings, columns = Findings(), entry.get("columns")
    is_dated = "uses" in entry or (isinstance(columns, Mapping) and "date" in columns)
    for_sites = {name: value for name, value in entry.items() if name != "ration"}
    for_sites.setdefault("uses", _daily(entry.get("ration")))
    dated = (findings if is_dated else Findings()).parse(StockedFile, for_sites, Place(""))
    options = dated if is_dated else findings.parse(SiteFile, entry, Place(""))
    listed = options and read_sites(path, options, findings, if_dated=dated)
    findings.raise_errors()
    assert listed
    return listed, findings


def _daily(ration: Any) -> Any:
    """At a shelter, a ration is for each day, and one that names no good is of food."""
    if ration is None:
        return list(RATIONS)
    named = ration if isinstance(ration, Mapping) else {"food": ration}
    return {good: f"{amount} /d" for good, amount in named.items()}


def understood(path: Path, given: Mapping[str, Any]) -> dict[str, Any]:
    """A time from the start is in seconds, and any other is ISO text."""
    if not os.path.isfile(path):  # noqa: PTH113 (unlike Path's, it never raises)
        raise refusal(path, "is not a file; check the path")
    listed, findings = read_alone(path, {"file": path.name or "?", **given})
    ids: dict[str, int | None] = {}
    for site in listed.sites:
        if (first := ids.setdefault(site.fields["id"], site.place.line)) != site.place.line:
            fault = f"{site.fields['id']!r} already names {site.place.word} {first}; rename one"
            findings.error(site.place / "id", fault)
    findings.raise_errors()
    for name, unknown in listed.unknown.items():
        cure = "a scenario must define it under `goods`, and here a unit counts as 1 kg"
        findings.warn(unknown.place, f"{name!r} is not a built-in good; {cure}")
    if not isinstance(listed.options, StockedFile):
        warn_of_no_load(listed, findings)
    sites = [_shown(site, listed) for site in listed.sites]
    return listed.summary() | {"sites": sites, "warnings": list(map(str, findings.warnings))}


def _shown(site: Site, listed: SiteList) -> dict[str, Any]:
    is_stocked = isinstance(listed.options, StockedFile)
    fields: dict[str, Any] = {"name": ""} | (
        site.fields if is_stocked else with_amounts(site, listed)
    )
    shown = {}
    if items := fields.get("items") or next((held for _, held in fields.get("stocks", ())), None):
        shown["stock" if is_stocked else "items"] = items
    if items and not is_stocked:
        fields["kg"] = round(fields.get("kg", 0) + listed.goods.kg(items), 6)
    if "counts" in fields:
        fields["people"] = dict(sorted((_text(when), count) for when, count in fields["counts"]))
    plain = dict[str, Any]()
    for name in (name for name in MEANINGS if name in fields):
        if name not in TIMES:
            plain[name] = fields[name]
        elif isinstance(fields[name], float):
            plain[f"{name}_s"] = fields[name]
        else:
            plain[name] = fields[name].isoformat()
    return plain | shown


def _text(moment: Any) -> str:
    return f"{moment:g} s" if isinstance(moment, float) else str(moment.isoformat())
