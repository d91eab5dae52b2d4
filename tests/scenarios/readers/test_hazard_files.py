"""Hazard files that hold more than outlines: lines, points, columns, fill values and masks."""

from pathlib import Path
from tempfile import mkdtemp

import numpy as np
import pytest
import rasterio
import shapely

import reliefsim
from reliefsim import viewing
from tests.geo.io.maps import features, line, town
from tests.scenarios.readers.test_scenario_file import errors_of
from tests.scenarios.samples import depth_raster, zipped
from tests.towns import DRILLS, at, box, logged, near, request, served_s, write_scenario

DIRECT, ROUND = 100, 200
ON_MILL_ROAD, ELSEWHERE = shapely.from_wkt([box(400, -50, 600, 50), box(400, 200, 600, 300)])


def point(x, y):
    return shapely.Point(at(x, y)["lon"], at(x, y)["lat"])


@pytest.fixture
def trip(play, tmp_path):
    """The arrival at the far end of Mill Road, and the warnings."""

    def run(event, bridge="no", x=1000, y=0, more=()):
        network = {"file": town(tmp_path, {"bridge": bridge}, more=more).name}
        blocks = {"events": [{"at": "0 s"} | event], "requests": [request("clinic", x, y)]}
        result = play("greedy", network=network, operations={"walk": "0 m"}, **blocks)
        assert reliefsim.replay(result.save(Path(mkdtemp(dir=tmp_path)))).digest == result.digest
        return served_s(result), " ".join(reliefsim.load(tmp_path / "scenario.yaml").warnings)

    return run


@pytest.mark.parametrize("ending", ["geojson", "zip", "kml"])
@pytest.mark.parametrize(
    "shape",
    [
        line((0, 0), (1000, 0)),
        line((-4, 3), (1004, -2)),
        line((300, 15), (350, 20), (700, 12)),
        line((500, -100), (520, 100)),
        point(500, 30),
        shapely.MultiPoint([point(200, 0), point(800, 0)]),
    ],
    ids=["along", "overshooting", "beside", "across", "point", "points"],
)
def test_a_line_or_a_point_closes_its_road_even_on_a_bridge(trip, tmp_path, ending, shape):
    path = features(tmp_path / f"closed.{ending}", shape)

    assert trip({"close": {"area": path.name}}, bridge="yes") == (near(ROUND), "")


def test_a_street_that_a_closed_road_only_meets_stays_open(trip):
    across = [([(0, 0), (0, -200), (500, -200), (500, 0), (500, 200)], {})]
    event = {"close": {"area": line((0, 1), (1000, 1)).wkt}}

    assert trip(event, x=500, y=200, more=across)[0] == near(110)


@pytest.mark.parametrize(("x", "seconds"), [(200, 20), (400, 260)])
def test_a_point_blocks_only_its_spot(trip, x, seconds):
    assert trip({"close": {"area": point(300, 0).wkt}}, x=x)[0] == near(seconds)


def test_a_truck_does_not_leave_through_the_spot_that_closed_behind_it(play, tmp_path):
    run = play(
        "greedy",
        network={"file": town(tmp_path).name},
        operations={"walk": "0 m"},
        events=[{"at": "35 s", "close": {"area": point(200, 0).wkt}}],
        requests=[request("first", 300), request("second", 100, release="40 s")],
    )

    assert served_s(run, "second") == near(40 + 70 + 200 + 10)


def test_areas_lines_and_points_in_one_file_all_count(play, tmp_path):
    features(tmp_path / "a.geojson", ELSEWHERE, line((0, 100), (0, 400)), point(500, 0))
    events = [{"at": "0 s", "flood": {"file": "a.geojson"}}]
    run = play("greedy", network={"file": town(tmp_path).name}, events=events)

    areas, marks = logged(run, "close")
    assert (len(areas.stretches), len(marks.stretches)) == (0, 2)


@pytest.mark.parametrize(
    ("kind", "words"),
    [("close", "no road lies at 1 of its 1 lines and points"), ("no_fly", "points are not used")],
)
def test_a_point_that_does_nothing_is_pointed_out(trip, tmp_path, kind, words):
    features(tmp_path / "a.geojson", ELSEWHERE, point(200, 200))
    seconds, warnings = trip({kind: {"area": "a.geojson"}})

    assert seconds == near(DIRECT) and words in warnings


def test_a_layer_that_is_left_out_is_named(trip, tmp_path):
    files = features(tmp_path / "a.geojson", ELSEWHERE), features(tmp_path / "b.kml", point(500, 0))
    area = {"area": zipped(tmp_path / "both.zip", *files).name}

    seconds, warnings = trip({"close": area})
    assert seconds == near(DIRECT) and "of its layers a, b, only a is used" in warnings
    assert trip({"close": area | {"layer": ["a", "b"]}})[0] == near(ROUND)


