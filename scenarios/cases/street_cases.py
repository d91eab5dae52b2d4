"""Random `dtdc` cases after section 5.1 of Zhao et al.: real streets, and invented demand."""

from itertools import combinations
from random import Random
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from geo.network.streets import Network

TRUCK_MPS, DRONE_MPS, RANGE_M = 8.5, 15.0, 10_000
# The paper does not give these.
RADIUS_M, SERVICE_S, DUE_S = 4000, (30, 120), (200, 1200)


def street_case(
    network: Network, sites: int, trucks: int, seed: int, *, damage: float = 0.0
) -> dict[str, Any]:
    """Times are in seconds. `damage` is the share of pairs of places that no road joins."""
    chance, xy = Random(f"dtdc {sites} {seed}"), network.frame.to_metres(network.junction_lonlat)
    graph = _graph(network)
    parts = connected_components(graph, connection="strong")[1]
    joined = np.flatnonzero(parts == np.bincount(parts).argmax())
    depot = chance.choice(joined)
    around = joined[
        (np.linalg.norm(xy[joined] - xy[depot], axis=1) <= RADIUS_M) & (joined != depot)
    ]
    nodes = [depot, *chance.choices(around, k=sites)]
    due = [0, *(chance.randint(*DUE_S) for _ in range(sites))]
    service = [0, *(chance.randint(*SERVICE_S) for _ in range(sites))]
    driven = dijkstra(graph, indices=nodes)[:, nodes] / TRUCK_MPS
    for i, j in combinations(range(len(nodes)), 2):
        if chance.random() < damage:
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
        "truck_time": [
            [t if t < np.inf else None for t in row] for row in driven.round(2).tolist()
        ],
        "drone_time": flown.round(2).tolist(),
    }


def _graph(network: Network) -> csr_array:
    """Of parallel streets, the shortest."""
    usable = network.speed_mps > 0
    tails, heads = network.ends[usable], network.ends[:, ::-1][usable]
    metres = np.broadcast_to(network.length_m[:, None], usable.shape)[usable].clip(1e-6)
    order, size = np.argsort(metres, kind="stable"), len(network.junction_lonlat)
    kept = order[np.unique((tails.astype(np.int64) * size + heads)[order], return_index=True)[1]]
    return csr_array((metres[kept], (tails[kept], heads[kept])), shape=(size, size))
