"""Drones. The test aircraft flies at 20 m/s and spends one second of endurance a second."""

import math

import pytest

from tests.towns import (
    FLAT_POWER,
    QUAD,
    at,
    box,
    cargo_drone,
    logged,
    near,
    outcome,
    request,
    served_s,
    trail,
    truck,
)

CARGO = [cargo_drone()]
CAMP = [request("camp", 0, 4000)]


def quad(**changes):
    return {"quad": QUAD | {"power": FLAT_POWER} | changes}


def wind(speed_mps, source, **fields):
    return {"at": "0 s", "wind": {"speed": f"{speed_mps} m/s", "from": source}} | fields


def test_each_phase_takes_its_time_and_the_power_in_the_table(play):
    power = {"climb": [300, 500], "cruise": [100, 200], "drop": [150, 250], "descent": [50, 90]}
    run = play(
        aircraft=quad(altitude="60 m", climb="4 m/s", descent="3 m/s", power=power),
        fleet=CARGO,
        operations={"launch": "30 s", "drop": "40 s"},
        requests=CAMP,
    )

    assert served_s(run, "camp") == near(30 + 15 + 200)
    half_laden_s, empty_s = 15 * 4 + 200 * 1.5 + 40 * 2, 200 + 20 * 0.5
    assert run.kpis["energy_packs"] * 1000 == near(half_laden_s + empty_s)
    assert max(altitude for _, _, altitude, _ in trail(run, "C1")) == 60


@pytest.mark.parametrize(("source", "ground_mps"), [(0, 8), (180, 32), (90, 16)])
def test_ground_speed_follows_the_wind(play, source, ground_mps):
    run = play(fleet=CARGO, requests=CAMP, events=[wind(12, source)])

    assert served_s(run, "camp") == near(4000 / ground_mps)


@pytest.mark.parametrize("known", [True, False])
@pytest.mark.parametrize(("speed_mps", "launch_s"), [(8, 0), (9, 900)])
def test_a_launch_waits_for_the_wind_to_fall_to_its_limit(play, known, speed_mps, launch_s):
    events = [wind(speed_mps, 90, until="900 s", known=known)]
    run = play("greedy", aircraft=quad(max_wind="8 m/s"), fleet=CARGO, requests=CAMP, events=events)

    assert [row.time_s for row in logged(run, "launch")] == [near(launch_s)]


@pytest.mark.parametrize(("rises_s", "flies"), [(30, False), (100, True)])
def test_a_wind_above_the_limit_holds_a_drone_on_the_pad_and_lets_one_aloft_come_home(
    play, rises_s, flies
):
    run = play(
        "greedy",
        aircraft=quad(max_wind="8 m/s", altitude="60 m"),
        fleet=CARGO,
        operations={"launch": "60 s"},
        requests=CAMP,
        events=[wind(12, 90, at=f"{rises_s} s")],
    )

    assert len(logged(run, "climb")) == len(logged(run, "served")) == flies
    assert len(logged(run, "recover")) == 1


@pytest.mark.parametrize("known", [True, False])
def test_nothing_launches_in_a_wind_above_its_airspeed(play, method, known):
    run = play(method, fleet=CARGO, requests=CAMP, events=[wind(25, 0, until="900 s", known=known)])

    assert [row.time_s for row in logged(run, "launch")] == [near(900)]


@pytest.mark.parametrize(("reserve", "reason"), [("55 %", None), ("65 %", "out_of_range")])
def test_no_flight_is_planned_into_the_reserve(play, method, reserve, reason):
    run = play(method, aircraft=quad(reserve=reserve), fleet=CARGO, requests=CAMP)

    assert outcome(run, "camp").reason == reason


def test_three_small_parcels_need_two_flights(play, method):
    run = play(
        method,
        aircraft=quad(payload="1 kg"),
        fleet=CARGO,
        requests=[request(name, 0, 3000, kg=0.4) for name in "abc"],
    )

    assert run.kpis["served"] == 3
    assert run.kpis["sorties"] == 2
    assert run.kpis["delivered_kg"] == 1.2


def test_a_flight_goes_round_a_no_fly_zone(play):
    zone = {"at": "0 s", "no_fly": {"area": box(-1500, 1999, 1500, 2001)}}
    run = play(fleet=CARGO, requests=CAMP, events=[zone])

    assert served_s(run, "camp") == pytest.approx(2 * 2500 / 20, rel=0.01)


def test_a_drone_leaves_a_zone_that_opens_around_it_and_goes_round(play, method):
    zone = {"at": "80 s", "no_fly": at(0, 2000) | {"radius": "600 m"}}
    run = play(method, fleet=CARGO, requests=CAMP, events=[zone])

    inside = [s for x, y, _, s in trail(run, "C1") if math.dist((x, y), (0, 2000)) < 595]
    assert inside == [near(80)]
    assert 220 < served_s(run, "camp") < 280


