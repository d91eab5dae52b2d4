"""Hazards from map layers and depth rasters, and roads that trucks cannot use."""

import re

import geopandas
import pytest
import shapely

import reliefsim
from tests.scenarios.readers.test_scenario_file import errors_of
from tests.scenarios.samples import depth_raster, layer
from tests.towns import box, logged, near, request, served_s, write_osm, write_scenario

CLINIC = [request("clinic", 5000)]
DEPTHS = {"file": "depth.tif", "slow_above": "10 cm", "close_above": "30 cm", "slow_to": "50 %"}


def areas(*outlines):
    return geopandas.GeoDataFrame(geometry=shapely.from_wkt(outlines), crs=4326)


@pytest.mark.parametrize("ending", ["geojson", "gpkg", "shp", "zip", "kml", "kmz"])
def test_an_outline_in_any_format_closes_the_same_road(play, tmp_path, ending):
    path = layer(tmp_path / f"flood.{ending}", areas(box(2900, -50, 3100, 50)))
    run = play(
        requests=CLINIC, events=[{"at": "0 s", "flood": {"file": path.name, "bridges": True}}]
    )

    assert served_s(run) == near(800)


def test_of_two_layers_with_areas_one_must_be_named(play, tmp_path):
    for name, x in (("river", 2900), ("coast", 9000)):
        areas(box(x, -50, x + 200, 50)).to_file(tmp_path / "both.gpkg", layer=name)
    flood = {"file": "both.gpkg", "bridges": True}

    (error,) = errors_of(write_scenario(tmp_path, events=[{"at": "0 s", "flood": flood}]))
    assert "layers river, coast" in error
    assert served_s(
        play(requests=CLINIC, events=[{"at": "0 s", "flood": flood | {"layer": "river"}}])
    ) == near(800)


@pytest.mark.parametrize(
    ("depth", "more", "arrival_s"),
    [
        (0.1, {}, 500),
        (0.3, {}, 600),
        ([0.2, 0], {}, 550),
        (20, {"unit": "cm"}, 600),
        (0.31, {}, 1500),
        ([-9999, float("nan")], {}, 500),
    ],
)
def test_water_slows_above_one_depth_and_closes_above_another(
    play, tmp_path, depth, more, arrival_s
):
    depth_raster(tmp_path / "depth.tif", depth)
    run = play(requests=CLINIC, events=[{"at": "0 s", "until": "1000 s", "flood": DEPTHS | more}])

    assert served_s(run) == near(arrival_s)


def test_cells_without_data_are_dry(play, tmp_path):
    depth_raster(tmp_path / "depth.tif", 255, nodata=255)

    assert served_s(play(requests=CLINIC, events=[{"at": "0 s", "flood": DEPTHS}])) == near(500)


@pytest.mark.parametrize("files", ["series.tif", ["0.tif", "1.tif", "2.tif"]])
def test_each_step_of_a_series_lasts_until_the_next(play, tmp_path, files):
    depth_raster(tmp_path / "series.tif", *(depths := (2, 1, 0.2)))
    for step, depth in enumerate(depths):
        depth_raster(tmp_path / f"{step}.tif", depth)
    run = play(
        requests=CLINIC, events=[{"at": "0 s", "flood": DEPTHS | {"file": files, "every": "300 s"}}]
    )

    assert [row.time_s for row in logged(run, "close")] == [0, 300]
    assert served_s(run) == near(600 + 600)


@pytest.mark.parametrize(
    ("bands", "crs", "event", "words"),
    [
        ([1, 1], 32632, {"flood": DEPTHS}, "with `every`"),
        ([1], None, {"flood": DEPTHS}, "give `crs`"),
        ([1], 32633, {"flood": DEPTHS}, "outside the map"),
        ([1], 32632, {"flood": DEPTHS | {"slow_above": "1 m"}}, "less than `close_above`"),
        ([1], 32632, {"flood": DEPTHS | {"treshold": "1 m"}}, "is not a field"),
        ([1], 32632, {"close": {"area": "depth.tif"}}, "use it in a `flood` event"),
    ],
)
def test_a_doubtful_raster_is_refused(tmp_path, bands, crs, event, words):
    depth_raster(tmp_path / "depth.tif", *bands, crs=crs)

    (error,) = errors_of(write_scenario(tmp_path, events=[{"at": "0 s"} | event]))
    assert words in error


@pytest.mark.parametrize(
    ("tags", "limits", "is_barred"),
    [
        ({"maxweight": "3.5"}, {}, False),
        ({"maxweight": "3.5"}, {"truck_weight": "7.5 t"}, True),
        ({"maxweight": "7500 kg"}, {"truck_weight": "7.5 t"}, False),
        ({"maxweight": "8 st"}, {"truck_weight": "7.5 t"}, True),
        ({"maxweight": "none"}, {"truck_weight": "7.5 t"}, False),
        ({"ford": "yes"}, {"avoid": "ford"}, True),
        ({"ford": "no", "surface": "asphalt"}, {"avoid": ["ford", "unpaved"]}, False),
        ({"surface": "gravel"}, {"avoid": ["unpaved"]}, True),
        ({"surface": "gravel"}, {"avoid": ["sand"]}, False),
    ],
)
def test_a_truck_keeps_off_roads_that_it_cannot_use(play, tmp_path, tags, limits, is_barred):
    short, round_about = [(0, 0), (1000, 0)], [(0, 0), (0, 500), (1000, 500), (1000, 0)]
    network = {"file": write_osm(tmp_path / "map.osm", [(short, tags), (round_about, {})]).name}
    run = play("greedy", network=network | limits, requests=[request("clinic", 1000)])

    assert served_s(run) == near(200 if is_barred else 100)
    assert reliefsim.replay(run.save(tmp_path / "run")).digest == run.digest


def test_a_ford_at_a_single_node_counts(play, tmp_path):
    ways = [([(0, 0), (500, 0), (1000, 0)], {}), ([(0, 0), (0, 500), (1000, 500), (1000, 0)], {})]
    path = write_osm(tmp_path / "map.osm", ways)
    path.write_text(
        re.sub(r'(<node id="2"[^>]*)/>', r'\1><tag k="ford" v="yes"/></node>', path.read_text())
    )
    run = play(network={"file": path.name, "avoid": ["ford"]}, requests=[request("clinic", 1000)])

    assert served_s(run) == near(200)
