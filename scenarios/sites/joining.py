"""Joins the rows of one site, in a list that has a row for each item or for each date."""

from collections import Counter, defaultdict
from collections.abc import Container, Sequence

from geo.frame import great_circle_m
from scenarios.model.findings import Findings, Place
from scenarios.sites.rows import Site, lines_of

SAME_PLACE_M = 100


def _groups(rows: Sequence[Site], numbered: Container[int | None]) -> list[list[Site]]:
    """By id, or else by name and place. `numbered` has the lines that came with no id."""
    groups = defaultdict[object, list[Site]](list)
    for row in rows:
        fields = row.fields
        unnamed = fields.get("name", "").casefold(), fields["lat"], fields["lon"]
        groups[unnamed if row.place.line in numbered else fields["id"]].append(row)
    return list(groups.values())


def _joined(
    groups: Sequence[list[Site]], alike: Sequence[str], file: Place, findings: Findings
) -> list[Site]:
    """Each site has the first value that its rows give. They should agree in those of `alike`."""
    sites, moved, differing = [], [], defaultdict[str, list[Site]](list)
    for group in groups:
        fields = {name: value for row in reversed(group) for name, value in row.fields.items()}
        sites.append(Site(fields, group[0].place))
        here = fields["lon"], fields["lat"]
        for row in group[1:]:
            there = row.fields["lon"], row.fields["lat"]
            if there != here and great_circle_m(here, there) > SAME_PLACE_M:
                moved.append(row)
            for name in alike:
                if row.fields.get(name, fields.get(name)) != fields.get(name):
                    differing[name].append(row)
    if moved:
        fault = f"has one id at two places, of which the first is used: {lines_of(moved)}"
        findings.warn(file, f"{fault}; if they are different sites, give each an id of its own")
    for name, rows in differing.items():
        fault = f"differs among the rows of one site, and the first is used: {lines_of(rows)}"
        findings.warn(file / name, f"{fault}; make them agree")
    return sites


def join_items(
    rows: Sequence[Site], numbered: Container[int | None], file: Place, findings: Findings
) -> list[Site]:
    """A site that calls at two times makes two requests."""
    calls, twice, again = [], [], []
    for group in _groups(rows, numbered):
        by_release, release = defaultdict[object, list[Site]](list), group[0].fields.get("release")
        for row in group:
            by_release[release := row.fields.get("release", release)].append(row)
        for number, call in enumerate(by_release.values(), 1):
            if number > 1 and call[0].place.line not in numbered:
                call[0].fields["id"] += f"-{number}"
                again.append(call[0])
            calls.append(call)
    sites = _joined(calls, ("people", "priority", "due", "expires"), file, findings)
    for site, call in zip(sites, calls, strict=True):
        items = Counter[str]()
        for row in call:
            twice += [row] * bool(items.keys() & row.fields.get("items", ()))
            items.update(row.fields.get("items", {}))
        if items:
            site.fields["items"] = dict(items)
        elif weights := [row.fields["kg"] for row in call if "kg" in row.fields]:
            site.fields["kg"] = sum(weights)
    if again:
        fault = f"has sites that call again, and A's second call is named A-2: {lines_of(again)}"
        findings.warn(file, f"{fault}; if it is one call, give its rows one release")
    if twice:
        fault = f"asks twice for one good at one site, and both are counted: {lines_of(twice)}"
        findings.warn(file, f"{fault}; if a row is a repeat, delete it")
    return sites


def join_dates(
    rows: Sequence[Site], numbered: Container[int | None], file: Place, findings: Findings
) -> list[Site]:
    """Each site gets its `counts` and its `stocks`, as pairs of a date and a value."""
    groups = _groups(rows, numbered)
    sites = _joined(groups, ("priority",), file, findings)
    for site, group in zip(sites, groups, strict=True):
        for one, many in (("people", "counts"), ("items", "stocks")):
            dated = [(r.fields["date"], r.fields[one]) for r in group if one in r.fields]
            site.fields.pop(one, None)
            site.fields[many] = dated
        del site.fields["date"]
    return sites
