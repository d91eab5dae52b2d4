"""Turns the sites of a list into a scenario's `sites`, whose head counts change over time."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date, datetime, time
from typing import Any, TypeVar

from scenarios.model.findings import Findings, Place
from scenarios.model.hours import DAY_S
from scenarios.model.schema import Header
from scenarios.model.units import TIME
from scenarios.sites import SiteList
from scenarios.sites.options import StockedFile
from scenarios.sites.requests import on_the_map, warn_of_unused
from scenarios.sites.rows import Site, lines_of
from scenarios.sites.values.times import Moment, from_start, seconds_after

Value = TypeVar("Value")
STALE_S = 7 * DAY_S
_DOUBTS = {
    "twice": "has two head counts for one day, of which the last is used: {}; keep one",
    "never": "has sites with no head count, where there is nobody: {}; fill one in",
    "late": "has sites whose first head count is after the scenario's end, so nobody is there: {}; "
    "if they are open, add an earlier count",
    "dropped": "has sites that are missing from later dates, and keep their last head count: {}; "
    "if one has closed, give it a count of 0",
    "stock": "gives stock for several dates, and only that of the start is used: {}; "
    "after the start, it follows from what is used and delivered",
}


def as_sites(
    listed: SiteList,
    header: Header,
    is_off_map: Callable[[float, float], bool],
    findings: Findings,
) -> Iterator[tuple[dict[str, Any], Place]]:
    """Each as it would be written in the scenario."""
    options = listed.options
    assert isinstance(options, StockedFile)
    file, written = Place(listed.file), options.document()
    usual = written.get("defaults", {})
    usual |= {n: written[n] for n in ("uses", "storage", "priority", "area") if n in written}
    warn_of_unused(listed, findings)
    if listed.sites and "people" not in listed.columns.keys() | usual.keys():
        cure = "name it in `columns`, or give `defaults: {people: 100}`"
        findings.error(file, f"has no column people, and none for a date like 2025-09-16; {cure}")
        return
    sites, doubts = on_the_map(listed.sites, options, is_off_map, file, findings), _Doubts()
    try:
        timelines = [_timeline(s.fields.get("counts", ()), header, s, doubts) for s in sites]
        stocks = [_timeline(s.fields.get("stocks", ()), header, s, _Doubts()) for s in sites]
    except ValueError as error:
        findings.error(file, str(error))
        return
    moments = sorted({at_s for timeline in timelines for at_s in timeline})
    last_s = max((at_s for at_s in moments if at_s < header.duration), default=0)
    for site, timeline, stock in zip(sites, timelines, stocks, strict=True):
        fields = {"people": 1.0} | usual | site.fields
        if "counts" in fields:
            steps = _from_the_start(timeline, header.duration)
            if not steps:
                steps = {0.0: 0.0 if timeline else usual.get("people", 0.0)}
                doubts["late" if timeline else "never"] += [site] * (not steps[0.0])
            elif max(timeline) <= last_s - DAY_S and timeline[max(timeline)]:
                doubts["dropped"].append(site)
            fields["people"] = {TIME.write(at_s): people for at_s, people in steps.items()}
        doubts["stock"] += [site] * (len(stock) > 1)
        held = next(iter(_from_the_start(stock, header.duration).values()), fields.get("items", {}))
        fields["stock"] = options.stock | held
        yield (
            {n: v for n, v in fields.items() if n not in ("counts", "stocks", "items")},
            site.place,
        )
    if moments and (moments[0] >= header.duration or moments[-1] < -STALE_S):
        doubts.pop("late", None)
        findings.warn(file, _out_of_date(moments, header))
    for name, doubt in _DOUBTS.items():
        if doubts[name]:
            findings.warn(file, doubt.format(lines_of(doubts[name])))


class _Doubts(defaultdict[str, list[Site]]):
    def __init__(self) -> None:
        super().__init__(list)


def _timeline(
    dated: Iterable[tuple[Moment, Value]], header: Header, site: Site, doubts: _Doubts
) -> dict[float, Value]:
    """By seconds from the start, which may be negative. A day's first holds from its beginning."""
    found, midnights, clashes = dict[float, Value](), dict[float, float](), False
    for moment, value in dated:
        if isinstance(moment, date):
            exact = moment if isinstance(moment, datetime) else datetime.combine(moment, time())
            at_s = seconds_after(exact, header.start)
            midnights[at_s] = at_s - (at_s + _clock_s(header)) % DAY_S
        else:
            at_s = from_start(moment, header.start, header.duration, is_deadline=False)
        clashes |= found.get(at_s, value) != value
        found[at_s] = value
    doubts["twice"] += [site] * clashes
    timeline = dict[float, Value]()
    for at_s in sorted(found):
        midnight_s = midnights.get(at_s, at_s)
        timeline[at_s if midnight_s in timeline else midnight_s] = found[at_s]
    return dict(sorted(timeline.items()))


def _clock_s(header: Header) -> float:
    return -seconds_after(datetime.combine(header.start, time()), header.start)


def _from_the_start(timeline: dict[float, Value], duration_s: float) -> dict[float, Value]:
    """Of those before the start, the latest holds from it."""
    return {max(0.0, at_s): value for at_s, value in timeline.items() if at_s < duration_s}


def _out_of_date(moments: Sequence[float], header: Header) -> str:
    if moments[0] >= header.duration:
        days, fault = moments[0] / DAY_S, "begin {} the scenario's start, so nobody is at any site"
    else:
        days, fault = moments[-1] / DAY_S, "end {} the scenario's start, and the last are used"
    apart = (
        f"{abs(days):,.0f} day{'s' * (round(abs(days)) != 1)} {'after' if days > 0 else 'before'}"
    )
    cure = f"check `start`, which is {header.start:%Y-%m-%d}"
    return f"has head counts that {fault.format(apart)}; {cure}"
