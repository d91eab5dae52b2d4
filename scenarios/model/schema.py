"""The blocks of a scenario file. Values are in seconds, metres, kilograms, litres and per cent."""

from datetime import UTC, datetime
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from geo import limits
from geo.network.truck_limits import AVOIDABLE, TruckLimits
from scenarios.model.blocks import (
    Block,
    Count,
    Latitude,
    Longitude,
    Name,
    as_list,
    suggest,
)
from scenarios.model.classes import fitting_class
from scenarios.model.goods import UNLIMITED, UNNAMED, Cargo, Items, Load, Stock
from scenarios.model.hours import Hours
from scenarios.model.units import Kilograms, Litres, Mass, Metres, Number, Seconds

FORMAT = 2


def _avoidable(kinds: list[str]) -> list[str]:
    for kind in kinds:
        if kind not in AVOIDABLE:
            raise ValueError(f"{kind!r} is not known; {suggest(kind, list(AVOIDABLE))}")
    return kinds


def _zoned(moment: datetime) -> datetime:
    if not 1970 <= moment.year < 9000:
        raise ValueError("write a date and time like 2025-01-01T06:00-03:00")
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)


class Header(Block):
    format: int = Field(FORMAT, ge=1)
    name: str = ""
    description: str = ""
    duration: Seconds = Field(gt=0, le=limits.DURATION_S)
    start: Annotated[datetime, AfterValidator(_zoned)] = datetime(2025, 1, 1, tzinfo=UTC)
    seed: int = 1


class TerrainFile(Block):
    file: Name
    unit: Literal["m", "ft"] | None = None
    crs: Name | None = None
    nodata: float | None = None

    @model_validator(mode="before")
    @classmethod
    def _name_alone(cls, given: object) -> object:
        return given if isinstance(given, dict) else {"file": given}


class Streets(Block):
    file: Name
    terrain: TerrainFile | None = None
    speeds: Literal["typical", "posted"] = "typical"
    speed_factor: float = Field(1.0, ge=0.01, le=10)
    truck_weight: Mass | None = None
    avoid: Annotated[list[Name], BeforeValidator(as_list), AfterValidator(_avoidable)] | None = None
    layer: Name | None = None
    crs: Name | None = None

    def truck_limits(self, *, by_class: bool) -> TruckLimits:
        return TruckLimits(self.truck_weight, tuple(sorted(self.avoid or ())), by_class)


class Depot(Block):
    id: Name
    name: str = ""
    lat: Latitude
    lon: Longitude
    stock: Stock = UNLIMITED
    resupply: Name | None = None  # the depot that refills this one
    bays: Count = Field(2, ge=1)


class FleetLine(Block):
    id: Name
    type: Literal["truck", "cargo_drone"]
    truck_class: Name | None = Field(None, alias="class")
    depot: Name
    count: Count = 1
    capacity: Mass | None = None
    volume: Litres | None = Field(None, gt=0)
    load: Load | None = None  # at the start; without it, `operations.load` holds
    hours: Hours | None = None
    aircraft: Name | None = None
    drones: dict[Name, Count] = Field(default_factory=dict)
    slots: Count | None = None
    chargers: Count | None = None

    @model_validator(mode="after")
    def _fits_its_type(self) -> Self:
        if self.size > limits.VEHICLES:
            raise ValueError(f"has over {limits.VEHICLES:,} vehicles, drones included; use fewer")
        if self.type == "cargo_drone":
            if self.aircraft is None:
                raise ValueError("a cargo drone needs `aircraft`, naming one in the aircraft block")
            if self.truck_class:
                raise ValueError("a cargo drone has no `class`; its `aircraft` says what it is")
            if self.drones:
                raise ValueError("a cargo drone carries no `drones`; put them on a truck")
        elif self.capacity is None:
            raise ValueError("a truck needs a `capacity`, such as 1500 kg")
        elif self.aircraft is not None:
            raise ValueError(f"a truck has no `aircraft`; write drones: {{{self.aircraft}: 1}}")
        elif self.slots is not None and self.slots < sum(self.drones.values()):
            raise ValueError(
                "`slots` counts the drones aboard, so it cannot be fewer than `drones`"
            )
        return self

    @property
    def names(self) -> list[str]:
        return [f"{self.id}{number}" for number in range(1, self.count + 1)]

    @property
    def size(self) -> int:
        return self.count * (1 + sum(self.drones.values()))

    def class_name(self, default: str | None) -> str:
        """Of a line of trucks, given `operations.class`."""
        fitting = fitting_class(self.capacity or 0.0, carries_drones=any(self.drones.values()))
        return self.truck_class or default or fitting

    def drones_of(self, vehicle: str) -> dict[str, str]:
        """Each drone's name and aircraft. A cargo drone is its own drone."""
        if self.aircraft is not None:
            return {vehicle: self.aircraft}
        return {
            f"{vehicle}.{aircraft}{number}": aircraft
            for aircraft, count in self.drones.items()
            for number in range(1, count + 1)
        }


class Operations(Block):
    service: Seconds = 300.0
    drop: Seconds = 60.0
    loading: Seconds = 900.0
    launch: Seconds = 60.0
    recover: Seconds = 60.0
    rendezvous: Literal["hover", "land"] = "hover"
    sight: Metres = 50.0
    walk: Metres = 200.0
    load: Literal["empty", "full"] = "empty"  # how a vehicle starts, unless its own line says
    # For a truck whose line names none. Without it, that is the class that fits its capacity.
    truck_class: Name | None = Field(default=None, alias="class")
    partial: bool = True  # whether part of an item is sent when the rest may not follow
    max_loads: Count | None = Field(default=None, ge=1)  # for each item


class Request(Block):
    id: Name
    name: str = ""
    area: str = ""
    lat: Latitude
    lon: Longitude
    kg: Kilograms | None = None
    items: Items | None = None
    people: Number = 1.0
    priority: Number = 1.0
    release: Seconds = 0.0
    due: Seconds | None = None
    expires: Seconds | None = None

    @model_validator(mode="after")
    def _can_be_served(self) -> Self:
        if self.kg is None and self.items is None:
            raise ValueError("asks for nothing; add `kg`, or `items` like {water: 300}")
        if self.expires is not None and self.expires < self.release:
            raise ValueError("it expires before its release; both count from the scenario's start")
        return self

    @property
    def cargo(self) -> Cargo:
        """What it asks for. A call for nothing is a visit, and asks for 0 kg."""
        asked = {UNNAMED: self.kg, **(self.items or {})}
        return {good: units for good, units in asked.items() if units} or {UNNAMED: 0.0}


class Costs(Block):
    """In any one currency."""

    truck_km: Number = 1.0
    truck_hour: Number = 30.0
    flight_hour: Number = 20.0
