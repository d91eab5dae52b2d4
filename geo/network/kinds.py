"""The kinds of road and surface that the classes of vehicle tell apart."""

from collections.abc import Iterable

ROADS = (
    *("motorway", "trunk", "primary", "secondary", "tertiary", "unclassified", "residential"),
    *("service", "track"),
)
KINDS = (*ROADS, "ferry", "barrier")  # a saved network holds their numbers, so only add to the end
TRACK, FERRY, BARRIER = map(KINDS.index, ("track", "ferry", "barrier"))
# From the best to the worst, with OpenStreetMap's words for each. Their numbers are saved too.
SURFACES = {
    "paved": ("asphalt", "concrete", "tarmac"),
    "cobbles": ("cobblestone", "unhewn_cobblestone", "sett", "wood"),
    "gravel": ("unpaved", "compacted", "fine_gravel", "pebblestone", "rock"),
    "dirt": ("ground", "earth", "grass", "clay", "woodchips", "salt"),
    "mud": ("sand", "snow", "ice"),
}
_SURFACE_NUMBERS = {
    word: number for number, (name, words) in enumerate(SURFACES.items()) for word in (name, *words)
}
_ROAD_NUMBERS = {name: number for number, name in enumerate(ROADS[:TRACK])}
_ROAD_NUMBERS["living_street"] = _ROAD_NUMBERS["residential"]


def road_number(highways: Iterable[str]) -> int:
    """Of the smallest among them. A slip road counts as its road."""
    other = _ROAD_NUMBERS["unclassified"]
    return max((_ROAD_NUMBERS.get(h.removesuffix("_link"), other) for h in highways), default=other)


def surface_number(surfaces: Iterable[str]) -> int:
    """Of the worst among them. A road that names none is taken to be paved."""
    return max((_SURFACE_NUMBERS.get(surface, 0) for surface in surfaces), default=0)
