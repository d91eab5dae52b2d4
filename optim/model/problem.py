"""One routing problem, general enough for a relief operation and for the five papers' models.

Places are nodes: rows of the time matrices, where infinity means no way. Requests, vehicles,
drones, aircraft and depots refer to each other by their index in the problem.
"""

import math
from dataclasses import dataclass, field
from enum import Flag, StrEnum, auto

import numpy as np
from numpy.typing import NDArray

from optim.model.energy import Airframe

Matrix = NDArray[np.float64]


class Objective(StrEnum):
    RELIEF = auto()  # coverage, then delay, then waiting
    COVERAGE = auto()  # the only one that is maximised
    DELAY = auto()
    TOTAL_TIME = auto()
    MAKESPAN = auto()
    COST = auto()


class VehicleKind(StrEnum):
    TRUCK = auto()
    PLAIN_TRUCK = auto()
    CARGO_DRONE = auto()  # its route stays at its depot, and each trip is a sortie


class Rejoin(Flag):
    SAME_STOP = auto()
    LATER_STOP = auto()
    OTHER_TRUCK = auto()
    ANYWHERE = SAME_STOP | LATER_STOP | OTHER_TRUCK


class PadUse(StrEnum):
    """How many launches and recoveries one stop may host."""

    ANY = auto()
    ONE_OF_EACH = auto()
    ONE = auto()


@dataclass(frozen=True)
class Rules:
    """The defaults are those of a relief operation."""

    model: str = "relief"
    optional_requests: bool = True
    free_stops: bool = True  # a truck may stop where it serves nobody, to launch or reload
    rejoin: Rejoin = Rejoin.ANYWHERE
    pad_use: PadUse = PadUse.ANY
    one_pad: bool = True  # launches and recoveries take turns
    flights_at_route_ends: bool = True
    hover: bool = True  # a drone that is early for its truck spends energy
    recovery_drains: bool = False
    laden_until_recovery: bool = False  # the whole flight costs what its first leg does
    free_first_launch: bool = False
    launch_s: float = 0.0
    recover_s: float = 0.0
    loading_s: float = 0.0


@dataclass(frozen=True)
class Prices:
    """For each second, and for each truck used."""

    drive: float = 0.0
    fly: float = 0.0
    wait: float = 0.0
    fixed: float = 0.0


@dataclass(frozen=True)
class Request:
    id: str
    site: int | None  # where a drone drops; None if no drone may
    kerb: int | None  # where a truck unloads; None if no road leads there
    kg: float = 0.0
    weight: float = 1.0
    release_s: float = 0.0
    due_s: float = math.inf
    expires_s: float = math.inf
    service_s: float = 0.0
    drop_s: float = 0.0
    max_loads: int = 1
    launch_points: tuple[int, ...] = ()  # road nodes from which a drone has least to fly
    only_vehicle: int | None = None
    waypoint: bool = False  # it needs nothing; a truck may stop there for its drones' sake


@dataclass(frozen=True, eq=False)
class Aircraft:
    airframe: Airframe
    flight_s: Matrix
    max_visits: int | None = None


@dataclass(frozen=True)
class Pack:
    """A spare battery."""

    aircraft: int
    charged_s: float


@dataclass(frozen=True)
class Vehicle:
    id: str
    kind: VehicleKind
    start: int
    end: int | None = None  # None for an open route
    start_s: float = 0.0
    unloading_until_s: float = 0.0  # the pad can work before then, but the vehicle cannot leave
    capacity_kg: float = math.inf
    load_kg: float = math.inf
    slots: int = 0
    spare_packs: tuple[Pack, ...] = ()
    chargers_free_s: tuple[float, ...] | None = None  # None: batteries are never short
    home: int | None = None  # the only depot at which it may load


@dataclass(frozen=True)
class Inbound:
    """A flight under way, which the plan must meet. Its deliveries are not in the problem."""

    node: int
    overhead_s: float
    energy_s: float  # spent by then


@dataclass(frozen=True)
class Drone:
    id: str
    aircraft: int
    vehicle: int
    ready_s: float = 0.0
    inbound: Inbound | None = None


@dataclass(frozen=True)
class Depot:
    id: str
    kerb: int | None
    stock_kg: float = math.inf


@dataclass(frozen=True, eq=False)
class Problem:
    drive_s: Matrix
    requests: tuple[Request, ...]
    vehicles: tuple[Vehicle, ...]
    aircraft: tuple[Aircraft, ...] = ()
    drones: tuple[Drone, ...] = ()
    depots: tuple[Depot, ...] = ()
    rules: Rules = field(default_factory=Rules)
    objective: Objective = Objective.RELIEF
    prices: Prices = field(default_factory=Prices)

    def __post_init__(self) -> None:
        for matrix in (self.drive_s, *(aircraft.flight_s for aircraft in self.aircraft)):
            matrix.setflags(write=False)

    def loading_node(self, vehicle: int, depot: int) -> int | None:
        """Where the vehicle would stand to load at the depot; None if it cannot."""
        mover = self.vehicles[vehicle]
        if mover.home not in (None, depot):
            return None
        return mover.start if mover.kind is VehicleKind.CARGO_DRONE else self.depots[depot].kerb

    def move_s(self, vehicle: int, start: int, end: int) -> float:
        if start == end:
            return 0.0
        if self.vehicles[vehicle].kind is VehicleKind.CARGO_DRONE:
            return math.inf
        return float(self.drive_s[start, end])
