"""The margins and fences of flight plans, measured on the exported files."""

import json
import math
from random import Random

import numpy as np
import pytest
import shapely
from shapely import Point, box

from reliefsim._cli import terminal
from reliefsim._export.fences import Fences, count_points
from reliefsim._export.flight_paths import Detours, Waypoint
from tests.towns import METRES_A_DEGREE, QUAD, cargo_drone, request

SCALE = np.array([METRES_A_DEGREE * math.cos(math.radians(45)), METRES_A_DEGREE])
LAUNCH, DROP = Point(0, 0), Point(0, -4000)


def jagged(x, y, radius, points, seed=0):
    chance, angles = Random(seed), np.linspace(0, 2 * math.pi, points, endpoint=False)
    radii = radius * (1 + 0.2 * np.sin(7 * angles)) + [chance.uniform(-9, 9) for _ in angles]
    return shapely.Polygon(np.c_[x + radii * np.cos(angles), y + radii * np.sin(angles)])


def scattered(count, seed):
    chance = Random(seed)
    spots = (Point(chance.uniform(-1500, 1500), chance.uniform(-3600, -400)) for _ in range(count))
    return [spot.buffer(chance.uniform(20, 120)) for spot in spots]


ZONES = {
    "grazed": [box(0.02, -2500, 400, -1500)],
    "circle": [Point(50, -2000).buffer(900, quad_segs=32)],
    "thousands of points": [jagged(100, -2000, 800, 5000)],
    "overlapping": [Point(x, -2000 - x / 2).buffer(350) for x in (-400, 0, 400)],
    "with a hole": [Point(0, -2000).buffer(700).difference(Point(0, -2000).buffer(400))],
    "flown inside a hole": [
        Point(0, -2000).buffer(4000).difference(Point(0, -2000).buffer(2500)),
        box(-200, -2100, 200, -1900),
    ],
    "a gap too narrow": [box(-300, -2100, -15, -1900), box(15, -2100, 300, -1900)],
    "many": scattered(40, seed=1),
}


@pytest.fixture
def export(play, tmp_path):
    def exported(zones, at="0 s"):
        areas = (shapely.transform(zone, lambda xy: xy / SCALE + (7, 45)).wkt for zone in zones)
        run = play(
            "greedy",
            aircraft={"quad": QUAD | {"altitude": "60 m"}},
            fleet=[cargo_drone()],
            requests=[request("camp", DROP.x, DROP.y)],
            events=[{"at": at, "no_fly": {"area": area}} for area in areas],
        )
        folder = run.export(tmp_path / "export", formats=["plan"])
        return json.loads(min(folder.glob("flights/*.plan")).read_bytes())

    return exported


def in_metres(lat_lon):
    return (np.array(lat_lon)[:, ::-1] - (7, 45)) * SCALE


def path_and_fence(plan):
    places = [item["params"][4:6] for item in plan["mission"]["items"] if item["frame"] == 3]
    polygons = plan["geoFence"]["polygons"]
    assert not any(polygon["inclusion"] for polygon in polygons)
    fence = [shapely.Polygon(in_metres(polygon["polygon"])) for polygon in polygons]
    return shapely.LineString(in_metres(places)), fence


def assert_margins(zones, path, fence):
    zones, fenced = shapely.union_all(zones), shapely.union_all(fence)
    assert all(part.is_valid and not part.interiors for part in fence)
    assert fenced.covers(zones) and fenced.boundary.distance(zones) >= 10
    assert path.distance(zones) >= 30 and path.distance(fenced) >= 10
    assert count_points(fence) <= 60


@pytest.mark.parametrize("name", ZONES)
def test_the_path_and_the_fence_keep_their_margins(export, name):
    plan = export(ZONES[name])
    path, fence = path_and_fence(plan)

    assert_margins(ZONES[name], path, fence)
    assert path.distance(DROP) < 0.1 and LAUNCH.distance(Point(path.coords[-1])) < 0.1
    assert "keeps 30 m" in plan["reliefsim"]["margins"] and plan["reliefsim"]["cautions"] == []


def test_a_fence_is_no_coarser_than_it_must_be(export):
    (zone,) = ZONES["circle"]
    _, (fence,) = path_and_fence(export([zone]))

    assert zone.buffer(30).covers(fence)


@pytest.mark.wide(quick=5)
@pytest.mark.parametrize("seed", range(40))
def test_the_margins_hold_among_random_zones(seed):
    chance = Random(seed)
    zones = scattered(chance.choice([1, 5, 30, 80]), seed)
    zones += [jagged(chance.uniform(-900, 900), -2000, 500, 1000, seed)] * (seed % 2)
    whole = shapely.union_all(zones)
    straight = [Waypoint((0, 0), "The launch point"), Waypoint((0, -4000), "The landing point")]

    waypoints, _ = Detours(whole).rerouted(straight)
    points = [waypoint.point for waypoint in waypoints]
    assert_margins(zones, shapely.LineString(points), Fences(whole).beside(points))


def test_the_speed_is_set_once_the_aircraft_is_up(export):
    take_off, speed, *_ = export([])["mission"]["items"]

    assert (take_off["command"], speed["command"], speed["frame"]) == (22, 178, 2)
    assert speed["params"] == [1, 20, -1, 0, 0, 0, 0]


@pytest.mark.parametrize(
    ("zone", "stops"),
    [
        (box(6, -4200, 300, -3700), ["Drop 1"]),
        (box(-300, -200, 300, -6), ["The launch point", "The landing point"]),
    ],
)
def test_a_stop_within_the_margin_is_named_and_stays_outside_the_fence(
    export, tmp_path, capsys, zone, stops
):
    plan = export([zone])
    path, (fence,) = path_and_fence(plan)
    terminal.show_export(tmp_path / "export")
    printed = capsys.readouterr().out

    for stop, caution in zip(stops, plan["reliefsim"]["cautions"], strict=True):
        assert caution.startswith(f"{stop} is only 6.0 m from a no-fly zone")
        assert f"Flight 01-c1-001: {caution}" in printed
    assert fence.contains_properly(zone) and path.distance(fence) > 1
    assert path.difference((LAUNCH | DROP).buffer(100)).distance(zone) >= 30


def test_a_way_with_no_room_for_the_margin_is_kept_with_a_caution(export):
    wall = DROP.buffer(600).difference(DROP.buffer(400)).difference(box(-12, -4000, 12, 0))
    plan = export([wall])
    path, fence = path_and_fence(plan)

    (caution,) = plan["reliefsim"]["cautions"]
    assert "passes 12.0 m from a no-fly zone" in caution
    assert shapely.union_all(fence).covers(wall) and shapely.distance(path, fence).min() > 3


def test_a_zone_that_is_declared_over_a_stop_in_mid_flight_is_named(export):
    zone = DROP.buffer(300)
    plan = export([zone], at="5 min")
    _, (fence,) = path_and_fence(plan)

    assert plan["reliefsim"]["cautions"][0].startswith("Drop 1 is inside a no-fly zone")
    assert fence.covers(zone)


def test_a_flight_that_only_leaves_a_zone_cuts_nothing_out_of_its_fence():
    zone = LAUNCH.buffer(200)
    (fence,) = Fences(zone).beside([(0, 0), (0, -400), (0, -400)])

    assert fence.covers(zone)


def test_a_long_detour_warns_of_the_battery(export):
    plan = export([box(-2000, -2100, -15, -1900), box(15, -2100, 2000, -1900)])

    (caution,) = plan["reliefsim"]["cautions"]
    assert "longer than the simulated 8,000 m" in caution
