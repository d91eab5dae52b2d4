"""Depths of water in words, and the shades in which maps show them."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence

from sim.results.events import VehicleAdded

# The greatest depth of each. The edges are what a van and a 4x4 ford.
SHADES = {
    "Water to 15 cm": 0.15,
    "Water to 30 cm": 0.3,
    "Water to 60 cm": 0.6,
    "Deeper water": math.inf,
}


def shade_of(depth_m: float) -> int:
    return sum(depth_m > edge_m for edge_m in SHADES.values())


def classes_of(vehicles: Iterable[VehicleAdded]) -> dict[str, list[str]]:
    """The trucks of each class, under words such as "van, which fords 30 cm"."""
    trucks = defaultdict(list)
    for added in vehicles:
        if added.fords_m is not None:
            trucks[f"{added.truck_class}, which fords {_length(added.fords_m)}"].append(
                added.vehicle
            )
    return dict(trucks)


def _length(metres: float) -> str:
    return f"{metres:,.2f} m" if metres >= 1 else f"{100 * metres:.3g} cm"


def how_deep(depths_m: Sequence[float | None]) -> str:
    """Of a flood's parts. One with no depth stops every truck."""
    if not (given := [depth_m for depth_m in depths_m if depth_m]):
        return "impassable"
    words = f"{'up to ' * (len(set(given)) > 1)}{_length(max(given))} deep"
    return words + " and in places impassable" * (None in depths_m)
