"""A site, such as a shelter: it holds stock, and its people use that up."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from scenarios.model.blocks import Block, Latitude, Longitude, Name
from scenarios.model.goods import Items, Uses
from scenarios.model.hours import DAY_S
from scenarios.model.units import TIME, Number, Seconds

REQUEST_MARK = "#"  # the requests of the site gym are gym#1, gym#2 and so on


def refill_id(depot: str) -> str:
    """The request by which a forward depot asks for goods."""
    return f"{depot}{REQUEST_MARK}stock"


def _as_steps(people: Any) -> Any:
    if not isinstance(people, Mapping):
        return {"0 s": people}
    if len({TIME.parse(at) for at in people}) < len(people):
        raise ValueError("has two head counts for one time; keep one")
    return people


# Each count holds from its second until the next. Before the first, there is nobody.
HeadCounts = Annotated[
    dict[Seconds, Number],
    BeforeValidator(_as_steps),
    AfterValidator(lambda steps: dict(sorted(steps.items()))),
    Field(min_length=1),
]


class Site(Block):
    id: Name
    name: str = ""
    area: str = ""
    lat: Latitude
    lon: Longitude
    people: HeadCounts
    uses: Uses
    stock: Items = Field(default_factory=dict)
    storage: Seconds = Field(2.0 * DAY_S, ge=60)  # the most that it holds, at its present use
    priority: Number = 1.0

    def person_s(self, until_s: float) -> float:
        """Its people times the seconds that they are there."""
        moments = [*(min(at_s, until_s) for at_s in self.people), until_s]
        spans = zip(self.people.values(), pairwise(moments), strict=True)
        return sum(people * (end_s - start_s) for people, (start_s, end_s) in spans)
