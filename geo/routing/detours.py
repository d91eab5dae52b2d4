"""What it would cost to find some streets closed."""

import math
from collections.abc import Sequence

import numpy as np

from geo.network.streets import Network
from geo.routing.router import Router

BARRED_S = 50_000.0  # added to a street, it rules the street out without closing it
LONGEST_DETOUR_S = 3600.0
MOST_JUNCTIONS = 40
BLOCK_M, TOWN_SPEED_MPS = 300.0, 7.0  # for going round without asking the router


def detours(router: Router, streets: Sequence[int]) -> dict[int, float]:
    """The worst detour round these streets, shared out so that a drive across them adds up to it.

    Empty if there is no way round, since no route could then do better than to try.
    """
    network = router.network
    inside = np.zeros(len(network), bool)
    inside[list(streets)] = True
    rim = np.intersect1d(network.ends[inside], network.ends[~inside])
    rim = rim[:: math.ceil(len(rim) / MOST_JUNCTIONS) or 1]
    if len(rim) < 2:
        return {}
    open_s = router.between(rim.tolist())
    closed_s = router.between(rim.tolist(), dict.fromkeys(streets, BARRED_S))
    extra_s = np.subtract(closed_s, open_s, out=np.zeros_like(open_s), where=closed_s < BARRED_S)
    start, end = network.frame.to_metres(
        network.junction_lonlat[rim[list(np.unravel_index(extra_s.argmax(), extra_s.shape))]]
    )
    worst_s = min(float(extra_s.max()), LONGEST_DETOUR_S)
    return _shared(network, streets, worst_s, math.dist(start, end)) if worst_s else {}


def usual_detours(network: Network, streets: Sequence[int], across_m: float) -> dict[int, float]:
    """As `detours`, in a grid of streets."""
    return _shared(network, streets, (across_m + BLOCK_M) / TOWN_SPEED_MPS, across_m)


def _shared(
    network: Network, streets: Sequence[int], seconds: float, across_m: float
) -> dict[int, float]:
    shares = np.minimum(1.0, network.length_m[list(streets)] / max(1.0, across_m))
    return dict(zip(streets, (seconds * shares).tolist(), strict=True))
