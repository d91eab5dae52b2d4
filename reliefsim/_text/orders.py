"""Orders as a dispatcher would read them out, whether they are planned or were carried out."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from geo.network.streets import Position
from reliefsim._text.amounts import Amounts
from reliefsim._text.wording import clock, title
from scenarios.model.scenario import Scenario
from scenarios.model.sites import refill_id
from sim.dispatch.knowledge import Knowledge
from sim.record import Record
from sim.world.orders import (
    Collect,
    Deliver,
    Launch,
    Load,
    Order,
    Parcel,
    Place,
    Recover,
    Scout,
    Stand,
)


def recipients(scenario: Scenario, request_names: Mapping[str, str]) -> dict[str, str]:
    """A title for each id that an order may name: a request, or a forward depot's refill."""
    titles = {request: title(request, name) for request, name in request_names.items()}
    forward = (depot for depot in scenario.depots if depot.resupply)
    return titles | {refill_id(d.id): f"the depot {d.name or d.id}" for d in forward}


def recipients_of(record: Record) -> dict[str, str]:
    return recipients(record.scenario, {outcome.id: outcome.name for outcome in record.outcomes})


class OrderWords:
    def __init__(self, scenario: Scenario, titles: Mapping[str, str]) -> None:
        self._network, self._header = scenario.network, scenario.header
        self._depots, self._titles = scenario.depot_names, titles
        self._amounts = Amounts(scenario.goods)

    def sentence(
        self,
        vehicle: str,
        order: Order,
        *,
        is_truck: bool,
        drive_to: Place = None,
        arrivals_s: Iterator[float] | None = None,
    ) -> str:
        """`arrivals_s` gives a time for each parcel in turn."""

        def parcel(load: Parcel) -> str:
            if not load.request:  # the log does not say whom it was for
                return f"{self._amounts(load.cargo)} that is not delivered"
            at_s = next(arrivals_s, None) if arrivals_s else None
            when = "" if at_s is None else f" at {clock(self._header, at_s)}"
            return f"{self._amounts(load.cargo)} to {self._titles[load.request]}{when}"

        match order:
            case Deliver():
                return f"Deliver {parcel(order.parcel)}"
            case Load():
                return self._loading(order, is_truck=is_truck)
            case Stand():
                action = "wait for calls"
            case Scout(drone=drone, over=over):
                action = f"launch {drone} to look at {self._street(over)}"
            case Launch(drone=drone, parcels=parcels, partner=partner):
                loads = ", then ".join(map(parcel, parcels))
                action = f"launch {drone}" if is_truck else "take off"
                action += f" with {loads}" * bool(loads)
                action += f"; it lands on {partner}" * (partner != vehicle)
            case Recover(drone=drone):
                action = f"recover {drone}" if is_truck else "land"
            case Collect(drone=drone):
                action = f"collect {drone}, which has set down"
        if drive_to is None:
            return action[0].upper() + action[1:]
        return f"Drive to {self._street(drive_to)} and {action}"

    def _loading(self, order: Load, *, is_truck: bool) -> str:
        taken = {good: units for good, units in order.cargo.items() if units > 0}
        put_back = {good: -units for good, units in order.cargo.items() if units < 0}
        depot, amounts = self._depots[order.depot], self._amounts
        if not taken:
            return f"Put back {amounts(put_back)} at {depot}" if put_back else f"Reload at {depot}"
        # A cargo drone's load waits on the ground, and each flight takes a part of it.
        words = f"{'Load' if is_truck else 'Set aside'} {amounts(taken)} at {depot}"
        return words + f"; put back {amounts(put_back)}" * bool(put_back)

    def _street(self, place: Position) -> str:
        lon, lat = self._network.frame.to_degrees(self._network.locate(place))
        return self._network.name_of(place.street) or f"the road at {lat:.4f}, {lon:.4f}"


def planned(
    knowledge: Knowledge,
    orders: Mapping[str, Sequence[Order]],
    arrivals_s: Mapping[str, Iterable[float]],
) -> dict[str, list[str]]:
    """Each vehicle's orders in words, from where it is now."""
    names = {request: need.request.name for request, need in knowledge.needs.items()}
    words, found = OrderWords(knowledge.scenario, recipients(knowledge.scenario, names)), {}
    for vehicle, todo in orders.items():
        places = [knowledge.fleet.carriers[vehicle].place, *(order.place for order in todo)]
        times_s = iter(arrivals_s.get(vehicle, ()))
        # With no named goods to pick, a vehicle just fills up.
        unsettled = (
            Load(o.place, o.depot, 0.0) if isinstance(o, Load) and not o.goods else o for o in todo
        )
        found[vehicle] = [
            words.sentence(
                vehicle,
                order,
                is_truck=bool(here),
                drive_to=None if order.place == here else order.place,
                arrivals_s=times_s,
            )
            for here, order in zip(places, unsettled, strict=False)
            if here or not isinstance(order, Recover)
        ]
    return found
