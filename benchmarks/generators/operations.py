"""Invented operations on real streets, which vary in fleet, demand, stock, hazards and noise."""

from pathlib import Path
from random import Random
from statistics import fmean

import numpy as np

from geo.io.store import load_network
from geo.network.graph import strong_components
from geo.network.streets import Network

TOWNS = ("andorra", "kampen", "krems", "porto_alegre")  # folders of the data


def operation(data: Path, number: int) -> dict:
    """As a scenario file would hold it. It has no `format`, so vehicles start full."""
    rng, file = Random(number), data / TOWNS[number % len(TOWNS)] / "streets.osm.pbf"
    network, minutes = load_network(file), 60 * rng.choice([4, 6, 8, 10])
    places = _places(network, rng)
    depots = [{"id": name} | places.pop() for name in ("hub", "annex")[: rng.choice([1, 1, 2])]]
    trucks = [
        {
            "id": name,
            "type": "truck",
            "depot": depots[index % len(depots)]["id"],
            "capacity": f"{rng.choice([800, 800, 1500, 2500, 4000])} kg",
            "drones": {"quad": rng.choice([0, 1, 1, 2])},
        }
        for index, name in enumerate("ABCD"[: rng.choice([1, 2, 2, 3, 3, 3, 4])])
    ]
    lifters = [{"id": "L", "type": "cargo_drone", "depot": "hub", "aircraft": "lifter"}]
    most_kg = fmean(float(truck["capacity"][:-3]) for truck in trucks) * rng.uniform(0.5, 1.8)
    loads = round(len(trucks) * minutes / 60 * rng.uniform(0.9, 2.6)) + 4
    if rng.random() < 0.4:
        kg = round(loads * 0.59 * most_kg * rng.uniform(0.3, 1.1) / len(depots))
        depots = [depot | {"stock": f"{kg} kg"} for depot in depots]
    quad = {"speed": f"{rng.randint(13, 18)} m/s", "endurance": f"{rng.randint(22, 35)} min"}
    lifter = {"speed": "24 m/s", "payload": "60 kg", "endurance": "40 min", "swap": "5 min"}
    noise = {"travel": "15 %", "service": "25 %", "energy": "5 %"}
    return {
        "name": f"{file.parent.name}-{number}",
        "duration": f"{minutes} min",
        "seed": number,
        "network": {"file": str(file.resolve()), "speed_factor": rng.choice([0.5, 0.6, 0.7, 0.8])},
        "depots": depots,
        "aircraft": {"quad": quad | {"payload": "2.5 kg"}, "lifter": lifter | {"packs": 2}},
        "fleet": trucks + lifters * (rng.random() < 0.3),
        "requests": _requests(rng, minutes, loads, most_kg),
        "events": _events(network, rng, minutes, places.pop()),
        "noise": noise if rng.random() < 0.3 else {},
    }


def _places(network: Network, rng: Random) -> list[dict]:
    """Junctions of the main streets that are joined to most others."""
    part = strong_components(len(network.junction_lonlat), network.ends, network.speed_mps > 0)
    joined = [j for j in network.ends[network.major, 0] if part[j] == np.bincount(part).argmax()]
    places = network.junction_lonlat[rng.sample(joined, 3)].tolist()
    return [{"lon": lon, "lat": lat} for lon, lat in places]


def _requests(rng: Random, minutes: int, loads: int, most_kg: float) -> list[dict]:
    release, waiting = ["0 min", f"{0.7 * minutes:.0f} min"], round(loads * rng.uniform(0.25, 0.5))
    urgent = {"kg": [0.3, 2.4], "people": [3, 20], "priority": [6, 10], "release": release}
    urgent |= {"due_after": ["30 min", "75 min"], "expires_after": ["90 min", "3 h"]}
    bulk = {"kg": [round(0.18 * most_kg), round(most_kg)], "people": [20, 120]}
    bulk |= {"due_after": ["90 min", "3 h"], "expires_after": ["3 h", "5 h"]}
    return [
        {"random": urgent | {"count": rng.randint(15, 55)}},
        {"random": bulk | {"count": waiting}},
        {"random": bulk | {"count": loads - waiting, "release": release}},
    ]


def _events(network: Network, rng: Random, minutes: int, flooded: dict) -> list[dict]:
    def spell() -> dict:
        start = rng.randrange(0, round(0.7 * minutes), 5)
        return {"at": f"{start} min", "until": f"{start + rng.randrange(45, 180, 5)} min"}

    roads = sorted({network.name_of(street) for street in np.flatnonzero(network.major)} - {""})
    debris = {"random": f"{rng.choice([1, 2])} %"}
    wind = {"speed": f"{rng.randint(5, 9)} m/s", "from": rng.randrange(0, 360, 20)}
    possible = [
        spell() | {"close": {"road": rng.choice(roads)}, "known": False},
        {"at": "0 min", "until": "3 h", "close": flooded | {"radius": "400 m"}},
        spell() | {"wind": wind},
        spell() | {"breakdown": "A1"},
    ]
    return [
        spell() | {"close": {"road": rng.choice(roads)}},
        {"at": "0 min", "until": f"{rng.choice([2, 3])} h", "close": debris, "known": False},
        *(event for event in possible if rng.random() < 0.55),
    ]
