"""Which vehicles may pass a road or a node, by its OpenStreetMap tags."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

from geo.network import tags as osm_tags
from geo.network.kinds import surface_number
from geo.network.tags import Tags, is_closed_barrier, is_impassable, is_set, values, words

FORD, UNPAVED = "ford", "unpaved"
LOOSE_SURFACES = (
    *("compacted", "fine_gravel", "gravel", "pebblestone", "rock", "ground", "dirt", "earth"),
    *("grass", "mud", "sand", "clay", "woodchips", "snow", "ice", "salt"),
)
AVOIDABLE = (FORD, UNPAVED, *LOOSE_SURFACES, "cobblestone", "unhewn_cobblestone", "sett", "wood")
HEAVY_ABOVE_KG = 3500
# The kinds of traffic that the map has rules for, each with its keys, the most specific first.
_ANY_MOTOR = ("motor_vehicle", "vehicle", "access")
_ACCESS_KEYS = {
    "motorcar": ("motorcar", *_ANY_MOTOR),
    "goods": ("goods", "motorcar", *_ANY_MOTOR),
    "hgv": ("hgv", "motorcar", *_ANY_MOTOR),
    "motorcycle": ("motorcycle", *_ANY_MOTOR),
}
MODES = tuple(_ACCESS_KEYS)
_WEIGHT_KEYS = ("maxweight", "maxweightrating", "maxgcweight", "maxgcweightrating")
READ_KEYS = {*MODES, *_ANY_MOTOR, *_WEIGHT_KEYS, "maxheight", "surface", "4wd_only", "duration"}
_DECIDING_KEYS = {key.partition(":")[0] for key in (*READ_KEYS, *osm_tags.READ_KEYS, "ferry")}
_LEAVE_A_GAP = {"bollard", "block", "planter", "bus_trap", "sump_buster"}  # for a motorcycle
_ROUGH = {
    "4wd_only": {"yes"},
    "smoothness": {"horrible"},
    "practicability": {"4wd", "4wd_less_3.5mt"},
}
_ON_FOOT = {"footway", "path", "pedestrian", "cycleway"}
_UNMARKED_RESTRICTOR_M = 2.2
_METRES = re.compile(r"(\d+(?:[.,]\d+)?)\s*m?")
_FEET = re.compile(r"""(\d+(?:\.\d+)?)\s*(?:'|ft|feet)\s*(?:(\d+(?:\.\d+)?)\s*(?:"|''|in)?)?""")
_NO_ACCESS = {
    *("no", "private", "restricted", "military", "emergency", "agricultural", "forestry"),
    *("psv", "bus", "taxi"),
}
_RESERVED = {"highway": {"busway"}, "service": {"bus", "busway", "emergency_access"}}
_UNIT_KG = {"": 1000, "t": 1000, "kg": 1, "st": 907.18474, "lt": 1016.0469, "lbs": 0.45359237}
_UNIT_KG |= dict.fromkeys(("ton", "tons", "tonne", "tonnes"), 1000)
_WEIGHT = rf"(\d+(?:[.,]\d+)?)\s*({'|'.join(_UNIT_KG)})"
_BAN_BY_WEIGHT = rf"no\s*@\s*\(?\s*weight(?:rating)?\s*>=?\s*{_WEIGHT}\s*\)?"


class Passage(NamedTuple):
    """What a road in one direction, or a node, asks of a vehicle."""

    most_kg: tuple[float, ...] = (math.inf,) * len(MODES)  # 0 for a mode that is barred
    most_m: float = math.inf  # of height
    surface: int = 0
    rough: bool = False  # for four-wheel drive only
    track: bool = False


def tightest(passages: Iterable[Passage]) -> Passage:
    kg, metres, *others = zip(*passages, strict=True)
    return Passage(tuple(map(min, zip(*kg, strict=True))), min(metres), *map(max, others))


def mode_of(weight_kg: float | None, *, motorcycle: bool = False) -> int:
    by_weight = "hgv" if (weight_kg or 0) > HEAVY_ABOVE_KG else "goods" if weight_kg else "motorcar"
    return MODES.index("motorcycle" if motorcycle else by_weight)


@dataclass(frozen=True)
class TruckLimits:
    """What is left out of a map as it is compiled."""

    weight_kg: float | None = None
    avoid: tuple[str, ...] = ()
    by_class: bool = False  # keeps all that some class may use, tracks and ferries too

    def road(self, tags: Tags, direction: str = "") -> Passage:
        return self._for_any_truck(_road_passage(_deciding(tags), direction))

    def node(self, tags: Tags) -> Passage:
        if "barrier" not in tags and tags.keys() & {"highway", "railway", "amenity"}:
            # Who may use a crossing or a car park says nothing about the road beside it.
            beside = {*MODES, *_ANY_MOTOR, *(["maxheight"] if "amenity" in tags else [])}
            tags = {key: value for key, value in tags.items() if key not in beside}
        return self._for_any_truck(_node_passage(_deciding(tags)))

    def _for_any_truck(self, passage: Passage) -> Passage:
        """It has no weight of its own, and so follows the rules for this one."""
        if not self.weight_kg:
            return passage
        most_kg = passage.most_kg
        return passage._replace(most_kg=(most_kg[mode_of(self.weight_kg)], *most_kg[1:]))

    def bar_road(self, tags: Tags, direction: str = "") -> bool:
        """`direction` is "forward" or "backward". A merged edge is barred if any part is."""
        return self._bar(tags, self.road(tags, direction))

    def bar_node(self, tags: Tags) -> bool:
        return self._bar(tags, self.node(tags))

    def _bar(self, tags: Tags, passage: Passage) -> bool:
        most_kg = passage.most_kg[mode_of(self.weight_kg)]
        if self.by_class and not self.weight_kg:
            most_kg = max(passage.most_kg)
        return (
            not most_kg
            or most_kg < (self.weight_kg or 0)
            or (FORD in self.avoid and (is_set(tags, FORD) or FORD in words(tags, "highway")))
            or bool(words(tags, "surface") & self._avoided)
        )

    @cached_property
    def _avoided(self) -> set[str]:
        return {*self.avoid, *(LOOSE_SURFACES if UNPAVED in self.avoid else ())}


_Deciding = tuple[tuple[str, tuple[str, ...]], ...]


def _deciding(tags: Tags) -> _Deciding:
    """Most of a map's roads have the same few, so they are judged once."""
    keys = (key for key in tags if key.partition(":")[0] in _DECIDING_KEYS)
    return tuple((key, tuple(values(tags, key))) for key in keys)


@lru_cache(2**14)
def _road_passage(deciding: _Deciding, direction: str) -> Passage:
    tags = dict(deciding)
    is_reserved = any(words(tags, key) & kinds for key, kinds in _RESERVED.items())
    is_reserved |= "ferry" in words(tags, "route") and bool(words(tags, "ferry") & _ON_FOOT)
    return Passage(
        tuple(_most_kg(tags, mode, direction, barred=is_reserved) for mode in MODES),
        min(_heights_m(tags, direction), default=math.inf),
        surface_number(words(tags, "surface")),
        rough=any(words(tags, key) & kinds for key, kinds in _ROUGH.items()),
        track="track" in words(tags, "highway"),
    )


@lru_cache(2**14)
def _node_passage(deciding: _Deciding) -> Passage:
    tags = dict(deciding)
    if "barrier" in tags and is_set(tags, "locked"):
        return Passage((0.0,) * len(MODES))
    kinds = words(tags, "barrier")
    barred = dict.fromkeys(MODES, is_closed_barrier(tags))
    barred["motorcycle"] &= not kinds <= _LEAVE_A_GAP
    unmarked_m = _UNMARKED_RESTRICTOR_M if "height_restrictor" in kinds else math.inf
    return Passage(
        tuple(_most_kg(tags, mode, "", barred=barred[mode]) for mode in MODES),
        min(_heights_m(tags, ""), default=unmarked_m),
    )


def _most_kg(tags: Tags, mode: str, direction: str, *, barred: bool) -> float:
    """`barred` holds unless an access tag says otherwise."""
    access = [
        {part.strip() for part in value.lower().split(";")}
        for value in _most_specific(tags, _ACCESS_KEYS[mode], direction)
    ]
    if mode == "motorcycle" and words(tags, "practicability") == {"motorbike"}:
        tags = {**tags, "practicability": None}
    if (any(users <= _NO_ACCESS for users in access) if access else barred) or is_impassable(tags):
        return 0.0
    limits = [
        re.fullmatch(_WEIGHT, limit.strip())
        for key in _WEIGHT_KEYS
        for value in _most_specific(tags, (f"{key}:{mode}", key), direction)
        for limit in value.lower().split(";")
    ]
    bans = (ban for key in _ACCESS_KEYS[mode] for ban in words(tags, f"{key}:conditional"))
    limits += [re.fullmatch(_BAN_BY_WEIGHT, ban) for ban in bans]
    kg = (_number(limit[1]) * _UNIT_KG[limit[2]] for limit in filter(None, limits))
    return min(filter(None, kg), default=math.inf)


def _heights_m(tags: Tags, direction: str) -> Iterator[float]:
    for key in ("maxheight", "maxheight:physical"):
        for value in _most_specific(tags, [key], direction):
            for limit in map(str.strip, value.lower().split(";")):
                if (metres := _METRES.fullmatch(limit)) and _number(metres[1]):
                    yield _number(metres[1])
                elif feet := _FEET.fullmatch(limit):
                    yield 0.3048 * (float(feet[1]) + float(feet[2] or 0) / 12)


def _number(text: str) -> float:
    return float(text.replace(",", "."))


def _most_specific(tags: Tags, keys: Iterable[str], direction: str) -> list[str]:
    for key in keys:
        for name in (f"{key}:{direction}", key):
            if name in tags and (stated := [v for v in values(tags, name) if v != "unknown"]):
                return stated
    return []
