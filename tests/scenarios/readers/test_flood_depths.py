"""Depths of water from rasters, from columns of map layers, and from inject lists."""

import json

import geopandas
import numpy as np
import pytest
import rasterio
import shapely
import yaml

import reliefsim
from reliefsim._export.geopackage import geopackage
from tests.scenarios.readers.test_scenario_file import errors_of
from tests.scenarios.samples import depth_raster
from tests.sim.world.test_wading import ALL, CLINIC, HALF, MOST, of_class
from tests.towns import DRILLS, at, box, logged, near, served_s, write_scenario

WEST, EAST = box(500, -50, 700, 50), box(1000, -50, 1200, 50)
NEVER = pytest.approx(float("nan"), nan_ok=True)


def features(folder, *shapes_and_properties):
    found = [
        {
            "type": "Feature",
            "geometry": shapely.from_wkt(shape).__geo_interface__,
            "properties": row,
        }
        for shape, row in shapes_and_properties
    ]
    text = json.dumps({"type": "FeatureCollection", "features": found})
    (folder / "water.geojson").write_text(text, encoding="utf-8")
    return {"file": "water.geojson"}


def strip(folder, depths_m):
    """Cells side by side over West Street, from 500 to 1,500 m."""
    west, east = at(500, 50), at(1500, -50)
    width = (east["lon"] - west["lon"]) / len(depths_m)
    grid = rasterio.Affine(width, 0, west["lon"], 0, east["lat"] - west["lat"], west["lat"])
    shape = {"count": 1, "width": len(depths_m), "height": 1, "dtype": "float32"}
    with rasterio.open(
        folder / "strip.tif", "w", "GTiff", crs=4326, transform=grid, **shape
    ) as out:
        out.write(np.array([[depths_m]], "float32"))
    return {"file": "strip.tif"}


@pytest.fixture
def through(play2):
    def run(flood, name="4x4", **timing):
        events = [{"at": "0 s", "flood": flood} | timing]
        return play2("greedy", requests=CLINIC, fleet=[of_class(name)], events=events)

    return run


def assert_warns(run, words):
    assert [words in warning for warning in run.scenario.warnings] == [True] * bool(words)


@pytest.mark.parametrize(
    ("depths", "more", "name", "arrival_s"),
    [
        ([0.45], {}, "4x4", 400 + 1000 / MOST),
        ([0.3], {}, "van", 400 + 1000 / ALL),
        ([0.31], {}, "van", NEVER),
        ([30, 0, 45, 0], {"unit": "cm"}, "4x4", 450 + 250 / HALF + 250 / MOST),
        ([1, 0], {"depth": "45 cm"}, "4x4", 450 + 500 / MOST),
        ([0.45], {"close_above": "30 cm"}, "4x4", NEVER),
        ([0.45], {"close_above": "50 cm", "slow_above": "1 cm", "slow_to": "50 %"}, "van", 600),
        ([0.29], {}, "any_truck", 500),
    ],
)
def test_a_raster_of_few_depths_is_exact(through, tmp_path, depths, more, name, arrival_s):
    run = through(strip(tmp_path, depths) | more, name)

    assert served_s(run) == (arrival_s if arrival_s is NEVER else near(arrival_s))


def test_many_depths_are_one_event_whose_bands_never_flatter_a_truck(through, tmp_path):
    depths_m = np.linspace(0.003, 0.6, 200)
    mm = 500 * depths_m
    exact_s = 400 + (5 / np.minimum(10, (0.0009 * mm**2 - 0.5529 * mm + 86.9448) / 3.6)).sum()
    run = through(strip(tmp_path, depths_m))

    assert exact_s <= served_s(run) <= 1.25 * exact_s
    (flood,) = logged(run, "flood")
    assert len(json.loads(flood.detail)["depths_m"]) <= 10
    saved = run.save(tmp_path / "run")
    (tmp_path / "strip.tif").unlink()
    assert reliefsim.replay(saved).digest == run.digest
    assert "Flooded: 1 street, up to 60 cm deep" in (saved / "report.html").read_text("utf-8")


