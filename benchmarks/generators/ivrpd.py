"""Random cases after sections 3.2 and 3.3: a few sites from a capacitated routing instance."""

import math
from collections.abc import Sequence
from random import Random
from typing import Any

Site = tuple[float, float, float]  # x, y and demand

TRUCK_SLOWNESS = 1.5  # the paper's ratio of truck time to drone time
# The paper does not give these. Ranges are in widths of the map, and loads in shares of all demand.
DRONE_RANGE, CARGO_RANGE, CARGO_SHARE = 0.8, 1.5, 0.4
DRONE_QUANTILE = 0.75  # of the demands, which a small drone can lift


def random_case(
    sites: int,
    seed: int,
    *,
    source: Sequence[Site] | None = None,
    trucks: int = 1,
    drones: int = 1,
    plain_trucks: int = 0,
    cargo_drones: int = 1,
    truck_share: float = 1.0,
    objective: str = "sum",
) -> dict[str, Any]:
    """`source` starts with its depot. By default it is uniform, as Augerat's set A is."""
    chance = Random(f"ivrpd {sites} {seed}")
    depot, *others = source or [
        (chance.randint(0, 100), chance.randint(0, 100), chance.randint(1, 25))
        for _ in range(sites + 1)
    ]
    nodes = [depot, *chance.sample(others, sites)]
    demand = [0, *(kg for _, _, kg in nodes[1:])]
    apart = [[math.dist(one[:2], other[:2]) for other in nodes] for one in nodes]
    width = max(1.0, *map(max, apart)) / TRUCK_SLOWNESS
    capacity = max(*demand, math.ceil(truck_share * sum(demand)), 0)
    return {
        "model": "ivrpd",
        "objective": objective,
        "demand": demand,
        "trucks": trucks,
        "truck_capacity": capacity,
        "drones": drones,
        "drone_capacity": sorted(demand)[round(DRONE_QUANTILE * sites)],
        "endurance": round(DRONE_RANGE * width, 2),
        "plain_trucks": plain_trucks,
        "plain_capacity": capacity,
        "cargo_drones": cargo_drones,
        "cargo_capacity": math.ceil(CARGO_SHARE * sum(demand)),
        "cargo_endurance": round(CARGO_RANGE * width, 2),
        "truck_time": [[round(d, 2) for d in row] for row in apart],
        "drone_time": [[round(d / TRUCK_SLOWNESS, 2) for d in row] for row in apart],
    }
