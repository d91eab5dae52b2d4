"""A scenario of format 1 is written in format 2, and means the same."""

import json
import shutil

import pytest
import yaml

import reliefsim
from reliefsim._new.upgrading import upgrade
from reliefsim._runs.scenario import describe, read
from tests.reliefsim.commands import command
from tests.towns import DRILLS

OLD = """\
# São José
duration: 2 h  # a morning
network:
  file: town.osm  # from the council
depots: [{id: hub, lat: 45, lon: 7}]
fleet:
  - {id: T, type: truck, depot: hub, capacity: 1 t}
requests:
  - file: "é.csv"
    defaults:
      due: 1 h
  - {id: A, lat: 45, lon: 7.02, kg: 2500}
events:
  - &slide {at: 1 h, close: {area: &washout washout.geojson}}
  - {at: 90 min, flood: {file: [*washout, washout.geojson], every: 1 min}}
forecast: {events: [*slide]}
"""
NEW = """\
# São José
format: 2
duration: 2 h  # a morning
name: old
operations: {load: full, class: any_truck, partial: false, max_loads: 5}
network:
  file: ../town.osm  # from the council
  speeds: posted
depots: [{id: hub, lat: 45, lon: 7}]
fleet:
  - {id: T, type: truck, depot: hub, capacity: 1 t}
requests:
  - file: ../é.csv
    find_goods: false
    defaults:
      due: 1 h
  - {id: A, lat: 45, lon: 7.02, kg: 2500}
events:
  - &slide {at: 1 h, close: {area: &washout ../washout.geojson}}
  - {at: 90 min, flood: {file: [*washout, ../washout.geojson], every: 1 min}}
forecast: {events: [*slide]}
"""


@pytest.fixture
def old(tmp_path):
    for name in ("town.osm", "washout.geojson"):
        shutil.copy(DRILLS / name, tmp_path)
    (tmp_path / "é.csv").write_text("lat,lon,Water (kg)\n45,7.01,30")
    (path := tmp_path / "old.yaml").write_text(OLD, "utf-8")
    return path


def upgraded(source, target):
    upgrade(source, target, print)
    return target


@pytest.mark.parametrize(
    ("encoding", "newline"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n")]
)
def test_only_what_must_change_does(old, encoding, newline):
    old.write_text(OLD, encoding, newline=newline)
    new = upgraded(old, old.parent / "more" / "new.yaml")

    assert new.read_bytes() == NEW.replace("\n", newline).encode(encoding)
    assert list(new.parent.iterdir()) == [new]


def test_the_results_are_the_same(old):
    new = upgraded(old, old.parent / "more" / "new.yaml")

    assert reliefsim.run(new, method="greedy").digest == reliefsim.run(old, method="greedy").digest


@pytest.mark.parametrize(
    "more",
    [
        "format: 1\noperations:\n",
        "format:\noperations: {}",
        "operations:\n  max_loads:\n  service: 1 min",
        "operations: {\n  service: 1 min,  # by hand\n}\n...\n",
        "operations:\n  <<: {service: 1 min}\ndescription: |\n  Two\n  lines",
    ],
)
def test_any_layout_is_upgraded_in_its_own_place(old, more):
    old.write_text(OLD + more, "utf-8")
    before, after = read(old), read(upgraded(old, old))

    assert (after.was_migrated, after.operations.max_loads) == (False, 5)
    assert after.document("") == before.document("")


def test_json_stays_json(old):
    old.write_text(json.dumps(yaml.safe_load(OLD), indent=1))

    assert json.loads(upgraded(old, old.with_name("new.json")).read_text())["format"] == 2


def test_a_file_of_format_2_is_only_moved(old):
    new = upgraded(old, old.parent / "more" / "new.yaml")

    assert upgraded(new, old.with_name("back.yaml")).read_text("utf-8") == NEW.replace("../", "")


def test_a_bundled_scenario_is_found_by_its_name(tmp_path):
    assert read(upgraded("nauru", tmp_path / "mine.yaml")).document("") == read("nauru").document(
        ""
    )


@pytest.mark.parametrize(("name", "words"), [("town.osm", "is there already"), (".", "a folder")])
def test_no_other_file_is_overwritten(old, name, words):
    with pytest.raises(reliefsim.ScenarioError, match=words):
        upgraded(old, old.parent / name)

    assert (old.parent / "town.osm").read_bytes() == (DRILLS / "town.osm").read_bytes()


def test_a_result_that_would_mean_something_else_is_not_written(old):
    old.write_text(OLD.replace("file: town.osm", "file: &map town.osm") + "name: *map", "utf-8")
    with pytest.raises(reliefsim.ScenarioError, match="without changing its meaning"):
        upgraded(old, old.parent / "more" / "new.yaml")

    assert list((old.parent / "more").iterdir()) == []


def test_check_offers_the_upgrade_in_a_note(old):
    before, after = describe(read(old)), describe(read(upgraded(old, old.with_name("new.yaml"))))

    assert "reliefsim upgrade" in before["notes"][0] and after["notes"] == []
    assert before["assumed"]["operations.max_loads"] == 5
    assert "operations.max_loads" not in after["assumed"]


@pytest.mark.wide
def test_the_command_says_what_it_added(old):
    done = command(old.parent, "upgrade", "old.yaml", "--out", "new.yaml")
    again = command(old.parent, "upgrade", "old.yaml", "--out", "new.yaml")

    assert (done.returncode, again.returncode) == (0, 2)
    assert "operations.max_loads" in done.stdout