def test_the_geopackage_has_each_depth_and_the_class_that_drove(through, tmp_path):
    run = through(strip(tmp_path, [0.1, 0.45]))
    (tmp_path / "run.gpkg").write_bytes(geopackage(run._record)["run.gpkg"])

    assert list(geopandas.read_file(tmp_path / "run.gpkg", layer="hazard_areas").depth_m) == [
        0.1,
        0.45,
    ]
    assert set(geopandas.read_file(tmp_path / "run.gpkg", layer="drives")["class"]) == {"4x4"}


def test_an_intricate_flood_is_cut_into_tiles_with_the_same_result(through, tmp_path, monkeypatch):
    flood = strip(tmp_path, [0.1, 0.45, 0, 0.3])
    whole = through(flood)
    monkeypatch.setattr("geo.routing.disruptions._FEW_POINTS", 0)

    assert through(flood).digest == whole.digest


def test_a_very_detailed_raster_gets_wider_bands_and_a_warning(through, tmp_path, monkeypatch):
    monkeypatch.setattr("geo.io.depths.FEW_CORNERS", -1)
    run = through(strip(tmp_path, [0.05, 0.1, 0.25, 0.3, 0.4, 0.45]))

    assert json.loads(logged(run, "flood")[0].detail)["depths_m"][-2:] == [0.3, 0.45]
    assert_warns(run, "wide bands")


def test_each_step_of_a_series_lasts_until_the_next(through, tmp_path):
    depth_raster(tmp_path / "depth.tif", 2, 0.45, 0)
    run = through({"file": "depth.tif", "every": "1000 s"})

    assert served_s(run) == near(1400 + 1000 / MOST)
    assert [row.time_s for row in logged(run, "over")] == [1000, 2000]


@pytest.mark.parametrize(
    ("title", "values", "more", "warning"),
    [
        ("depth_m", (0.3, 0.45), {}, ""),
        ("DEPTH_CM", (30, 45), {}, ""),
        ("Water depth (mm)", ("300", "450"), {}, ""),
        ("depth", ("30 cm", "0,45 m"), {}, ""),
        ("depth", (30, 45), {"unit": "cm"}, ""),
        ("depth", (0.3, 0.45), {}, "taken to be in metres"),
        ("depth_m", (30, 45), {"unit": "cm"}, "despite its title"),
        ("profundidade_m", ("< 0.3", "0.3 - 0.45"), {}, ""),
        ("wd_cm", ("10 to 30", "30-45"), {"depth_column": "wd_cm"}, ""),
        ("depth_m", (0.3, None), {"depth_column": "depth_m", "depth": "45 cm"}, "1 of 2: blank"),
    ],
)
def test_a_column_gives_each_feature_its_depth(through, tmp_path, title, values, more, warning):
    rows = [{title: value} for value in values]
    run = through(features(tmp_path, *zip((WEST, EAST), rows, strict=True)) | more)

    assert served_s(run) == near(460 + 200 / HALF + 200 / MOST)
    assert_warns(run, warning)


@pytest.mark.parametrize("value", [None, "", "deep", "> 0.1", -9999, 999])
def test_a_feature_with_no_definite_depth_stops_every_truck(through, tmp_path, value):
    layer = features(tmp_path, (WEST, {"depth_m": 0.3}), (EAST, {"depth_m": value}))
    run = through(layer | {"nodata": 999}, until="1000 s")

    assert served_s(run) == near(1500)
    assert_warns(run, "stop every truck")


def test_of_overlapping_features_the_deeper_counts_and_a_dry_one_not_at_all(through, tmp_path):
    shapes = (box(500, -50, 1500, 50), EAST, box(0, -50, 1900, 50))
    rows = [{"depth_min": 0, "depth_max_cm": cm} for cm in (30, 45, 0)]
    run = through(features(tmp_path, *zip(shapes, rows, strict=True)) | {"where": "all"})

    assert served_s(run) == near(400 + 800 / HALF + 200 / MOST)


