"""The events of a scenario: closures, wind, breakdowns, late requests and the like."""

import re
from collections.abc import Sequence
from typing import Annotated, Any, Self

import shapely
from pydantic import BeforeValidator, Field, model_validator
from shapely.errors import ShapelyError
from shapely.geometry import shape

from geo.frame import Frame
from geo.io.areas import circle, clean_area, extent_of, polygons_of
from scenarios.model.blocks import Block, Latitude, Longitude, Name, as_list
from scenarios.model.goods import Consignment, Stock
from scenarios.model.schema import FleetLine, Request
from scenarios.model.units import Bearing, Depth, Metres, Percent, Seconds, Speed

LASTING = ("close", "slow", "flood", "wind", "no_fly", "breakdown")
KINDS = (*LASTING, "request", "cancel", "stock", "reopen", "join")
NEVER = "is not before the scenario's end, so it never happens"
REOPENING_REACH_M = 250  # from a point to the blocked street that it stands for
_WKT = re.compile(
    r"(?is)\s*((MULTI)?(POLYGON|LINESTRING|POINT)|GEOMETRYCOLL)[^.]*\((?!.*\.[a-z]+$)"
)


def written_shape(value: Any) -> shapely.Geometry | None:
    """From WKT or a GeoJSON geometry. Other text is a file's name, and gives None."""
    try:
        if isinstance(value, dict):
            return shape({**value, "coordinates": _numbers(value["coordinates"])})
        return shapely.from_wkt(value) if _WKT.match(str(value)) else None
    except (ShapelyError, KeyError, TypeError, AttributeError, IndexError) as error:
        raise ValueError("give a file's name, or a shape as WKT or GeoJSON") from error


def _outline(value: Any) -> str:
    """As WKT in degrees."""
    given = written_shape(value)
    if given is None:
        raise ValueError("give a shape as WKT or GeoJSON; the file of a flood goes in `file`")
    # A saved outline must come back unchanged, or a replay would differ.
    is_clean = isinstance(value, str) and given.is_valid and not given.has_z
    polygons_of(given)  # refuses what is no area
    area = given if is_clean else clean_area(given)
    return str(shapely.to_wkt(area, rounding_precision=-1))


def _marks(value: Any) -> str:
    given = written_shape(value)
    extent = extent_of([given]) if given else None
    if extent is None or extent.area is not None:
        raise ValueError("give lines or points as WKT; a file or a polygon goes in `area`")
    return str(shapely.to_wkt(extent.marks, rounding_precision=-1))


def _numbers(nested: Any) -> Any:
    return (
        [_numbers(item) for item in nested] if isinstance(nested, list | tuple) else float(nested)
    )


Outline = Annotated[str, BeforeValidator(_outline)]
Radius = Annotated[Metres, Field(gt=0, le=1e6)]


class Road(Block):
    """By its name, or by a point on it."""

    road: Name | None = None
    lat: Latitude | None = None
    lon: Longitude | None = None

    @model_validator(mode="after")
    def _one_way_to_choose(self) -> Self:
        ways = [
            way for way in ("area", "along", "road", "random") if way in type(self).model_fields
        ]
        given = sum(getattr(self, way) is not None for way in (*ways, "lat"))
        if given != 1 or (self.lat is None) != (self.lon is None):
            raise ValueError(f"give exactly one of `{'`, `'.join(ways)}` or `lat` with `lon`")
        return self


class Roads(Road):
    area: Outline | None = None
    along: Annotated[str, BeforeValidator(_marks)] | None = None  # lines and points
    random: Percent | None = None
    radius: Radius | None = None  # makes the point a round area
    bridges: bool = False

    @model_validator(mode="after")
    def _radius_has_a_centre(self) -> Self:
        if self.radius is not None and self.lat is None:
            raise ValueError("`radius` needs `lat` and `lon`")
        return self

    @property
    def outline(self) -> str | None:
        if self.radius is None or self.lon is None or self.lat is None:
            return self.area
        ring = Frame(self.lon, self.lat).shape_to_degrees(circle(0, 0, self.radius))
        return str(shapely.to_wkt(ring, rounding_precision=7))


class Slowdown(Roads):
    to: Percent = Field(ge=1)  # of normal speed


class Water(Roads):
    """A flood, or the part of one that has one depth."""

    depth: Annotated[Depth, Field(gt=0)] | None = None  # without one, it stops every truck

    @model_validator(mode="after")
    def _lies_somewhere(self) -> Self:
        if self.random is not None:
            raise ValueError("a flood cannot be `random`; give its place, or use `close`")
        return self


class Wind(Block):
    speed: Speed
    from_degrees: Bearing = Field(alias="from")


class NoFly(Block):
    area: Outline | None = None
    lat: Latitude | None = None
    lon: Longitude | None = None
    radius: Radius | None = None

    @model_validator(mode="after")
    def _circle_or_area(self) -> Self:
        given = sum(part is not None for part in (self.lat, self.lon, self.radius))
        if given != (3 if self.area is None else 0):
            raise ValueError("give either `lat`, `lon` and `radius`, or `area`")
        return self


class Restock(Block):
    depot: Name
    add: Consignment | None = None
    set: Stock | None = None

    @model_validator(mode="after")
    def _add_or_set(self) -> Self:
        if (self.add is None) == (self.set is None):
            raise ValueError("give either `add` or `set`")
        return self


class Event(Block):
    at: Seconds
    until: Seconds | None = None
    chance: Percent | None = None  # that it happens at all
    known: bool = True
    note: str = ""
    close: Roads | None = None
    slow: Slowdown | None = None
    flood: Annotated[list[Water], BeforeValidator(as_list), Field(min_length=1)] | None = None
    wind: Wind | None = None
    no_fly: NoFly | None = None
    breakdown: Name | None = None
    request: Request | None = None
    cancel: Name | None = None
    stock: Restock | None = None
    reopen: Road | None = None
    join: FleetLine | None = None

    @model_validator(mode="after")
    def _one_thing_happens(self) -> Self:
        if sum(getattr(self, kind) is not None for kind in KINDS) != 1:
            raise ValueError(f"give exactly one of {', '.join(KINDS)}")
        if self.until is not None and self.kind not in LASTING:
            raise ValueError(f"a {self.kind} event happens once; remove `until`")
        if self.chance is not None and (self.request or self.join):
            raise ValueError(f"a {self.kind} event cannot be left to `chance`; remove it")
        if self.until is not None and self.until <= self.at:
            raise ValueError("`until` must be later than `at`; both count from the start")
        if self.request and self.request.expires is not None and self.request.expires < self.at:
            raise ValueError("the request expires before `at`; both count from the start")
        return self

    @property
    def kind(self) -> str:
        return next(kind for kind in KINDS if getattr(self, kind) is not None)

    @property
    def roads(self) -> Roads | None:
        return self.close or self.slow

    @property
    def road_parts(self) -> Sequence[Roads]:
        """Those of a closure, a slowdown or a flood."""
        return [self.roads] if self.roads else self.flood or []
