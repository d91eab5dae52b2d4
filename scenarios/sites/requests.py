"""Turns the sites of a list into a scenario's requests."""

from collections.abc import Callable, Iterator
from typing import Any

from scenarios.model.findings import Findings, Place
from scenarios.model.schema import Header
from scenarios.model.units import TIME
from scenarios.sites import SiteList
from scenarios.sites.options import TIMES, SiteFile
from scenarios.sites.rows import Site, lines_of
from scenarios.sites.values.times import from_start

MOST_NAMED = 8  # unused columns; more are those of a survey or a database, and no slips


def with_amounts(site: Site, options: SiteFile) -> dict[str, Any]:
    """Kilograms from the row come before a ration, and that before a default."""
    defaults = {name: value for name, value in options.defaults or () if value is not None}
    fields = defaults | site.fields
    if "kg" not in site.fields and options.ration is not None and "people" in fields:
        fields["kg"] = round(options.ration * fields["people"], 6)
    return fields


def warn_of_no_load(listed: SiteList, options: SiteFile, findings: Findings) -> None:
    if empty := [site for site in listed.sites if with_amounts(site, options).get("kg") == 0]:
        fault = f"asks for 0 kg in {lines_of(empty)}; fill in the amounts, or take out such sites"
        findings.warn(Place(listed.file), fault)


def as_requests(
    listed: SiteList,
    options: SiteFile,
    header: Header,
    is_off_map: Callable[[float, float], bool],
    findings: Findings,
) -> Iterator[tuple[dict[str, Any], Place]]:
    """Each as it would be written in the scenario."""
    file = Place(listed.file)
    if listed.unused and len(listed.unused) < MOST_NAMED:
        findings.warn(file, f"columns not used: {', '.join(listed.unused)}")
    sites = [Site(with_amounts(site, options), site.place) for site in listed.sites]
    if sites and "kg" not in listed.columns and not any("kg" in site.fields for site in sites):
        has_people = "people" in listed.columns
        cure = "a `ration` for each person" if has_people else "`defaults: {kg: 50}`"
        findings.error(file, f"has no column kg; name it in `columns`, or give {cure}")
        return
    warn_of_no_load(listed, options, findings)
    far = []
    for fields, place in sites:
        if options.skip_off_map and is_off_map(fields["lon"], fields["lat"]):
            far.append(Site(fields, place))
        elif timed := _timed(fields, place, header, findings):
            yield timed, place
    if far:
        findings.warn(file, f"{len(far)} outside the map left out: {lines_of(far)}")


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
