"""What a vehicle takes on and puts back at a depot: its orders' goods, then the likely ones."""

from collections.abc import Iterable, Mapping

from scenarios.model.goods import Cargo, Goods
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


class Loader:
    def __init__(self, goods: Goods, likely: LikelyGoods, hosts: Mapping[str, Host]) -> None:
        self._goods, self._likely, self._hosts = goods, likely, hosts

    def changes(self, host: Host, depot: Depot, planned: Cargo, needed: Cargo) -> Cargo:
        """By good, the units that it takes on, or puts back if negative."""
        goods, aboard, stock = self._goods, host.cargo, depot.stock
        spare = {good: self._spare(depot, good) for good in (*self._likely.by_mass, *planned)}
        taken = {good: min(units, stock[good]) for good, units in planned.items()}
        # The good that is most asked for fills whatever room the others leave.
        offered = (good for good, units in spare.items() if units or taken.get(good))
        bulk, after = next(offered, None), Cargo()

        def grow(good: str, units: float, room: tuple[float, float]) -> None:
            left = room[0] - goods.kg(after), room[1] - goods.litres(after)
            more = min(
                goods.rounded_down(good, units) - after.get(good, 0), goods.fitting(good, *left)
            )
            after[good] = after.get(good, 0.0) + max(0.0, more)

        full = host.capacity_kg, host.capacity_l
        for good, units in needed.items():
            grow(good, min(units, aboard[good] + taken.get(good, 0.0)), full)
        held = goods.kg(after), goods.litres(after)
        free_kg, ordered = full[0] - held[0], dict(after)
        assorted = held[0] + ASSORTED * free_kg, held[1] + ASSORTED * (full[1] - held[1])
        at_hand = {g: aboard[g] + taken.get(g, 0.0) + spare[g] for g in spare if g != bulk}
        for good, units in self._likely.lightest_first:
            if good in at_hand:
                grow(good, min(after.get(good, 0.0) + units, at_hand[good]), assorted)
        mix = self._likely.mix([good for good in spare if good == bulk or at_hand[good]])
        for good in (good for good in mix if good != bulk):
            units = mix[good] / (host.fullness(mix) or 1) * (1 - host.fullness(ordered))
            grow(good, min(ordered.get(good, 0.0) + units, at_hand[good]), full)
        changes = Cargo()
        if bulk is not None:
            after[bulk] = aboard[bulk]
            room = goods.fitting(bulk, full[0] - goods.kg(after), full[1] - goods.litres(after))
            changes[bulk] = max(-aboard[bulk], min(taken.get(bulk, 0.0) + spare[bulk], room))
            after[bulk] += changes[bulk]
        for good, units in aboard.units.items():
            if good != bulk:
                grow(good, units, full)
        changes = {good: units - aboard[good] for good, units in after.items()} | changes
        return {good: units for good, units in changes.items() if abs(units) > 1e-9}

    def _spare(self, depot: Depot, good: str) -> float:
        """A vehicle's share of what no order has claimed, so that none hoards scarce stock."""
        if depot.source:  # its stock was brought there for a purpose
            return 0.0
        loads = [o for host in self._hosts.values() for o in host.orders if isinstance(o, Load)]
        claimed = sum(load.cargo.get(good, 0.0) for load in loads if load.depot == depot.id)
        share = max(0.0, depot.stock[good] - claimed) / len(self._hosts)
        return self._goods.rounded_down(good, share)