def test_lines_and_points_have_depths_too(through, tmp_path):
    line = "LINESTRING ({lon} {lat}, ".format(**at(500)) + "{lon} {lat})".format(**at(700))
    point = "POINT ({lon} {lat})".format(**at(1500))
    run = through(features(tmp_path, (line, {"depth_cm": 30}), (point, {"depth_cm": 45})))

    assert served_s(run) == near(478 + 200 / HALF + 20 / MOST)


def test_an_outline_with_no_depth_stops_every_class(through, tmp_path):
    assert served_s(through(features(tmp_path, (WEST, {})), until="1000 s")) == near(1500)


def test_a_stated_depth_overrules_a_column_and_says_so(through, tmp_path):
    run = through(features(tmp_path, (WEST, {"depth_m": 2})) | {"depth": "45 cm"})

    assert served_s(run) == near(480 + 200 / MOST)
    assert_warns(run, "remove it to use the column `depth_m`")


@pytest.mark.parametrize(
    ("more", "arrival_s"), [({}, 1500), ({"depth": "15 cm"}, 480 + 200 / HALF)]
)
def test_format_1_has_a_depth_only_if_it_states_one(play, tmp_path, more, arrival_s):
    flood = features(tmp_path, (WEST, {"depth_m": 0.1})) | more
    run = play("greedy", requests=CLINIC, events=[{"at": "0 s", "until": "1000 s", "flood": flood}])

    assert served_s(run) == near(arrival_s)


@pytest.mark.parametrize(
    ("flood", "words"),
    [
        ({"file": "water.geojson", "depth": 45}, "flood.depth: 45 has no unit"),
        ({"file": "water.geojson", "depth": "0 cm"}, "must be more than 0"),
        ({"file": "water.geojson", "depth_column": "deep"}, "its columns are: depth_m"),
        ({"file": "water.geojson", "depth": "1 m", "close_above": "1 m"}, "remove `close_above`"),
        ({"area": "water.geojson", "depth": "1 m"}, "goes in `file`"),
        ({"road": "Nowhere", "depth": "1 m"}, "has no road 'Nowhere'"),
        ({"area": WEST, "deep": "1 m"}, "flood.deep: is not a field here; did you mean 'depth'"),
        ({"depth": "1 m"}, "flood.file: is missing"),
        ([{"random": "5 %"}], "cannot be `random`"),
        ([], "is empty"),
    ],
)
def test_a_faulty_depth_is_explained(tmp_path, flood, words):
    features(tmp_path, (WEST, {"depth_m": 0.1}))
    (error,) = errors_of(write_scenario(tmp_path, events=[{"at": "0 s", "flood": flood}]))

    assert words in error


@pytest.mark.parametrize(("title", "value"), [("depth", "45 cm"), ("depth_cm", "45")])
def test_an_inject_list_gives_a_flood_its_depth(tmp_path, title, value):
    network = {"file": str(DRILLS / "town.osm"), "speeds": "posted"}
    blocks = {"requests": CLINIC, "fleet": [of_class("4x4")], "policy": {"method": "greedy"}}
    exercise = reliefsim.Exercise(write_scenario(tmp_path, format=2, network=network, **blocks))
    (tmp_path / "list.csv").write_text(f'at_s,kind,area,{title}\n10,flood,"{EAST}",{value}\n')
    exercise.load_injects(tmp_path / "list.csv")

    assert served_s(exercise.finish()) == near(480 + 200 / MOST)


def test_a_new_town_keeps_the_depths_of_its_raster(tmp_path):
    strip(tmp_path, [0.45])
    reliefsim.new(tmp_path / "town", streets=DRILLS / "town.osm", hazards=[tmp_path / "strip.tif"])
    (event,) = yaml.safe_load((tmp_path / "town" / "scenario.yaml").read_text("utf-8"))["events"]

    assert event["flood"].keys() == {"file", "unit", "bridges"}


def test_a_depth_with_no_unit_is_shown_a_likely_one(tmp_path):
    events = [{"at": "0 s", "flood": {**at(1000), "radius": "100 m", "depth": 45}}]

    with pytest.raises(reliefsim.ScenarioError, match="45 has no unit; write it like 45 cm"):
        reliefsim.load(write_scenario(tmp_path, format=2, events=events))
