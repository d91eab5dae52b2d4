"""Which roads and nodes the trucks may pass, by their OpenStreetMap tags."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from geo.network.tags import Tags, is_closed_barrier, is_impassable, is_set, values, words

FORD, UNPAVED = "ford", "unpaved"
LOOSE_SURFACES = (
    *("compacted", "fine_gravel", "gravel", "pebblestone", "rock", "ground", "dirt", "earth"),
    *("grass", "mud", "sand", "clay", "woodchips", "snow", "ice", "salt"),
)
AVOIDABLE = (FORD, UNPAVED, *LOOSE_SURFACES, "cobblestone", "unhewn_cobblestone", "sett", "wood")
HEAVY_ABOVE_KG = 3500
_MODES = ("motorcar", "motor_vehicle", "vehicle", "access")  # the most specific first
_WEIGHT_KEYS = ("maxweight", "maxweightrating", "maxgcweight", "maxgcweightrating")
READ_KEYS = {*_MODES, *_WEIGHT_KEYS, "hgv", "goods", "surface"}
_NO_ACCESS = {
    *("no", "private", "restricted", "military", "emergency", "agricultural", "forestry"),
    *("psv", "bus", "taxi"),
}
_RESERVED = {"highway": {"busway"}, "service": {"bus", "busway", "emergency_access"}}
_UNIT_KG = {"": 1000, "t": 1000, "kg": 1, "st": 907.18474, "lt": 1016.0469, "lbs": 0.45359237}
_UNIT_KG |= dict.fromkeys(("ton", "tons", "tonne", "tonnes"), 1000)
_WEIGHT = rf"(\d+(?:[.,]\d+)?)\s*({'|'.join(_UNIT_KG)})"
_BAN_BY_WEIGHT = rf"no\s*@\s*\(?\s*weight(?:rating)?\s*>=?\s*{_WEIGHT}\s*\)?"


@dataclass(frozen=True)
class TruckLimits:
    weight_kg: float | None = None
    avoid: tuple[str, ...] = ()

    def bar_road(self, tags: Tags, direction: str = "") -> bool:
        """`direction` is "forward" or "backward". A merged edge is barred if any part is."""
        is_reserved = any(words(tags, key) & kinds for key, kinds in _RESERVED.items())
        return self._bar(tags, direction, by_default=is_reserved)

    def bar_node(self, tags: Tags) -> bool:
        if "barrier" not in tags and tags.keys() & {"highway", "railway", "amenity"}:
            # Who may use a crossing or a car park says nothing about the road beside it.
            tags = {key: value for key, value in tags.items() if key not in self._modes}
        is_locked = "barrier" in tags and is_set(tags, "locked")
        return is_locked or self._bar(tags, "", by_default=is_closed_barrier(tags))

    def _bar(self, tags: Tags, direction: str, *, by_default: bool) -> bool:
        access = [
            {part.strip() for part in value.lower().split(";")}
            for value in _most_specific(tags, self._modes, direction)
        ]
        is_denied = any(users <= _NO_ACCESS for users in access) if access else by_default
        is_ford = is_set(tags, FORD) or FORD in words(tags, "highway")
        return (
            is_denied
            or is_impassable(tags)
            or self._is_too_heavy(tags, direction)
            or (is_ford and FORD in self.avoid)
            or bool(words(tags, "surface") & self._avoided)
        )

    def _is_too_heavy(self, tags: Tags, direction: str) -> bool:
        if not self.weight_kg:
            return False
        limits = [
            re.fullmatch(_WEIGHT, limit.strip())
            for key in _WEIGHT_KEYS
            for value in _most_specific(tags, (f"{key}:{self._modes[0]}", key), direction)
            for limit in value.lower().split(";")
        ]
        bans = (ban for mode in self._modes for ban in words(tags, f"{mode}:conditional"))
        limits += [re.fullmatch(_BAN_BY_WEIGHT, ban) for ban in bans]
        return any(
            0 < float(limit[1].replace(",", ".")) * _UNIT_KG[limit[2]] < self.weight_kg
            for limit in filter(None, limits)
        )

    @cached_property
    def _modes(self) -> tuple[str, ...]:
        if not self.weight_kg:
            return _MODES
        return ("hgv" if self.weight_kg > HEAVY_ABOVE_KG else "goods", *_MODES)

    @cached_property
    def _avoided(self) -> set[str]:
        return {*self.avoid, *(LOOSE_SURFACES if UNPAVED in self.avoid else ())}


def _most_specific(tags: Tags, keys: Iterable[str], direction: str) -> list[str]:
    for key in keys:
        for name in (f"{key}:{direction}", key):
            if name in tags and (stated := [v for v in values(tags, name) if v != "unknown"]):
                return stated
    return []
