"""`access`, on towns that can be worked out on paper."""

import json

import pytest

import reliefsim
from reliefsim import viewing
from tests.reliefsim.commands import command
from tests.towns import (
    DRILLS,
    QUAD,
    at,
    box,
    cargo_drone,
    near,
    request,
    truck,
    write_osm,
    write_scenario,
)

SITE = {"id": "gym", **at(1000), "people": {"0 s": 10, "1 h": 70}, "uses": {"water": "1 /d"}}
# One road east from the depot, with a junction at each kilometre.
VALLEY = [([(x, 0), (x + 1000, 0)], {"name": f"Km {x // 1000}"}) for x in range(0, 5000, 1000)]
VALLEY += [([(x, 0), (x, 500)], {"name": None}) for x in range(1000, 5000, 1000)]


@pytest.fixture
def valley(tmp_path):
    network = {"file": str(write_osm(tmp_path / "valley.osm", VALLEY))}
    return lambda **blocks: write_scenario(tmp_path, network=network, **blocks)


def close(x, y=0, **fields):
    return {"at": "0 s", "close": at(x, y)} | fields


def times(scenario, **when):
    return {(r["id"], r["fleet"]): r["travel_s"] for r in reliefsim.access(scenario, **when).rows}


def steps(found):
    return [
        (step["class"], [c["road"] for c in step["closures"]], step["people"], step["clearable"])
        for step in found.roads_to_open
    ]


def test_each_request_and_site_has_a_row_for_each_line(tmp_path):
    scenario = write_scenario(
        tmp_path,
        format=2,
        network={"file": str(write_osm(tmp_path / "valley.osm", VALLEY)), "speeds": "posted"},
        depots=[{"id": "hub", **at(0)}, {"id": "east", **at(5000)}],
        fleet=[truck(), truck("E", depot="east"), cargo_drone()],
        requests=[request("near", 2500, -150, release="1 h"), request("far", 3000, -4000)],
        sites=[SITE],
    )
    assert times(scenario) == {
        ("near", "T"): near(250), ("near", "E"): near(250), ("near", "C"): near(125.2),
        ("far", "T"): None, ("far", "E"): None, ("far", "C"): near(250),
        ("gym", "T"): near(100), ("gym", "E"): near(400), ("gym", "C"): near(50),
    }  # fmt: skip


@pytest.mark.parametrize(
    ("when", "seconds"), [(0, 500), ("599", 500), ("10 min", 800), (1199, 800), ("20min", 500)]
)
@pytest.mark.parametrize("reopened", [False, True])
def test_a_hidden_closure_holds_from_its_start_until_its_end(tmp_path, when, seconds, reopened):
    closure = close(3000, at="10 min", known=False)
    events = [closure, {"at": "20 min", "reopen": at(3000)}]
    events = events if reopened else [closure | {"until": "20 min"}]
    scenario = write_scenario(tmp_path, requests=[request("clinic", 5000)], events=events)
    assert times(scenario, at=when) == {("clinic", "T"): near(seconds)}


@pytest.mark.parametrize(
    ("x", "event", "seconds"),
    [
        (8400, None, 420),
        (8600, None, None),  # it could get there, but not back with its reserve
        (3000, {"wind": {"speed": "10 m/s", "from": 90}}, 300),
        (3000, {"wind": {"speed": "16 m/s", "from": 270}}, None),
        (3000, {"no_fly": at(3000) | {"radius": "100 m"}}, None),
        (3000, {"close": at(3000) | {"radius": "100 m"}}, 150),
    ],
)
def test_a_cargo_drone_must_be_able_to_fly_there_and_back(tmp_path, x, event, seconds):
    aircraft = {"quad": QUAD | {"max_wind": "15 m/s", "power": {"cruise": [1]}}}
    events = [{"at": "0 s"} | event] if event else []
    blocks = {"fleet": [cargo_drone()], "aircraft": aircraft, "requests": [request("a", x)]}
    assert times(write_scenario(tmp_path, events=events, **blocks)) == {
        ("a", "C"): seconds and near(seconds)
    }


