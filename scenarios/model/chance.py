"""What a scenario leaves to chance: random requests and events, noise, and the forecast."""

import math
from statistics import NormalDist
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import BeforeValidator, Field, model_validator

from scenarios.model.blocks import Block, Latitude, Longitude, Name, Range, as_list
from scenarios.model.events import Event, Radius
from scenarios.model.goods import ItemRanges
from scenarios.model.units import Kilograms, Number, Percent, Rate, Seconds

MOST_REQUESTS, MOST_EVENTS = 100_000, 1000  # in one batch
MOST_DEVIATIONS = 3.0


class Circle(Block):
    lat: Latitude
    lon: Longitude
    radius: Radius


class _Batch(Block):
    count: int | None = None
    rate: Rate | None = None
    near: Circle | None = None

    @model_validator(mode="after")
    def _count_or_rate(self) -> Self:
        if (self.count is None) == (self.rate is None):
            raise ValueError("give either `count`, or a `rate` such as 4 /h")
        return self

    def _check_rate(self, field: str, span: tuple[float, float], most: int) -> None:
        if self.rate is not None and span[0] == span[1]:
            raise ValueError(f"a `rate` needs a span of time, such as {field}: [0 min, 6 h]")
        if (self.rate or 0) * (span[1] - span[0]) > most:
            raise ValueError(f"this `rate` gives over {most:,} of them; lower it")


class RandomRequests(_Batch):
    count: int | None = Field(None, ge=0, le=MOST_REQUESTS)
    kg: Range[Kilograms] | None = None
    items: ItemRanges | None = None
    people: Range[Number] = (1.0, 1.0)
    priority: Range[Number] = (1.0, 1.0)
    release: Range[Seconds] = (0.0, 0.0)
    due_after: Range[Seconds] | None = None
    expires_after: Range[Seconds] | None = None

    @model_validator(mode="after")
    def _can_be_drawn(self) -> Self:
        if self.kg is None and self.items is None:
            raise ValueError("asks for nothing; add `kg`, or `items` like {water: [20, 200]}")
        self._check_rate("release", self.release, MOST_REQUESTS)
        return self

    @property
    def expected(self) -> float:
        return self.count or (self.rate or 0) * (self.release[1] - self.release[0])


class RandomEvents(_Batch):
    """The count or rate of breakdowns is for each vehicle."""

    what: Literal["closure", "breakdown"]
    count: int | None = Field(None, ge=0, le=MOST_EVENTS)
    at: Range[Seconds] = (0.0, 0.0)
    lasts: Range[Annotated[Seconds, Field(ge=1)]] | None = None
    known: bool = True
    note: str = ""
    radius: Radius | None = None  # without it, one street closes
    fleet: Annotated[list[Name], BeforeValidator(as_list)] | None = None

    @model_validator(mode="after")
    def _fits_what_happens(self) -> Self:
        self._check_rate("at", self.at, MOST_EVENTS)
        for field in ("fleet",) if self.what == "closure" else ("near", "radius"):
            if getattr(self, field) is not None:
                raise ValueError(f"a {self.what} has no `{field}`; remove it")
        return self


class Noise(Block):
    """Standard deviations, as shares of the planned value."""

    travel: Percent = 0.0
    service: Percent = 0.0
    energy: Percent = Field(default=0.0, le=50)


def noisy_factor(spread_percent: float, draw: float) -> float:
    """Log-normal with a mean of 1, from a draw in [0, 1)."""
    variance = math.log1p((spread_percent / 100) ** 2)
    deviations = min(MOST_DEVIATIONS, max(-MOST_DEVIATIONS, NormalDist().inv_cdf(draw or 1e-9)))
    # Rounded, so that the last digit of a platform's exp() cannot change a digest.
    return round(math.exp(deviations * math.sqrt(variance) - variance / 2), 4)


class Forecast(NamedTuple):
    """What the dispatcher is told to expect. It may be wrong."""

    requests: tuple[RandomRequests, ...] = ()
    events: tuple[Event, ...] = ()
    random_events: tuple[RandomEvents, ...] = ()

    def document(self) -> dict[str, Any]:
        return {
            "requests": as_entries(self.requests),
            "events": [event.document() for event in self.events] + as_entries(self.random_events),
        }


def as_entries(batches: tuple[_Batch, ...]) -> list[dict[str, Any]]:
    return [{"random": batch.document()} for batch in batches]
