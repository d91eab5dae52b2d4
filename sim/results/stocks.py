"""A site's stock over time, worked out from its first stock, its head counts and its deliveries."""

import math
from bisect import bisect_right
from collections.abc import Iterable
from typing import NamedTuple

from sim.results import events as log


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

    def person_hours(self, until_s: float = math.inf) -> float:
        return (
            sum(s.people * max(0, min(s.until_s, until_s) - s.from_s) for s in self.spells) / 3600
        )

    def short_person_hours(self, until_s: float = math.inf) -> float:
        """People times the hours in which any good that they use has run out."""
        short_s = (s.people * max(0, min(s.until_s, until_s) - s.short_from_s) for s in self.spells)
        return math.fsum(short_s) / 3600
