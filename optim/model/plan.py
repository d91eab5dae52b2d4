"""A plan: routes of stops, and sorties that leave one stop and rejoin another."""

from dataclasses import dataclass
from typing import NamedTuple


class Parcel(NamedTuple):
    """One load of `kg` kilograms, for the request with the index `request`."""

    request: int
    kg: float


class Loading(NamedTuple):
    """Taking `kg` kilograms aboard, at the depot with the index `depot`."""

    depot: int
    kg: float


class StopRef(NamedTuple):
    """Points to `plan.routes[route].stops[position]`."""

    route: int
    position: int


@dataclass(frozen=True)
class Stop:
    """A halt on a route. The vehicle loads, starts to unload, recovers drones and then launches.

    Attributes:
        node: The node where it stands.
        delivery: The parcel that it unloads there, if any.
        loading: The goods that it takes aboard there, if any.
        goods_kg: The loading list: by good, the kilograms taken aboard, or put back if negative.
            Without it, a problem with several goods has the vehicle load what its parcels need.
    """

    node: int
    delivery: Parcel | None = None
    loading: Loading | None = None
    goods_kg: tuple[float, ...] | None = None


@dataclass(frozen=True)
class Route:
    """The `stops` of the vehicle with the index `vehicle`, in sequence. The first is its start."""

    vehicle: int
    stops: tuple[Stop, ...]


@dataclass(frozen=True)
class Sortie:
    """One flight of a drone, from a stop to a stop.

    Attributes:
        launch: The stop that it leaves, or None for a flight that is already under way.
        parcels: The parcels that it drops, in sequence.
        recover: The stop where it lands.
        drone: The index of the drone, or None for whichever drone aboard is ready first.
    """

    launch: StopRef | None
    parcels: tuple[Parcel, ...]
    recover: StopRef
    drone: int | None = None


@dataclass(frozen=True)
class Plan:
    """What the fleet is to do. It holds no times: `schedule` works them out.

    Attributes:
        routes: At most one route for each vehicle. A vehicle without one stays where it is.
        sorties: The flights. Those that leave one stop are launched in this sequence.
    """

    routes: tuple[Route, ...] = ()
    sorties: tuple[Sortie, ...] = ()
