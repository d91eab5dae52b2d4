"""Water slows each class by Pregnolato's curve, and stops it at its fording depth."""

import pytest

import reliefsim
from tests.towns import at, box, logged, near, outcome, request, served_s, truck, write_osm

CLINIC = [request("clinic", 5000)]
# The curve at a quarter, a half and three quarters of the fording depth, and at all of it.
QUARTER, HALF, MOST, ALL = (kph / 3.6 for kph in (50.5398, 24.2598, 8.1048, 2.0748))


def flood(west, east, depth, at_s=0, **fields):
    water = {"area": box(west, -50, east, 50), "depth": depth, "bridges": True}
    return {"at": f"{at_s} s", "flood": water} | fields


def of_class(name, line="T", **fields):
    return truck(line, **{"class": name}, **fields)


@pytest.fixture
def wade(play2):
    def run(name, *events, method="greedy", **blocks):
        blocks = {"requests": CLINIC, "fleet": [of_class(name)]} | blocks
        return play2(method, events=list(events), **blocks)

    return run


def on_roads(tmp_path, *ways, **more):
    return {"file": write_osm(tmp_path / "roads.osm", ways).name, "speeds": "posted"} | more


@pytest.mark.parametrize(
    ("name", "depth", "speed_mps"),
    [
        ("van", "7.5 cm", 10),  # the curve allows more than the road
        ("van", "15 cm", HALF),
        ("van", "30 cm", ALL),
        ("4x4", "30 cm", HALF),
        ("4x4", "45 cm", MOST),
        ("4x4", "60 cm", ALL),
        ("any_truck", "15 cm", HALF),
    ],
)
def test_water_on_the_only_road_slows_a_class_by_the_curve(wade, name, depth, speed_mps):
    assert served_s(wade(name, flood(900, 1100, depth))) == near(480 + 200 / speed_mps)


@pytest.mark.parametrize(("name", "depth"), [("van", "31 cm"), ("4x4", "61 cm")])
def test_deeper_water_stops_it(wade, name, depth):
    assert outcome(wade(name, flood(900, 1100, depth)), "clinic").reason == "no_access"


@pytest.mark.parametrize(("metres", "arrival_s"), [(800, 420 + 800 / MOST), (900, 800)])
def test_a_truck_wades_only_while_that_beats_the_detour(wade, metres, arrival_s):
    assert served_s(wade("4x4", flood(2500, 2500 + metres, "45 cm"))) == near(arrival_s)


def test_where_floods_and_slowdowns_overlap_the_slowest_counts(wade):
    slow = {"at": "0 s", "slow": {"area": box(1100, -50, 1400, 50), "to": "50 %"}}
    run = wade("4x4", flood(500, 1300, "30 cm"), flood(1000, 1200, "45 cm"), slow)

    assert served_s(run) == near(410 + 500 / HALF + 200 / MOST + 200 / 5)


@pytest.mark.parametrize(("factor", "wading_s"), [(2, 200 / HALF), (0.5, 200 / 5)])
def test_the_speed_factor_does_not_scale_the_curve(wade, tmp_path, factor, wading_s):
    network = on_roads(tmp_path, ([(0, 0), (5000, 0)], {}), speed_factor=factor)
    run = wade("van", flood(900, 1100, "15 cm"), network=network)

    assert served_s(run) == near(480 / factor + wading_s)


@pytest.mark.parametrize("way", ["yes", "-1"])
def test_water_slows_a_one_way_street_whichever_way_it_is_drawn(wade, tmp_path, way):
    ends = [(500, 0), (2000, 0)]
    network = on_roads(
        tmp_path,
        (ends if way == "yes" else ends[::-1], {"oneway": way}),
        ([(0, 0), (500, 0), (500, 3000), (2000, 3000), (2000, 0), (5000, 0)], {}),
    )
    run = wade("4x4", flood(900, 1100, "45 cm"), network=network)

    assert served_s(run) == near(480 + 200 / MOST)


@pytest.mark.parametrize("seed", range(6))
def test_light_traffic_never_speeds_a_truck_through_water(wade, seed):
    run = wade("4x4", flood(0, 900, "45 cm"), noise={"travel": "40 %"}, seed=seed)
    (drive,) = logged(run, "drive")

    assert drive.stretches[0][4] >= 900 / MOST - 0.5


