"""Trucks on the road. Every expected time is a distance at 10 m/s."""

import pytest

import reliefsim
from tests.towns import (
    at,
    box,
    logged,
    near,
    outcome,
    request,
    served_s,
    trail,
    truck,
    write_osm,
)

CLINIC = [request("clinic", 5000)]
WASHOUT = {"area": box(2900, -50, 3100, 50), "bridges": True}
ONE_WAY = {"oneway": "yes"}


@pytest.fixture
def streets(tmp_path):
    return lambda *ways: {"file": write_osm(tmp_path / "streets.osm", ways).name}


def test_sites_on_one_way_stubs_are_flagged_and_trap_no_truck(play, streets, method):
    run = play(
        method,
        network=streets(
            ([(0, 0), (1000, 0), (2000, 0), (3000, 0)], {}),
            ([(1000, 0), (1000, 900)], ONE_WAY),
            ([(2000, 900), (2000, 0)], ONE_WAY),
        ),
        requests=[
            request("no way out", 1000, 900, priority=9),
            request("no way in", 2000, 900, priority=9),
            request("clinic", 3000),
        ],
    )

    assert [("one-way stub" in warning) for warning in run.scenario.warnings] == [True, True]
    assert list(run.requests.reason[:2]) == ["no_access", "no_access"]
    assert served_s(run) == near(300)


def test_a_site_far_from_any_road_is_never_snapped_onto_one(play, method):
    run = play(method, requests=[request("farm", 1000, -6000)])

    assert "6.0 km from any road" in run.scenario.warnings[0]
    assert outcome(run, "farm").reason == "no_access"
    assert outcome(run, "farm").road_m == near(6000)


def test_a_site_far_from_any_road_is_served_by_drone(play, method):
    run = play(method, fleet=[truck(drones={"quad": 1})], requests=[request("farm", 1000, -6000)])

    assert outcome(run, "farm").served_by == "drone"


@pytest.mark.parametrize(("walk", "reason"), [("160 m", None), ("140 m", "no_access")])
def test_a_site_is_served_from_the_road_within_walking_distance(play, walk, reason):
    run = play(operations={"walk": walk}, requests=[request("farm", 1000, 150)])

    assert outcome(run, "farm").reason == reason
    assert reason or served_s(run, "farm") == near(100)


def test_the_quickest_open_parallel_street_is_driven_along_its_own_line(play, streets):
    run = play(
        network=streets(
            ([(0, 0), (600, 0)], {"name": "Straight"}),
            ([(0, 0), (0, -300), (600, -300), (600, 0)], {}),
            ([(0, 0), (0, 150), (600, 150), (600, 0)], {}),
        ),
        requests=[request("clinic", 600)],
        events=[{"at": "0 s", "close": {"road": "Straight"}}],
    )

    assert served_s(run) == near(90)
    assert max(north for _, north, _, _ in trail(run, "T1")) == near(150)


def test_a_flood_over_only_a_bend_cuts_the_street_there(play, streets):
    run = play(
        network=streets(([(0, 0), (0, 1000), (1000, 1000)], {})),
        requests=[request("before", 0, 700), request("beyond", 1000, 1000)],
        events=[{"at": "0 s", "close": {"area": box(-100, 900, 100, 1100)}}],
    )

    assert served_s(run, "before") == near(70)
    assert outcome(run, "beyond").reason == "no_access"


def test_a_flooded_depot_is_reported_and_its_truck_waits_for_the_water_to_fall(play, method):
    flood = {"at": "0 s", "until": "600 s", "close": {"area": box(-300, -300, 300, 300)}}
    run = play(method, requests=CLINIC, events=[flood])

    assert "depot 'hub' is inside an area" in run.scenario.warnings[0]
    assert served_s(run) == near(1100)


@pytest.mark.parametrize(("bridges", "seconds"), [(False, 500), (True, 800)])
def test_a_bridge_above_a_flood_stays_open_unless_the_event_says_so(play, bridges, seconds):
    run = play(requests=CLINIC, events=[{"at": "0 s", "close": WASHOUT | {"bridges": bridges}}])

    assert served_s(run) == near(seconds)


def test_a_site_inside_a_closed_area_is_not_served_on_foot(play):
    flood = {"at": "0 s", "close": {"area": box(900, 50, 1100, 150)}}
    run = play(requests=[request("farm", 1000, 100)], events=[flood])

    assert outcome(run, "farm").reason == "no_access"


