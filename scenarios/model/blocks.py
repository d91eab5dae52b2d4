"""What every block of a scenario file is made of: names, places, counts and ranges."""

from difflib import get_close_matches
from typing import Annotated, Any, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    StringConstraints,
)

from scenarios.model.units import Number


def suggest(given: str, known: list[str]) -> str:
    """The end of a message about a name that is not known."""
    if close := get_close_matches(given, known, 1):
        return f"did you mean {close[0]!r}?"
    if not known:
        return "none is defined"
    return f"choose from {', '.join(known[:12])}{', …' * (len(known) > 12)}"


def _latitude(degrees: float) -> float:
    if not abs(degrees) <= 90:
        cause = "are `lat` and `lon` swapped?" if abs(degrees) <= 180 else "use degrees (WGS 84)"
        raise ValueError(f"{degrees:g} is not a latitude; {cause}")
    return degrees


def _longitude(degrees: float) -> float:
    if not abs(degrees) <= 180:
        raise ValueError(f"{degrees:g} is not a longitude; use degrees (WGS 84)")
    return degrees


def as_range(value: Any) -> Any:
    if isinstance(value, list | tuple) and len(value) != 2:
        raise ValueError("give one value, or two as [low, high]")
    return value if isinstance(value, list | tuple) else (value, value)


def as_list(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


def rising(bounds: tuple[float, float]) -> tuple[float, float]:
    if bounds[0] > bounds[1]:
        raise ValueError("the range runs backwards; write it as [low, high]")
    return bounds


Value = TypeVar("Value")
Range = Annotated[tuple[Value, Value], BeforeValidator(as_range), AfterValidator(rising)]
Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]
Latitude = Annotated[float, AfterValidator(_latitude)]
Longitude = Annotated[float, AfterValidator(_longitude)]
Count = Annotated[int, Field(ge=0, le=1000)]
Positive = Annotated[Number, Field(gt=0)]


class Block(BaseModel):
    model_config = ConfigDict(
        frozen=True, extra="forbid", coerce_numbers_to_str=True, defer_build=True
    )

    def document(self) -> dict[str, Any]:
        """As a scenario file would hold it, defaults included."""
        return self.model_dump(mode="json", by_alias=True, exclude_none=True)
