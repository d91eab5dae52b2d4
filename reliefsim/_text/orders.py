"""Orders as a dispatcher would read them out, whether they are planned or were carried out."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from geo.network.streets import Position
from reliefsim._text.wording import clock, kilograms, title
from scenarios.model.scenario import Scenario
from sim.dispatch.knowledge import Knowledge
from sim.world.orders import Collect, Deliver, Launch, Load, Order, Place, Recover, Scout, Stand


class OrderWords:
    def __init__(self, scenario: Scenario, request_names: Mapping[str, str]) -> None:
        self._network, self._start = scenario.network, scenario.header.start
        self._depots, self._requests = scenario.depot_names, request_names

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

        def parcel(request: str, kg: float) -> str:
            if not request:  # the log does not say whom it was for
                return f"{kilograms(kg)} that is not delivered"
            at_s = next(arrivals_s, None) if arrivals_s else None
            when = "" if at_s is None else f" at {clock(self._start, at_s)}"
            return f"{kilograms(kg)} to {title(request, self._requests[request])}{when}"

        match order:
            case Deliver(_, request, kg):
                return f"Deliver {parcel(request, kg)}"
            case Load(_, depot, kg) if not kg:
                return f"Reload at {self._depots[depot]}"
            case Load(_, depot, kg):
                # A cargo drone's load waits on the ground, and each flight takes a part of it.
                verb = "Load" if is_truck else "Set aside"
                return f"{verb} {kilograms(kg)} at {self._depots[depot]}"
            case Stand():
                action = "wait for calls"
            case Scout(drone=drone, over=over):
                action = f"launch {drone} to look at {self._street(over)}"
            case Launch(drone=drone, parcels=parcels, partner=partner):
                loads = ", then ".join(parcel(load.request, load.kg) for load in parcels)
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
    words, found = OrderWords(knowledge.scenario, names), {}
    for vehicle, todo in orders.items():
        places = [knowledge.fleet.carriers[vehicle].place, *(order.place for order in todo)]
        times_s = iter(arrivals_s.get(vehicle, ()))
        # How much a vehicle takes on is settled only at the depot.
        unsettled = (Load(o.place, o.depot, 0.0) if isinstance(o, Load) else o for o in todo)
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
