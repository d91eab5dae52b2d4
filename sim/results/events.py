"""A typed record for each kind of event in a run's log.

A movement or a charge is written when it ends, and anything else when it begins. `table` stores
any record by the names of its fields, so a new kind needs only a class here. Renaming a kind or a
field changes every saved digest.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, dataclass_transform

Path = Sequence[Sequence[float]]  # longitude, latitude, altitude, second
Stretches = Sequence[Sequence[float]]  # street, from fraction, to fraction

KINDS: dict[str, type["LogEvent"]] = {}
NUMBERS = ("time_s", "end_s", "kg", "metres", "charge_from", "charge_to")


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
@dataclass(frozen=True)
class _Record:
    kind: ClassVar[str]

    def __init_subclass__(cls, kind: str = "") -> None:
        dataclass(frozen=True)(cls)
        if kind:
            assert issubclass(cls, LogEvent)
            cls.kind, KINDS[kind] = kind, cls


class LogEvent(_Record):
    time_s: float = field(default=0.0, kw_only=True)
    end_s: float = field(default=0.0, kw_only=True)

    def __post_init__(self) -> None:
        # Parquet gives back floats, and a saved log must keep its digest.
        for name in NUMBERS:
            if (value := getattr(self, name, None)) is not None:
                object.__setattr__(self, name, round(float(value), 9) + 0.0)

    def stored_fields(self) -> dict[str, Any]:
        """An optional field is stored only if it is set, so adding one changes no digest."""
        optional = self.__dataclass_fields__
        return {
            name: value
            for name, value in vars(self).items()
            if value is not None or optional[name].default is not None
        }


class Laden(LogEvent):
    """An event with an amount of goods. `goods` is left out where `kg` says it all."""

    goods: Mapping[str, float | None] | None = field(default=None, kw_only=True)  # None: no limit

    @property
    def cargo(self) -> dict[str, float]:
        """Units, by good. The unnamed good, "", counts in kilograms."""
        goods = {"": vars(self)["kg"]} if self.goods is None else self.goods
        return {good: math.inf if units is None else units for good, units in goods.items()}


class Started(LogEvent, kind="start"):
    start: str  # the date and time, in ISO form
    duration_s: float
    walk_m: float
    costs: dict[str, float]


class Replanned(LogEvent, kind="replan"):
    status: str
    fallback: bool
    news: list[str]


class GoodListed(LogEvent, kind="good"):
    """One unit of a named good. It is written before the first event that has any."""

    name: str
    kg: float
    litres: float
    whole: bool


class DepotOpened(Laden, kind="depot"):
    host: str
    name: str
    kg: float | None  # None is no limit
    path: Path


# Sites


class SiteOpened(LogEvent, kind="site"):
    site: str
    name: str
    area: str
    lat: float
    lon: float
    uses: dict[str, float]  # units for each person and second
    storage_s: float


class StockTaken(Laden, kind="stocktake"):
    """Written at the start, at each new head count, after each delivery, and at the end."""

    site: str
    people: float
    kg: float


# Requests


class RequestEvent(LogEvent):
    request: str


class Call(RequestEvent, Laden):
    kg: float
    name: str
    area: str
    lat: float
    lon: float
    people: float
    weight: float
    release_s: float
    due_s: float
    expires_s: float
    site: str | None = None  # the one that raised it


class Released(Call, kind="release"):
    """The dispatcher hears of a request."""


class NeverReleased(Call, kind="unreleased"):
    """Written at the end, so that every request is accounted for."""


class Amended(RequestEvent, Laden, kind="amend"):
    """A site has changed its request. The goods are all that it now asks, with those received."""

    kg: float
    people: float
    weight: float
    due_s: float


class Unserved(RequestEvent, kind="unserved"):
    reason: str
    road_m: float | None = None  # to a road that a truck could reach

    def stored_fields(self) -> dict[str, Any]:
        cancelled = self.reason == "cancelled"
        return super().stored_fields() | ({} if cancelled else {"road_m": self.road_m})


# Vehicles


class VehicleEvent(LogEvent):
    vehicle: str


class VehicleAdded(VehicleEvent, Laden, kind="vehicle"):
    type: str  # truck, drone or cargo_drone
    kg: float
    capacity_kg: float
    speed_mps: float  # at the most
    path: Path
    host: str | None = None  # the truck that carries a drone
    slots: int | None = None
    aircraft: str | None = None
    capacity_l: float | None = None
    rota: Sequence[float] | None = None  # the start of one daily shift, and its length, in seconds
    max_wind_mps: float | None = None  # in which a drone still takes off
    # Only over terrain: the height that a drone keeps, and its rates of climb and descent.
    altitude_m: float | None = None
    rates_mps: Sequence[float] | None = None
    truck_class: str | None = None  # None for any_truck, which fords 30 cm
    fords_m: float | None = None


class Barred(LogEvent, kind="barred"):
    """The streets that a class may never use. It is written with the first truck of that class."""

    truck_class: str | None  # as in `VehicleAdded`
    streets: Sequence[int]


class Holding(VehicleEvent, Laden, kind="holding"):
    """What a vehicle has aboard at the end."""

    kg: float


class Loaded(VehicleEvent, Laden, kind="load"):
    """A negative amount is put back."""

    host: str  # the depot
    kg: float


class Delivered(VehicleEvent, Laden, kind="deliver"):
    request: str
    kg: float
    site: str | None = None  # the one that raised the request
    host: str | None = None  # the forward depot that it refills; no call is logged for that

    @property
    def to(self) -> str:
        return self.site or self.host or self.request


class Served(VehicleEvent, kind="served"):
    """The delivery just before it has completed the request."""

    request: str
    by: str  # the type of vehicle


class Abandoned(VehicleEvent, Laden, kind="abandon"):
    """Parcels that came back to a truck and no longer fit."""

    kg: float


class Overran(VehicleEvent, kind="overrun"):
    """Its shift has ended before it was back at a depot with its drones. It only goes home now."""


class Movement(VehicleEvent):
    path: Path
    metres: float


class Drove(Movement, kind="drive"):
    stretches: Stretches  # each also with the seconds at which it was entered and left


class Blocked(VehicleEvent, kind="blocked"):
    """A truck knows no way to its next stop."""

    path: Path


# Drones


class Flew(Movement):
    pack: str
    charge_from: float  # shares of a full pack
    charge_to: float


class Climbed(Flew, kind="climb"): ...


class Cruised(Flew, kind="cruise"): ...


class Dropped(Flew, kind="drop"): ...


class Hovered(Flew, kind="hover"): ...


class Descended(Flew, kind="descent"): ...


class Handled(VehicleEvent, Laden):
    host: str  # the truck; a cargo drone is its own host
    kg: float


class Launched(Handled, kind="launch"): ...


class Recovered(Handled, kind="recover"): ...


class Collected(VehicleEvent, kind="collect"):
    """A drone that had set down is carried to a truck."""

    host: str
    path: Path


class Swapped(VehicleEvent, kind="swap"):
    host: str
    pack: str  # the fresh one


class Charged(LogEvent, kind="charge"):
    host: str
    pack: str
    charge_from: float
    charge_to: float


class Aborted(VehicleEvent, kind="abort"):
    request: str | None  # None if it has not been called in yet


class Diverted(VehicleEvent, kind="divert"):
    host: str  # the truck or depot that it now heads for


class SetDown(VehicleEvent, kind="set_down"):
    cause: str


class Scouted(VehicleEvent, kind="scouted"): ...


# The disaster


class Scripted(LogEvent):
    """An event of the scenario, or an inject."""

    note: str


class Began(Scripted):
    """A hazard or a breakdown, which lasts until it is `Ended`."""

    id: str
    known: bool  # to the dispatcher, from the start


class RoadsHit(Began):
    """Besides its stretches, it says how the scenario chose them."""

    stretches: Stretches
    bridges: bool
    area: str | None = None  # WKT in degrees
    along: str | None = None  # lines and points, likewise
    road: str | None = None
    random: str | None = None  # each street is then found and reopened on its own
    lat: float | None = None
    lon: float | None = None
    radius: str | None = None
    street: str | None = None  # the name of the one at that point


class Closed(RoadsHit, kind="close"): ...


class Slowed(RoadsHit, kind="slow"):
    to: str = field(kw_only=True)  # a share of the normal speed, such as "50 %"


class Flooded(Began, kind="flood"):
    """Water in one or more parts, each of one depth."""

    stretches: Stretches  # each also with the number of its part, from 0
    depths_m: Sequence[float | None]  # None stops every truck
    areas: Sequence[str | None]  # WKT in degrees; None for a part that is only on its stretches


class WindBlew(Began, kind="wind"):
    speed_mps: float
    from_: float  # degrees


class ZoneDeclared(Began, kind="no_fly"):
    area: str  # WKT in degrees


class BrokeDown(Began, kind="breakdown"):
    vehicle: str


class Ended(LogEvent, kind="over"):
    id: str  # of a hazard, or of one street of it
    vehicle: str | None = None  # the one that is repaired


class Discovered(LogEvent, kind="discover"):
    id: str  # of a hazard, or of one street of it
    vehicle: str | None  # None under hindsight
    closed: bool | None = None  # for roads


class Reopened(Scripted, kind="reopen"):
    lifted: int
    road: str | None = None
    lat: float | None = None
    lon: float | None = None


class Restocked(Scripted, Laden, kind="stock"):
    host: str
    kg: float | None  # the new stock; None is no limit


class Joined(Scripted, kind="join"):
    host: str  # the depot
    vehicles: list[str]


def street_id(hazard: str, street: float) -> str:
    """Names one street of a closure or slowdown at random."""
    return f"{hazard}.{street:.0f}"
