"""Events that close one place, undo a closure, or bring vehicles."""

import pytest

from tests.towns import at, box, cargo_drone, logged, near, request, served_s, truck

CLINIC = [request("clinic", 5000)]
DIRECT_S, ROUND_S = 500, 800


@pytest.mark.parametrize("place", [at(3000, 30), at(3000) | {"radius": "80 m", "bridges": True}])
def test_a_point_closes_its_street_and_a_radius_an_area(play, place):
    run = play(requests=CLINIC, events=[{"at": "0 s", "close": place}])

    assert served_s(run) == near(ROUND_S)


@pytest.mark.parametrize(
    ("closure", "reopening", "expected_s"),
    [
        ({"road": "River Bridge"}, {"road": "river bridge"}, DIRECT_S),
        ({"road": "River Bridge"}, at(2500, 100), DIRECT_S),
        ({"road": "River Bridge"}, at(2500, 700), ROUND_S),
        ({"road": "River Bridge"}, {"road": "West Street"}, ROUND_S),
        ({"area": box(2900, -50, 3100, 50), "bridges": True}, at(3000), DIRECT_S),
        ({"area": box(2900, -50, 3100, 50), "bridges": True}, {"road": "River Bridge"}, ROUND_S),
    ],
)
def test_a_reopening_lifts_just_what_it_points_at(play, closure, reopening, expected_s):
    events = [{"at": "0 s", "until": "1 h", "close": closure}, {"at": "50 s", "reopen": reopening}]
    run = play(requests=CLINIC, events=events)

    assert served_s(run) == near(expected_s)
    assert len(logged(run, "over")) == 1


def test_streets_closed_at_random_reopen_one_by_one(play):
    roads = ("West Street", "North Road", "East Street")
    reopenings = [{"at": "100 s", "reopen": {"road": road}} for road in roads]
    run = play(requests=CLINIC, events=[{"at": "0 s", "close": {"random": "100 %"}}, *reopenings])

    assert served_s(run) == near(100 + ROUND_S)


def test_a_point_in_a_no_fly_zone_lifts_it(play):
    zone = at(0, -1000)
    events = [{"at": "0 s", "no_fly": zone | {"radius": "300 m"}}, {"at": "100 s", "reopen": zone}]
    run = play(fleet=[cargo_drone()], requests=[request("clinic", 0, -1000)], events=events)

    assert served_s(run) == near(150)


@pytest.mark.parametrize(("line", "travel_s"), [(truck("X"), 500), (cargo_drone("X"), 250)])
def test_a_vehicle_joins_at_its_depot(play, method, line, travel_s):
    early = {"at": "0 s", "until": "350 s", "breakdown": "X1"}
    run = play(method, fleet=[], requests=CLINIC, events=[early, {"at": "300 s", "join": line}])

    assert served_s(run) == near(300 + travel_s)
    assert run.tracks.times_s[0][0] == 300
