"""What a vehicle takes on and puts back at a depot: its orders' goods, then the likely ones."""

import math
from collections.abc import Iterable, Mapping

from scenarios.model.goods import UNNAMED, Cargo, Goods
from sim.world.demand import Depot
from sim.world.likely import LikelyGoods
from sim.world.orders import Load, Order, parcels_of
from sim.world.stores import total
from sim.world.vehicles.host import Host

# This much of the spare room is for light items, such as medicine, that many calls ask for. The
# rest is shared among the goods as they have been asked for.
ASSORTED = 0.1


def needed_for(orders: Iterable[Order]) -> Cargo:
    """What must be aboard now, given what these orders will load later."""
    used, needed = Cargo(), Cargo()
    for order in orders:
        gained = {g: -units for g, units in order.cargo.items()} if isinstance(order, Load) else {}
        used = total([used, gained, *(parcel.cargo for parcel in parcels_of(order))])
        needed |= {good: units for good, units in used.items() if units > needed.get(good, 0.0)}
    return needed


class _Hold:
    """The cargo that a vehicle is to leave with, as it is put together."""

    def __init__(self, goods: Goods, host: Host) -> None:
        self._goods, self.units = goods, Cargo()
        self._full = host.capacity_kg, host.capacity_l

    def limit(self, share: float) -> tuple[float, float]:
        """The kilograms and litres aboard once this share of the present room is used."""
        kg, litres = self._goods.kg(self.units), self._goods.litres(self.units)
        return kg + share * (self._full[0] - kg), litres + share * (self._full[1] - litres)

    def room_for(self, good: str, limit: tuple[float, float] | None = None) -> float:
        goods, (kg, litres) = self._goods, limit or self._full
        return goods.fitting(good, kg - goods.kg(self.units), litres - goods.litres(self.units))

    def fill_to(self, good: str, units: float, limit: tuple[float, float] | None = None) -> None:
        held = self.units.get(good, 0.0)
        more = min(self._goods.rounded_down(good, units) - held, self.room_for(good, limit))
        self.units[good] = held + max(0.0, more)


class Loader:
    def __init__(self, goods: Goods, likely: LikelyGoods, hosts: Mapping[str, Host]) -> None:
        self._goods, self._likely, self._hosts = goods, likely, hosts

    def changes(self, host: Host, depot: Depot, planned: Cargo, needed: Cargo) -> Cargo:
        """By good, the units that it takes on, or puts back if negative."""
        aboard, hold, changes = host.cargo, _Hold(self._goods, host), Cargo()
        taken = {good: min(units, depot.stock[good]) for good, units in planned.items()}
        likely = dict.fromkeys([*self._likely.by_mass, *planned])
        offered = {good: taken.get(good, 0.0) + self._spare(depot, good) for good in likely}
        # The good that is most asked for fills whatever room the others leave.
        bulk = next((good for good, units in offered.items() if units), None)
        for good, units in needed.items():
            hold.fill_to(good, min(units, aboard[good] + taken.get(good, 0.0)))
        others = {good: aboard[good] + units for good, units in offered.items() if good != bulk}
        self._add_likely(host, hold, {good: n for good, n in others.items() if n}, bulk)
        if bulk is not None:
            hold.units[bulk] = aboard[bulk]
            changes[bulk] = max(-aboard[bulk], min(offered[bulk], hold.room_for(bulk)))
            hold.units[bulk] += changes[bulk]
        for good, units in aboard.units.items():
            if good != bulk:
                hold.fill_to(good, units)
        changes = {good: units - aboard[good] for good, units in hold.units.items()} | changes
        return {good: units for good, units in changes.items() if abs(units) > 1e-9}

    def _add_likely(self, host: Host, hold: _Hold, at_hand: Cargo, bulk: str | None) -> None:
        ordered, limit = dict(hold.units), hold.limit(ASSORTED)
        for good, units in self._likely.lightest_first:
            if good in at_hand:
                hold.fill_to(good, min(hold.units.get(good, 0.0) + units, at_hand[good]), limit)
        mix = self._likely.mix([*at_hand] if bulk is None else [bulk, *at_hand])
        for good, most in at_hand.items():
            units = mix[good] / (host.fullness(mix) or 1) * (1 - host.fullness(ordered))
            hold.fill_to(good, min(ordered.get(good, 0.0) + units, most))

    def _spare(self, depot: Depot, good: str) -> float:
        """A vehicle's share of what no order has claimed, so that none hoards scarce stock."""
        hosts = self._hosts.values()
        # A cargo drone and a truck cannot pass goods to each other, so neither may hold them back.
        is_contested = len(hosts) > 1 and any(h.place is None and h.home is depot for h in hosts)
        if depot.source or (is_contested and good != UNNAMED and depot.stock[good] < math.inf):
            return 0.0
        loads = [order for host in hosts for order in host.orders if isinstance(order, Load)]
        claimed = sum(load.cargo.get(good, 0.0) for load in loads if load.depot == depot.id)
        return self._goods.rounded_down(good, max(0.0, depot.stock[good] - claimed) / len(hosts))
