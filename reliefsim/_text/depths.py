"""Depths of water in words, and the shades in which maps show them."""

import math
from collections.abc import Sequence

# The greatest depth of each. The edges are what a van and a 4x4 ford.
SHADES = {
    "Water to 15 cm": 0.15,
    "Water to 30 cm": 0.3,
    "Water to 60 cm": 0.6,
    "Deeper water": math.inf,
}


def shade_of(depth_m: float) -> int:
    return sum(depth_m > edge_m for edge_m in SHADES.values())


def how_deep(depths_m: Sequence[float | None]) -> str:
    """Of a flood's parts. One with no depth stops every truck."""
    if not (given := [depth_m for depth_m in depths_m if depth_m]):
        return "impassable"
    deepest = f"{max(given):,.2f} m" if max(given) >= 1 else f"{100 * max(given):.3g} cm"
    words = f"{'up to ' * (len(set(given)) > 1)}{deepest} deep"
    return words + " and in places impassable" * (None in depths_m)
