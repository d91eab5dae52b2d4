"""What a vehicle has been told to do, in the world's own names and places.

A place is None for a cargo drone, which works from its depot.
"""

from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

from geo.network import Position

Place = Position | None


class Parcel(NamedTuple):
    request: str
    kg: float


@dataclass(frozen=True)
class Deliver:
    place: Place
    request: str
    kg: float


@dataclass(frozen=True)
class Load:
    place: Place
    depot: str
    kg: float
    standing: bool = False  # the vehicle's own idea while it has nothing to do


@dataclass(frozen=True)
class Launch:
    place: Place
    sortie: str
    drone: str
    parcels: tuple[Parcel, ...]
    partner: str  # the vehicle that will recover it
    rejoin: Place


@dataclass(frozen=True)
class Recover:
    place: Place
    sortie: str
    drone: str


@dataclass(frozen=True)
class Collect:
    """Pick up a drone that has set down."""

    place: Place
    drone: str


Order = Deliver | Load | Launch | Recover | Collect
Orders = dict[str, list[Order]]  # by vehicle

_KINDS: dict[str, type[Order]] = {
    "deliver": Deliver,
    "load": Load,
    "launch": Launch,
    "recover": Recover,
    "collect": Collect,
}


def order_to_json(order: Order) -> dict[str, Any]:
    return {"do": type(order).__name__.lower(), **asdict(order)}


def order_from_json(given: dict[str, Any]) -> Order:
    values = {name: value for name, value in given.items() if name != "do"}
    for name in values.keys() & {"place", "rejoin"}:
        values[name] = values[name] and Position(*values[name])
    if "parcels" in values:
        values["parcels"] = tuple(Parcel(*parcel) for parcel in values["parcels"])
    return _KINDS[given["do"]](**values)
