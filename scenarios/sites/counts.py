"""Makes each head count and load count once, and points out those that are missing."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from scenarios.model.findings import Findings, Place
from scenarios.sites.options import Meaning, SiteFile
from scenarios.sites.rows import Site, lines_of
from scenarios.sites.sheets.cells import Merge

# Rows that agree in these are one site, listed once for each item that it needs.
_ONE_SITE = ("name", "lat", "lon", "people", "release")
# Rows that agree in these may be one site, or neighbours, or a site that called twice.
_ALIKE = (("name", "lat", "lon"), ("name", "people"), ("lat", "lon", "people", "release"))


def count_once(
    sites: Sequence[Site],
    columns: Mapping[Meaning, int],
    merges: Sequence[Merge],
    file: Place,
    findings: Findings,
) -> None:
    """Shares out, in the sites' fields, an amount that stands for several rows."""
    by_line = {site.place.line: site for site in sites}
    counted = {line: site for line, site in by_line.items() if "people" in site.fields}
    for meaning in (name for name in ("id", "kg", "people") if name in columns):
        spans = (merge.rows for merge in merges if merge.columns[0] == columns[meaning])
        groups = ([by_line[row] for row in rows if row in by_line] for rows in spans)
        merged = [group for group in groups if group[1:] and meaning in group[0].fields]
        if shared := [site for group in merged for site in _share(group, meaning)]:
            fate = "numbered for each" if meaning == "id" else "shared equally among them"
            fault = f"has a cell merged over several rows, which is {fate}: {lines_of(shared)}"
            findings.warn(file / meaning, f"{fault}; if that is wrong, fill in each row")
        for site in shared if meaning == "people" else ():
            counted.pop(site.place.line, None)
    repeats = _repeats(counted.values(), _ONE_SITE)
    if shared := [site for group in repeats for site in _share(group, "people")]:
        fault = "repeats sites, whose people count once and are shared among their rows"
        cure = "if they are different people, give the rows different names"
        findings.warn(file, f"{fault}: {lines_of(shared)}; {cure}")
    for site in shared:
        del counted[site.place.line]
    alike = {
        site.place.line: site
        for names in _ALIKE
        for group in _repeats(counted.values(), names)
        for site in group
    }
    if alike:
        fault = (
            f"may repeat sites, whose people then count in each row: {lines_of([*alike.values()])}"
        )
        findings.warn(file, f"{fault}; if they are the same people, share them among the rows")


def count_load_once(sites: Sequence[Site], file: Place, findings: Findings) -> None:
    """Beside goods, a weight is their total."""
    if both := [site for site in sites if "kg" in site.fields and "items" in site.fields]:
        fault = (
            f"is taken to be the total of the goods beside it, and is not added: {lines_of(both)}"
        )
        cure = "if it is a load of its own, define that under `goods`, and name it in `columns`"
        findings.warn(file / "kg", f"{fault}; {cure}")
    for site in both:
        del site.fields["kg"]


def _repeats(sites: Iterable[Site], names: Sequence[str]) -> list[list[Site]]:
    groups = defaultdict[tuple[object, ...], list[Site]](list)
    for site in sites:
        fields = site.fields | {"name": site.fields.get("name", "").casefold()}
        if fields["name"] or "name" not in names:
            groups[tuple(map(fields.get, names))].append(site)
    return [group for group in groups.values() if group[1:] and group[0].fields["people"]]


def _share(group: list[Site], meaning: str) -> list[Site]:
    total, count = group[0].fields[meaning], len(group)
    for index, site in enumerate(group):
        if meaning == "id":
            site.fields["id"] = f"{total}-{index + 1}"
        elif meaning == "people" and total >= count and total.is_integer():
            site.fields["people"] = total // count + (index < total % count)
        else:
            site.fields[meaning] = total / count
    return group


def report_odd_counts(
    sites: Sequence[Site],
    columns: Mapping[Meaning, int],
    options: SiteFile,
    file: Place,
    findings: Findings,
) -> None:
    for meaning in (name for name in ("people", "priority") if name in columns):
        blank = [site for site in sites if meaning not in site.fields]
        blank = [site for site in blank if meaning != "people" or "counts" not in site.fields]
        if blank and all(
            getattr(given, meaning, None) is None for given in (options, options.defaults)
        ):
            cure = f"fill it in, or give the scenario's entry `defaults: {{{meaning}: N}}`"
            findings.warn(file / meaning, f"is empty in {lines_of(blank)}, and counts as 1; {cure}")
    if broken := [site for site in sites if any(people % 1 for people in _head_counts(site))]:
        cure = "if 1.2 means 1200, write that"
        findings.warn(file / "people", f"is not a whole number in {lines_of(broken)}; {cure}")


def _head_counts(site: Site) -> list[float]:
    return [site.fields.get("people", 0), *(people for _, people in site.fields.get("counts", ()))]
