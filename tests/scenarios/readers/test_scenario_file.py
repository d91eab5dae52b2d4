"""Scenario files, sound and faulty."""

import json

import geopandas
import pytest
import shapely

import reliefsim
from reliefsim._runs.scenario import describe, read
from tests.towns import QUAD, at, box, near, request, served_s, truck, write_osm, write_scenario


def errors_of(path):
    with pytest.raises(reliefsim.ScenarioError) as refusal:
        reliefsim.load(path)
    return [str(error) for error in refusal.value.errors]


def test_every_fault_is_listed_at_once_with_its_line_field_and_cure(tmp_path):
    write_scenario(tmp_path)
    path = tmp_path / "faulty.yaml"
    path.write_text(
        "duration: 8\n"
        "network: {file: nowhere.osm}\n"
        "depots: [{id: hub, lat: 45, lon: 7}]\n"
        "fleet:\n"
        "  - {id: T, type: truck, depot: hbu, capacity: 1 t}\n"
        "requests:\n"
        "  - {id: a, lat: 45, lon: 7, kg: -1}\n"
        "  - {id: b, lat: 45, lon: 7, kg: 1, prioritty: 2}\n"
        "events:\n"
        "  - {at: 1 h, breakdown: T2}\n"
        "policy: {method: serch}\n"
    )
    expected = [
        ("line 1, duration", "no unit"),
        ("line 2, network.file", "no file 'nowhere.osm'"),
        ("line 5, fleet[1].depot", "did you mean 'hub'"),
        ("line 7, requests[1].kg", "at least 0"),
        ("line 8, requests[2].prioritty", "did you mean 'priority'"),
        ("line 10, events[1].breakdown", "T2"),
        ("line 11, policy.method", "did you mean 'search'"),
    ]

    for error, (place, words) in zip(errors_of(path), expected, strict=True):
        assert error.startswith(f"faulty.yaml, {place}: ")
        assert words in error


@pytest.mark.parametrize(
    ("blocks", "words"),
    [
        ({"requests": [request("a", 0), request("a", 900)]}, "'a'"),
        ({"requests": [request("a", 0, lat=7.01, lon=45)]}, "swapped"),
        ({"requests": [request("a", 0, lat=-45)]}, "minus sign"),
        ({"requests": [request("a", 0, release="1 h", expires="1 min")]}, "before its release"),
        ({"depots": [{"id": "hub", **at(0, -5000)}]}, "from the nearest road"),
        ({"fleet": [truck(drones={"quad": 2}, slots=1)]}, "slots"),
        ({"fleet": [truck(drones={"quod": 1})]}, "did you mean 'quad'"),
        ({"aircraft": {"quad": QUAD | {"reserve": "100 %"}}}, "less than 100"),
        ({"events": [{"at": "1 h", "until": "1 min", "breakdown": "T1"}]}, "later than"),
        ({"events": [{"at": "1 h"}]}, "exactly one of"),
        ({"events": [{"at": "1 h", "close": {"road": "Rivr Bridge"}}]}, "'River Bridge'"),
        ({"events": [{"at": "1 h", "close": {"area": "flood.geojson"}}]}, "no file"),
        ({"format": 3}, "upgrade reliefsim"),
    ],
)
def test_a_fault_is_explained(tmp_path, blocks, words):
    (error,) = errors_of(write_scenario(tmp_path, **blocks))

    assert "scenario.yaml" in error
    assert words in error


@pytest.mark.parametrize("content", [b"", b"a: [1", b"- 1", b"\x00\x01\x02", b"a: 1\na: 2"])
def test_a_file_that_is_no_scenario_is_refused_by_name(tmp_path, content):
    (tmp_path / "odd.yaml").write_bytes(content)

    assert "odd.yaml" in errors_of(tmp_path / "odd.yaml")[0]


def test_names_that_yaml_would_convert_stay_text(tmp_path):
    path = write_scenario(tmp_path)
    sites = "".join(f"  - {{id: {name}, lat: 45, lon: 7, kg: 1}}\n" for name in ("007", "no"))
    path.write_text(f"{path.read_text()}requests:\n{sites}")

    assert list(reliefsim.load(path).requests.id) == ["007", "no"]


def test_defaults_are_those_of_the_manual(tmp_path):
    path = write_scenario(tmp_path, fleet=[])
    text = path.read_text()
    path.write_text(
        text[: text.index("aircraft:")]
        + "aircraft: {quad: {speed: 9 m/s, payload: 1 kg, endurance: 9 min}}"
    )

    assert describe(read(path))["assumed"].items() >= {
        "start": "2025-01-01T00:00:00Z",
        "seed": 1,
        "depots.hub.stock": "unlimited",
        "depots.hub.bays": 2,
        "aircraft.quad.reserve": "15 %",
        "aircraft.quad.altitude": "60 m",
        "aircraft.quad.swap": "90 s",
        "aircraft.quad.recharge": "3600 s",
        "aircraft.quad.packs": 3,
        "operations.service": "300 s",
        "operations.drop": "60 s",
        "operations.loading": "900 s",
        "operations.launch": "60 s",
        "operations.recover": "60 s",
        "operations.rendezvous": "hover",
        "operations.sight": "50 m",
        "operations.walk": "200 m",
        "operations.max_loads": 5,
        "policy.method": "search",
        "policy.every": "1200 s",
        "policy.min_gap": "300 s",
        "policy.latency": "30 s",
    }.items()  # fmt: skip


