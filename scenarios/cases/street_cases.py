"""Random `dtdc` cases after section 5.1 of Zhao et al.: real streets, and invented demand."""

from itertools import combinations
from random import Random
from typing import Any

import numpy as np

from geo.network.graph import strong_components
from geo.network.streets import Network
from geo.routing.engines import DijkstraEngine

TRUCK_MPS, DRONE_MPS, RANGE_M = 8.5, 15.0, 10_000
# The paper does not give these.
RADIUS_M, SERVICE_S, DUE_S = 4000, (30, 120), (200, 1200)


def street_case(
    network: Network, sites: int, trucks: int, seed: int, *, damage: float = 0.0
) -> dict[str, Any]:
    """Times are in seconds. `damage` is the share of pairs of places that no road joins."""
    rng, xy = Random(f"dtdc {sites} {seed}"), network.frame.to_metres(network.junction_lonlat)
    usable, engine = network.speed_mps > 0, DijkstraEngine(network)
    engine.reweigh(np.where(usable, network.length_m.clip(1e-6)[:, None], np.inf).ravel())
    parts = strong_components(len(xy), network.ends, usable)
    joined = np.flatnonzero(parts == np.bincount(parts).argmax())
    depot = rng.choice(joined)
    is_near = np.linalg.norm(xy[joined] - xy[depot], axis=1) <= RADIUS_M
    around = joined[is_near & (joined != depot)]
    nodes = [depot, *rng.choices(around, k=sites)]
    due = [0, *(rng.randint(*DUE_S) for _ in range(sites))]
    service = [0, *(rng.randint(*SERVICE_S) for _ in range(sites))]
    driven = engine.table(nodes, nodes) / TRUCK_MPS
    for i, j in combinations(range(len(nodes)), 2):
        if rng.random() < damage:
            driven[i, j] = driven[j, i] = np.inf
    flown = np.linalg.norm(xy[nodes, None] - xy[nodes], axis=2) / DRONE_MPS
    return {
        "model": "dtdc",
        "trucks": trucks,
        "drones": 2,
        "slots": 3,
        "endurance": round(RANGE_M / DRONE_MPS, 2),
        "due": due,
        "service": service,
        "truck_time": np.where(np.isfinite(driven), driven.round(2), np.array(None)).tolist(),
        "drone_time": flown.round(2).tolist(),
    }
