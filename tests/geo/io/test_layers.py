"""Map layers: their formats, and layers of lines as street files."""

import json
from datetime import UTC, datetime

import pyproj
import pytest
import shapely

import reliefsim
from geo.errors import GeoError
from geo.io.layers import read_layers
from geo.io.store import load_network
from tests.geo.io.maps import HILL_ROAD, MILL_ROAD, features, line
from tests.geo.io.test_road_rules import DIRECT, ROUND, drive_s
from tests.scenarios.samples import zipped
from tests.towns import near, write_scenario

ROADS = line(*MILL_ROAD), line(*HILL_ROAD)


def esri(path, *geometries, **more):
    listed = [{"attributes": {"seen": 86_400_000}, "geometry": shape} for shape in geometries]
    path.write_text(json.dumps({"features": listed} | more))
    return read_layers(path)[0]


@pytest.mark.parametrize(
    ("reference", "crs"),
    [
        ({"wkid": 4326}, 4326),
        ({"wkid": 102100}, 3857),
        ({"wkid": 102100, "latestWkid": 3857}, 3857),
        ({"wkid": 54009}, "ESRI:54009"),
        ({"wkt": pyproj.CRS(32632).to_wkt("WKT1_ESRI")}, 32632),
    ],
)
def test_esri_json_is_read_in_any_crs(tmp_path, reference, crs):
    x, y = pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform(7, 45)
    fields = [{"name": "seen", "type": "esriFieldTypeDate"}]
    points = {"x": x, "y": y}, {"x": "NaN", "y": None}
    layer = esri(tmp_path / "a.json", *points, spatialReference=reference, fields=fields)

    assert layer.shapes[0].coords[0] == pytest.approx((7, 45)) and layer.shapes[1] is None
    assert layer.attributes[0] == {"seen": datetime(1970, 1, 2, tzinfo=UTC)}


def test_esri_rings_make_holes_and_islands(tmp_path):
    squares = (
        shapely.box(-r, -r, r, r, ccw=hole) for r, hole in ((1, False), (3, False), (2, True))
    )
    layer = esri(tmp_path / "a.json", {"rings": [list(s.exterior.coords) for s in squares]})

    assert layer.shapes[0].area == 36 - 16 + 4


def test_a_part_of_an_esri_layer_is_refused(tmp_path):
    with pytest.raises(GeoError, match="only some"):
        esri(tmp_path / "a.json", {"x": 7, "y": 45}, exceededTransferLimit=True)


def test_gpx_has_waypoints_and_tracks(tmp_path):
    (path := tmp_path / "a.gpx").write_text(
        '<gpx xmlns="http://www.topografix.com/GPX/1/1"><wpt lat="45" lon="7"><ele>9</ele>'
        "<name>Hall</name><extensions><people>80</people></extensions></wpt>"
        '<trk><trkseg><trkpt lat="45" lon="7"/><trkpt lat="45" lon="8"/></trkseg></trk></gpx>'
    )
    waypoints, tracks = read_layers(path)

    assert waypoints[1:] == ([shapely.Point(7, 45)], [{"name": "Hall", "people": "80"}])
    assert tracks.shapes[0].length == 1


@pytest.mark.parametrize(
    ("people", "names"), [(80, ["halls"]), (95, ["folder/halls.geojson", "folder/halls.shp"])]
)
def test_a_layer_in_two_formats_is_one_unless_they_differ(tmp_path, people, names):
    features(tmp_path / "halls.shp", shapely.Point(7, 45), people=[80])
    features(tmp_path / "halls.geojson", shapely.Point(7, 45), people=[people])
    path = zipped(tmp_path / "download.zip", *tmp_path.glob("halls.*"))

    assert [layer.name for layer in read_layers(path)] == names


@pytest.mark.parametrize("ending", ["geojson", "gpkg", "shp", "zip", "kml"])
@pytest.mark.parametrize(
    ("column", "values", "seconds"),
    [
        ("highway", ["primary", "primary"], [DIRECT, DIRECT]),
        ("highway", ["footway", "primary"], [ROUND, ROUND]),
        ("other_tags", ['"waterway"=>"river"', '"highway"=>"primary"'], [ROUND, ROUND]),
        ("highway", [None, "primary"], [DIRECT, DIRECT]),
        ("fclass", ["track_grade2", "primary"], [ROUND, ROUND]),
        ("oneway", ["yes", None], [DIRECT, ROUND]),
        ("ONEWAY", ["T", "B"], [ROUND, DIRECT]),
        ("oneway", [1, 0], [DIRECT, ROUND]),
        ("other_tags", ['"access"=>"private"', None], [ROUND, ROUND]),
    ],
)
def test_a_layer_of_lines_is_a_street_file(tmp_path, ending, column, values, seconds):
    path = features(tmp_path / f"roads.{ending}", *ROADS, maxspeed=[36.0, 36.0], **{column: values})

    assert drive_s(path) == near(seconds)


@pytest.mark.parametrize("end", [(0, 0.5), (250, 0), (250, 0.6)])
def test_a_line_that_nearly_touches_another_meets_it(tmp_path, end):
    lines = line((0, 0), (500, 0)), line(end, (end[0], 100), (1000, 100), (1000, 0))
    path = features(tmp_path / "roads.geojson", *lines, speed=[36, 36])

    assert drive_s(path) == near([120, 120])


def test_what_a_layer_of_roads_holds_in_vain_is_said(tmp_path):
    shapes = *ROADS, line((250, -50), (250, 50)), shapely.Point(7, 45)
    columns = {"class": ["A", "primary", "A", None], "zustand": ["zu", "", "", ""], "fid": range(4)}
    features(tmp_path / "roads.geojson", *shapes, **columns)
    path = write_scenario(tmp_path, network={"file": "roads.geojson"})

    said = " ".join(reliefsim.load(path).warnings)
    for words in ("not used: 4", "not used: zustand;", "ordinary roads: a", "lines cross"):
        assert words in said


def test_the_layer_of_roads_is_found_or_asked_for(tmp_path):
    for name, shapes in (("rivers", ROADS[:1]), ("lanes", ROADS)):
        features(tmp_path / f"{name}.geojson", *shapes)
    path = zipped(tmp_path / "map.zip", *tmp_path.glob("*.geojson"))

    with pytest.raises(GeoError, match="layers lanes, rivers; say which"):
        load_network(path)
    assert load_network(path, layer="lanes").length_m.sum() == near(3000)

    (tmp_path / "lanes.geojson").rename(tmp_path / "roads.geojson")
    assert load_network(zipped(path, *tmp_path.glob("*.geojson"))).length_m.sum() == near(3000)


def test_a_change_to_a_shapefile_s_table_is_not_hidden_by_the_cache(tmp_path):
    for kind, seconds in (("primary", DIRECT), ("footway", ROUND)):
        path = features(tmp_path / "a.shp", *ROADS, highway=[kind, "primary"], maxspeed=[36, 36])
        assert drive_s(path) == near([seconds] * 2)