def test_a_truck_caught_by_rising_water_stands_until_it_falls(wade):
    run = wade("van", flood(500, 1500, "15 cm"), flood(500, 1500, "40 cm", 100, until="1000 s"))

    assert [blocked.time_s for blocked in logged(run, "blocked")] == [100]
    assert served_s(run) == near(400 + 1000 / HALF + 900)


def test_a_truck_in_water_that_it_can_still_ford_slows_at_once(wade):
    assert served_s(wade("4x4", flood(500, 1500, "45 cm", 100))) == near(450 + 500 / MOST)


def test_a_depot_in_shallow_water_sends_out_the_class_that_can_wade(wade):
    fleet = [of_class("van", "V"), of_class("4x4")]
    run = wade("", flood(-100, 200, "45 cm"), fleet=fleet)

    assert (outcome(run, "clinic").vehicle, served_s(run)) == ("T1", near(480 + 200 / MOST))
    (warning,) = run.scenario.warnings
    assert "in 45 cm of water" in warning
    assert "class van can" in warning


def test_hidden_water_is_found_whole_by_sight_and_then_weighed(wade):
    waters = [flood(2500, 2600, "10 cm")["flood"], flood(2600, 2800, "45 cm")["flood"]]
    hidden = {"at": "0 s", "known": False, "flood": waters}
    van, rover = wade("van", hidden), wade("4x4", hidden)

    assert (served_s(van), served_s(rover)) == (near(900), near(480 + 200 / MOST))
    foreseen = {"method": "greedy", "foresight": "hindsight"}
    assert [found.time_s for found in logged(van, "discover")] == [near(250)]
    assert served_s(wade("van", hidden, method=None, policy=foreseen)) == near(800)


def test_a_reopening_lifts_every_depth_of_a_flood(wade):
    waters = [flood(500, 600, "45 cm")["flood"], flood(900, 1100, "2 m")["flood"]]
    run = wade("van", {"at": "0 s", "flood": waters}, {"at": "100 s", "reopen": at(1000)})

    assert served_s(run) == near(600)
    assert len(logged(run, "over")) == 1


@pytest.mark.parametrize(("name", "arrival_s"), [("van", 700), ("4x4", 500)])
def test_a_forecast_flood_deters_only_a_class_that_it_would_stop(wade, tmp_path, name, arrival_s):
    network = on_roads(
        tmp_path,
        ([(0, 0), (4000, 0), (4500, 0), (5000, 0)], {}),
        ([(0, 0), (0, 1000), (5000, 1000), (5000, 0)], {}),
        *(([(x, 0), (x, -9)], {}) for x in (4000, 4500)),
    )
    forecast = {"events": [flood(4200, 4300, "45 cm", known=False, chance="50 %")]}
    policy = {"method": "greedy", "foresight": "lookahead"}
    run = wade(name, method=None, network=network, forecast=forecast, policy=policy)

    assert served_s(run) == near(arrival_s)


def test_a_ferry_crosses_the_flooded_river(wade, tmp_path):
    ferry = {"highway": None, "maxspeed": None, "route": "ferry", "motor_vehicle": "yes"}
    network = on_roads(
        tmp_path,
        ([(0, 0), (1000, 0)], {}),
        ([(1000, 0), (2000, 0)], ferry),
        ([(2000, 0), (5000, 0)], {}),
    )
    river = {"at": "0 s", "flood": {"area": box(1100, -500, 1900, 500), "depth": "4 m"}}

    assert served_s(wade("van", river, network=network)) == served_s(wade("van", network=network))


def test_an_injected_flood_is_saved_and_replayed(wade, tmp_path):
    exercise = reliefsim.Simulation(wade("4x4").scenario)
    exercise.inject({"flood": at(1000) | {"radius": "100 m", "depth": "45 cm"}})
    run = exercise.finish()

    assert served_s(run) == pytest.approx(480 + 200 / MOST, abs=1)
    assert reliefsim.replay(run.save(tmp_path / "run")).digest == run.digest
