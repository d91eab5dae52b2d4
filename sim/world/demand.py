"""Requests and depots as they stand during a run."""

from dataclasses import dataclass

import simpy

from geo.frame import Point
from geo.network.nearby import Kerb
from scenarios.model.scenario import Scenario
from scenarios.model.schema import Request
from sim.results import events as log

CRUMB_KG = 1e-6  # what rounding may leave of a load


@dataclass(eq=False)
class Need:
    """A request, with how far it has been met."""

    request: Request
    point: Point
    release_s: float
    due_s: float
    expires_s: float
    loads_left: int
    delivered_kg: float = 0.0
    released: bool = False
    cancelled: bool = False
    closed: bool = False  # served, cancelled or expired

    @classmethod
    def of(cls, request: Request, scenario: Scenario, not_before_s: float = 0.0) -> "Need":
        expires_s = scenario.header.duration if request.expires is None else request.expires
        return cls(
            request,
            scenario.network.frame.point(request.lon, request.lat),
            release_s=max(request.release, not_before_s),
            due_s=expires_s if request.due is None else request.due,
            expires_s=expires_s,
            loads_left=scenario.operations.max_loads,
        )

    @property
    def id(self) -> str:
        return self.request.id

    @property
    def is_open(self) -> bool:
        return self.released and not self.closed

    @property
    def weight(self) -> float:
        return self.request.people * self.request.priority

    @property
    def missing_kg(self) -> float:
        return max(0.0, self.request.kg - self.delivered_kg)

    def call(self, kind: type[log.Call] = log.Released) -> log.Call:
        request = self.request
        place = request.name, request.area, request.lat, request.lon
        times = self.release_s, self.due_s, self.expires_s
        return kind(self.id, request.kg, *place, request.people, self.weight, *times)

    def receive(self, kg: float) -> None:
        self.delivered_kg += kg
        self.loads_left -= 1
        self.closed |= self.missing_kg <= CRUMB_KG * max(1.0, self.request.kg)


@dataclass(eq=False)
class Depot:
    id: str
    point: Point
    gate: Kerb | None  # where its trucks start
    stock_kg: float
    bays: simpy.Resource