@pytest.mark.parametrize(("sight_m", "turns_at_m"), [(0, 2900), (400, 2500)])
def test_a_hidden_closure_is_found_within_sight(play, sight_m, turns_at_m):
    run = play(
        operations={"sight": f"{sight_m} m"},
        requests=CLINIC,
        events=[{"at": "0 s", "close": WASHOUT, "known": False}],
    )

    assert logged(run, "discover")[0].time_s == near(turns_at_m / 10)
    assert served_s(run) == near(800 + 2 * (turns_at_m - 2000) / 10)


def test_a_truck_turns_back_at_a_barrier_on_a_one_way_street(play, streets, method):
    run = play(
        method,
        network=streets(
            ([(0, 0), (1000, 0)], ONE_WAY),
            ([(0, 0), (0, 1000), (1000, 1000), (1000, 0)], {}),
        ),
        requests=[request("clinic", 1000)],
        events=[{"at": "0 s", "close": {"area": box(400, -50, 500, 50)}, "known": False}],
    )

    assert served_s(run) == near(40 + 40 + 300)


def test_a_closure_that_comes_behind_a_truck_costs_it_nothing(play):
    run = play(requests=CLINIC, events=[{"at": "320 s", "close": WASHOUT}])

    assert served_s(run) == near(500)


@pytest.mark.parametrize(("until", "seconds"), [("1 h", 700), ("100 s", 550)])
def test_a_slowdown_lasts_as_long_as_its_event(play, until, seconds):
    slow = {"at": "0 s", "until": until, "slow": {"road": "west street", "to": "50 %"}}

    assert served_s(play(requests=CLINIC, events=[slow])) == near(seconds)


def test_a_replan_in_mid_street_neither_moves_the_truck_nor_adds_cargo(play, method):
    run = play(
        method,
        fleet=[truck(capacity="100 kg")],
        requests=[
            request("clinic", 2000, kg=60),
            request("urgent", 500, kg=40, release="80 s", expires="120 s", priority=9),
        ],
        policy={"min_gap": "0 s"},
    )

    assert logged(run, "drive")[0].metres == near(800)
    assert (served_s(run, "urgent"), served_s(run)) == (near(110), near(260))
    assert [row.time_s for row in logged(run, "load")] == [near(460)]


def test_a_broken_truck_stands_with_its_cargo_until_repaired(play, method):
    run = play(
        method, requests=CLINIC, events=[{"at": "100 s", "until": "700 s", "breakdown": "T1"}]
    )

    assert served_s(run) == near(1100)


def test_another_truck_takes_over_from_a_broken_one(play, method):
    run = play(
        method,
        depots=[{"id": "hub", **at(0)}, {"id": "yard", **at(2000)}],
        fleet=[truck(), truck("U", depot="yard")],
        requests=CLINIC,
        events=[{"at": "100 s", "breakdown": "U1"}],
    )

    assert (outcome(run, "clinic").vehicle, served_s(run)) == ("T1", near(600))


def test_a_town_across_the_date_line_has_short_legs(play, tmp_path):
    ends = '<node id="1" lat="0" lon="179.995"/><node id="2" lat="0" lon="-179.995"/>'
    tags = '<tag k="highway" v="primary"/><tag k="maxspeed" v="36"/>'
    way = f'<way id="1"><nd ref="1"/><nd ref="2"/>{tags}</way>'
    (tmp_path / "fiji.osm").write_text(f'<osm version="0.6">{ends}{way}</osm>')

    run = play(
        network={"file": "fiji.osm"},
        depots=[{"id": "hub", "lat": 0, "lon": 179.995}],
        requests=[{"id": "clinic", "lat": 0, "lon": -179.995, "kg": 1}],
    )

    assert served_s(run) == near(111.2)
    assert reliefsim.replay(run).digest == run.digest


def test_a_site_and_a_depot_behind_one_way_streets_are_flagged(play, streets):
    run = play(
        network=streets(
            ([(0, 0), (1000, 0)], ONE_WAY),
            ([(1000, 0), (2000, 0)], {}),
            ([(2000, 0), (3000, 0)], ONE_WAY),
            ([(3000, 0), (4000, 0)], {}),
        ),
        requests=[request("clinic", 4000)],
    )

    depot, site = run.scenario.warnings
    assert "from the nearest road that is not a one-way stub" in depot
    assert "behind a one-way street" in site
