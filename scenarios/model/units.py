"""Quantities written with units, held as seconds, metres and kilograms."""

import re
from dataclasses import dataclass
from typing import Annotated

from pydantic import BeforeValidator, Field, PlainSerializer

_TERM = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*(m3|[a-z/%°³]*)\s*")
_LARGEST = 1e12


@dataclass(frozen=True, eq=False)
class Dimension:
    example: str
    sizes: dict[str, float]  # spellings of one unit share a key; the first has size 1
    bare: bool = False  # a plain number is taken in the first unit

    def parse(self, value: object) -> float:
        text = str(value).lower()
        terms = _TERM.findall(text)
        if not terms or _TERM.sub("", text) or (len(terms) > 1 and not all(u for _, u in terms)):
            raise ValueError(f"cannot read {value!r}; write it like {self.example}")
        total = sum(self._size(float(number), unit) for number, unit in terms)
        if abs(total) > _LARGEST:
            raise ValueError(f"{value} is too large; write it like {self.example}")
        return total

    def _size(self, number: float, unit: str) -> float:
        if not unit and (self.bare or number == 0):
            return number
        for spellings, size in self.sizes.items():
            if unit in spellings.split():
                return number * size
        units = ", ".join(spellings.split()[0] for spellings in self.sizes)
        fault = f"{unit!r} is not a unit for this" if unit else f"{number:g} has no unit"
        raise ValueError(f"{fault}; write it like {self.example} (units: {units})")

    def write(self, value: float) -> str:
        return f"{value!r} {next(iter(self.sizes)).split()[0]}"

    def show(self, value: float) -> str:
        """For a message, in the largest unit of which it is a whole number."""
        whole = [
            (size, unit) for unit, size in self.sizes.items() if size > 1 and value % size == 0
        ]
        size, unit = max(whole) if whole and value else (1, next(iter(self.sizes)))
        return f"{value / size:,.15g} {unit.split()[0]}"


TIME = Dimension(
    "20 min",
    {
        "s sec secs second seconds": 1,
        "min mins minute minutes": 60,
        "h hr hrs hour hours": 3600,
        "d day days": 86400,
    },
)
_MASSES = {"kg kgs": 1, "g": 0.001, "t tonne tonnes": 1000, "lb lbs": 0.45359237}
MASS = Dimension("500 kg", _MASSES)
KILOGRAMS = Dimension("2.5", _MASSES, bare=True)
VOLUME = Dimension("3 m3", {"L l litre litres liter liters": 1, "m3 m³ cbm": 1000, "mL ml": 0.001})
LENGTH = Dimension(
    "200 m", {"m": 1, "km": 1000, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "mi": 1609.344}
)
DEPTH = Dimension("45 cm", LENGTH.sizes)
SPEED = Dimension(
    "15 m/s", {"m/s": 1, "km/h kph kmh": 1 / 3.6, "mph": 0.44704, "kn kt knots": 1852 / 3600}
)
RATE = Dimension("4 /h", {"/s": 1, "/min": 1 / 60, "/h /hr /hour": 1 / 3600, "/d /day": 1 / 86400})
ENERGY = Dimension("500 Wh", {"Wh wh": 1, "kWh kwh": 1000})
PERCENT = Dimension("15 %", {"%": 1})
ANGLE = Dimension("270", {"deg degrees °": 1}, bare=True)


def _written(dimension: Dimension) -> tuple[BeforeValidator, PlainSerializer]:
    return BeforeValidator(dimension.parse), PlainSerializer(dimension.write)


# Each names its dimension, so that a message about a limit can give the unit.
_AT_LEAST_0 = Field(ge=0)
Seconds = Annotated[float, TIME, *_written(TIME), _AT_LEAST_0]
Mass = Annotated[float, MASS, *_written(MASS), _AT_LEAST_0]
Metres = Annotated[float, LENGTH, *_written(LENGTH), _AT_LEAST_0]
Depth = Annotated[float, DEPTH, *_written(DEPTH), _AT_LEAST_0]
Speed = Annotated[float, SPEED, *_written(SPEED), _AT_LEAST_0]
Rate = Annotated[float, RATE, *_written(RATE), _AT_LEAST_0]
Percent = Annotated[float, PERCENT, *_written(PERCENT), Field(ge=0, le=100)]
Litres = Annotated[float, VOLUME, *_written(VOLUME), _AT_LEAST_0]
WattHours = Annotated[float, ENERGY, *_written(ENERGY), _AT_LEAST_0]
Kilograms = Annotated[float, KILOGRAMS, BeforeValidator(KILOGRAMS.parse), _AT_LEAST_0]
Bearing = Annotated[float, ANGLE, BeforeValidator(ANGLE.parse), Field(ge=0, le=360)]
Number = Annotated[float, Field(ge=0, le=_LARGEST, allow_inf_nan=False)]
