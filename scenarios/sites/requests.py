"""A site list's rows as a scenario's requests."""

from collections.abc import Callable, Iterator
from typing import Any

from scenarios.model.findings import Findings, Place
from scenarios.model.schema import Header
from scenarios.model.units import TIME
from scenarios.sites import SiteList
from scenarios.sites.options import TIMES, SiteFile
from scenarios.sites.rows import Site, listing
from scenarios.sites.values.times import from_start

MOST_NAMED = 8  # unused columns; more are those of a survey or a database, and no slips


def with_amounts(site: Site, options: SiteFile) -> dict[str, Any]:
    """Kilograms from the row come before a ration, and that before a default."""
    defaults = (
        {n: value for n, value in vars(options.defaults).items() if value is not None}
        if options.defaults
        else {}
    )
    fields = defaults | site.fields
    if "kg" not in site.fields and options.ration is not None and "people" in fields:
        fields["kg"] = round(options.ration * fields["people"], 6)
    return fields


def warn_of_no_load(listed: SiteList, options: SiteFile, findings: Findings) -> None:
    if empty := [own.place for own in listed.sites if with_amounts(own, options).get("kg") == 0]:
        lines = listing([place.line or 0 for place in empty], empty[0].word)
        fault = f"asks for 0 kg in {lines}; fill in the amounts, or take out such sites"
        findings.warn(Place(listed.file), fault)


def as_requests(
    listed: SiteList,
    options: SiteFile,
    header: Header,
    is_off_map: Callable[[float, float], bool],
    findings: Findings,
) -> Iterator[tuple[dict[str, Any], Place]]:
    """Each as it would be written in the scenario."""
    if listed.unused and len(listed.unused) < MOST_NAMED:
        findings.warn(Place(listed.file), f"columns not used: {', '.join(listed.unused)}")
    rows = [(with_amounts(site, options), site.place) for site in listed.sites]
    if rows and "kg" not in listed.columns and not any("kg" in fields for fields, _ in rows):
        cure = (
            "give a `ration` for each person"
            if "people" in listed.columns
            else "give `defaults: {kg: 50}`"
        )
        findings.error(Place(listed.file), f"has no column kg; name it in `columns`, or {cure}")
        return
    warn_of_no_load(listed, options, findings)
    far = [
        place
        for fields, place in rows
        if options.skip_off_map and is_off_map(fields["lon"], fields["lat"])
    ]
    if far:
        lines = listing([place.line or 0 for place in far], far[0].word)
        findings.warn(Place(listed.file), f"{len(far)} outside the map left out: {lines}")
    left_out = {place.line for place in far}
    for fields, place in rows:
        if place.line not in left_out and (timed := _timed(fields, place, header, findings)):
            yield timed, place


def _timed(
    fields: dict[str, Any], place: Place, header: Header, findings: Findings
) -> dict[str, Any]:
    for name in (name for name in TIMES if name in fields):
        try:
            seconds = from_start(
                fields[name], header.start, header.duration, is_deadline=name != "release"
            )
        except ValueError as error:
            findings.error(place / name, str(error))
            return {}
        if name != "release" and not seconds and not isinstance(fields[name], float):
            findings.warn(
                place / name, "is not after the scenario's `start`; is that the right day?"
            )
        fields[name] = TIME.write(seconds)
    return fields
