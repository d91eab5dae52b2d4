"""What OpenStreetMap's tags say about a road or a node on it, after the project's wiki.

A tag of an OSMnx graph may be a list, with the values of all the ways that an edge joins.
"""

import math
import re
from collections.abc import Mapping
from typing import Any

Tags = Mapping[str, Any]

NOT_FOR_TRUCKS = {
    *("footway", "path", "pedestrian", "steps", "cycleway", "bridleway", "corridor", "elevator"),
    *("platform", "via_ferrata", "bus_guideway", "raceway", "escape", "construction", "proposed"),
    *("planned", "abandoned", "disused", "razed", "no"),
}
MINOR_SERVICE = {"driveway", "parking", "parking_aisle", "private", "drive-through"}
_GONE = {"collapsed", "destroyed", "abandoned", "demolished", "dismantled", "razed", "removed"}
_IMPASSABLE = {
    **dict.fromkeys(("impassable", "disused", "ruins", *_GONE), frozenset({"yes"})),
    **dict.fromkeys(("bridge", "tunnel"), frozenset({"ruins", "washed_out", *_GONE})),
    **dict.fromkeys(
        ("status", "condition"), frozenset({"impassable", "blocked", "closed", *_GONE})
    ),
    **dict.fromkeys(("damage", "damage:type"), frozenset({"destroyed", "collapsed"})),
    **dict.fromkeys(("destroyed:bridge", "collapsed:bridge"), frozenset({"yes", "viaduct"})),
    "practicability": frozenset({"non_motorized", "motorbike"}),
    "operational_status": frozenset({"closed", "non_operational"}),
    "passable": frozenset({"no"}),
    "smoothness": frozenset({"impassable", "very_horrible"}),
    "barrier": frozenset({"debris"}),
}
_GONE_ROAD = ("destroyed:highway", "collapsed:highway")
# Any other barrier stops a truck, unless its access tags let it through.
_OPEN_BARRIERS = {
    *("no", "entrance", "arch", "sally_port", "coupure", "cattle_grid", "height_restrictor"),
    *("gate", "lift_gate", "swing_gate", "sliding_gate", "bump_gate", "hampshire_gate"),
    *("sliding_beam", "toll_booth", "border_control", "checkpoint", "spikes", "kerb"),
}
_OVERFLOWED = {
    "bridge": {"low_water_crossing", "low_water", "submersible", "causeway"},
    "highway": {"ford"},
    "hazard": {"flood", "flooding"},
}
_OVERFLOWED_IF_SET = ("ford", "flood_prone", "tidal")
_NAME = re.compile(
    r"((alt|old|official|loc|short|int|nat|reg|unsigned)_|(bridge|tunnel):)?(name|ref)(_\d)?"
    r"(:(left|right|[a-z]{2,3}([-_]\w+)*))?"
)
READ_KEYS = {
    *_IMPASSABLE,
    *_GONE_ROAD,
    *_OVERFLOWED,
    *_OVERFLOWED_IF_SET,
    *("area", "service", "route", "oneway", "junction", "maxspeed", "motorroad", "location"),
    *("layer", "locked", "kerb"),
}
ON_THE_CARRIAGEWAY_M = 10.0
NO_STOPPING = -1.0


def values(tags: Tags, key: str) -> list[str]:
    if (value := tags.get(key)) is None:
        return []
    listed = value if isinstance(value, list | tuple | set) else [value]
    return sorted({str(item) for item in listed} - {"", "None", "nan"})


def words(tags: Tags, key: str) -> set[str]:
    """Several values of one tag stand between semicolons."""
    return {part.strip().lower() for value in values(tags, key) for part in value.split(";")}


def is_set(tags: Tags, key: str) -> bool:
    return bool(words(tags, key) - {"no"})


def is_impassable(tags: Tags) -> bool:
    if any(is_set(tags, key) for key in _GONE_ROAD):
        return True
    return any(words(tags, key) & _IMPASSABLE[key] for key in tags.keys() & _IMPASSABLE.keys())


def is_closed_barrier(node: Tags) -> bool:
    # The kerbs of a crossing are often tagged on the road's node, though they lie beside it.
    is_raised = "raised" in words(node, "kerb") and "crossing" not in words(node, "highway")
    return bool(words(node, "barrier") - _OPEN_BARRIERS) or ("barrier" in node and is_raised)


def is_overflowed(tags: Tags) -> bool:
    """Whether high water runs over it."""
    return any(is_set(tags, key) for key in _OVERFLOWED_IF_SET) or any(
        words(tags, key) & kinds for key, kinds in _OVERFLOWED.items()
    )


def is_high_bridge(tags: Tags) -> bool:
    """OSMnx gives a merged edge the `bridge` tag of any one part, so count the parts."""
    kinds = values(tags, "bridge")
    is_throughout = "no" not in kinds and len(kinds) >= max(1, len(values(tags, "osmid")))
    return is_throughout and not is_overflowed(tags)


def stop_within_m(tags: Tags) -> float:
    """How far from this road a site may lie, for a truck to unload on it."""
    is_tunnel = words(tags, "tunnel") - {"no", "building_passage", "culvert"}
    is_off_the_ground = (
        is_tunnel
        or words(tags, "bridge") & {"viaduct", "trestle"}
        or words(tags, "location") & {"underground", "underwater", "overhead"}
    )
    is_motorway = words(tags, "highway") & {"motorway", "motorway_link"} or is_set(
        tags, "motorroad"
    )
    # A merged edge may be so for only a short part of its length.
    if len(values(tags, "osmid")) <= 1 and (
        is_off_the_ground or (is_motorway and is_set(tags, "bridge"))
    ):
        return NO_STOPPING
    return ON_THE_CARRIAGEWAY_M if is_motorway else math.inf


def directions(tags: Tags) -> tuple[bool, bool]:
    """Whether traffic may go along the way, and against it."""
    is_ring = tags.get("junction") in ("roundabout", "circular")
    implied = is_ring or tags.get("highway") == "motorway"
    stated = (words(tags, key) for key in ("oneway:motor_vehicle", "oneway:vehicle", "oneway"))
    oneway = next(filter(None, stated), {"yes" if implied else "no"})
    return not oneway & {"-1", "reverse"}, not oneway & {"yes", "true", "1"}


def is_name(key: str) -> bool:
    return _NAME.fullmatch(key) is not None


def all_names(tags: Tags) -> list[str]:
    """Its names in any language, and its numbers."""
    listed = (value for key in tags if is_name(key) for value in values(tags, key))
    return sorted({name.strip() for value in listed for name in value.split(";")} - {""})
