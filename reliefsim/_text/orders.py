"""Orders as a dispatcher would read them out."""

from collections.abc import Iterator, Mapping, Sequence

from geo.network.streets import Network, Position
from reliefsim._text.wording import clock, kilograms, title
from sim.world.orders import Collect, Deliver, Launch, Load, Order, Place, Recover, Scout, Stand
from sim.world.vehicles.carrier import Carrier
from sim.world.world import World


def in_words(
    world: World, orders: Mapping[str, Sequence[Order]], times_s: Mapping[str, Sequence[float]]
) -> dict[str, list[str]]:
    """`times_s` may give the arrival of each of a vehicle's parcels, in order."""
    return {
        name: list(_sentences(world, world.carriers[name], own, iter(times_s.get(name, ()))))
        for name, own in orders.items()
    }


def street_name(network: Network, place: Position) -> str:
    lon, lat = network.frame.to_degrees(network.locate(place))
    return network.name_of(place.street) or f"the road at {lat:.4f}, {lon:.4f}"


def _sentences(
    world: World, carrier: Carrier, orders: Sequence[Order], times_s: Iterator[float]
) -> Iterator[str]:
    here, start = carrier.place, world.scenario.header.start
    depots = {depot.id: depot.name or depot.id for depot in world.scenario.depots}

    def parcel(request: str, kg: float) -> str:
        at_s, name = next(times_s, None), title(request, world.needs[request].request.name)
        return f"{kilograms(kg)} to {name}" + ("" if at_s is None else f" at {clock(start, at_s)}")

    def going(place: Place, action: str) -> str:
        if place is None or place == here:
            return action[0].upper() + action[1:]
        return f"Drive to {street_name(world.network, place)} and {action}"

    for order in orders:
        match order:
            case Deliver(_, request, kg):
                yield f"Deliver {parcel(request, kg)}"
            case Load(_, depot):
                yield f"Reload at {depots[depot]}"
            case Stand(place):
                yield going(place, "wait for calls")
            case Scout(place, _, drone, over=over):
                yield going(place, f"send {drone} to look at {street_name(world.network, over)}")
            case Launch(place, _, drone, parcels, partner):
                loads = ", then ".join(parcel(*own) for own in parcels)
                flight = going(place, f"send {drone} with {loads}") if place else f"Fly {loads}"
                yield flight + f"; it lands on {partner}" * (partner != carrier.name)
            case Recover(place, _, drone) if place:
                yield going(place, f"recover {drone}")
            case Collect(place, drone):
                yield going(place, f"collect {drone}, which has set down")
        here = order.place
