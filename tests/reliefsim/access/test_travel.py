"""`travel`, on towns whose times can be worked out on paper."""

import json

import pytest

import reliefsim
from tests.reliefsim.commands import command
from tests.towns import (
    FLAT_POWER,
    QUAD,
    at,
    box,
    cargo_drone,
    near,
    truck,
    write_osm,
    write_scenario,
)

NO_WAY = {"travel_s": None, "metres": None}
TITLES = "from_lat,from_lon,to_lat,to_lon"


def write_pairs(folder, *trips, titles=""):
    """Each trip is its start, its end, and any further cells."""
    rows = [[*at(*start).values(), *at(*end).values(), *rest] for start, end, *rest in trips]
    lines = [TITLES + titles, *(",".join(map(str, row)) for row in rows)]
    (folder / "pairs.csv").write_text("\n".join(lines))
    return folder / "pairs.csv"


def travel(folder, *trips, line="T", titles="", ways=None, **blocks):
    if ways:
        blocks["network"] = {"file": str(write_osm(folder / "own.osm", ways))}
    pairs = write_pairs(folder, *trips, titles=titles)
    return reliefsim.travel(write_scenario(folder, **blocks), pairs, fleet=line)


def trip(seconds, metres):
    return {"travel_s": near(seconds), "metres": near(metres)}


def test_a_truck_drives_between_the_nearest_places_on_the_road(tmp_path):
    trips = [
        ((0, 0), (5000, 0)),
        ((300, 80), (700, -150)),
        ((9, 0), (9, 0)),
        ((0, 0), (5000, 1500)),
        ((0, 0), (1000, -210)),
    ]
    found = travel(tmp_path, *trips)
    assert found.rows == [trip(500, 5000), trip(40, 400), trip(0, 0), NO_WAY, NO_WAY]
    assert "line 5: no way, as no open road joins the two points" in found.warnings[0]
    assert "line 6: no way, as a point is over 200 m from any open road" in found.warnings[1]
    assert found.error is found.speed_factor is None


@pytest.mark.parametrize(
    ("event", "expected"),
    [
        ({"at": "0 s", "close": at(3000), "known": False}, trip(800, 8000)),
        ({"at": "1 s", "close": at(3000)}, trip(500, 5000)),
        ({"at": "0 s", "close": {"area": box(4990, -10, 5010, 10)}}, NO_WAY),
    ],
)
def test_the_conditions_are_those_at_the_start(tmp_path, event, expected):
    assert travel(tmp_path, ((0, 0), (5000, 0)), events=[event]).rows == [expected]


def test_a_point_by_a_dual_carriageway_takes_the_side_that_leads_the_right_way(tmp_path):
    ring = [([(0, 0), (3000, 0), (3000, 15), (0, 15), (0, 0)], {"oneway": "yes"})]
    eastwards, westwards = ((1000, 12), (2000, 12)), ((2000, 3), (1000, 3))
    assert travel(tmp_path, eastwards, westwards, ways=ring).rows == [trip(100, 1000)] * 2


@pytest.mark.parametrize(
    "nearer",
    [
        ([(900, 100), (1100, 100)], {}),
        ([(0, 0), (0, 100), (1100, 100)], {"oneway": "yes"}),
        ([(0, 0), (0, 100), (2000, 100), (2000, 0)], {"tunnel": "yes"}),
    ],
    ids=["island", "stub", "tunnel"],
)
def test_a_street_that_is_of_no_use_gives_way_to_one_within_a_walk(tmp_path, nearer):
    ways = [([(0, 0), (2000, 0)], {}), nearer]
    assert travel(tmp_path, ((1000, 100), (1500, 0)), ways=ways).rows == [trip(50, 500)]


def test_the_best_speed_factor_allows_for_the_one_in_force(tmp_path):
    network = {"file": str(write_osm(tmp_path / "line.osm", [([(0, 0), (1000, 0)], {})]))}
    trips = [((0, 0), (1000, 0), seconds) for seconds in (250, 400, 1000, "", 0)]
    found = travel(tmp_path, *trips, titles=",observed_s", network=network | {"speed_factor": 0.5})
    assert (found.error, found.speed_factor) == pytest.approx((0.5, 0.25), abs=0.002)
    assert found.warnings == ["pairs.csv: line 6: not compared, as a time is 0 s"]