@pytest.mark.parametrize(
    ("drill", "seconds"),
    [
        ("weak-bridge", 800),
        ("weak-bridge-motorbike", 500),
        ("track", 800),
        ("track-heavy", None),
        ("wading", 569),
        ("too-deep", 800),
        ("mountain", None),
    ],
)
def test_classes_depth_and_terrain_act_as_in_the_drills(drill, seconds):
    assert [*times(DRILLS / "ground" / f"{drill}.yaml").values()] == [seconds and near(seconds)]


def test_it_says_since_when_and_where_only_carried_drones_reach(valley):
    events = [close(2500, at="5 min", until="8 min"), close(2500, at="10 min", until="30 min")]
    scenario = valley(
        fleet=[truck(drones={"quad": 1})],
        requests=[request("clinic", 5000, people=40), request("lost", 0, 9000)],
        events=[*events, close(3500, at="20 min")],
    )
    found = reliefsim.access(scenario, at="1 h")
    assert [row["travel_s"] for row in found.rows] == [None, None]
    assert [(r["id"], r["since_s"], r["cause"], r["by_drones_of"]) for r in found.cut_off] == [
        ("lost", 0, "no_road", []),
        ("clinic", 600, "blocked", ["T"]),
    ]


def test_closures_in_a_row_are_cleared_together_and_nobody_counts_twice(valley):
    people = {(1000, 500): 30, (4000, 0): 100, (5000, 0): 20}
    scenario = valley(
        requests=[request(f"{x}", x, y, people=n) for (x, y), n in people.items()],
        events=[close(1000, 300), close(1500), close(1500), close(2500), close(4500)],
    )
    assert steps(reliefsim.access(scenario)) == [
        ("any_truck", ["Km 1", "Km 2"], 100, True),
        ("any_truck", ["Unnamed road near Km 0"], 30, True),
        ("any_truck", ["Km 4"], 20, True),
    ]


def test_two_points_on_one_street_are_two_closures(valley):
    marks = "MULTIPOINT ({lon} {lat}, ".format(**at(1200)) + "{lon} {lat})".format(**at(1800))
    scenario = valley(
        requests=[request("between", 1500, people=9), request("beyond", 3000, people=5)],
        events=[{"at": "0 s", "close": {"along": marks}}],
    )
    found = reliefsim.access(scenario).roads_to_open
    assert [(step["ids"], [c["lon"] for c in step["closures"]]) for step in found] == [
        (["between"], [pytest.approx(at(1200)["lon"], abs=1e-4)]),
        (["beyond"], [pytest.approx(at(1800)["lon"], abs=1e-4)]),
    ]


def test_water_is_told_from_a_blockage_for_each_class(valley):
    water = {"area": box(2200, -300, 2800, 300), "depth": "45 cm"}
    people = {2000: 1, 2500: 10, 4000: 100}
    scenario = valley(
        format=2,
        fleet=[truck("V", **{"class": "van"}), truck("F", **{"class": "4x4"})],
        requests=[request(f"{x}", x, people=n) for x, n in people.items()],
        events=[close(1500), {"at": "0 s", "flood": water}],
    )
    found = reliefsim.access(scenario)
    assert steps(found) == [
        ("van", ["Km 1"], 1, True),
        ("van", ["Km 2"], 100, False),
        ("4x4", ["Km 1"], 111, True),
    ]
    causes = {row["id"]: row["cause"] for row in found.cut_off if row["class"] == "van"}
    assert causes == {"2000": "blocked", "2500": "in_water", "4000": "behind_water"}


def test_a_depot_in_a_closed_area_needs_its_own_street_opened(valley):
    events = [{"at": "0 s", "close": {"area": box(-50, -50, 400, 50)}}]
    found = reliefsim.access(valley(requests=[request("a", 3000)], events=events))
    assert steps(found) == [("any_truck", ["Km 0"], 1, False)]


