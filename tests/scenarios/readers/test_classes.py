"""Classes of truck in a scenario. The rough town has a 5 t bridge, and a track to its island."""

import pytest
import yaml

import reliefsim
from reliefsim._runs.scenario import read
from scenarios.model import classes
from tests.geo.network.test_classes import FERRY
from tests.towns import (
    DRILLS,
    at,
    near,
    request,
    served_s,
    truck,
    write_osm,
    write_scenario,
)

ROUGH = {"file": str(DRILLS / "ground" / "rough-town.osm"), "speeds": "posted"}
CLINIC, ISLAND = request("clinic", 5000), request("island", 5000, 1500)


def of_class(name, line="T", **fields):
    return truck(line, **{"class": name, "capacity": "100 kg"} | fields)


@pytest.fixture
def write(tmp_path):
    return lambda **blocks: write_scenario(tmp_path, **{"format": 2, "network": ROUGH} | blocks)


@pytest.mark.parametrize(
    ("defined", "name", "seconds"),
    [
        ({"heavy_truck": {"weight": "5 t"}}, "heavy_truck", 500),
        ({"van": {"top_speed": "18 km/h"}}, "van", 1000),
        ({"cart": {"max_speed": "18 km/h"}}, "cart", 1000),
        ({"lorry": {"weight": "10 t"}}, "lorry", 800),
        ({"own": {}}, "own", 500),
        ({"b": {"like": "a"}, "a": {"like": "light_truck", "top_speed": "5 m/s"}}, "b", 1600),
        ({"van": {"weight": "6 t"}, "own": {"like": "van"}}, "own", 800),
    ],
)
def test_a_class_is_changed_or_added(play, defined, name, seconds):
    blocks = {"classes": defined, "fleet": [of_class(name)], "requests": [CLINIC]}

    assert served_s(play("greedy", format=2, network=ROUGH, **blocks)) == near(seconds)


@pytest.mark.parametrize(("capacity", "seconds"), [("1 t", 500), ("3 t", 800)])
def test_a_truck_with_no_class_has_the_one_that_fits(play, capacity, seconds):
    blocks = {"fleet": [truck(capacity=capacity)], "requests": [CLINIC]}

    assert served_s(play("greedy", format=2, network=ROUGH, **blocks)) == near(seconds)


@pytest.mark.parametrize(
    ("blocks", "words"),
    [
        ({"fleet": [of_class("vna")]}, "'van'.*motorbike, van, 4x4, light_truck, heavy_truck"),
        ({"operations": {"class": "tank"}}, "operations.class: there is no class 'tank'; the cl"),
        ({"classes": {"a": {"like": "tank"}}}, "classes.a.like: there is no class 'tank'"),
        ({"classes": {"a": {"like": "b"}, "b": {"like": "a"}}}, "goes round in a circle"),
        ({"classes": {"a": {"hieght": "2 m"}}}, "did you mean 'height'"),
        ({"classes": {"a": {"fords": 30}}}, "30 has no unit"),
        ({"classes": {"a": {"surfaces": {"grvel": "9 km/h"}}}}, "did you mean 'gravel'"),
        ({"classes": {"a": {"speed": "9 m/s", "top_speed": "8 m/s"}}}, "`top_speed` twice"),
        ({"classes": {"any_truck": {"tracks": True}}}, "cannot be changed"),
        ({"classes": ["van"]}, "must name each class, like pickup"),
    ],
)
def test_a_faulty_class_is_explained(write, blocks, words):
    with pytest.raises(reliefsim.ScenarioError, match=words):
        reliefsim.load(write(**blocks))


@pytest.mark.parametrize(
    ("blocks", "words"),
    [
        ({"fleet": [of_class("motorbike", capacity="1 t")]}, "too much for the class motorbike"),
        ({"fleet": [of_class("heavy_truck", capacity="18 t")]}, ""),
        ({"fleet": [of_class("van")], "network": ROUGH | {"truck_weight": "9 t"}}, "every class"),
        ({"classes": {"van": {"roads": {"track": "9 km/h"}}}}, "add `tracks: true`"),
        ({"fleet": [of_class("van"), of_class("4x4", "U")], "requests": [ISLAND]}, ""),
        (
            {"fleet": [of_class("van"), of_class("heavy_truck", "U")], "requests": [ISLAND]},
            "by a track, which van and heavy_truck cannot pass",
        ),
        (
            {"fleet": [of_class("heavy_truck")], "requests": [request("A", 3000)]},
            "the barred road 'River Bridge' (at most 5 t), which heavy_truck cannot pass",
        ),
    ],
)
def test_what_does_not_suit_a_class_is_one_warning(write, blocks, words):
    warnings = reliefsim.load(write(**blocks)).warnings

    assert [words in warning for warning in warnings] == [True] * bool(words), warnings


def test_unpaved_stands_for_every_loose_surface_that_is_not_named(write):
    surfaces = {"unpaved": "0 km/h", "gravel": "2 m/s"}
    van = read(write(classes={"van": {"surfaces": surfaces}})).classes["van"]

    assert list(van.surfaces.values()) == pytest.approx([120 / 3.6, 30 / 3.6, 2, 0, 0])


def test_a_saved_run_keeps_its_classes_when_the_built_in_ones_change(write, tmp_path, monkeypatch):
    blocks = {"classes": {"spare": {"like": "4x4"}}, "fleet": [of_class("light_truck")]}
    run = reliefsim.run(write(requests=[CLINIC], **blocks), method="greedy")
    run.save(tmp_path / "run")
    saved = tmp_path / "run" / "scenario.yaml"
    built_in = classes._built_in
    light = {"light_truck": built_in("motorbike")}
    monkeypatch.setattr(classes, "_built_in", lambda name: light.get(name) or built_in(name))

    assert [*yaml.safe_load(saved.read_text("utf-8"))["classes"]] == ["light_truck", "spare"]
    assert reliefsim.run(saved, method="greedy").digest == run.digest


def test_a_class_joins_a_run_of_format_1(write):
    exercise = reliefsim.Exercise(write(format=1, fleet=[], requests=[CLINIC]), method="greedy")
    exercise.inject({"join": of_class("heavy_truck")})
    run = exercise.finish()

    assert (served_s(run), run.audit) == (near(800), [])


def test_a_4x4_that_is_added_to_format_1_is_told_that_the_map_has_no_tracks(write):
    edited = reliefsim.load(write(format=1)).edited(fleet=[of_class("4x4")])

    assert "without its tracks and ferries" in edited.warnings[-1]


def test_chance_and_unloading_keep_off_ferries_and_tracks(play, tmp_path):
    ways = [([(0, 0), (1000, 0)], {}), ([(4000, 0), (5000, 0)], {})]
    ways += [([(1000, 0), (2500, 0)], FERRY), ([(2500, 0), (4000, 0)], FERRY | {"name": "Swan"})]
    ways += [([(0, 0), (0, 900)], {"highway": "track"})]
    blocks = {"format": 2, "network": ROUGH | {"file": str(write_osm(tmp_path / "a.osm", ways))}}
    calls = [{"random": {"count": 30, "kg": 1}}, request("boat", 2500), CLINIC]
    run = play("greedy", duration="6 h", requests=calls, **blocks)
    content = read(
        write_scenario(tmp_path, events=[{"random": {"what": "closure", "count": 30}}], **blocks)
    )

    assert list(run.requests[run.requests.served_s.isna()].id) == ["boat"]
    assert served_s(run) == near(200 + 900 + 900)
    assert not any(
        at(1000)["lon"] < e.close.lon < at(4000)["lon"] for e in content.drawn_events().values()
    )
