"""Which goods the next calls are likely to ask for, judged by the calls so far."""

from collections import defaultdict, deque
from collections.abc import Iterable, Mapping

from scenarios.model.goods import UNNAMED, Cargo
from scenarios.model.hours import DAY_S
from scenarios.model.scenario import Scenario

REMEMBERED = 40  # items


class LikelyGoods:
    def __init__(self, scenario: Scenario) -> None:
        """Before any call, it goes by the forecast and by what the sites use on their first day."""
        self._goods, self._asked_kg = scenario.goods, defaultdict[str, float](float)
        self._items = deque[tuple[str, float]](maxlen=REMEMBERED)
        for batch in scenario.forecast.requests:
            ranges = {UNNAMED: batch.kg, **(batch.items or {})}
            self.note({good: sum(ends) / 2 for good, ends in ranges.items() if ends})
        for site in scenario.sites:
            people = site.people.get(0.0, 0.0)
            self.note({good: people * rate * DAY_S for good, rate in site.uses.items()})

    def note(self, cargo: Mapping[str, float]) -> None:
        for good, units in cargo.items():
            self._asked_kg[good] += units * self._goods[good].mass
            self._items.append((good, units))

    @property
    def by_mass(self) -> list[str]:
        """The good of which most has been asked comes first."""
        return sorted(self._asked_kg, key=lambda good: -self._asked_kg[good])

    def mix(self, goods: Iterable[str]) -> Cargo:
        """The units that have been asked for of each of these."""
        return {good: self._asked_kg.get(good, 0.0) / self._goods[good].mass for good in goods}

    @property
    def lightest_first(self) -> list[tuple[str, float]]:
        """The latest items. Loading them in this sequence covers the most calls."""
        return sorted(self._items, key=lambda item: item[1] * self._goods[item[0]].mass)
