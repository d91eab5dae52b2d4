"""Each site's and depot's stock over time, worked out from its first stock and what came after."""

import math
from bisect import bisect_right
from collections.abc import Iterable
from typing import NamedTuple

from sim.results import events as log

CRUMB = 1e-6  # of a unit: what rounding may leave
Holdings = list[tuple[float, dict[str, float] | None]]  # from each second on; None is everything


class Spell(NamedTuple):
    """A time in which nothing arrives at a site and its head count holds."""

    from_s: float
    until_s: float
    people: float
    units: dict[str, float]  # of each good that it uses, at the spell's start
    use: dict[str, float]  # units a second

    def units_at(self, at_s: float) -> dict[str, float]:
        return {g: max(0.0, u - self.use[g] * (at_s - self.from_s)) for g, u in self.units.items()}

    @property
    def runs_out_s(self) -> dict[str, float]:
        """When each good would be gone if nothing changed. One that nobody uses is left out."""
        return {g: self.from_s + self.units[g] / use for g, use in self.use.items() if use}

    @property
    def short_from_s(self) -> float:
        return min(self.runs_out_s.values(), default=math.inf)


class SiteStock:
    def __init__(
        self, opened: log.SiteOpened, events: Iterable[log.StockTaken | log.Delivered], end_s: float
    ) -> None:
        """Of each stocktake after the first it takes only the head count."""
        self.opened, self.spells = opened, list[Spell]()
        for event in events:
            at_s, last = event.time_s, self.spells.pop() if self.spells else None
            if last and last.from_s < at_s:
                self.spells.append(last._replace(until_s=at_s))
            units = last.units_at(at_s) if last else {g: event.cargo.get(g, 0) for g in opened.uses}
            if isinstance(event, log.StockTaken):
                people = event.people
            else:
                units = {good: held + event.cargo.get(good, 0) for good, held in units.items()}
            use = {good: people * rate for good, rate in opened.uses.items()}
            self.spells.append(Spell(at_s, end_s, people, units, use))

    def spell_at(self, at_s: float) -> Spell:
        return self.spells[max(0, bisect_right(self.spells, at_s, key=lambda s: s.from_s) - 1)]

    @property
    def shortages(self) -> list[tuple[float, float, float]]:
        """From when until when some good had run out, and for how many people."""
        return [
            (s.short_from_s, s.until_s, s.people) for s in self.spells if s.short_from_s < s.until_s
        ]

    def person_hours(self, until_s: float = math.inf) -> float:
        return (
            sum(s.people * max(0, min(s.until_s, until_s) - s.from_s) for s in self.spells) / 3600
        )

    def short_person_hours(self, until_s: float = math.inf) -> float:
        """People times the hours in which any good that they use has run out."""
        short_s = (s.people * max(0, min(s.until_s, until_s) - s.short_from_s) for s in self.spells)
        return math.fsum(short_s) / 3600


def depot_stocks(events: Iterable[log.LogEvent]) -> dict[str, Holdings]:
    found = dict[str, Holdings]()
    for event in events:
        if isinstance(event, log.DepotOpened | log.Restocked):
            has_everything = event.kg is None and event.goods is None
            held = None if has_everything else {g: n for g, n in event.cargo.items() if n}
            found.setdefault(event.host, []).append((event.time_s, held))
        elif isinstance(event, log.Loaded | log.Delivered) and event.host:
            if (held := found[event.host][-1][1]) is None:
                continue
            sign = -1 if isinstance(event, log.Loaded) else 1
            held = held | {g: held.get(g, 0) + sign * n for g, n in event.cargo.items()}
            found[event.host].append((event.time_s, {g: n for g, n in held.items() if n > CRUMB}))
    return found
