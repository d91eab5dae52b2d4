"""Site lists as JSON records, Esri JSON and GPX."""

import json

import pandas
import pyproj
import pytest

import reliefsim

HALLS = [("Mill", 45.0, 7.01, 850), ("École", 45.001, 7.02, 430)]
RECORDS = [dict(zip(("name", "lat", "lon", "people"), hall, strict=True)) for hall in HALLS]
WAYPOINTS = "".join(
    f'<wpt lat="{lat}" lon="{lon}"><name>{name}</name>'
    f"<extensions><o:people>{people}</o:people></extensions></wpt>"
    for name, lat, lon, people in HALLS
)


def check_halls(found):
    values = [site[name] for site in found["sites"] for name in RECORDS[0]]

    assert values == pytest.approx([value for hall in HALLS for value in hall], abs=1e-6)


def placed(place):
    return [{"name": name, "people": people} | place(lat, lon) for name, lat, lon, people in HALLS]


def esri(crs=4326, geometry=lambda x, y: {"x": x, "y": y}, **more):
    project = pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform
    features = [
        {"attributes": {"name": name, "people": people}, "geometry": geometry(*project(lon, lat))}
        for name, lat, lon, people in HALLS
    ]
    return {"features": features, **more}


def gpx(content):
    return (
        f'<gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1" xmlns:o="o">{content}</gpx>'
    )


def square(x, y, half):
    return [
        [x + half * i, y + half * j, 0] for i, j in ((-1, -1), (-1, 1), (1, 1), (1, -1), (-1, -1))
    ]


@pytest.mark.parametrize(
    "content",
    [
        RECORDS,
        {"count": 2, "results": RECORDS},
        {"type": "report", "result": {"records": RECORDS}},
        dict(zip("AB", RECORDS, strict=True)),
        [list(RECORDS[0]), *HALLS],
        [{"id": hall["name"], "fields": hall} for hall in RECORDS],
        placed(lambda lat, lon: {"location": {"lat": lat, "lng": lon}}),
        placed(lambda lat, lon: {"geometry": {"x": lon, "y": lat}, "contact": {"name": "Ana"}}),
        placed(lambda lat, lon: {"geo": {"type": "Point", "coordinates": [lon, lat]}}),
        placed(lambda lat, lon: {"lon_lat": [lon, lat, 200]}),
        placed(lambda lat, lon: {"latlng": [lat, lon]}),
        placed(lambda lat, lon: {"lat": lat, "lon": lon, "coordinates": [lon, lat]}),
        {"features": [{"attributes": hall} for hall in RECORDS]},
        esri(),
        esri(3857, spatialReference={"wkid": 102100}),
        esri(3857, spatialReference={"wkid": 102100, "latestWkid": 3857}),
        esri(32632, spatialReference={"wkt": pyproj.CRS(32632).to_wkt("WKT1_ESRI")}),
        esri(32632, lambda x, y: {"points": [[x, y]], "spatialReference": {"wkid": 32632}}),
        esri(32632, lambda x, y: {"rings": [square(x, y, 9)]}, spatialReference={"wkid": 32632}),
        {"layers": [{"featureSet": esri(32632, spatialReference={"wkid": 32632})}]},
    ],
)
def test_json_in_any_layout_gives_the_same_sites(read, content):
    check_halls(found := read(json.dumps(content), "a.json"))

    assert found["warnings"] == []


def test_a_record_on_each_line(read):
    check_halls(read("\n".join(map(json.dumps, RECORDS)), "a.jsonl"))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (placed(lambda lat, lon: {"coordinates": [lon, lat]}), "read with the longitude first"),
        (placed(lambda lat, lon: {"_geolocation": [lat, lon]}), "read with the latitude first"),
        (
            [hall | {"items": [{"item": "rice", "kg": 5}]} for hall in RECORDS],
            "not read: list/items",
        ),
        (esri(exceededTransferLimit=True), "only a part of the list"),
    ],
)
def test_what_is_guessed_or_left_out_is_pointed_out(read, content, words):
    check_halls(found := read(json.dumps(content), "a.json"))

    assert [words in warning for warning in found["warnings"]] == [True]


