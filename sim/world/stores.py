"""What a depot, a vehicle or a site holds."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

from scenarios.model.goods import UNLIMITED, UNNAMED, Cargo, Goods

CRUMB = 1e-6  # of a unit: what rounding may leave of a load


def total(cargoes: Iterable[Mapping[str, float]]) -> Cargo:
    summed = Cargo()
    for cargo in cargoes:
        for good, units in cargo.items():
            summed[good] = summed.get(good, 0.0) + units
    return summed


def written(goods: Goods, cargo: Mapping[str, float]) -> dict[str, Any]:
    """As the fields `kg` and `goods` of an event or an order."""
    listed = {good: round(units, 9) for good, units in cargo.items() if units}
    return {"kg": goods.kg(cargo), "goods": listed if listed.keys() - {UNNAMED} else None}


class Store:
    def __init__(self, goods: Goods, stock: Cargo | str = "empty") -> None:
        self._goods = goods
        self.replace_with(stock)

    def replace_with(self, stock: Cargo | str) -> None:
        self.has_everything = stock == UNLIMITED
        self.units = Cargo() if isinstance(stock, str) else dict(stock)

    def __getitem__(self, good: str) -> float:
        return math.inf if self.has_everything else self.units.get(good, 0.0)

    @property
    def kg(self) -> float:
        return math.inf if self.has_everything else self._goods.kg(self.units)

    @property
    def litres(self) -> float:
        return self._goods.litres(self.units)

    def covers(self, cargo: Mapping[str, float]) -> bool:
        return all(units <= self[good] + CRUMB * max(1.0, units) for good, units in cargo.items())

    def add(self, cargo: Mapping[str, float]) -> None:
        for good, units in cargo.items():
            self.units[good] = max(0.0, self[good] + units)

    def remove(self, cargo: Mapping[str, float]) -> None:
        self.add({good: -units for good, units in cargo.items()})

    def written(self) -> dict[str, Any]:
        """As the fields of an event, in which None is no limit."""
        if self.has_everything:
            return {"kg": None}
        kg, listed = written(self._goods, self.units).values()
        listed = listed and {good: None if n == math.inf else n for good, n in listed.items()}
        return {"kg": None if kg == math.inf else kg, "goods": listed}
