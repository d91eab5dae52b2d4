"""Which roads the trucks cannot use, by their OpenStreetMap tags."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

FORD, UNPAVED = "ford", "unpaved"
LOOSE_SURFACES = (
    *("compacted", "fine_gravel", "gravel", "pebblestone", "rock", "ground", "dirt", "earth"),
    *("grass", "mud", "sand", "clay", "woodchips", "snow", "ice", "salt"),
)
AVOIDABLE = (FORD, UNPAVED, *LOOSE_SURFACES, "cobblestone", "unhewn_cobblestone", "sett", "wood")
TAGS = ("maxweight", FORD, "surface")
_UNIT_KG = {"": 1000, "t": 1000, "kg": 1, "st": 907.18474, "lt": 1016.0469, "lbs": 0.45359237}
_WEIGHT = re.compile(r"(\d+(?:[.,]\d+)?)\s*(t|kg|st|lt|lbs|)")


@dataclass(frozen=True)
class TruckLimits:
    weight_kg: float | None = None
    avoid: tuple[str, ...] = ()

    def bar(self, tags: Mapping[str, Any]) -> bool:
        """A merged edge is barred if any of its parts is."""
        weights, fords, surfaces = (_values(tags.get(tag)) for tag in TAGS)
        limits = filter(None, map(_WEIGHT.fullmatch, weights))
        limits_kg = [float(found[1].replace(",", ".")) * _UNIT_KG[found[2]] for found in limits]
        avoided = {*self.avoid, *(LOOSE_SURFACES if UNPAVED in self.avoid else ())}
        return (
            any(0 < kg < (self.weight_kg or 0) for kg in limits_kg)
            or (FORD in avoided and bool(fords - {"no"}))
            or bool(surfaces & avoided)
        )


def _values(value: Any) -> set[str]:
    listed = value if isinstance(value, list | tuple | set) else [value]
    parts = {part.strip().lower() for item in listed for part in str(item).split(";")}
    return parts - {"", "none", "nan"}
