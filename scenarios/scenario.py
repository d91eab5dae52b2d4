"""A scenario that has been read and found sound."""

from collections.abc import Iterator
from dataclasses import dataclass
from random import Random
from typing import Any

from geo.network import Network
from scenarios.choices import Choice
from scenarios.events import Event
from scenarios.findings import Finding
from scenarios.schema import (
    Aircraft,
    Costs,
    Depot,
    FleetLine,
    Header,
    Operations,
    Policy,
    RandomRequests,
    Request,
    Streets,
)


@dataclass(frozen=True)
class Scenario:
    header: Header
    streets: Streets
    network: Network
    depots: tuple[Depot, ...]
    aircraft: dict[str, Aircraft]
    fleet: tuple[FleetLine, ...]
    operations: Operations
    listed_requests: tuple[Request, ...]
    random_requests: tuple[RandomRequests, ...]
    events: tuple[Event, ...]
    policy: Policy
    costs: Costs
    choices: tuple[Choice, ...] = ()
    site_lists: tuple[dict[str, Any], ...] = ()  # what was understood of each
    warnings: tuple[Finding, ...] = ()

    def chance(self, purpose: str) -> Random:
        """A stream of its own for each source of chance, so that policies meet one disaster."""
        return Random(f"{self.header.seed} {purpose}")

    def requests(self) -> list[Request]:
        """Those listed, and those drawn with this seed. Events may add more."""
        batches = enumerate(self.random_requests, 1)
        return [*self.listed_requests, *(r for n, batch in batches for r in self._draw(n, batch))]

    def fleet_lines(self) -> list[FleetLine]:
        """With those that join later."""
        return [*self.fleet, *(event.join for event in self.events if event.join)]

    def _draw(self, number: int, batch: RandomRequests) -> Iterator[Request]:
        junctions = self.network.junction_lonlat
        for name in random_ids(number, batch):
            # Only `random()` is promised to give the same values in every version of Python.
            chance = self.chance(f"request {name}")
            lon, lat = junctions[int(chance.random() * len(junctions))].tolist()
            ranges = (batch.kg, batch.people, batch.priority, batch.release)
            kg, people, priority, release = (_uniform(chance, bounds) for bounds in ranges)
            due, expires = (
                release + _uniform(chance, bounds) if bounds else None
                for bounds in (batch.due_after, batch.expires_after)
            )
            yield Request.model_construct(
                id=name, lat=lat, lon=lon, kg=kg, people=people, priority=priority,
                release=release, due=due, expires=expires,
            )  # fmt: skip

    def document(self, network_file: str) -> dict[str, Any]:
        """The scenario as one file's content, with site lists and areas written into it.

        The compiled network already lacks the roads that trucks cannot use.
        """
        return self.header.document() | {
            "network": {"file": network_file, "speed_factor": self.streets.speed_factor},
            "depots": [depot.document() for depot in self.depots],
            "aircraft": {name: aircraft.document() for name, aircraft in self.aircraft.items()},
            "fleet": [line.document() for line in self.fleet],
            "operations": self.operations.document(),
            "policy": self.policy.document(),
            "costs": self.costs.document(),
            "requests": [request.document() for request in self.listed_requests]
            + [{"random": batch.document()} for batch in self.random_requests],
            "events": [event.document() for event in self.events],
            "choices": [choice.document() for choice in self.choices],
        }


def random_ids(number: int, batch: RandomRequests) -> list[str]:
    return [f"random{number}-{index}" for index in range(1, batch.count + 1)]


def _uniform(chance: Random, bounds: tuple[float, float]) -> float:
    low, high = bounds
    return min(high, max(low, round(low + chance.random() * (high - low), 3)))
