"""Draws a scenario's random requests and events.

Only `random()` is used, since it alone is promised to give the same values in every Python.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from random import Random

import numpy as np

from geo.frame import great_circle_m
from geo.network.streets import Network, Position
from scenarios.model.chance import Circle, RandomEvents, RandomRequests
from scenarios.model.events import Event, Roads
from scenarios.model.goods import Goods
from scenarios.model.schema import FleetLine, Request

Streams = Callable[[str], Random]  # one for each purpose


def streams_of(seed: object) -> Streams:
    return lambda purpose: Random(f"{seed} {purpose}")


def junctions_near(network: Network, circle: Circle | None) -> np.ndarray:
    """Those on public roads. Only where there are none, those on tracks."""
    for streets in (network.public, network.on_land):
        junctions = np.unique(network.ends[streets])
        if circle is not None:
            apart_m = great_circle_m(network.junction_lonlat[junctions], (circle.lon, circle.lat))
            junctions = junctions[apart_m <= circle.radius]
        if len(junctions):
            break
    return junctions


def random_ids(number: int, batch: RandomRequests, streams: Streams) -> list[str]:
    count = _how_many(batch, batch.release, streams(f"arrivals {number}"))
    return [f"random{number}-{index}" for index in range(1, count + 1)]


def draw_requests(
    network: Network, goods: Goods, batches: Iterable[RandomRequests], streams: Streams
) -> Iterator[Request]:
    for number, batch in enumerate(batches, 1):
        junctions = network.junction_lonlat[junctions_near(network, batch.near)]
        for name in random_ids(number, batch, streams):
            rng = streams(f"request {name}")
            lon, lat = junctions[int(rng.random() * len(junctions))].tolist()
            ranges = (batch.kg or (0.0, 0.0), batch.people, batch.priority, batch.release)
            kg, people, priority, release = (_uniform(rng, bounds) for bounds in ranges)
            due, expires = (
                release + _uniform(rng, bounds) if bounds else None
                for bounds in (batch.due_after, batch.expires_after)
            )
            items = {
                good: float(min(high, math.floor(low + rng.random() * (high - low + 1))))
                if goods[good].whole
                else _uniform(rng, (low, high))
                for good, (low, high) in (batch.items or {}).items()
            }
            yield Request.model_construct(
                id=name, lat=lat, lon=lon, kg=kg, items=items or None, people=people,
                priority=priority, release=release, due=due, expires=expires,
            )  # fmt: skip


def draw_events(
    network: Network, batches: Iterable[RandomEvents], fleet: Iterable[FleetLine], streams: Streams
) -> Iterator[tuple[str, Event]]:
    """With their names. Each vehicle has its own streams, so a larger fleet only adds events."""
    lines = list(fleet)
    for number, batch in enumerate(batches, 1):
        vehicles: list[str | None] = [None]
        if batch.what == "breakdown":
            chosen = (line for line in lines if batch.fleet is None or line.id in batch.fleet)
            vehicles = [name for line in chosen for name in line.names]
        for vehicle in vehicles:
            stem = f"{batch.what}{number}" + (f"-{vehicle}" if vehicle else "")
            for index in range(1, 1 + _how_many(batch, batch.at, streams(f"arrivals {stem}"))):
                rng = streams(name := f"{stem}-{index}")
                at_s, spot = _uniform(rng, batch.at), rng.random()
                yield (
                    name,
                    Event.model_construct(
                        at=at_s,
                        until=at_s + _uniform(rng, batch.lasts) if batch.lasts else None,
                        known=batch.known,
                        note=batch.note,
                        breakdown=vehicle,
                        close=None if vehicle else _closure(network, batch, spot),
                    ),
                )


def _closure(network: Network, batch: RandomEvents, spot: float) -> Roads:
    near = np.isin(network.ends, junctions_near(network, batch.near)).any(axis=1)
    streets = np.flatnonzero(near & network.on_land)
    middle = network.locate(Position(int(streets[int(spot * len(streets))]), 0.5))
    lon, lat = network.frame.to_degrees(middle).round(7).tolist()
    return Roads.model_construct(lat=lat, lon=lon, radius=batch.radius)


def coming_to_pass(events: Iterable[Event], streams: Streams) -> list[bool]:
    """For each event, whether it happens. Those without a `chance` always do."""
    rngs, happens = dict[str, Random](), []
    for event in events:
        if event.chance is None:
            happens.append(True)
            continue
        purpose = f"chance of {event.kind} {event.breakdown or ''}"
        happens.append(100 * rngs.setdefault(purpose, streams(purpose)).random() < event.chance)
    return happens


def _how_many(batch: RandomRequests | RandomEvents, span: tuple[float, float], rng: Random) -> int:
    """Poisson for a rate. A higher rate with the same stream only adds to the count."""
    if batch.rate is None:
        return batch.count or 0
    count, left = 0, batch.rate * (span[1] - span[0])
    while (left := left + math.log(1 - rng.random())) > 0:
        count += 1
    return count


def _uniform(rng: Random, bounds: tuple[float, float]) -> float:
    low, high = bounds
    return min(high, max(low, round(low + rng.random() * (high - low), 3)))
