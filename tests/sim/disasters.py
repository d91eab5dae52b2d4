"""Random small scenarios that use every feature at once."""

from random import Random

import yaml

from tests.towns import at, box, cargo_drone, request, truck, write_osm, write_scenario

SIDE, BLOCK_M = 6, 800
TOWN_M = (SIDE - 1) * BLOCK_M


def grid_town(folder, seed, limits=({},)):
    """With gaps, bends, bridges and one-way streets. Each street gets one of the `limits`."""
    chance, ways = Random(seed), []
    for column in range(SIDE):
        for row in range(SIDE):
            x, y = column * BLOCK_M, row * BLOCK_M
            for east, north, name in ((BLOCK_M, 0, f"Row {row}"), (0, BLOCK_M, f"Column {column}")):
                if max(x + east, y + north) > TOWN_M or (row and chance.random() < 0.15):
                    continue
                bend = (x + east / 2 + north / 8, y + north / 2 + east / 8)
                tags = {
                    "name": name,
                    "maxspeed": chance.choice(["20", "36", "50", None]),
                    "oneway": chance.choice(["yes", "-1", *["no"] * 6]),
                    "bridge": "yes" if chance.random() < 0.1 else None,
                }
                tags |= Random(f"{seed} {column} {row} {name}").choice(limits) if row else {}
                ways.append(([(x, y), bend, (x + east, y + north)], tags))
    return write_osm(folder / "grid.osm", ways)


def random_disaster(folder, seed, *, passing=False):
    """With `passing`, every trouble ends and there is time and stock for everything."""
    chance = Random(seed)
    pick, between = chance.choice, chance.randint

    def spot():
        return between(0, TOWN_M), between(0, TOWN_M)

    def corner():
        return between(0, SIDE - 1) * BLOCK_M, between(0, SIDE - 1) * BLOCK_M

    def area():
        x, y = spot()
        return box(x, y, x + between(100, 1500), y + between(100, 1500))

    def need(name):
        release = pick([0, 0, between(0, 3000)])
        times = {"release": f"{release} s", "due": f"{release + between(0, 2000)} s"}
        if not passing and chance.random() < 0.4:
            times["expires"] = f"{max(release, 3000) + between(0, 3000)} s"
        kg = pick([0, 0.4, 0.4, 1, 2, 2, 5, 30, 250])
        return request(name, *pick([spot, corner])(), kg=kg, priority=between(0, 5), **times)

    def aircraft(payloads):
        return {
            "speed": f"{between(10, 25)} m/s",
            "payload": f"{pick(payloads)} kg",
            "endurance": f"{between(200, 1200)} s",
            "reserve": pick(["0 %", "15 %", "30 %"]),
            "altitude": pick(["0 m", "60 m"]),
            "swap": pick(["0 s", "90 s"]),
            "recharge": pick(["0 s", "20 min"]),
            "packs": between(1, 3),
        }

    depots = [{"id": name, **at(*corner()), "bays": 1} for name in ("hub", "yard")]
    for depot in [] if passing else depots:
        depot["stock"] = pick(["unlimited", "0 kg", "150 kg"])
    fleet = []
    for name in "TU"[: between(1, 2)]:
        drones = {"quad": between(0, 2), "lifter": pick([0, 0, 1])}
        fleet.append(
            truck(
                name,
                count=between(1, 2),
                depot=pick(["hub", "yard"]),
                capacity=pick(["3 kg", "100 kg", "500 kg"]),
                drones=drones,
                slots=sum(drones.values()) + between(0, 2),
                chargers=between(int(passing), 2),
            )
        )
    fleet += [cargo_drone(aircraft="lifter", depot=pick(["hub", "yard"]))] * between(0, 1)
    vehicles = [f"{line['id']}1" for line in fleet] + ["T1.quad1"] * bool(
        fleet[0]["drones"]["quad"]
    )
    requests = [need(f"R{number}") for number in range(between(1, 14))]

    def roads():
        return pick(
            [
                {"area": area(), "bridges": pick([True, False])},
                {"road": "Row 0"},
                {"random": "15 %"},
            ]
        )

    def event(number):
        start = pick([0, between(0, 600), between(0, 3000)])
        timing = {"at": f"{start} s", "known": pick([True, False])}
        lasting = (
            {"until": f"{start + between(1, 2000)} s"} if passing or chance.random() < 0.6 else {}
        )
        return timing | pick(
            [
                {"close": roads()} | lasting,
                {"close": roads()} | lasting,
                {"slow": roads() | {"to": "20 %"}} | lasting,
                {"wind": {"speed": f"{between(2, 22)} m/s", "from": between(0, 359)}} | lasting,
                {"no_fly": pick([{"area": area()}, at(*spot()) | {"radius": "700 m"}])} | lasting,
                {"breakdown": pick(vehicles)} | lasting,
                {"request": need(f"N{number}")},
                {"cancel": pick(requests)["id"]},
                {"stock": {"depot": "hub", "add" if passing else pick(["add", "set"]): "40 kg"}},
            ]
        )

    times = {"service": 300, "drop": 60, "loading": 400, "launch": 60, "recover": 60}
    return write_scenario(
        folder,
        duration="40 h" if passing else f"{between(600, 9000)} s",
        seed=seed,
        network={"file": grid_town(folder, seed % 4).name},
        depots=depots,
        aircraft={"quad": aircraft([1, 2.5]), "lifter": aircraft([10, 60])},
        fleet=fleet,
        operations={name: f"{pick([0, most, most])} s" for name, most in times.items()}
        | {"rendezvous": pick(["hover", "land"]), "sight": pick(["0 m", "50 m"])},
        requests=requests,
        events=[event(number) for number in range(between(0, 10))],
        policy={
            "method": pick(["search", "search", "greedy"]),
            "latency": pick(["0 s", "30 s"]),
            "min_gap": pick(["0 s", "5 min"]),
            "every": "4 h" if passing else "20 min",
            "effort": 0.1,
        },
    )


