"""Injects from a CSV file."""

from importlib.resources import files

import pytest

import reliefsim
from reliefsim._runs.scenario import read
from scenarios.model.findings import Findings
from scenarios.readers.editing import read_events
from scenarios.readers.inject_lists import read_injects
from tests.towns import at, box, logged, request, write_scenario

REQUESTS = [request("clinic", 5000), request("school", 4000, release="20 min")]
LAT, LON = at(3000).values()


@pytest.fixture
def exercise(tmp_path):
    return reliefsim.Exercise(write_scenario(tmp_path, requests=REQUESTS))


@pytest.fixture
def written(tmp_path):
    def write(text):
        (path := tmp_path / "injects.csv").write_text(text, encoding="utf-8")
        return path

    return write


def test_a_list_acts_like_the_same_events_in_the_scenario(exercise, written, play):
    flood = box(900, -50, 1000, 50)
    exercise.load_injects(
        written(
            "At (min);until_min;Kind;id;road;lat;lon;radius_m;area;kg;speed_km/h;from;known;note\n"
            "1;;close;;River Bridge;;;;;;;;no;Debris\n"
            f"12;15;flood;;;;;;{flood};;;;;\n"
            f"13;;No-fly;;;{LAT};{LON};200;;;;;;\n"
            f"14,5;;request;new;;{LAT};{LON};;;2,5;;;;\n"
            "16;;cancel;school;;;;;;;;;;\n"
            "17;18;breakdown;T1;;;;;;;;;;\n"
            "1 h;;wind;;;;;;;;36;90;;\n"
            "61;;reopen;;River Bridge;;;;;;;;;\n"
            "62;;stock;hub;;;;;;5;;;;\n"
        )
    )

    events = [
        {"at": "1 min", "close": {"road": "River Bridge"}, "known": False, "note": "Debris"},
        {"at": "12 min", "until": "15 min", "close": {"area": flood}},
        {"at": "13 min", "no_fly": at(3000) | {"radius": "200 m"}},
        {"at": "870 s", "request": request("new", 3000, kg=2.5)},
        {"at": "16 min", "cancel": "school"},
        {"at": "17 min", "until": "18 min", "breakdown": "T1"},
        {"at": "60 min", "wind": {"speed": "36 km/h", "from": 90}},
        {"at": "61 min", "reopen": {"road": "River Bridge"}},
        {"at": "62 min", "stock": {"depot": "hub", "add": "5 kg"}},
    ]
    assert exercise.finish().digest == play(requests=REQUESTS, events=events).digest


def test_every_faulty_row_is_named_and_none_of_the_list_is_added(exercise, written, play):
    exercise.advance(to="10 min")
    path = written(
        "at_min,kind,id,road,area\n"
        "20,cancel,school,,\n"
        "20,cloze,,,\n"
        "20,close,,Wets Street,\n"
        "5,breakdown,T1,,\n"
        "20,cancel,,,\n"
        "20,breakdown,T1,West Street,\n"
        "20,flood,,,../flood.geojson\n"
        ",cancel,clinic,,\n"
    )
    with pytest.raises(reliefsim.ScenarioError) as refusal:
        exercise.load_injects(path)

    cures = ["mean 'close'", "mean 'West Street'", "past", "fill it", "leave it", "WKT", "fill it"]
    for line, (error, cure) in enumerate(zip(refusal.value.errors, cures, strict=True), 3):
        assert (error.file, error.line, cure in error.message) == ("injects.csv", line, True)
    assert exercise.finish().digest == play(requests=REQUESTS).digest


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "has no injects"),
        ("time,kind\n1,wind", "has no column at"),
        ("at,kind,raod\n1 min,close,x", "did you mean 'road'"),
        ("at,kind,id\n1,cancel,clinic", "has no unit"),
    ],
)
def test_a_file_that_is_no_list_is_refused(exercise, written, text, words):
    with pytest.raises(reliefsim.ScenarioError, match=words):
        exercise.load_injects(written(text))


def test_a_title_clock_times_and_a_column_of_ones_own_are_taken(exercise, written):
    (warning,) = exercise.load_injects(
        written("Drill 3\nat,kind,id,owner\n00:02,cancel,clinic,Ana")
    )

    assert "owner: is not a column here" in warning
    assert logged(exercise.finish(), "unserved")[0].time_s == 120


def test_the_dashboards_example_fits_the_default_scenario():
    assert reliefsim.Exercise().load_injects(files("dashboard") / "injects.csv") == []


@pytest.fixture
def injected(tmp_path, written):
    def events(text):
        scenario, findings = read(write_scenario(tmp_path, format=2)), Findings()
        return read_events(read_injects(written(text), scenario, findings), scenario, findings, 0)

    return events


@pytest.mark.parametrize(
    "text",
    [
        "at_min,kind,id,lat,lon,Water (m3),Tents\n5,request,A,45,7,0.3,2\n9,stock,hub,,,,8",
        "at_min;kind;id;lat;lon;good;amount\n5;request;A;45;7;water;0,3 t\n5;request;A;;;tent;2\n"
        "9;stock;hub;;;tents;8",
    ],
)
def test_requests_and_stock_can_name_their_goods(injected, text):
    call, delivery = injected(text)

    assert (call.request.cargo, delivery.stock.add) == ({"water": 300, "tent": 2}, {"tent": 8})


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("request,A,45,7,tent,2.5", "line 2, amount: tent comes only whole"),
        ("request,A,45,7,tnet,2", "line 2, good: there is no good 'tnet'"),
        ("breakdown,T1,,,tent,2", "line 2: has goods, which do not go with breakdown"),
    ],
)
def test_a_fault_in_the_goods_is_named(injected, row, words):
    with pytest.raises(reliefsim.ScenarioError, match=words):
        injected(f"at_min,kind,id,lat,lon,good,amount\n5,{row}")