def test_a_site_counts_the_people_who_are_there_and_a_line_once_it_has_joined(valley):
    events = [close(500), {"at": "30 min", "join": cargo_drone()}]
    scenario = valley(format=2, sites=[SITE], events=events)
    found = [reliefsim.access(scenario, at=when).cut_off[0] for when in (0, "1 h")]
    assert [(row["people"], row["reached_by"]) for row in found] == [(10, []), (70, ["C"])]


@pytest.mark.parametrize("when", ["-5 min", "3 h", "soon", "nan"])
def test_a_time_outside_the_scenario_is_refused(valley, when):
    with pytest.raises(reliefsim.ScenarioError, match="`at`"):
        reliefsim.access(valley(), at=when)


def test_an_exercise_shows_only_the_calls_and_closures_that_are_known(valley):
    scenario = valley(
        requests=[request("clinic", 5000, people=40), request("later", 4000, release="1 h")],
        events=[close(2500, known=False), close(500, at="90 min")],
    )
    exercise = reliefsim.Exercise(scenario, method="greedy")
    exercise.advance(to=100)
    assert viewing.view(exercise).access().summary == [
        "Trucks can reach everyone: 40 people at 1 place."
    ]
    exercise.advance(to=600)
    found = viewing.view(exercise).access()
    assert found.summary == ["No vehicle can reach 40 people at 1 place."]
    assert found.places.rows[1][2] == "all trucks since 00:03 (blocked road)"


@pytest.mark.wide
def test_the_command_prints_the_rows_alone_or_the_answer_in_words(valley, tmp_path):
    requests = [request("clinic", 5000, people=40) | {"name": "[red]x"}]
    scenario = valley(requests=requests, events=[close(2500, at="1 h", note="Landslide")])
    rows = json.loads(command(tmp_path, "access", scenario, "--json").stdout)
    assert rows == [{"id": "clinic", "fleet": "T", "travel_s": near(500)}]
    said = command(tmp_path, "access", scenario, "--at", "90min", COLUMNS="200").stdout
    for words in ("No vehicle can reach 40 people", "Km 2 at 45.0", "Landslide", "[red]x", "01:00"):
        assert words in said


@pytest.mark.parametrize(
    ("when", "is_open"),
    [("14:29", True), ("14:30", False), ("2:45 pm", False), ("2025-03-01T17:29Z", True)],
)
def test_a_time_may_be_given_by_the_scenarios_clock(valley, when, is_open):
    scenario = valley(
        start="2025-03-01T14:00-03:00",
        requests=[request("clinic", 5000)],
        events=[close(2500, at="30 min")],
    )

    assert any(times(scenario, at=when).values()) == is_open


@pytest.mark.parametrize(
    ("when", "duration", "words"),
    [
        ("13:00", "2 h", "13:00 is outside"),
        ("17:00", "2 h", "17:00 is outside"),
        ("2025-02-28", "2 h", "is outside"),
        ("2025-03-01 13:00", "2 h", "is outside"),
        ("15:00", "3 d", "add its date"),
        ("25:70", "2 h", "write it like 14:30"),
    ],
)
def test_a_clock_time_that_names_no_one_moment_is_refused(valley, when, duration, words):
    scenario = valley(start="2025-03-01T14:00-03:00", duration=duration)

    with pytest.raises(reliefsim.ScenarioError, match=words):
        reliefsim.access(scenario, at=when)


def test_fractions_of_people_are_added_before_they_are_rounded(valley):
    """A random request may have them."""
    calls = [request(f"farm{n}", 4000 + 100 * n, people=1.6) for n in range(5)]
    account = reliefsim.access(valley(requests=calls, events=[close(2500)]))._account

    assert "8 people at 5 places (blocked road: 8)" in next(account.causes())