def test_a_drone_reveals_a_closure_that_it_flies_over(play):
    run = play(
        fleet=CARGO,
        requests=[request("camp", 5000)],
        events=[{"at": "0 s", "close": {"area": box(900, -50, 1100, 50)}, "known": False}],
    )

    assert [(row.vehicle, row.time_s) for row in logged(run, "discover")] == [("C1", near(45))]


@pytest.mark.parametrize(("packs", "launches"), [(1, [0, 400 + 800 + 50]), (2, [0, 400 + 50])])
def test_a_drone_waits_for_a_charged_pack(play, method, packs, launches):
    run = play(
        method,
        aircraft=quad(packs=packs, swap="50 s", recharge="2000 s"),
        fleet=CARGO,
        requests=[request("camp", 0, 4000, kg=4)],
    )

    assert [row.time_s for row in logged(run, "launch")] == near(launches)


def test_packs_take_turns_on_one_charger(play):
    run = play(
        aircraft=quad(packs=1, recharge="2000 s"),
        fleet=[truck(drones={"quad": 2}, chargers=1)],
        requests=[request(name, 0, -4000, kg=2) for name in "ab"],
    )

    assert [(row.time_s, row.end_s) for row in logged(run, "charge")] == [
        (near(400), near(1200)),
        (near(1200), near(2000)),
    ]


def test_launches_take_turns_on_the_pad(play, method):
    run = play(
        method,
        fleet=[truck(drones={"quad": 2})],
        operations={"launch": "60 s"},
        requests=[request(name, 0, -4000, kg=2) for name in "ab"],
    )

    assert sorted(run.requests.served_s) == near([260, 320])


@pytest.fixture
def late_truck(play):
    """The drone flies by way of the camp to the clinic, while the truck crawls there unseen."""

    def run(crawl="5 %", rendezvous="hover", endurance="700 s"):
        return play(
            aircraft=quad(endurance=endurance, reserve="20 %", packs=2),
            fleet=[truck(drones={"quad": 1})],
            operations={"rendezvous": rendezvous},
            requests=[
                request("camp", 1000, -1000, due="0 s"),
                request("clinic", 2000, kg=100, due="0 s"),
            ],
            events=[
                {
                    "at": "150 s",
                    "slow": {"area": box(1600, -50, 1990, 50), "to": crawl},
                    "known": False,
                }
            ],
        )

    return run


def test_a_drone_hovers_until_its_late_truck_comes(late_truck):
    run = late_truck(crawl="50 %")

    overhead_s = 2 * math.hypot(1000, 1000) / 20
    assert run.kpis["hover_s"] == near(239 - overhead_s)
    assert run.kpis["diversions"] == 0


def test_a_drone_may_land_to_wait(late_truck):
    run = late_truck(rendezvous="land")

    assert (run.kpis["hover_s"], run.kpis["diversions"]) == (0, 0)
    assert logged(run, "recover")[0].time_s == near(161 + 780)


def test_a_hovering_drone_diverts_when_it_reaches_its_reserve(late_truck):
    run = late_truck()

    (diversion,) = logged(run, "divert")
    assert diversion.time_s == pytest.approx(0.8 * 700, abs=1.5)
    assert logged(run, "recover")[0].host == "T1"


def test_a_drone_aloft_lands_on_its_broken_truck(play, method):
    run = play(
        method,
        fleet=[truck(drones={"quad": 1})],
        requests=[request("camp", 0, -4000)],
        events=[{"at": "50 s", "breakdown": "T1"}],
    )

    assert served_s(run, "camp") == near(200)
    assert [(row.host, row.time_s) for row in logged(run, "recover")] == [("T1", near(400))]


def test_a_drone_that_set_down_is_collected(play, method):
    run = play(
        method,
        fleet=[truck(drones={"quad": 1})],
        requests=[request("camp", 5000, 0, expires="300 s")],
        events=[wind(30, 90, at="50 s")],
    )

    assert logged(run, "set_down")[0].time_s == 50
    assert logged(run, "collect")[0].time_s == near(50 + 100)


def test_a_drone_that_a_lasting_gale_keeps_off_the_road_is_counted(play):
    run = play(
        fleet=[truck(drones={"quad": 1})],
        requests=[request("camp", 0, -4000)],
        events=[wind(30, 0, at="190 s")],
    )

    assert run.kpis["drones_left_out"] == 1


def test_a_truck_comes_to_the_road_nearest_a_drone_that_cannot_reach_it(play):
    run = play(
        aircraft=quad(endurance="400 s", power={}),
        fleet=[truck(drones={"quad": 1})],
        operations={"rendezvous": "land"},
        requests=[
            request("clinic", 5000, kg=500, due="0 s", priority=9),
            request("camp", 4000, -500, due="0 s", expires="210 s", priority=9),
        ],
        events=[{"at": "60 s", "until": "3000 s", "breakdown": "T1"}],
    )

    assert (run.kpis["set_downs"], run.kpis["drones_left_out"]) == (1, 0)
    assert logged(run, "recover")[0].time_s > 3000
