"""What a vehicle has been told to do, in the world's own names and places.

A place is None for a cargo drone, which works from its depot. A standing order only fills the time
of a vehicle that has no work, so that vehicle counts as idle. `goods` is left out where `kg` says
it all, as it does for the unnamed good.
"""

from dataclasses import asdict, dataclass
from typing import Any, ClassVar, NamedTuple, get_args

from geo.network.streets import Position
from scenarios.model.goods import UNNAMED, Cargo

Place = Position | None


class Parcel(NamedTuple):
    request: str
    kg: float
    goods: Cargo | None = None

    @property
    def cargo(self) -> Cargo:
        return self.goods or {UNNAMED: self.kg}


@dataclass(frozen=True)
class Deliver:
    place: Place
    request: str
    kg: float
    goods: Cargo | None = None
    standing: ClassVar[bool] = False

    @property
    def parcel(self) -> Parcel:
        return Parcel(self.request, self.kg, self.goods)


@dataclass(frozen=True)
class Load:
    place: Place
    depot: str
    kg: float
    standing: bool = False
    goods: Cargo | None = None

    @property
    def cargo(self) -> Cargo:
        return self.goods or {UNNAMED: self.kg}


@dataclass(frozen=True)
class Launch:
    place: Place
    sortie: str
    drone: str
    parcels: tuple[Parcel, ...]
    partner: str  # the vehicle that will recover it
    rejoin: Place
    standing: ClassVar[bool] = False

    @property
    def recovery(self) -> "Recover":
        return Recover(self.rejoin, self.sortie, self.drone, self.standing)


@dataclass(frozen=True)
class Scout(Launch):
    """A flight with no parcel, to see whether a road is open."""

    over: Position
    standing: ClassVar[bool] = True


@dataclass(frozen=True)
class Recover:
    place: Place
    sortie: str
    drone: str
    standing: bool = False


@dataclass(frozen=True)
class Collect:
    """Pick up a drone that has set down."""

    place: Place
    drone: str
    standing: ClassVar[bool] = False


@dataclass(frozen=True)
class Stand:
    """Wait there for calls."""

    place: Place
    standing: ClassVar[bool] = True


Order = Deliver | Load | Launch | Recover | Collect | Stand
Orders = dict[str, list[Order]]  # by vehicle
_KINDS = {kind.__name__.lower(): kind for kind in (*get_args(Order), Scout)}


def parcels_of(order: Order) -> tuple[Parcel, ...]:
    if isinstance(order, Deliver):
        return (order.parcel,)
    return order.parcels if isinstance(order, Launch) else ()


def order_to_json(order: Order) -> dict[str, Any]:
    return {"do": type(order).__name__.lower(), **asdict(order)}


def order_from_json(given: dict[str, Any]) -> Order:
    values = {name: value for name, value in given.items() if name != "do"}
    for name in values.keys() & {"place", "rejoin", "over"}:
        values[name] = values[name] and Position(*values[name])
    if "parcels" in values:
        values["parcels"] = tuple(Parcel(*parcel) for parcel in values["parcels"])
    return _KINDS[given["do"]](**values)