@pytest.mark.parametrize(
    ("column", "values", "where"),
    [
        ("affected", [0, 1], 1),
        ("flooded", [False, True], True),
        ("Zustand", ["trocken", "überflutet"], "Überflutet"),
        ("depth_m", [0.1, 0.8], "> 0.3"),
        ("gridcode", [1, 2], [2, 3]),
        ("name", ["Dry ground", "Water"], "water"),
    ],
)
@pytest.mark.parametrize("is_chosen", [False, True])
def test_a_column_that_may_tell_wet_from_dry_is_named(
    trip, tmp_path, column, values, where, is_chosen
):
    features(tmp_path / "a.gpkg", ON_MILL_ROAD, ELSEWHERE, osm_id=[5, 6], **{column: values})
    choice = {"where": {column: where}} if is_chosen else {}
    seconds, warnings = trip({"flood": {"file": "a.gpkg"} | choice})

    assert seconds == near(DIRECT if is_chosen else ROUND)
    assert (f"`{column}`" in warnings, "osm_id" in warnings) == (not is_chosen, False)


def test_all_features_can_be_chosen_and_an_unknown_column_cannot(trip, tmp_path):
    features(tmp_path / "a.gpkg", ON_MILL_ROAD, ELSEWHERE, affected=[0, 1])
    assert trip({"flood": {"file": "a.gpkg", "where": "all"}}) == (near(ROUND), "")

    events = [{"at": "0 s", "close": {"area": "a.gpkg", "where": {"wet": 1}}}]
    (error,) = errors_of(write_scenario(tmp_path, events=events))
    assert "no column 'wet'; its columns are: affected" in error


@pytest.mark.parametrize(
    ("value", "fields", "closures", "words"),
    [
        (9999, {}, 0, "value 9999 are taken to have no data"),
        (3.4e38, {}, 0, "value 3.4e+38 are taken"),
        (32767, {"unit": "cm"}, 0, "value 32767 are taken"),
        (255, {"unit": "cm"}, 1, "add `nodata: 255`"),
        (80, {}, 1, "value 80 is read as water 80 m deep"),
        (250, {"nodata": 250}, 0, "nowhere on the map deep enough"),
    ],
)
def test_a_value_that_is_no_depth_is_named(tmp_path, value, fields, closures, words):
    depth_raster(tmp_path / "depth.tif", [value, 0])
    events = [{"at": "0 s", "flood": {"file": "depth.tif"} | fields}]
    scenario = reliefsim.load(write_scenario(tmp_path, events=events))

    assert words in scenario.warnings[0]
    assert len(scenario._content.events) == closures


@pytest.mark.parametrize(("alpha", "closures"), [(0, 0), (255, 1)])
def test_an_alpha_band_says_where_there_is_data(tmp_path, alpha, closures):
    with rasterio.open(depth_raster(tmp_path / "depth.tif", 2, alpha), "r+") as raster:
        raster.colorinterp = [rasterio.enums.ColorInterp.gray, rasterio.enums.ColorInterp.alpha]
    path = write_scenario(tmp_path, events=[{"at": "0 s", "flood": {"file": "depth.tif"}}])

    assert len(reliefsim.load(path)._content.events) == closures


def with_aux_file(path):
    band = '<PAMRasterBand band="1"><NoDataValue>2</NoDataValue></PAMRasterBand>'
    path.with_name("depth.tif.aux.xml").write_text(f"<PAMDataset>{band}</PAMDataset>")


def with_mask_file(path):
    with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=False), rasterio.open(path, "r+") as raster:
        raster.write_mask(np.zeros((2, 2), "uint8"))


@pytest.mark.parametrize("is_uploaded", [False, True])
@pytest.mark.parametrize(("hide", "closures"), [(with_aux_file, 0), (with_mask_file, 0), (str, 1)])
def test_a_raster_s_side_files_go_with_it(tmp_path, hide, closures, is_uploaded):
    hide(path := depth_raster(tmp_path / "depth.tif", 2))
    if is_uploaded:
        files = {"streets": [DRILLS / "town.osm"], "sites": [], "hazards": tmp_path.glob("depth*")}
        uploads = {role: {p.name: p.read_bytes() for p in paths} for role, paths in files.items()}
        scenario = viewing.new_from_uploads(tmp_path / "made", uploads)
    else:
        scenario = reliefsim.new(tmp_path / "made", streets=DRILLS / "town.osm", hazards=[path])

    assert len(scenario._content.events) == closures
