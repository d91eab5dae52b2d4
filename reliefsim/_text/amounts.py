"""Amounts of goods as people say them: "20 blankets, 10 x insulin and 600 L of water"."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from reliefsim._text.wording import kilograms, number
from scenarios.model.goods import CATALOGUE, UNNAMED, Goods

OTHER_GOODS = "other goods"  # the unnamed one, beside named ones


@dataclass(frozen=True)
class Amounts:
    goods: Goods

    def __call__(self, cargo: Mapping[str, float]) -> str:
        """The unnamed good on its own is a plain mass."""
        held = {good: units for good, units in cargo.items() if units}
        if not held.keys() - {UNNAMED}:
            if UNNAMED not in cargo:
                return "nothing"
            return "unlimited" if cargo[UNNAMED] == math.inf else kilograms(cargo[UNNAMED])
        # Sorted, as the log keeps no order, and a run must read the same once it is saved.
        names = sorted(held, key=lambda good: (good == UNNAMED, good))
        *first, last = (self._one(good, held[good]) for good in names)
        return f"{', '.join(first)} and {last}" if first else last

    def stock(self, held: Mapping[str, float] | None) -> str:
        """Of a depot, where None is everything."""
        return "unlimited" if held is None else self(held)

    def _one(self, good: str, units: float) -> str:
        if units == math.inf:
            return f"unlimited {good or OTHER_GOODS}"
        words = f"{number(units)} {self.after_count(good, is_one=units == 1)}"
        is_plain = self.measure(good) or self.goods[good].whole
        return words if is_plain else f"{words} ({kilograms(units * self.goods[good].mass)})"

    def measure(self, good: str) -> str:
        """The "kg" or "L" that one unit of it is. Other goods are counted, and have none."""
        unit = self.goods[good]
        if unit.whole:
            return ""
        if unit.volume == 1 and (unit.mass != 1 or "water" in good.casefold()):
            return "L"
        return "kg" * (unit.mass == 1)

    def after_count(self, good: str, *, is_one: bool = False) -> str:
        """Only the catalogue's names are known to be English nouns that take a plural."""
        if measure := self.measure(good):
            return f"{measure} of {good or OTHER_GOODS}"
        if good in CATALOGUE and CATALOGUE[good].whole and not good.endswith("s"):
            return good if is_one else f"{good}s"
        return f"x {good}"  # in ASCII, or a CSV file would need a byte-order mark

    def cell(self, good: str, units: float) -> str:
        """For a table that names the good in another column."""
        return f"{number(units)} {self.measure(good)}".strip() if units else ""

    def figure(self, good: str, units: float) -> float:
        """For a data file, in which whole goods are whole numbers."""
        return round(units) if self.goods[good].whole else round(units, 9)