def test_a_number_over_90_is_the_longitude(read):
    found = read('[{"coordinates": [37.0, 136.9]}]', "a.json")

    assert (found["sites"][0]["lon"], found["warnings"]) == (136.9, [])


def test_sites_within_districts_are_one_list(read):
    groups = [{"name": name, "sites": [hall]} for name, hall in zip("AB", RECORDS, strict=True)]
    check_halls(found := read(json.dumps({"districts": groups}), "a.json"))

    assert [site["area"] for site in found["sites"]] == ["A", "B"] and not found["warnings"]


def test_of_two_lists_one_must_be_named(read):
    text = json.dumps({"depots": RECORDS[:1], "halls": RECORDS})
    with pytest.raises(reliefsim.ScenarioError, match=r"several sheets \(depots, halls\)"):
        read(text, "a.json")

    check_halls(read(text, "a.json", sheet="halls"))


def test_an_esri_field_may_be_a_date_or_have_an_alias(read):
    fields = [{"name": "F7", "alias": "Deadline", "type": "esriFieldTypeDate"}]
    feature = {"attributes": {"F7": 86_400_000}, "geometry": {"x": 1, "y": 2}}
    (site,) = read(json.dumps({"fields": fields, "features": [feature]}), "a.json")["sites"]

    assert site["due"] == "1970-01-02T00:00:00+00:00"


def test_waypoints_are_the_sites_and_a_track_is_pointed_out(read):
    track = '<trk><trkseg><trkpt lat="1" lon="2"/></trkseg></trk>'
    check_halls(found := read(gpx(WAYPOINTS + track), "a.gpx"))

    assert ["tracks, which are left out" in warning for warning in found["warnings"]] == [True]


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("a.json", '[{"lat": 1,\n"lon" 2}]', "line 2: is not valid JSON"),
        ("a.json", "[]", "is empty"),
        ("a.json", '[{"lat": 1, "lon": 2}, null]', "record 2: has no coordinates"),
        ("a.json", json.dumps(esri(32632)), "give `crs`"),
        ("a.json", json.dumps(esri(spatialReference=4326)), "not laid out as a list"),
        ("a.json", json.dumps(esri(geometry=lambda x, y: {"x": "NaN", "y": y})), "no coordinates"),
        ("a.gpx", gpx('<rte><rtept lat="1" lon="2"/></rte>'), "has no waypoints"),
        ("a.gpx", gpx('<wpt lat="north" lon="2"/>'), "feature 1: has no coordinates"),
        ("a.gpx", "<gpx", "cannot be read as a map layer"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(read, name, text, words):
    with pytest.raises(reliefsim.ScenarioError, match=words):
        read(text, name)


@pytest.mark.parametrize(
    ("name", "text"),
    [("a.json", json.dumps(RECORDS)), ("b.json", json.dumps(esri())), ("c.gpx", gpx(WAYPOINTS))],
    ids=["records", "Esri", "GPX"],
)
def test_a_scenario_and_an_upload_take_each_kind(tmp_path, check_accepted, name, text):
    (tmp_path / name).write_text(text, "utf-8")

    check_accepted(tmp_path / name, 2)


@pytest.mark.parametrize("orient", ["columns", "index", "split", "records", "table"])
@pytest.mark.parametrize("count", [1, 2])
def test_a_table_that_pandas_saved_is_read(read, orient, count):
    table = pandas.DataFrame({"name": ["A", "B"], "lat": [1.5, 2.5], "lon": [3, 4], "kg": [5, 6]})
    sites = read(table[:count].to_json(orient=orient), "a.json")["sites"]

    assert [(s["name"], s["lat"], s["kg"]) for s in sites] == [("A", 1.5, 5), ("B", 2.5, 6)][:count]