def test_random_requests_fall_at_junctions_and_within_their_ranges(tmp_path):
    batch = {"count": 200, "kg": [2, 4], "release": ["0 s", "1 h"], "due_after": "10 min"}
    requests = reliefsim.load(write_scenario(tmp_path, requests=[{"random": batch}])).requests

    assert requests.id.nunique() == 200
    assert requests.kg.between(2, 4).all() and requests.kg.mean() == pytest.approx(3, abs=0.15)
    assert list(requests.due_s - requests.release_s) == pytest.approx([600] * 200)
    assert len(set(zip(requests.lat, requests.lon, strict=True))) == 6


@pytest.mark.parametrize(("name", "crs"), [("a.geojson", 4326), ("a.gpkg", 32632), ("a.shp", 3857)])
def test_a_hazard_in_any_projection_closes_the_same_stretch(play, tmp_path, name, crs):
    flood = geopandas.GeoSeries([shapely.from_wkt(box(2900, -50, 3100, 50))], crs=4326)
    flood.to_crs(crs).to_file(tmp_path / name)
    closure = {"at": "0 s", "close": {"area": name, "bridges": True}, "known": False}

    assert served_s(play(requests=[request("clinic", 5000)], events=[closure])) == near(980)


def test_a_hazard_with_one_damaged_outline_is_refused(tmp_path):
    layer = json.loads(geopandas.GeoSeries.from_wkt([box(0, -50, 900, 50)] * 2).to_json())
    layer["features"][1]["geometry"]["coordinates"][0][1] = ["n/a", None]
    (tmp_path / "flood.geojson").write_text(json.dumps(layer))
    closure = {"at": "0 s", "close": {"area": "flood.geojson"}}

    (error,) = errors_of(write_scenario(tmp_path, events=[closure]))
    assert "flood.geojson: feature 2" in error


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ("kg: 1,200", "like 1200.5"),
        ("kg: 1, priority:3", "space after its colon"),
        ("kg: 1, name: São José, north", "in quotes"),
    ],
)
def test_a_slip_within_braces_is_never_dropped(tmp_path, fields, words):
    path = write_scenario(tmp_path)
    entry = f"requests:\n  - {{id: é, due: , lat: 45, lon: 7, {fields}}}\n"
    path.write_text(path.read_text() + entry, encoding="utf-8")

    (error,) = errors_of(path)
    assert words in error


@pytest.mark.parametrize(
    ("blocks", "words"),
    [
        ({"requests": [request("a", 0, release="20 min", due="10 min")]}, "due before its release"),
        ({"events": [{"at": "10 h", "breakdown": "T1"}]}, "never happens"),
        ({"requests": [request("a", 5000, 1500)]}, "an island"),
    ],
)
def test_a_likely_slip_gets_a_warning(tmp_path, blocks, words):
    (warning,) = reliefsim.load(write_scenario(tmp_path, **blocks)).warnings

    assert words in warning


@pytest.mark.parametrize(
    ("text", "words"),
    [("```yaml\nduration: 2 h\n```\n", "backticks"), ("duration:\u00a02 h\nseed: 1\n", "no-break")],
)
def test_what_pasting_brings_along_is_named(tmp_path, text, words):
    (path := tmp_path / "scenario.yaml").write_text(text, encoding="utf-8")

    with pytest.raises(reliefsim.ScenarioError, match=words):
        reliefsim.load(path)


def test_a_hazard_whose_lines_close_a_road_may_have_outlines_that_do_not(tmp_path):
    across = "LINESTRING (7.01 44.999, 7.01 45.001)"
    area = f"GEOMETRYCOLLECTION ({box(500, 300, 600, 400)}, {across})"
    path = write_scenario(tmp_path, events=[{"at": "0 s", "close": {"area": area}}])

    assert reliefsim.load(path).warnings == []


@pytest.mark.parametrize(
    ("name", "typed"), [("Łódzka", "lodzka"), ("Il\u0131ca Yolu", "ILICA YOLU")]
)
def test_a_road_is_found_without_its_strokes_and_dots(tmp_path, name, typed):
    streets = write_osm(tmp_path / "a.osm", [([(0, 0), (900, 0)], {"name": name})])
    events = [{"at": "0 s", "close": {"road": typed}}]
    path = write_scenario(tmp_path, network={"file": str(streets)}, events=events)

    assert reliefsim.load(path).warnings == []
