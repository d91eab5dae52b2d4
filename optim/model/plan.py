"""A plan: routes of stops, and sorties that leave one stop and rejoin another."""

from dataclasses import dataclass
from typing import NamedTuple


class Parcel(NamedTuple):
    request: int
    kg: float


class Loading(NamedTuple):
    depot: int
    kg: float


class StopRef(NamedTuple):
    route: int
    position: int


@dataclass(frozen=True)
class Stop:
    node: int
    delivery: Parcel | None = None
    loading: Loading | None = None


@dataclass(frozen=True)
class Route:
    """The first stop is the vehicle's start."""

    vehicle: int
    stops: tuple[Stop, ...]


@dataclass(frozen=True)
class Sortie:
    launch: StopRef | None  # None for a flight that is already under way
    parcels: tuple[Parcel, ...]
    recover: StopRef
    drone: int | None = None  # None: whichever drone aboard is ready first


@dataclass(frozen=True)
class Plan:
    routes: tuple[Route, ...] = ()
    sorties: tuple[Sortie, ...] = ()
