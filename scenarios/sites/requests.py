"""Turns the sites of a list into a scenario's requests."""

from collections.abc import Callable, Iterator
from typing import Any

from scenarios.model.findings import Findings, Place
from scenarios.model.goods import UNNAMED
from scenarios.model.schema import Header
from scenarios.model.units import TIME
from scenarios.sites import SiteList
from scenarios.sites.options import TIMES, SiteFile
from scenarios.sites.rows import Site, lines_of
from scenarios.sites.values.times import from_start

MOST_NAMED = 8  # unused columns; more are those of a survey or a database, and no slips


def with_amounts(site: Site, listed: SiteList) -> dict[str, Any]:
    """An amount from the row comes before a ration, and that before a default.

    Plain kilograms are filled in only where nothing else is asked for.
    """
    options = listed.options
    defaults = {name: value for name, value in options.defaults or () if value is not None}
    usual_kg = defaults.pop("kg", None)
    fields = defaults | site.fields
    ration = options.ration if options.ration and "people" in fields else {}
    rationed = {g: listed.goods.rounded_up(g, n * fields["people"]) for g, n in ration.items()}
    if UNNAMED in rationed and "items" not in site.fields:
        fields.setdefault("kg", rationed[UNNAMED])
    rationed.pop(UNNAMED, None)
    if items := defaults.get("items", {}) | rationed | site.fields.get("items", {}):
        fields["items"] = items
    elif usual_kg is not None or listed.has_goods:
        fields.setdefault("kg", usual_kg or 0.0)
    return fields


def warn_of_no_load(listed: SiteList, findings: Findings) -> None:
    def is_empty(fields: dict[str, Any]) -> bool:
        return {fields.get("kg"), *fields.get("items", {}).values()} - {None} == {0}

    if empty := [site for site in listed.sites if is_empty(with_amounts(site, listed))]:
        fault = f"asks for 0 kg in {lines_of(empty)}; fill in the amounts, or take out such sites"
        findings.warn(Place(listed.file), fault)


def warn_of_unused(listed: SiteList, findings: Findings) -> None:
    """Beside goods, any of them may be one more, so they are named however many they are."""
    if listed.unused and (len(listed.unused) < MOST_NAMED or listed.has_goods):
        cure = "; if one holds a good, define it under `goods`, or name it in `columns`"
        unused = f"columns not used: {', '.join(listed.unused)[:400]}"
        findings.warn(Place(listed.file), unused + cure * listed.has_goods)


def on_the_map(
    sites: list[Site],
    options: SiteFile,
    is_off_map: Callable[[float, float], bool],
    file: Place,
    findings: Findings,
) -> list[Site]:
    kept, far = list[Site](), list[Site]()
    for site in sites:
        is_left_out = options.skip_off_map and is_off_map(site.fields["lon"], site.fields["lat"])
        (far if is_left_out else kept).append(site)
    if far:
        findings.warn(file, f"{len(far)} outside the map left out: {lines_of(far)}")
    return kept


def as_requests(
    listed: SiteList,
    header: Header,
    is_off_map: Callable[[float, float], bool],
    findings: Findings,
) -> Iterator[tuple[dict[str, Any], Place]]:
    """Each as it would be written in the scenario."""
    file = Place(listed.file)
    warn_of_unused(listed, findings)
    sites = [Site(with_amounts(site, listed), site.place) for site in listed.sites]
    has_loads = any(site.fields.keys() & {"kg", "items"} for site in sites)
    if sites and "kg" not in listed.columns and not has_loads:
        has_people = "people" in listed.columns
        cure = "a `ration` for each person" if has_people else "`defaults: {kg: 50}`"
        findings.error(file, f"has no column kg; name it in `columns`, or give {cure}")
        return
    warn_of_no_load(listed, findings)
    for fields, place in on_the_map(sites, listed.options, is_off_map, file, findings):
        if timed := _timed(fields, place, header, findings):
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
