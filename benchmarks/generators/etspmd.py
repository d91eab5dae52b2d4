"""Random cases after section 5. Times are in minutes."""

import math
from random import Random
from typing import Any

SIDE_KM, TRUCK_KPH, DRONE_KPH, BLOCKED_SHARE = 100, 40, 60, 0.2
# The paper does not give these. They bring the mean optima close to those of its Table 1.
DEADLINES, ENDURANCE, BLOCKED_FACTOR = (30, 270), 80, 10


def random_case(sites: int, seed: int) -> dict[str, Any]:
    chance, nodes = Random(f"etspmd {sites} {seed}"), range(sites + 1)
    xy = [(chance.randint(0, SIDE_KM), chance.randint(0, SIDE_KM)) for _ in nodes]
    blocked = {(i, j) for i in nodes for j in range(i) if chance.random() < BLOCKED_SHARE}

    def minutes(i: int, j: int, kph: float) -> float:
        return round(60 * math.dist(xy[i], xy[j]) / kph, 2)

    def road_kph(i: int, j: int) -> float:
        return TRUCK_KPH / (BLOCKED_FACTOR if (max(i, j), min(i, j)) in blocked else 1)

    return {
        "model": "etspmd",
        "drones": chance.choice([2, 3, 4]),
        "endurance": ENDURANCE,
        "weight": [0, *(round(chance.random(), 3) for _ in range(sites))],
        "deadline": [0, *(round(chance.uniform(*DEADLINES), 2) for _ in range(sites))],
        "truck_time": [[minutes(i, j, road_kph(i, j)) for j in nodes] for i in nodes],
        "drone_time": [[minutes(i, j, DRONE_KPH) for j in nodes] for i in nodes],
    }
