"""Random small scenarios that use every feature at once."""

from random import Random

from tests.towns import at, box, cargo_drone, request, truck, write_osm, write_scenario

SIDE, BLOCK_M = 6, 800
TOWN_M = (SIDE - 1) * BLOCK_M


def grid_town(folder, seed):
    """With gaps, bends, bridges and one-way streets."""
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