def test_a_cargo_drone_flies_one_way_within_its_battery_and_payload(tmp_path):
    trips = [((0, 0), (x, 0), kg) for x, kg in ((16_000, 2), (21_000, 0), (100, 2.1), (18_000, 0))]
    found = travel(tmp_path, *trips, line="C", titles=",kg", fleet=[cargo_drone()])
    assert found.rows == [trip(800, 16_000), NO_WAY, NO_WAY, trip(900, 18_000)]
    for words in (
        "3: no way, as the flight is beyond",
        "4: no way, as the load",
        "5: the flight uses",
    ):
        assert f"line {words}" in "".join(found.warnings)


def test_a_known_battery_gives_the_energy(tmp_path):
    aircraft = {"quad": QUAD | {"power": FLAT_POWER, "battery": "100 Wh"}}
    trips = [((0, 0), (x, 0)) for x in (5000, 21_000)]
    found = travel(tmp_path, *trips, line="C", fleet=[cargo_drone()], aircraft=aircraft)
    assert found.rows == [trip(250, 5000) | {"wh": near(25)}, NO_WAY | {"wh": None}]


def test_nothing_in_the_file_is_ignored_in_silence(tmp_path):
    found = travel(tmp_path, ((0, 0), (50, 0), 5, "08:00", 9), titles=",kg,local_time,observed")
    assert len(found.warnings) == 3
    for words in ("kg: is not used", "local_time: is not used", "did you mean 'observed_s'"):
        assert words in "".join(found.warnings)


def test_a_file_from_a_spreadsheet_with_decimal_commas_is_read(tmp_path):
    text = "Trips\r\nFrom lat;From lon;To lat;To lon;Observed (s)\r\n45,0;7,0;45,0;7,0127183;3 min"
    (tmp_path / "pairs.csv").write_text(text, encoding="utf-8-sig")
    found = reliefsim.travel(write_scenario(tmp_path), tmp_path / "pairs.csv", fleet="T")
    assert found.rows == [trip(100, 1000)]
    assert found.speed_factor == pytest.approx(100 / 180, abs=0.002)


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("", "is empty"),
        ("from_lat,from_lon,to_lat\n45,7,45", "line 1: has no column to_lon"),
        (f"{TITLES},kg,kg\n45,7,45,7,1,2", "kg: has 2 columns"),
        (f"{TITLES}\n45,7,45,", "line 2, to_lon: is empty"),
        (f"{TITLES}\n45,7,450,7", "to_lat: 450 is not between -90 and 90"),
        (f"{TITLES}\n45,7,inf,7", "to_lat: inf is not between"),
        (f"{TITLES}\n45,7,45,7,1", "has more cells"),
        (f"{TITLES},kg\n45,7,45,7,-1", "kg: must be at least 0"),
        (f"{TITLES},observed_s\n45,7,45,7,soon", "observed_s: 'soon' is not a number"),
    ],
)
def test_a_bad_file_is_refused_with_its_line_and_column(tmp_path, text, fault):
    (tmp_path / "pairs.csv").write_text(text)
    with pytest.raises(reliefsim.ScenarioError, match=fault):
        reliefsim.travel(write_scenario(tmp_path), tmp_path / "pairs.csv", fleet="T")


@pytest.mark.wide
def test_the_command_prints_the_list_alone_or_the_fit(tmp_path):
    scenario = write_scenario(tmp_path, fleet=[truck("Lorry")])
    pairs = write_pairs(tmp_path, ((0, 0), (1000, 0), 200, 1), titles=",observed_s,extra")
    done = command(tmp_path, "travel", scenario, pairs, "--fleet", "Lorry", "--json")
    assert json.loads(done.stdout) == [trip(100, 1000)]
    assert "extra" in done.stderr
    done = command(tmp_path, "travel", scenario, pairs, "--fleet", "Lorry")
    assert "The speed_factor that fits best is 0.5." in done.stdout
    done = command(tmp_path, "travel", scenario, pairs, "--fleet", "Lory")
    assert (done.returncode, "'Lorry'" in done.stderr) == (2, True)
