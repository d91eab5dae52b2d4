"""Requests and depots as they stand during a run."""

from dataclasses import dataclass
from typing import Any

import simpy

from geo.frame import Point
from geo.network.nearby import Kerb
from scenarios.model.scenario import Scenario
from scenarios.model.schema import Request

CRUMB_KG = 1e-6  # what rounding may leave of a load


@dataclass(eq=False)
class Need:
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

    def describe(self) -> dict[str, Any]:
        request = self.request
        return {
            "name": request.name,
            "area": request.area,
            "lat": request.lat,
            "lon": request.lon,
            "people": request.people,
            "weight": self.weight,
            "release_s": self.release_s,
            "due_s": self.due_s,
            "expires_s": self.expires_s,
        }


@dataclass(eq=False)
class Depot:
    id: str
    point: Point
    gate: Kerb | None  # where its trucks start
    stock_kg: float
    bays: simpy.Resource
