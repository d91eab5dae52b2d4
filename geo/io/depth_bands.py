"""Sorts many depths of water into a few bands, so that a flood needs few outlines."""

from collections.abc import Collection, Iterator

import numpy as np
from numpy.typing import NDArray

DRY_M, DEEPEST_M = 0.005, 30  # anything deeper is likely a mistake
MOST_EXACT_DEPTHS = 12
_STEPS_M = (0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.8, 1.0, 1.25, 1.5)
_ROUNDING_M = 4e-5  # 32 bits hold 30 cm as 0.30000001

Depths = NDArray[np.floating]
Bands = NDArray[np.uint8]  # 0 is dry


def bandings(depths_m: Depths, fords_m: Collection[float]) -> Iterator[Bands]:
    """Ever coarser. No band straddles a fording depth, and all that stops every class is one."""
    deepest_m = max(fords_m)
    wadeable = np.unique(depths_m[(depths_m > DRY_M) & (depths_m <= deepest_m + _ROUNDING_M)])
    steps_m = [step for step in _STEPS_M if step < deepest_m]
    finest = wadeable.tolist() if len(wadeable) <= MOST_EXACT_DEPTHS else steps_m
    for edges_m in (finest, steps_m[1::2], []):
        bands = np.zeros(depths_m.shape, np.uint8)
        for edge_m in {DRY_M, *edges_m, *(m for m in fords_m if m > DRY_M)}:
            bands += depths_m > edge_m + _ROUNDING_M
        yield bands


def members(bands: Bands, depths_m: Depths) -> Iterator[tuple[float, NDArray[np.bool_]]]:
    """From shallow to deep. A band counts as its deepest member, so no truck wades too fast."""
    for band in range(1, int(bands.max(initial=0)) + 1):
        if (chosen := bands == band).any():
            yield round(float(depths_m[chosen].max()), 4), chosen
