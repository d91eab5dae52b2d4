"""Rasters of heights as users bring them."""

import numpy as np
import pytest

import reliefsim
from reliefsim._new.upgrading import upgrade
from reliefsim._new.uploads import keep_scenario
from reliefsim._runs.scenario import describe
from tests.hills import over, rugged, write_terrain
from tests.towns import DRILLS, at, request, write_scenario


def slope(x, y):
    return 900 + 0.1 * x + 0.05 * y


def in_feet(x, y):
    return slope(x, y) / 0.3048


def with_a_void(value):
    return lambda x, y: np.where(np.hypot(x - 2000, y - 500) < 120, value, slope(x, y))


def load(folder, height_m=slope, fields=None, name="ground.tif", **raster):
    if height_m:
        write_terrain(folder / name, height_m, **raster)
    network = over({"file": name} | (fields or {}))
    return reliefsim.load(write_scenario(folder, format=2, network=network))


def ground_m(scenario, x=2000, y=500):
    network, place = scenario._content.network, at(x, y)
    return network.terrain.ground_m(network.frame.point(place["lon"], place["lat"]))[0]


@pytest.mark.parametrize(
    ("height_m", "options"),
    [
        (slope, {}),
        (slope, {"crs": "EPSG:32632", "cell": 30, "dtype": "int16"}),
        (slope, {"crs": "EPSG:3857", "cell": 200, "name": "GROUND.ASC", "driver": "AAIGrid"}),
        (in_feet, {"fields": {"unit": "ft"}}),
        (in_feet, {"unit": "US survey foot"}),
    ],
)
def test_a_sound_file_gives_its_heights_in_metres(tmp_path, height_m, options):
    scenario = load(tmp_path, height_m, **options)

    assert ground_m(scenario) == pytest.approx(1125, abs=1.5)
    assert not scenario.warnings


def test_check_gives_the_heights_of_the_streets(tmp_path):
    assert describe(load(tmp_path)._content)["network"]["terrain_m"] == [900, 1525]


def test_an_srtm_tile_is_placed_by_its_name(tmp_path):
    np.full((1201, 1201), 345, ">i2").tofile(tmp_path / "N45E007.hgt")

    assert ground_m(load(tmp_path, None, name="N45E007.hgt")) == 345


@pytest.mark.parametrize(
    ("value", "options"),
    [
        (-1, {"nodata": -1}),
        (0, {"fields": {"nodata": 0}}),
        *((value, {}) for value in (np.nan, -9999, -32768, 32767, -3.4e38)),
    ],
)
def test_a_void_is_reported_and_filled_from_its_rim(tmp_path, value, options):
    scenario = load(tmp_path, with_a_void(value), **options)

    assert "are voids" in scenario.warnings[0]
    assert ground_m(scenario) == pytest.approx(1125, abs=20)


def test_beyond_the_edge_the_ground_stays_as_high_as_there(tmp_path):
    write_terrain(tmp_path / "a.tif", slope, box=(-500, -500, 3000, 2000))
    path = write_scenario(tmp_path, network=over("a.tif"), requests=[request("clinic", 5000)])
    scenario = reliefsim.load(path)

    assert "misses part of the map" in scenario.warnings[0]
    assert "does not reach 'clinic'" in scenario.warnings[1]
    assert ground_m(scenario, 5000, 0) == pytest.approx(1200, abs=10)


@pytest.mark.parametrize(
    ("height_m", "options", "words"),
    [
        (lambda x, y: slope(x, y).round() / 0.3048, {}, "steps of 3.3"),
        (lambda x, y: slope(x, y).round() / 0.3048, {"dtype": "int16"}, "steps of 3.3"),
        (slope, {"crs": "+proj=utm +zone=32 +datum=WGS84 +units=us-ft", "cell": 300}, "in feet"),
        (lambda x, y: np.abs(y % 2000 - 1000) * 1.5 + rugged(x, y), {}, "cliffs"),
        (lambda x, y: slope(x, y) + 5500, {}, "higher than any road"),
        (slope, {"unit": "ft", "fields": {"unit": "m"}}, "says that its heights are in ft"),
        (lambda x, y: 180, {"dtype": "uint8"}, "may be a picture"),
        (slope, {"count": 2}, "only the first"),
        (lambda x, y: 0.3 * y, {}, "taken to be sea"),
        (lambda x, y: 0.02 * y, {}, "if that is the sea floor"),
    ],
)
def test_a_doubt_is_stated(tmp_path, height_m, options, words):
    (warning,) = load(tmp_path, height_m, **options).warnings

    assert "network.terrain: ground.tif" in warning
    assert words in warning


@pytest.mark.parametrize(
    ("height_m", "options", "words"),
    [
        (lambda x, y: 10 * slope(x, y), {}, "feet, write `terrain: {file: ground.tif, unit: ft}`"),
        (lambda x, y: 90, {"dtype": "uint8", "count": 3}, "is a picture"),
        (lambda x, y: 90, {"dtype": "uint8", "driver": "PNG", "name": "a.png"}, "is a picture"),
        (slope, {"box": (9000, 0, 12000, 3000)}, "lies outside the map"),
        (slope, {"box": (90000, 0, 92000, 3000)}, "lies outside the map"),
        (lambda x, y: np.nan, {}, "no heights anywhere"),
        (slope, {"fields": {"crs": "UTM"}}, "'UTM' is not known"),
        (slope, {"fields": {"unit": "yards"}}, "terrain.unit"),
        (None, {}, "there is no file"),
    ],
)
def test_a_wrong_file_is_refused(tmp_path, height_m, options, words):
    with pytest.raises(reliefsim.ScenarioError) as refusal:
        load(tmp_path, height_m, **options)

    assert words in str(refusal.value)


def test_a_grid_without_its_prj_needs_a_crs(tmp_path):
    (tmp_path / "a.asc").write_bytes((DRILLS / "ground" / "ridge.asc").read_bytes())

    with pytest.raises(reliefsim.ScenarioError, match=r"keep its \.prj file beside it, or give"):
        load(tmp_path, None, name="a.asc")
    assert ground_m(load(tmp_path, None, {"crs": "EPSG:4326"}, "a.asc"), y=700) == 120


def test_an_uploaded_scenario_keeps_its_terrain(tmp_path):
    names = ("ridge.yaml", "ridge.asc", "ridge.prj", "town.osm")
    keep_scenario({n: (DRILLS / "ground" / n).read_bytes() for n in names}, tmp_path / "kept")

    assert ground_m(reliefsim.load(tmp_path / "kept" / "scenario.yaml"), y=700) == 120


@pytest.mark.parametrize("terrain", ["a.tif", {"file": "a.tif", "unit": "m"}])
def test_an_upgrade_to_another_folder_still_finds_it(tmp_path, terrain):
    write_terrain(tmp_path / "a.tif", slope)
    upgrade(write_scenario(tmp_path, network=over(terrain)), tmp_path / "new" / "a.yaml", print)

    assert ground_m(reliefsim.load(tmp_path / "new" / "a.yaml")) == pytest.approx(1125, abs=1)
