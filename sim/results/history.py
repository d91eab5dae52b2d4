"""The one reader of the log: what became of each request, hazard and vehicle over time."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, TypeVar

from sim.results import events as log
from sim.results.reasons import WITHDRAWN
from sim.results.stocks import CRUMB, SiteStock

Kind = TypeVar("Kind", bound=log.LogEvent)


@dataclass
class Outcome:
    """What became of a request. The fields are the columns of requests.csv."""

    id: str
    lat: float
    lon: float
    kg: float
    weight: float
    release_s: float
    due_s: float
    expires_s: float
    delivered_kg: float = 0.0
    served_s: float | None = None
    served_by: str | None = None
    reason: str | None = None
    name: str = ""
    area: str = ""
    people: float = 1.0
    vehicle: str | None = None
    road_m: float | None = None  # if unserved: how far it was from a road that a truck could reach
    need_met: float = 0.0  # the mean, over its items, of the share that arrived
    site: str | None = None  # the one that raised it

    @classmethod
    def of(cls, call: log.Call) -> "Outcome":
        asked = {name: v for name, v in vars(call).items() if name in cls.__dataclass_fields__}
        reason = "not_released" if isinstance(call, log.NeverReleased) else None
        return cls(call.request, reason=reason, **asked)

    @property
    def counts(self) -> bool:
        return self.reason not in ("not_released", *WITHDRAWN)


class Period(NamedTuple):
    """A hazard or a breakdown while it lasts. Each street closed at random has a period too."""

    began: log.Began
    until_s: float  # infinite if it outlasts the log
    found: log.Discovered | None
    stretches: log.Stretches
    streets: Sequence["Period"] = ()  # only if they were chosen at random

    @property
    def parts(self) -> Sequence["Period"]:
        """The pieces that are each found and lifted as a whole."""
        return self.streets if getattr(self.began, "random", None) else [self]

    @property
    def known_s(self) -> float | None:
        heard_of = self.began if self.began.known else self.found
        return heard_of.time_s if heard_of else None


class Water(NamedTuple):
    """The part of a flood that has one depth."""

    period: Period  # of the whole flood
    depth_m: float  # infinite if it was not given, since it then stops every truck
    area: str | None
    stretches: log.Stretches


class HandOver(NamedTuple):
    delivery: log.Delivered
    owed: dict[str, float] | None  # what its request still lacked after it; None for a refill


@dataclass
class Flight:
    """From a take-off to the next landing. A drone that sets down on its way makes two."""

    drone: str
    number: int
    legs: list[log.Flew] = field(default_factory=list)
    drops: list[log.Delivered] = field(default_factory=list)


class History:
    """The log may be that of a run under way."""

    def __init__(self, events: Sequence[log.LogEvent]) -> None:
        assert isinstance(events[0], log.Started)
        self.events, self.start, self.end_s = events, events[0], events[0].duration_s

    def of(self, *kinds: type[Kind]) -> list[Kind]:
        return [event for event in self.events if isinstance(event, kinds)]

    @cached_property
    def vehicles(self) -> dict[str, log.VehicleAdded]:
        return {added.vehicle: added for added in self.of(log.VehicleAdded)}

    @cached_property
    def outcomes(self) -> dict[str, Outcome]:
        found = {call.request: Outcome.of(call) for call in self.of(log.Call)}
        for change in self.of(log.Amended):
            outcome = found[change.request]
            outcome.kg, outcome.people = change.kg, change.people
            outcome.weight, outcome.due_s = change.weight, change.due_s
        for request, loads in self.deliveries.items():
            found[request].delivered_kg = round(math.fsum(load.kg for load in loads), 9)
            received = self.received(request)
            shares = [
                received.get(g, 0) / units for g, units in self.asked[request].items() if units
            ]
            found[request].need_met = round(math.fsum(shares) / max(1, len(shares)), 9)
        for served in self.of(log.Served):
            outcome = found[served.request]
            outcome.served_s, outcome.served_by, outcome.need_met = served.time_s, served.by, 1.0
            outcome.vehicle, outcome.delivered_kg = served.vehicle, round(outcome.delivered_kg, 6)
        for lost in self.of(log.Unserved):
            found[lost.request].reason, found[lost.request].road_m = lost.reason, lost.road_m
        return found

    @cached_property
    def deliveries(self) -> dict[str, list[log.Delivered]]:
        """By request. Those that refill a forward depot are left out."""
        found = defaultdict(list)
        for delivery in self.of(log.Delivered):
            if delivery.host is None:
                found[delivery.request].append(delivery)
        return dict(found)

    @cached_property
    def asked(self) -> dict[str, dict[str, float]]:
        """For each request, the units of each good that it asked for in the end."""
        kinds: tuple[type[log.Call | log.Amended], ...] = log.Call, log.Amended
        return {call.request: call.cargo for call in self.of(*kinds)}

    def received(self, request: str) -> dict[str, float]:
        units = defaultdict[str, float](float)
        for delivery in self.deliveries.get(request, ()):
            for good, amount in delivery.cargo.items():
                units[good] += amount
        return dict(units)

    def missing(self, request: str) -> dict[str, float]:
        """Nothing is missing of a request that was withdrawn."""
        is_withdrawn = self.outcomes[request].reason in WITHDRAWN
        return {} if is_withdrawn else _less(self.asked[request], self.received(request))

    @cached_property
    def hand_overs(self) -> list[HandOver]:
        """Every delivery, in the log's order."""
        asked, found = dict[str, dict[str, float]](), []
        received = defaultdict[str, dict[str, float]](dict)
        for event in self.events:
            if isinstance(event, log.Call | log.Amended):
                asked[event.request] = event.cargo
            elif isinstance(event, log.Delivered):
                so_far = received[event.request]
                so_far |= {good: so_far.get(good, 0) + n for good, n in event.cargo.items()}
                owed = None if event.host else _less(asked[event.request], so_far)
                found.append(HandOver(event, owed))
        return found

    @cached_property
    def depots(self) -> dict[str, log.DepotOpened]:
        return {opened.host: opened for opened in self.of(log.DepotOpened)}

    def place_of(self, delivery: log.Delivered) -> tuple[float, float]:
        """The latitude and longitude of whoever got it."""
        if delivery.host:
            lon, lat, *_ = self.depots[delivery.host].path[0]
            return lat, lon
        return self.outcomes[delivery.request].lat, self.outcomes[delivery.request].lon

    @cached_property
    def goods(self) -> dict[str, log.GoodListed]:
        """Those that have appeared so far, and the unnamed one."""
        unnamed = log.GoodListed("", 1.0, 0.0, False)
        return {good.name: good for good in (unnamed, *self.of(log.GoodListed))}

    @cached_property
    def sites(self) -> dict[str, SiteStock]:
        changes = defaultdict[str | None, list[log.StockTaken | log.Delivered]](list)
        for event in self.events:
            if isinstance(event, log.StockTaken | log.Delivered):
                changes[event.site].append(event)
        return {s.site: SiteStock(s, changes[s.site], self.end_s) for s in self.of(log.SiteOpened)}

    @cached_property
    def given_up_s(self) -> dict[str, float]:
        """When each unserved request expired or was cancelled."""
        return {lost.request: lost.time_s for lost in self.of(log.Unserved)}

    @cached_property
    def periods(self) -> dict[str, Period]:
        """By the ids that `Ended` and `Discovered` use."""
        ends = {ended.id: ended.time_s for ended in self.of(log.Ended)}
        finds = {found.id: found for found in self.of(log.Discovered)}
        periods: dict[str, Period] = {}
        for began in self.of(log.Began):
            until_s, stretches = ends.get(began.id, math.inf), getattr(began, "stretches", ())
            streets = {
                name: Period(began, ends.get(name, until_s), finds.get(name), [stretch])
                for stretch in (stretches if getattr(began, "random", None) else ())
                for name in [log.street_id(began.id, stretch[0])]
            }
            whole = Period(began, until_s, finds.get(began.id), stretches, [*streets.values()])
            periods |= {began.id: whole, **streets}
        return periods

    @cached_property
    def waters(self) -> list[Water]:
        return [
            Water(
                self.periods[flood.id],
                depth_m or math.inf,
                area,
                [stretch[:3] for stretch in flood.stretches if stretch[3] == number],
            )
            for flood in self.of(log.Flooded)
            for number, (depth_m, area) in enumerate(zip(flood.depths_m, flood.areas, strict=True))
        ]

    def lasting(self, *kinds: type[Kind]) -> list[tuple[Kind, Period]]:
        """Each hazard of these kinds, with each of its parts."""
        return [
            (began, part)
            for began in self.of(*kinds)
            if isinstance(began, log.Began)
            for part in self.periods[began.id].parts
        ]

    @cached_property
    def by_vehicle(self) -> dict[str, list[log.VehicleEvent]]:
        """A truck also has the launches, recoveries and collections of its drones."""
        found: dict[str, list[log.VehicleEvent]] = {name: [] for name in self.vehicles}
        for event in self.of(log.VehicleEvent):
            found[event.vehicle].append(event)
            if isinstance(event, log.Handled | log.Collected) and event.host != event.vehicle:
                found[event.host].append(event)
        return found

    @cached_property
    def flights(self) -> list[Flight]:
        flights: list[Flight] = []
        for drone, events in self.by_vehicle.items():
            number, aloft = 0, False
            for event in events:
                if isinstance(event, log.Flew):
                    if not aloft:
                        flights.append(Flight(drone, number := number + 1))
                    flights[-1].legs.append(event)
                    aloft = not isinstance(event, log.Descended)
                elif aloft and isinstance(event, log.Delivered):
                    flights[-1].drops.append(event)
                elif isinstance(event, log.Recovered):
                    aloft = False
        return flights


def _less(asked: dict[str, float], received: dict[str, float]) -> dict[str, float]:
    left = {good: units - received.get(good, 0) for good, units in asked.items()}
    return {good: round(n, 9) for good, n in left.items() if n > CRUMB * max(1.0, asked[good])}
