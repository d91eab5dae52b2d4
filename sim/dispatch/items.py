"""How much of each item of a request one plan takes on, and in how many loads."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from optim.evaluate.objectives import SLIVER
from sim.dispatch.knowledge import Knowledge
from sim.world.demand import Need
from sim.world.stores import CRUMB, total
from sim.world.vehicles.carrier import Carrier

SPARE_LOADS = 4  # beyond those that the smallest useful vehicle would need, for part loads
# A plan takes on no more of one item than this many loads for each vehicle. Later plans go on.
LOADS_A_VEHICLE, FEWEST_LOADS, MOST_LOADS = 2, 6, 1000
# The share of its weight that a request loses by waiting for the next shift, if it will be late
# by then and if it will not. That shift needs some time to get to it.
LOSS_IF_LATE, LOSS_IF_IN_TIME, SHIFT_LEAD_S = 0.1, 0.01, 7200.0


class Item(NamedTuple):
    good: str
    units: float
    loads: float  # at the most
    share: float = 1.0  # of its request's weight


class Items:
    def __init__(self, knowledge: Knowledge, carriers: Sequence[Carrier]) -> None:
        self._goods, self._partial = knowledge.scenario.goods, knowledge.scenario.operations.partial
        self._aloft, self._drones = knowledge.fleet.parcels_aloft(), knowledge.fleet.drones.values()
        self._trucks = [carrier for carrier in carriers if carrier.place]
        self._stores = [*(c.cargo for c in carriers), *(d.stock for d in knowledge.depots.values())]
        later = (c.rota.shift(c.shift.end_s).start_s for c in carriers if c.rota)
        self.later_s = min(later, default=math.inf) + SHIFT_LEAD_S

    def missing(self, need: Need) -> list[Item]:
        """The heaviest first. Parcels in the air are locked, so they count as delivered."""
        aloft = [parcel.cargo for parcel in self._aloft[need.id]]
        items = [
            Item(good, units, need.loads_left(good) - sum(good in cargo for cargo in aloft))
            for good, units in need.missing_after(total(aloft)).items()
        ]
        items.sort(key=lambda item: -item.units * self._goods[item.good].mass)
        return [] if need.closed else [item for item in items if item.loads >= 1]

    def is_withheld(self, items: Sequence[Item]) -> bool:
        """Without part deliveries, no item goes while another is out of stock."""
        is_short = (item.units > self._in_stock(item.good) + CRUMB for item in items)
        return len(items) > 1 and not self._partial and any(is_short)

    def planned(self, items: Sequence[Item], *, by_road: bool) -> list[Item]:
        return [self._planned(item, 1 / len(items), by_road) for item in items]

    def _planned(self, item: Item, share: float, by_road: bool) -> Item:
        good, units, loads, _ = item
        if loads < math.inf and not self._partial:
            return Item(good, units, loads, share)
        lifts = [truck.holds(good) for truck in self._trucks if by_road]
        if not any(lifts):
            lifts = [
                min(self._goods.fitting(good, drone.frame.payload_kg), drone.host.holds(good))
                for drone in self._drones
            ]
        largest = max(lifts, default=0.0) or math.inf
        lifts = [lift for lift in lifts if lift >= SLIVER * largest] or [largest]
        if self._partial:
            most = min(loads * largest, max(FEWEST_LOADS * largest, LOADS_A_VEHICLE * sum(lifts)))
            units = min(units, most, self._in_stock(good) or math.inf)
        if loads == math.inf:
            loads = min(MOST_LOADS, max(1, math.ceil(units / min(lifts) - CRUMB)) + SPARE_LOADS)
        return Item(good, units, loads, share * (units / item.units if item.units else 1.0))

    def _in_stock(self, good: str) -> float:
        units = sum(store[good] for store in self._stores)
        return units if units > CRUMB else 0.0

    def loss(self, due_s: float, expires_s: float) -> float:
        if expires_s <= self.later_s:
            return 1.0
        return LOSS_IF_LATE if due_s < self.later_s else LOSS_IF_IN_TIME
