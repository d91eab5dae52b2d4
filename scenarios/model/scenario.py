"""A scenario that has been read and found sound."""

from dataclasses import dataclass, field
from functools import cached_property
from random import Random
from typing import Any

from geo.network.classes import Driving
from geo.network.streets import Network
from scenarios.model.aircraft import Aircraft
from scenarios.model.chance import Forecast, Noise, RandomEvents, RandomRequests, as_entries
from scenarios.model.choices import Choice
from scenarios.model.classes import ANY_TRUCK, TruckClass, are_real, built_in_classes
from scenarios.model.draws import draw_events, draw_requests, streams_of
from scenarios.model.events import Event
from scenarios.model.findings import Finding
from scenarios.model.goods import Goods
from scenarios.model.policy import Policy
from scenarios.model.schema import (
    Costs,
    Depot,
    FleetLine,
    Header,
    Operations,
    Request,
    Streets,
)
from scenarios.model.sites import Site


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
    goods: Goods = field(default_factory=Goods)
    classes: dict[str, TruckClass] = field(default_factory=built_in_classes)
    sites: tuple[Site, ...] = ()
    choices: tuple[Choice, ...] = ()
    random_events: tuple[RandomEvents, ...] = ()
    noise: Noise = field(default_factory=Noise)
    forecast: Forecast = field(default_factory=Forecast)
    site_lists: tuple[dict[str, Any], ...] = ()  # what was understood of each
    warnings: tuple[Finding, ...] = ()
    was_migrated: bool = False  # only so that `check` can offer to upgrade the file
    unsaid: dict[str, Any] = field(default_factory=dict)  # what that filled in, for `check` too

    def chance(self, purpose: str) -> Random:
        """A stream of its own for each source of chance, so that policies meet one disaster."""
        return streams_of(self.header.seed)(purpose)

    def requests(self) -> list[Request]:
        """Those listed, and those drawn with this seed. Events may add more."""
        taken = {r.id for r in (*self.listed_requests, *(e.request for e in self.events)) if r}
        drawn = draw_requests(self.network, self.goods, self.random_requests, self.chance)
        return [*self.listed_requests, *(request for request in drawn if request.id not in taken)]

    def drawn_events(self) -> dict[str, Event]:
        """By name, as drawn with this seed."""
        return dict(draw_events(self.network, self.random_events, self.fleet, self.chance))

    @property
    def leaves_something_to_chance(self) -> bool:
        events = (e.chance or (e.roads and e.roads.random) for e in self.events)
        return any(
            [*self.random_requests, *self.random_events, *events, *vars(self.noise).values()]
        )

    @property
    def looks_ahead_blindly(self) -> bool:
        return self.policy.spelt_out().foresight == "lookahead" and not any(self.forecast)

    @property
    def depot_names(self) -> dict[str, str]:
        return {depot.id: depot.name or depot.id for depot in self.depots}

    def fleet_lines(self) -> list[FleetLine]:
        """With those that join later."""
        return [*self.fleet, *(event.join for event in self.events if event.join)]

    @property
    def has_classes(self) -> bool:
        """Whether some truck is of a real class, and not `any_truck` as all are in format 1."""
        named = (line.truck_class for line in self.fleet_lines() if line.type == "truck")
        return are_real(named, self.operations.truck_class)

    def class_of(self, line: FleetLine) -> str:
        """Of a line of trucks."""
        return line.class_name(self.operations.truck_class)

    def driving(self, line: FleetLine) -> Driving:
        """For a line of trucks."""
        return self._drivings[self.class_of(line)]

    def drivings(self) -> list[Driving]:
        """One for each class that the fleet has at the start, or for any truck if it has none."""
        lines = (line for line in self.fleet if line.type == "truck" and line.count)
        return list(dict.fromkeys(map(self.driving, lines))) or [self._drivings[ANY_TRUCK]]

    @cached_property
    def _drivings(self) -> dict[str, Driving]:
        typical, factor = self.streets.speeds == "typical", self.streets.speed_factor
        return {name: Driving(c.named(name), typical, factor) for name, c in self.classes.items()}

    def goods_in_use(self) -> list[str]:
        """Each that is asked for, used, stocked or carried anywhere."""
        requests = [*self.listed_requests, *(e.request for e in self.events if e.request)]
        changes = [event.stock for event in self.events if event.stock]
        amounts: list[object] = [
            *(request.cargo for request in requests),
            *(batch.items for batch in (*self.random_requests, *self.forecast.requests)),
            *(amount for site in self.sites for amount in (site.uses, site.stock)),
            *(depot.stock for depot in self.depots),
            *(change.add or change.set for change in changes),
            *(line.load for line in self.fleet_lines()),
        ]
        return list(dict.fromkeys(good for a in amounts if isinstance(a, dict) for good in a))

    def document(self, network_file: str) -> dict[str, Any]:
        """The scenario as one file's content, with site lists and areas written into it.

        The compiled network already lacks the roads that trucks cannot use. The classes are
        written in full, so that a change to a built-in one does not alter a replay.
        """
        used = {self.class_of(line) for line in self.fleet_lines() if line.type == "truck"}
        classes = {
            name: self.classes[name].document()
            for name in sorted(self.classes.keys() - {ANY_TRUCK})
            if name in used or self.classes[name] != built_in_classes().get(name)
        }
        return self.header.document() | {
            "network": {"file": network_file}
            | self.streets.model_dump(include={"speeds", "speed_factor"}),
            **({"classes": classes} if classes else {}),
            "goods": self.goods.document(self.goods_in_use()),
            "depots": [depot.document() for depot in self.depots],
            "aircraft": {name: aircraft.document() for name, aircraft in self.aircraft.items()},
            "fleet": [line.document() for line in self.fleet],
            "operations": self.operations.document(),
            "policy": self.policy.document(),
            "costs": self.costs.document(),
            "requests": [request.document() for request in self.listed_requests]
            + as_entries(self.random_requests),
            "sites": [site.document() for site in self.sites],
            "events": [event.document() for event in self.events] + as_entries(self.random_events),
            "choices": [choice.document() for choice in self.choices],
            "noise": self.noise.document(),
            "forecast": self.forecast.document(),
        }
