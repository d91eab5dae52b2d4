"""Requests and depots as they stand during a run."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Protocol

import simpy

from geo.frame import Point
from geo.network.classes import Driving
from geo.network.nearby import Kerb
from scenarios.model.goods import Cargo, Goods
from scenarios.model.scenario import Scenario
from scenarios.model.schema import Request
from sim.results import events as log
from sim.world.stores import CRUMB, Store, total, written


@dataclass(eq=False)
class Depot:
    id: str
    point: Point
    gate: Callable[[Driving], Kerb | None]  # where its trucks of each class start
    stock: Store
    bays: simpy.Resource
    source: "Depot | None" = None  # the one that refills it

    @property
    def sources(self) -> list["Depot"]:
        """Its source, that depot's source, and so on."""
        return [self.source, *self.source.sources] if self.source else []


class Consumer(Protocol):
    """A site, as the requests that it raises see it."""

    @property
    def id(self) -> str: ...

    def runs_out_s(self, good: str) -> float: ...

    def amend(self, *, has_arrived: bool) -> None: ...

    def receive(self, cargo: Cargo) -> None: ...


@dataclass(eq=False)
class Need:
    """A request, with how far it has been met."""

    request: Request
    goods: Goods
    point: Point
    release_s: float
    due_s: float
    expires_s: float
    max_loads: int | None  # for each item
    asked: Cargo
    received: Cargo = field(default_factory=dict)
    loads: Counter[str] = field(default_factory=Counter)  # so far, by good
    hand_overs: int = 0
    site: Consumer | None = None  # the one that raised it
    depot: Depot | None = None  # the one that it refills
    released: bool = False
    cancelled: bool = False
    closed: bool = False  # served, cancelled or expired

    @classmethod
    def of(cls, request: Request, scenario: Scenario, not_before_s: float = 0.0) -> "Need":
        expires_s = scenario.header.duration if request.expires is None else request.expires
        return cls(
            request,
            scenario.goods,
            scenario.network.frame.point(request.lon, request.lat),
            release_s=max(request.release, not_before_s),
            due_s=expires_s if request.due is None else request.due,
            expires_s=expires_s,
            max_loads=scenario.operations.max_loads,
            asked=request.cargo,
        )

    @property
    def id(self) -> str:
        return self.request.id

    @property
    def is_open(self) -> bool:
        return self.released and not self.closed

    @property
    def is_begun(self) -> bool:
        return any(self.received.values())

    @property
    def weight(self) -> float:
        return self.request.people * self.request.priority

    @property
    def missing(self) -> Cargo:
        return self.missing_after({})

    def missing_after(self, coming: Cargo) -> Cargo:
        """A visit that asks for nothing is missing until somebody comes."""
        left = {}
        for good, asked in self.asked.items():
            units = max(0.0, asked - self.received.get(good, 0.0)) - coming.get(good, 0.0)
            if units > CRUMB * max(1.0, asked) or not (good in self.received or good in coming):
                left[good] = units
        return left

    def loads_left(self, good: str) -> float:
        return math.inf if self.max_loads is None else self.max_loads - self.loads[good]

    def due_of(self, good: str) -> float:
        return self.site.runs_out_s(good) if self.site else self.due_s

    def call(self, kind: type[log.Call] = log.Released) -> log.Call:
        request, (kg, goods) = self.request, written(self.goods, self.asked).values()
        place = request.name, request.area, request.lat, request.lon
        times = self.release_s, self.due_s, self.expires_s
        site = self.site.id if self.site else None
        return kind(self.id, kg, *place, request.people, self.weight, *times, site, goods=goods)

    def make_room(self) -> None:
        """At a hand-over, a site that allowed for a longer wait takes only what it can store."""
        if self.site:
            self.site.amend(has_arrived=True)

    def accepted(self, offered: Cargo) -> Cargo:
        missing = self.missing
        return {
            good: min(units, missing[good]) for good, units in offered.items() if good in missing
        }

    def receive(self, cargo: Cargo) -> None:
        self.received, self.hand_overs = total([self.received, cargo]), self.hand_overs + 1
        self.loads.update(cargo.keys())
        self.closed |= not self.missing
        if self.depot:
            self.depot.stock.add(cargo)
