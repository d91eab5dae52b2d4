"""Random relief problems on a plane."""

import math
from dataclasses import replace
from random import Random

import numpy as np

from optim.model.energy import Airframe, PowerTable
from optim.model.problem import (
    Aircraft,
    Depot,
    Drone,
    Good,
    Inbound,
    Pack,
    Problem,
    Request,
    Rules,
    Vehicle,
    VehicleKind,
)

QUAD = Airframe("quad", 2.5, 1500, PowerTable.of({}), 0.15, 15, 20, 90, 3000)
HEAVY = Airframe("heavy", 60, 2400, PowerTable.of({}), 0.15, 15, 20, 300, 3600)


def distances(points):
    xy = np.array(points, dtype=float)
    return np.hypot(*(xy[:, None] - xy[None]).transpose(2, 0, 1))


def random_problem(seed, sites=None, trucks=None):
    """Node 0 is the depot. A fifth of the sites have no road, and some drones are under way."""
    chance = Random(seed)
    sites, trucks = sites or chance.randint(1, 14), trucks or chance.randint(1, 3)
    apart = distances(
        [(chance.uniform(0, 9000), chance.uniform(0, 9000)) for _ in range(sites + 1)]
    )
    drive_s = apart / 8 * np.array([[chance.uniform(1, 1.5) for _ in apart] for _ in apart])
    dry = [node for node in range(sites + 1) if node == 0 or chance.random() > 0.2]
    wet = [node for node in range(sites + 1) if node not in dry]
    drive_s[wet, :] = drive_s[:, wet] = math.inf
    requests = [
        Request(
            f"R{node}",
            site=node,
            kerb=node if node in dry else None,
            kg=chance.choice(
                [0, 0.4, 0.4, 1, 2, 4, 50, 300, 900] if node in dry else [0.4, 2, 4, 70]
            ),
            weight=chance.randint(1, 9),
            due_s=(due_s := chance.uniform(0, 400 * sites)),
            expires_s=due_s + chance.uniform(1000, 9000),
            service_s=300,
            drop_s=60,
            max_loads=chance.choice([1, 5, 5]),
            launch_points=(min(dry, key=lambda other: apart[other, node]),) * (node in wet),
        )
        for node in range(1, sites + 1)
    ]
    vehicles, drones = [], []
    for index in range(trucks):
        carried = chance.randint(0, 2)
        start_s = chance.uniform(0, 200)
        vehicles.append(
            Vehicle(
                f"T{index}",
                VehicleKind.TRUCK,
                chance.choice(dry),
                start_s=start_s,
                unloading_until_s=start_s + chance.choice([0, 100]),
                capacity_kg=600,
                load_kg=chance.choice([0, 200, 600]),
                slots=carried + chance.randint(0, 1),
                spare_packs=tuple(
                    Pack(0, chance.uniform(0, 900)) for _ in range(chance.randint(0, 2))
                ),
                chargers_free_s=chance.choice([None, (), (0.0,), (0.0, 500.0)]),
            )
        )
        for _ in range(carried):
            inbound = Inbound(chance.choice(dry), 400, 300) if chance.random() < 0.2 else None
            drones.append(Drone(f"D{len(drones)}", 0, index, chance.uniform(0, 300), inbound))
    if chance.random() < 0.5:
        drones.append(Drone("C", 1, len(vehicles)))
        vehicles.append(
            Vehicle("C", VehicleKind.CARGO_DRONE, 0, capacity_kg=60, load_kg=60, slots=1, home=0)
        )
    return Problem(
        drive_s,
        tuple(requests),
        tuple(vehicles),
        (Aircraft(QUAD, apart / 15), Aircraft(HEAVY, apart / 25)),
        tuple(drones),
        (Depot("hub", 0, chance.choice([math.inf, math.inf, 500, 0])),),
        Rules(hover=chance.random() < 0.7, launch_s=60, recover_s=60, loading_s=600),
    )


GOODS = (Good("water", 1.0), Good("blanket", 6.5, 1.5), Good("insulin", 0.0, 0.05))
TYPICAL_KG = ([0.7, 40, 900], [1.5, 30, 150], [0.05, 1.0])


def random_problem_with_goods(seed, sites=None, trucks=None):
    """With calls for several goods, a second depot, volumes and shifts."""
    problem, chance = random_problem(seed, sites, trucks), Random(-seed - 1)
    pick = chance.choice

    def stock():
        return tuple(pick([0, 2 * kgs[-1], math.inf]) for kgs in TYPICAL_KG)

    requests = [
        replace(call, good=good, kg=pick(TYPICAL_KG[good]), source=source)
        for call in problem.requests
        for source in [pick([None] * 8 + [0])]
        for good in chance.sample(range(3), chance.randint(1, 3))
    ]
    vehicles = [
        replace(
            vehicle,
            capacity_l=pick([math.inf, 400]),
            goods_kg=(cargo := pick([(0, 0, 0), (50, 0, 0), (0, 45, 1.0)])),
            load_kg=sum(cargo),
            until_s=pick([math.inf, 4000]),
            base=0 if vehicle.kind is VehicleKind.TRUCK else None,
        )
        for vehicle in problem.vehicles
    ]
    yard = pick([request.kerb for request in problem.requests])
    return replace(
        problem,
        goods=GOODS,
        requests=tuple(requests),
        vehicles=tuple(vehicles),
        depots=(Depot("hub", 0, goods_kg=stock()), Depot("yard", yard, goods_kg=stock())),
        rules=replace(problem.rules, partial=chance.random() < 0.7),
    )
