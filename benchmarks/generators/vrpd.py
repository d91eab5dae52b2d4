"""Random cases after section 6.1. Times are in minutes, and costs in yuan."""

import math
from random import Random
from typing import Any

TRUCK_KPH, DRONE_KPH, HEAVIEST_KG, DRONE_CAPACITY_KG = 30, 48, 50, 2.3
PAPER_COSTS = {"drive": 0.3465, "fly": 0.2058, "wait": 0.1155, "fixed": 100}
# The paper gives neither of these.
SIDE_KM, DRONE_MASS_KG = 50, 9
# Our own mix, in which drones matter: a small town, cheap flights and mostly light parcels.
LIGHT_SIDE_KM, LIGHT_SHARE = 10, 0.6
LIGHT_COSTS = PAPER_COSTS | {"fly": 0.08, "fixed": 20}
SPARE_CAPACITY = 1.15


def random_case(sites: int, seed: int, *, light: bool = False) -> dict[str, Any]:
    """The drone hovers for an even seed, and lands for an odd one."""
    chance = Random(f"vrpd {sites} {seed} {light}")
    side_km = LIGHT_SIDE_KM if light else SIDE_KM
    xy = [(chance.uniform(0, side_km), chance.uniform(0, side_km)) for _ in range(sites + 1)]
    heaviest = [
        DRONE_CAPACITY_KG if light and chance.random() < LIGHT_SHARE else HEAVIEST_KG
        for _ in range(sites)
    ]
    demand = [0, *(round(chance.uniform(0.01, kg), 2) for kg in heaviest)]
    trucks, capacity = max(1, round(sites / 5)), 200
    if light:
        capacity = max(HEAVIEST_KG, math.ceil(SPARE_CAPACITY * sum(demand) / max(1, trucks - 1)))
    return {
        "model": "vrpd",
        "demand": demand,
        "trucks": max(trucks, math.ceil(SPARE_CAPACITY * sum(demand) / capacity)),
        "truck_capacity": capacity,
        "drone_capacity": DRONE_CAPACITY_KG,
        "drone_mass": DRONE_MASS_KG,
        "endurance": 30,
        "hover": seed % 2 == 0,
        "cost": LIGHT_COSTS if light else PAPER_COSTS,
        "truck_time": [
            [round(60 * (abs(a[0] - b[0]) + abs(a[1] - b[1])) / TRUCK_KPH, 2) for b in xy]
            for a in xy
        ],
        "drone_time": [[round(60 * math.dist(a, b) / DRONE_KPH, 2) for b in xy] for a in xy],
    }
