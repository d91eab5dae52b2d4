"""Goods, the catalogue of those that are built in, and amounts of them as a file gives them."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Annotated, Any, Literal, TypeVar

from pydantic import Field, PlainSerializer, PlainValidator, ValidationInfo

from scenarios.model.blocks import Block, as_list, as_range, rising, suggest
from scenarios.model.units import KILOGRAMS, MASS, RATE, VOLUME, Dimension, Litres, Mass

Cargo = dict[str, float]  # units, by good
Value = TypeVar("Value")
UNNAMED = ""  # the good that a plain mass stands for; its unit is the kilogram
UNLIMITED: Literal["unlimited"] = "unlimited"
_UNITS = Dimension("40", {}, bare=True)


class Good(Block):
    """One unit of it."""

    mass: Mass = Field(gt=0)
    volume: Litres = 0.0
    whole: bool = False


def _good(kg: float, litres: float, *, whole: bool = True) -> Good:
    return Good.model_construct(mass=kg, volume=litres, whole=whole)


# The whole items are those of ESUPS's stock data for Madagascar. Food's volume is our assumption.
CATALOGUE = {
    "water": _good(1.0, 1.0, whole=False),
    "food": _good(1.0, 2.0, whole=False),
    "blanket": _good(1.5, 10.0),
    "bucket": _good(0.91, 6.17),
    "clothes": _good(0.3, 1.0),
    "hygiene kit": _good(5.61, 26.2),
    "kitchen set": _good(4.99, 17.63),
    "lamp": _good(0.2, 0.38),
    "mosquito net": _good(0.44, 1.35),
    "protective kit": _good(3.5, 0.0),
    "safe delivery kit": _good(245.0, 1036.0),
    "school play kit": _good(13.0, 120.0),
    "shelter tool kit": _good(10.42, 28.19),
    "sleeping mat": _good(1.44, 7.45),
    "tarpaulin": _good(4.16, 9.43),
    "tent": _good(52.8, 190.0),
    "water container": _good(0.17, 2.1),
}
_ALSO_CALLED = {
    "hygiene and dignity kit": "hygiene kit",
    "personal protective equipment kit": "protective kit",
    "tarp": "tarpaulin",
    "jerrycan": "water container",
}
# For one person and day: the top of Sphere's range, and the World Food Programme's basket.
RATIONS = {"water": 15.0, "food": 0.555}
_BY_THE_KILOGRAM = _good(1.0, 0.0, whole=False)


def _folded(name: str) -> str:
    """So that "Kitchen_sets" is the kitchen set."""
    letters = re.sub(
        r"[\s_\-.,()/\u0300-\u036f]+", "", unicodedata.normalize("NFKD", name.casefold())
    )
    return re.sub(r"(?<=ss|ch|sh)es$|(?<=x)es$|(?<!s)s$", "", re.sub("ies$|ie$", "y", letters))


@dataclass(frozen=True)
class Goods:
    """A scenario's own goods, with the catalogue behind them."""

    defined: Mapping[str, Good] = field(default_factory=dict)

    def __getitem__(self, name: str) -> Good:
        return self.defined.get(name) or CATALOGUE.get(name, _BY_THE_KILOGRAM)

    def find(self, written: str) -> str | None:
        """The name of the good that a file means by these words."""
        if written in self.defined:
            return written
        return self._by_folded_name.get(_folded(written)) if _folded(written) else None

    @cached_property
    def _by_folded_name(self) -> dict[str, str]:
        own = {_folded(name): name for name in self.defined}
        built_in = {name: name for name in CATALOGUE} | _ALSO_CALLED
        known = {_folded(word): own.get(_folded(name), name) for word, name in built_in.items()}
        return known | own

    def named(self, written: str) -> str:
        if (name := self.find(written)) is None:
            raise ValueError(self.not_found(written))
        return name

    def not_found(self, written: str) -> str:
        cure = suggest(written, [*dict.fromkeys([*self.defined, *CATALOGUE])])
        return f"there is no good {written!r}; define it under `goods` with its mass, or {cure}"

    def ways_to_give(self, name: str) -> str:
        good = self[name]
        also = "" if good.whole else ", or a mass" + " or a volume" * bool(good.volume)
        return f"give a count of its units{also}"

    def units(self, name: str, given: object) -> float:
        """From a count of units. A good that need not be whole may be a mass or a volume."""
        good = self[name]
        sizes = [(_UNITS, 1.0), *([] if good.whole else [(MASS, good.mass), (VOLUME, good.volume)])]
        for dimension, size in sizes:
            with suppress(ValueError, ZeroDivisionError):
                units = dimension.parse(given) / size
                break
        else:
            raise ValueError(f"{given!r} does not fit {name}; {self.ways_to_give(name)}")
        if units < 0:
            raise ValueError("must be at least 0")
        return units

    def amount(self, name: str, given: object) -> float:
        """Units that can be handed over."""
        units = self.units(name, given)
        if self[name].whole and not units.is_integer():
            raise ValueError(f"{name} comes only whole, so {units:g} is no amount; round it up")
        return units

    def kg(self, cargo: Mapping[str, float]) -> float:
        return math.fsum(units * self[name].mass for name, units in cargo.items())

    def litres(self, cargo: Mapping[str, float]) -> float:
        return math.fsum(units * self[name].volume for name, units in cargo.items())

    def fitting(self, name: str, kg: float, litres: float = math.inf) -> float:
        """The most units that this much room takes."""
        good = self[name]
        units = min(kg / good.mass, litres / good.volume if good.volume else math.inf)
        return self.rounded_down(name, units)

    def rounded_down(self, name: str, units: float) -> float:
        return float(math.floor(units + 1e-6)) if self[name].whole and units < math.inf else units

    def rounded_up(self, name: str, units: float) -> float:
        return float(math.ceil(units - 1e-6)) if self[name].whole else round(units, 6)

    def document(self, used: Iterable[str]) -> dict[str, Any]:
        """With the built-in ones that are used, so that a saved run keeps its figures."""
        names = filter(None, dict.fromkeys([*self.defined, *used]))
        return {name: self[name].document() for name in names}


