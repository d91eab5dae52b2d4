"""One routing problem, general enough for a relief operation and the five papers' models."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Flag, StrEnum, auto
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from optim.model.aim import Aim
from optim.model.energy import Airframe

Matrix = NDArray[np.float64]


class Objective(StrEnum):
    """What a plan is judged by. `COVERAGE` is maximised, and the others are minimised.

    `RELIEF` is the sum of the prices of the problem's `Aim`. `COVERAGE` is the
    weight served, `DELAY` the weighted seconds after `due_s`, `TOTAL_TIME` the seconds of all
    routes, `MAKESPAN` the time at which the last route ends, and `COST` the sum of the `Prices`.
    """

    RELIEF = auto()
    COVERAGE = auto()
    DELAY = auto()
    TOTAL_TIME = auto()
    MAKESPAN = auto()
    COST = auto()


class VehicleKind(StrEnum):
    """A truck, one without drones, or a cargo drone, whose trips are sorties from its depot."""

    TRUCK = auto()
    PLAIN_TRUCK = auto()
    CARGO_DRONE = auto()


class Rejoin(Flag):
    """Where a drone may land: at its launch stop, at a later one, or on another truck."""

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
    """What a plan may do. The defaults are those of a relief operation.

    Attributes:
        model: `relief`, or the name of a routing model such as `vrpd`.
        optional_requests: Whether a plan may leave a request unserved.
        free_stops: Whether a truck may stop where it serves nobody, to launch or to reload.
        rejoin: Where a drone may land.
        pad_use: How many launches and recoveries one stop may host.
        one_pad: Whether launches and recoveries must take turns.
        flights_at_route_ends: Whether the first and last stops of a route may host them.
        hover: Whether a drone that is early for its truck spends energy while it waits.
        recovery_drains: Whether a drone spends energy while it is being recovered.
        laden_until_recovery: Whether the whole flight draws the power of its first leg.
        free_first_launch: Whether a launch at the start of a route takes no time.
        launch_s: The seconds that a launch takes.
        recover_s: The seconds that a recovery takes.
        loading_s: The seconds that loading at a depot takes.
        partial: Whether part of a request is worth bringing when the rest cannot follow.
    """

    model: str = "relief"
    optional_requests: bool = True
    free_stops: bool = True
    rejoin: Rejoin = Rejoin.ANYWHERE
    pad_use: PadUse = PadUse.ANY
    one_pad: bool = True
    flights_at_route_ends: bool = True
    hover: bool = True
    recovery_drains: bool = False
    laden_until_recovery: bool = False
    free_first_launch: bool = False
    launch_s: float = 0.0
    recover_s: float = 0.0
    loading_s: float = 0.0
    partial: bool = False


@dataclass(frozen=True)
class Prices:
    """What a plan pays under `Objective.COST`, in any one currency.

    `drive`, `fly` and `wait` are the prices of a second of driving, of flying and of a truck
    standing. `fixed` is the price of each truck that is used.
    """

    drive: float = 0.0
    fly: float = 0.0
    wait: float = 0.0
    fixed: float = 0.0


@dataclass(frozen=True)
class Good:
    """A kind of goods. Every amount of it is in kilograms.

    Attributes:
        name: Its name in the scenario, or "" for goods that are given only as a mass.
        litres_a_kg: The room that a kilogram takes.
        unit_kg: The mass of one unit if it comes only whole, or else 0.
    """

    name: str = ""
    litres_a_kg: float = 0.0
    unit_kg: float = 0.0

    def fitting(self, kg: float, litres: float = math.inf) -> float:
        """Returns the most kilograms that this much room takes, in whole units if need be."""
        kg = min(kg, litres / self.litres_a_kg) if self.litres_a_kg else kg
        if self.unit_kg and kg < math.inf:
            return math.floor(kg / self.unit_kg + 1e-6) * self.unit_kg
        return kg

    def portion(self, kg: float) -> float:
        """Returns the least that can be handed over and is at least this much."""
        return math.ceil(kg / self.unit_kg - 1e-6) * self.unit_kg if self.unit_kg else kg


@dataclass(frozen=True)
class Request:
    """A call for one good at one place. A call for several is a request for each, with one `id`.

    Attributes:
        id: Its name in the scenario.
        site: The node where a drone drops, or None if no drone may.
        kerb: The node where a truck unloads, or None if no road leads there.
        kg: The kilograms that it needs.
        weight: How much it counts in the objective, beside the other requests.
        release_s: The earliest time at which it may be served.
        due_s: The time after which it is late.
        expires_s: The time after which it can no longer be served.
        service_s: The seconds that a truck takes to unload.
        drop_s: The seconds that a drone takes to drop.
        max_loads: The most loads in which it may be brought.
        launch_points: The road nodes from which a drone has least to fly.
        only_vehicle: The one vehicle that may serve it, or None if any may.
        waypoint: Whether it needs nothing, and is only a stop for launching or recovering.
        good: The index of the good that it needs.
        source: The only depot at which its goods may be loaded, or None if any will do.
        barred: The vehicles that may not serve it.
        loss: The share of its weight that is lost if this plan leaves it out. It is small for a
            request that a later shift can still serve.
        area: The index of its area in the problem's aim, if that seeks a fair share for each.
    """

    id: str
    site: int | None
    kerb: int | None
    kg: float = 0.0
    weight: float = 1.0
    release_s: float = 0.0
    due_s: float = math.inf
    expires_s: float = math.inf
    service_s: float = 0.0
    drop_s: float = 0.0
    max_loads: int = 1
    launch_points: tuple[int, ...] = ()
    only_vehicle: int | None = None
    waypoint: bool = False
    good: int = 0
    source: int | None = None
    barred: tuple[int, ...] = ()
    loss: float = 1.0
    area: int | None = None

    def joins(self, before: "Request | None") -> bool:
        """Returns whether it is handed over together with the one just before, in no extra time."""
        return before is not None and before.id == self.id and before.good != self.good


@dataclass(frozen=True, eq=False)
class Aircraft:
    """A type of drone, with its flying times in this problem.

    Attributes:
        airframe: Its payload, battery and power.
        flight_s: The seconds of cruise from node to node, without climb and descent.
        max_visits: The most sites in one sortie, or None for no limit.
        hilly_s: The energy of each of those flights over terrain, as seconds of level cruise with
            the same load, or None if the ground is flat.
    """

    airframe: Airframe
    flight_s: Matrix
    max_visits: int | None = None
    hilly_s: Matrix | None = None

    @property
    def draw_s(self) -> Matrix:
        """The seconds of level cruise that take as much energy as the flight from node to node."""
        return self.flight_s if self.hilly_s is None else self.hilly_s


@dataclass(frozen=True)
class Pack:
    """A spare battery for the type `aircraft`, which is full from the time `charged_s`."""

    aircraft: int
    charged_s: float


@dataclass(frozen=True)
class Vehicle:
    """A truck or a cargo drone, as it is when the plan starts.

    Attributes:
        id: Its name in the scenario.
        kind: Whether it drives or flies, and whether it may carry drones.
        start: The node where its route starts.
        end: The node where its route must end, or None if it may end anywhere.
        start_s: The time from which it can work at `start`.
        unloading_until_s: The time until which it cannot leave, though it can launch and recover.
        capacity_kg: The most kilograms that it holds.
        load_kg: The kilograms that it has aboard.
        slots: The most drones that it can carry.
        spare_packs: Its spare batteries.
        chargers_free_s: The time at which each charger is free, or None if packs are never short.
        home: The only depot at which it may load, or None if it may use any.
        capacity_l: The most litres that it holds.
        goods_kg: Its load by good, or None if all of it is the first good.
        until_s: The end of its shift, by which its work is done and it can be at `base`.
        base: The node where it spends its time off, or None if it need not go anywhere.
        truck_class: The index of its times in `class_drive_s`, if the problem has those.
        bays_free_s: For each depot, the time before which others keep it from loading there.
    """

    id: str
    kind: VehicleKind
    start: int
    end: int | None = None
    start_s: float = 0.0
    unloading_until_s: float = 0.0
    capacity_kg: float = math.inf
    load_kg: float = math.inf
    slots: int = 0
    spare_packs: tuple[Pack, ...] = ()
    chargers_free_s: tuple[float, ...] | None = None
    home: int | None = None
    capacity_l: float = math.inf
    goods_kg: tuple[float, ...] | None = None
    until_s: float = math.inf
    base: int | None = None
    truck_class: int = 0
    bays_free_s: tuple[float, ...] = ()


@dataclass(frozen=True)
class Inbound:
    """A flight under way, which the plan must meet. Its deliveries are not in the problem.

    Attributes:
        node: The node where its truck must recover it.
        overhead_s: The time at which it arrives above that node.
        energy_s: The energy that it has spent by then, in seconds of empty cruise.
    """

    node: int
    overhead_s: float
    energy_s: float


@dataclass(frozen=True)
class Drone:
    """One drone, as it is when the plan starts.

    Attributes:
        id: Its name in the scenario.
        aircraft: Its type.
        vehicle: The vehicle that carries it, or that must meet it.
        ready_s: The time from which it can be launched.
        inbound: Its flight under way, or None if it is aboard.
    """

    id: str
    aircraft: int
    vehicle: int
    ready_s: float = 0.0
    inbound: Inbound | None = None


@dataclass(frozen=True)
class Depot:
    """A store of `stock_kg` kilograms. Trucks load at the node `kerb`, if a road leads there.

    `goods_kg` is its stock by good, or None if all of it is the first good.
    """

    id: str
    kerb: int | None
    stock_kg: float = math.inf
    goods_kg: tuple[float, ...] | None = None


@dataclass(frozen=True, eq=False)
class Problem:
    """What a method is asked to plan.

    Places are nodes: the rows and columns of the time matrices, in which infinity means no way.
    Requests, vehicles, aircraft, drones, depots and goods refer to each other by their index here.
    Times are seconds from the start of the scenario. A routing case keeps the units of its file.

    Attributes:
        drive_s: The seconds that a truck takes from node to node, or the slowest class of truck if
            there are several. The array is read-only.
        requests: The calls that wait to be served.
        vehicles: The trucks and cargo drones.
        aircraft: The types of drone.
        drones: Every drone, whether it is aboard or in the air.
        depots: The places where vehicles can load.
        rules: What a plan may do.
        objective: What a plan is judged by.
        prices: What a plan pays, if the objective is cost.
        goods: The kinds of goods that are asked for or aboard.
        class_drive_s: The same as `drive_s` for each class of truck, if there are several.
        aim: What a plan pays, if the objective is relief.
    """

    drive_s: Matrix
    requests: tuple[Request, ...]
    vehicles: tuple[Vehicle, ...]
    aircraft: tuple[Aircraft, ...] = ()
    drones: tuple[Drone, ...] = ()
    depots: tuple[Depot, ...] = ()
    rules: Rules = field(default_factory=Rules)
    objective: Objective = Objective.RELIEF
    prices: Prices = field(default_factory=Prices)
    goods: tuple[Good, ...] = (Good(),)
    class_drive_s: tuple[Matrix, ...] = ()
    aim: Aim = field(default_factory=Aim)

    def __post_init__(self) -> None:
        flights = (matrix for each in self.aircraft for matrix in (each.flight_s, each.draw_s))
        for matrix in (self.drive_s, *self.class_drive_s, *flights):
            matrix.setflags(write=False)

    @cached_property
    def calls(self) -> list[range]:
        """The indices of the requests, by call. The items of one call follow each other."""
        pairs = enumerate(pairwise([None, *self.requests]))
        firsts = [i for i, (before, request) in pairs if not (request and request.joins(before))]
        return [range(*ends) for ends in pairwise([*firsts, len(self.requests)])]

    def cargo_kg(self, vehicle: int) -> tuple[float, ...]:
        """Returns the kilograms of each good that the vehicle starts with."""
        return self.vehicles[vehicle].goods_kg or self._first_good(self.vehicles[vehicle].load_kg)

    def stock_kg(self, depot: int) -> tuple[float, ...]:
        """Returns the kilograms of each good that the depot holds."""
        return self.depots[depot].goods_kg or self._first_good(self.depots[depot].stock_kg)

    def _first_good(self, kg: float) -> tuple[float, ...]:
        return (kg,) + (0.0,) * (len(self.goods) - 1)

    def litres(self, cargo_kg: Sequence[float]) -> float:
        """Returns the room that these kilograms of each good take."""
        pairs = zip(self.goods, cargo_kg, strict=True)
        return sum(good.litres_a_kg * kg for good, kg in pairs if good.litres_a_kg)

    def may_serve(self, vehicle: int, request: Request) -> bool:
        """Returns whether `only_vehicle`, `source` and `barred` let the vehicle serve it."""
        has_source = request.source is None or self.vehicles[vehicle].home in (None, request.source)
        return (
            has_source and request.only_vehicle in (None, vehicle) and vehicle not in request.barred
        )

    def loading_node(self, vehicle: int, depot: int) -> int | None:
        """Returns the node where the vehicle would load at the depot, or None if it cannot."""
        carrier = self.vehicles[vehicle]
        if carrier.home not in (None, depot):
            return None
        return carrier.start if carrier.kind is VehicleKind.CARGO_DRONE else self.depots[depot].kerb

    def drive_s_of(self, vehicle: int) -> Matrix:
        """Returns the seconds that a truck of this vehicle's class takes from node to node."""
        by_class = self.class_drive_s
        return by_class[self.vehicles[vehicle].truck_class] if by_class else self.drive_s

    def move_s(self, vehicle: int, start: int, end: int) -> float:
        """Returns the seconds that the vehicle drives between two nodes; infinity if it cannot."""
        if start == end:
            return 0.0
        if self.vehicles[vehicle].kind is VehicleKind.CARGO_DRONE:
            return math.inf
        return float(self.drive_s_of(vehicle)[start, end])