GOODS = {
    "water": {"mass": "1 kg", "volume": "1 L"},
    "insulin": {"mass": "50 g", "whole": True},
    "blanket": {"mass": "1.5 kg", "volume": "10 L", "whole": True},
    "tent": {"mass": "53 kg", "volume": "190 L", "whole": True},
}
TYPICAL = {"water": [0.7, 20, 300], "insulin": [1, 7, 30], "blanket": [1, 12], "tent": [1, 3]}


def random_need(folder, seed, *, passing=False):
    """A random disaster in format 2, with goods, sites, hours and a forward depot."""
    path, chance = random_disaster(folder, seed, passing=passing), Random(-seed - 1)
    scenario, pick, between = yaml.safe_load(path.read_text()), chance.choice, chance.randint
    goods = chance.sample(list(GOODS), between(1, 4))

    def items(times=1):
        some = chance.sample(goods, between(1, len(goods)))
        return {good: times * pick(TYPICAL[good]) for good in some}

    asking = [*scenario["requests"], *(e["request"] for e in scenario["events"] if "request" in e)]
    for entry in asking:
        entry["items"] = items()
        if chance.random() < 0.9:
            del entry["kg"]
    for change in (event["stock"] for event in scenario["events"] if "stock" in event):
        change[(change.keys() - {"depot"}).pop()] = items(2)
    hub, yard = scenario["depots"]
    for depot in [] if passing else (hub, yard):
        depot["stock"] = pick(["unlimited", {}, items(3), items(10)])
    if chance.random() < 0.4:
        yard |= {"stock": {}, "resupply": "hub"}
    for line in scenario["fleet"]:
        if chance.random() < 0.4:
            line["volume"] = pick(["30 L", "400 L"])
        if chance.random() < 0.5:
            line["hours"] = pick([["00:00", "01:00"], ["00:20", "02:00"], ["22:00", "00:40"]])
        if chance.random() < 0.2:
            line["load"] = pick(["full", {"insulin": 10}])
    scenario["sites"] = [
        {
            "id": f"S{number}",
            **at(between(0, SIDE - 1) * BLOCK_M, between(0, SIDE - 1) * BLOCK_M),
            "people": {"0 s": pick([0, 3, 20]), f"{between(1, 5000)} s": pick([0, 2, 50])},
            "uses": {good: f"{units} /d" for good, units in items(0.2).items()},
            "stock": pick([{}, items()]),
            "storage": pick(["20 h", "2 d"] if passing else ["1 h", "6 h"]),
        }
        for number in range(between(0, 2))
    ]
    scenario["operations"] |= pick([{}, {}, {}, {"partial": False}, {"max_loads": 3}])
    scenario["noise"] = pick([{}, {}, {"travel": "20 %", "service": "20 %"}])
    path.write_text(yaml.safe_dump(scenario | {"format": 2, "goods": GOODS}))
    return path


CLASSES = ["motorbike", "van", "4x4", "light_truck", "heavy_truck"]
LIMITS = [{"highway": "track"}, {"maxweight": "5"}, {"maxheight": "2.2"}, {"surface": "dirt"}]


def random_ground(folder, seed, *, passing=False):
    """A random disaster in format 2, with several classes, roads for only some, and floods."""
    disaster = random_need if seed % 3 == 0 and not passing else random_disaster
    path, chance = disaster(folder, seed, passing=passing), Random(f"ground {seed}")
    scenario, pick, between = yaml.safe_load(path.read_text()), chance.choice, chance.randint
    grid_town(folder, seed % 7, [*LIMITS, *[{}] * 10])
    scenario["network"]["speeds"] = pick(["posted", "typical"])
    scenario["fleet"].append(truck("W", depot=pick(["hub", "yard"]), capacity="60 kg"))
    for line in scenario["fleet"]:
        if line["type"] == "truck":
            line["class"] = pick(CLASSES[bool(line.get("slots")) :])

    def water():
        anywhere = at(between(0, TOWN_M), between(0, TOWN_M))
        spot = pick([anywhere, pick(scenario["requests"]), pick(scenario["depots"])])
        circle = {"lat": spot["lat"], "lon": spot["lon"], "radius": f"{pick([30, 150, 900])} m"}
        depth = pick([{}, *({"depth": f"{cm} cm"} for cm in (5, 18, 25, 30, 45, 55, 90))])
        return pick([circle, circle, circle, {"road": "Row 0"}]) | depth

    for _ in range(between(1, 4)):
        start = pick([0, between(0, 600), between(0, 3000)])
        flood = {"at": f"{start} s", "known": pick([True, False])}
        if passing or chance.random() < 0.5:
            flood["until"] = f"{start + between(1, 3000)} s"
        scenario["events"].append(flood | {"flood": [water() for _ in range(between(1, 3))]})
    scenario["noise"] = pick([{}, {"travel": "30 %"}])
    scenario["operations"] |= {"partial": False, "max_loads": 5} if passing else {}
    path.write_text(yaml.safe_dump(scenario | {"format": 2}))
    return path