class FaultAt(ValueError):
    """A fault in one entry of a field."""

    def __init__(self, step: str, message: str) -> None:
        super().__init__(message)
        self.step = step


def _by_good(
    read: Callable[[Goods, str, Any], Value], given: object, info: ValidationInfo
) -> dict[str, Value]:
    """A journal is read without its scenario's goods, but holds only plain amounts."""
    if not isinstance(given, Mapping):
        raise ValueError("must name each good with its amount, like {water: 300, tent: 2}")
    goods, found = info.context or Goods(dict.fromkeys(given, _BY_THE_KILOGRAM)), {}
    for written, value in given.items():
        try:
            if (name := goods.named(str(written).strip())) in found:
                raise ValueError(f"{name} is given twice; keep one")
            found[name] = read(goods, name, value)
        except ValueError as error:
            raise FaultAt(str(written), str(error)) from error
    return found


def _range(goods: Goods, name: str, given: object) -> tuple[float, float]:
    low, high = (goods.amount(name, end) for end in as_range(given))
    return rising((low, high))


def _is(word: str, given: object) -> bool:
    return str(given).strip().lower() == word


def _stocked(goods: Goods, name: str, given: object) -> float:
    return math.inf if _is(UNLIMITED, given) else goods.amount(name, given)


def _cargo(read: Callable[[Goods, str, Any], float], given: object, info: ValidationInfo) -> Cargo:
    if isinstance(given, Mapping):
        return _by_good(read, given, info)
    if (kg := MASS.parse(given)) < 0:
        raise ValueError("must be at least 0 kg")
    return {UNNAMED: kg}


def _stock(given: object, info: ValidationInfo) -> Cargo | str:
    return UNLIMITED if _is(UNLIMITED, given) else _cargo(_stocked, given, info)


def _load(given: object, info: ValidationInfo) -> Cargo | str:
    words = (word for word in ("empty", "full") if _is(word, given))
    if not (word := next(words, None)) and str(given).isalpha():
        raise ValueError(f"{given!r} is not a load; write empty, full, or goods like {{tent: 2}}")
    return word or _cargo(Goods.amount, given, info)


def _ration(given: object, info: ValidationInfo) -> Cargo:
    """Half a blanket for each person is one for every two."""
    is_plain = not isinstance(given, Mapping)
    return _cargo(Goods.units, f"{KILOGRAMS.parse(given)!r} kg" if is_plain else given, info)


def _written(cargo: Cargo | str) -> Any:
    if isinstance(cargo, str):
        return cargo
    if UNNAMED in cargo:
        return MASS.write(cargo[UNNAMED])
    return {name: UNLIMITED if units == math.inf else units for name, units in cargo.items()}


def _use(goods: Goods, name: str, given: object) -> float:
    if _is("standard", given):
        if name not in RATIONS:
            raise ValueError(f"{name} has no standard ration; write its use like {{{name}: 2 /d}}")
        size = goods[name].volume if name == "water" else None
        given = f"{RATIONS[name]} {'L' if size else 'kg'}/d"
    amount, _, period = str(given).rpartition("/")
    if not amount:
        raise ValueError(f"{given!r} does not say how often; write it like 15 /d")
    try:
        often = RATE.parse(f"1 /{period.strip()}")
    except ValueError as error:
        raise ValueError(f"{given!r} is not for a day or an hour; write it like 15 /d") from error
    return goods.units(name, re.sub(r"/\s*person", "", amount).strip()) * often


def _uses(given: object, info: ValidationInfo) -> dict[str, float]:
    if not isinstance(given, Mapping):
        given = dict.fromkeys(map(str, as_list(given)), "standard")
    return _by_good(_use, given, info)


_WRITTEN = PlainSerializer(_written)
Items = Annotated[Cargo, PlainValidator(partial(_by_good, Goods.amount)), _WRITTEN]
ItemRanges = Annotated[
    dict[str, tuple[float, float]],
    PlainValidator(partial(_by_good, _range)),
    PlainSerializer(lambda ranges: {name: list(ends) for name, ends in ranges.items()}),
]
Consignment = Annotated[Cargo, PlainValidator(partial(_cargo, Goods.amount)), _WRITTEN]
Ration = Annotated[Cargo, PlainValidator(_ration), _WRITTEN]
Stock = Annotated[Cargo | Literal["unlimited"], PlainValidator(_stock), _WRITTEN]
Load = Annotated[Cargo | Literal["empty", "full"], PlainValidator(_load), _WRITTEN]
Uses = Annotated[  # units for each person and second
    dict[str, float],
    PlainValidator(_uses),
    PlainSerializer(lambda uses: {name: RATE.write(rate) for name, rate in uses.items()}),
]
