"""Runs over terrain: what is flown, audited, saved and exported."""

import json
import shutil
from dataclasses import replace

import numpy as np
import pytest
import yaml

import reliefsim
from sim.results.audit import audit
from sim.results.history import History
from tests.hills import least_height_m, over, rugged, write_terrain
from tests.sim.disasters import random_disaster
from tests.sim.test_class_drills import EXPECTED
from tests.towns import (
    DRILLS,
    QUAD,
    at,
    cargo_drone,
    logged,
    near,
    outcome,
    request,
    served_s,
    trail,
    truck,
    write_scenario,
)

HIGH = {"quad": QUAD | {"altitude": "60 m", "endurance": "1500 s"}}
CAMP = [request("camp", 0, 4000)]


def cruises(run):
    return [event.path for event in run._record.events if event.kind == "cruise"]


@pytest.fixture(scope="module")
def flown(tmp_path_factory):
    """Past a no-fly zone that comes up on the way, from a truck and from a depot."""
    folder = tmp_path_factory.mktemp("terrain")
    raster = write_terrain(folder / "ground.tif", rugged)
    scenario = write_scenario(
        folder,
        network=over("ground.tif"),
        aircraft=HIGH,
        fleet=[cargo_drone(), truck(drones={"quad": 1})],
        operations={"drop": "30 s"},
        requests=[*CAMP, request("island", 5000, 1500), request("farm", 4000, -2500)],
        events=[{"at": "60 s", "no_fly": at(0, 2600) | {"radius": "600 m"}}],
    )
    run = reliefsim.run(scenario, method="greedy")
    assert (run.audit, run.kpis["weighted_coverage"]) == ([], 1)
    return run, raster


def test_the_track_peaks_at_its_altitude_above_the_ridge():
    run = reliefsim.run(DRILLS / "ground" / "ridge.yaml", method="greedy")
    low, high = EXPECTED["ridge"]["peak_m"]

    assert low <= max(altitude for *_, altitude, _ in trail(run, "C1")) <= high
    # Up and down the ridge's faces, each one cell of 111 m wide, take 30 s and 40 s.
    assert served_s(run, "island") == near(15 + (1500 - 2 * 111.2) / 20 + 30 + 40)


def test_check_warns_of_a_place_that_the_climb_puts_out_of_range():
    (warning,) = reliefsim.load(DRILLS / "ground" / "mountain.yaml").warnings

    assert "'island', and the climbs on the way take more" in warning


def test_a_flight_goes_round_a_mountain_that_it_could_not_climb(play, tmp_path):
    peak = write_terrain(tmp_path / "a.tif", lambda x, y: 4000 * (np.hypot(x, y - 2000) < 600))
    run = play("greedy", network=over(peak), aircraft=HIGH, fleet=[cargo_drone()], requests=CAMP)

    assert 15 + 4200 / 20 < served_s(run, "camp") < 15 + 4800 / 20
    assert max(altitude for *_, altitude, _ in trail(run, "C1")) == 60


@pytest.mark.parametrize(("endurance_s", "reason"), [(670, None), (655, "out_of_range")])
def test_the_planner_and_the_pack_pay_the_same_for_a_climb(play, tmp_path, endurance_s, reason):
    slope = write_terrain(tmp_path / "a.tif", lambda x, y: 1000 + 0.1 * y)
    power = {"cruise": [1], "climb": [3]}
    quad = QUAD | {"endurance": f"{endurance_s} s", "reserve": "0 %", "power": power}
    quad |= {"climb": "3 m/s"}
    run = play(
        "greedy", network=over(slope), aircraft={"quad": quad}, fleet=[cargo_drone()], requests=CAMP
    )

    if reason:
        assert outcome(run, "camp").reason == reason
    else:
        assert run.kpis["energy_packs"] * endurance_s == near(400 + 400 / 3 * (3 - 1))


@pytest.mark.parametrize(
    ("crs", "cell"),
    [("EPSG:4326", 0.001), ("EPSG:4326", 0.0002), ("EPSG:32632", 90), ("EPSG:3413", 120)],
)
def test_a_flight_keeps_its_height_however_the_raster_is_read(play, tmp_path, crs, cell):
    raster = write_terrain(tmp_path / "a.tif", rugged, crs=crs, cell=cell)
    camps = [*CAMP, request("farm", 3000, -2500)]
    run = play("greedy", network=over(raster), aircraft=HIGH, fleet=[cargo_drone()], requests=camps)

    assert run.kpis["weighted_coverage"] == 1
    assert 57 < least_height_m(raster, cruises(run)) < 65


def test_trucks_and_take_offs_are_on_the_ground_above_sea_level(play, tmp_path):
    slope = write_terrain(tmp_path / "a.tif", lambda x, y: 1000 + 0.2 * x)
    requests = [request("clinic", 5000, kg=50), *CAMP]
    fleet = [truck(), cargo_drone()]
    run = play("greedy", network=over(slope), aircraft=HIGH, fleet=fleet, requests=requests)

    assert [z for *_, z, _ in trail(run, "T1")] == [
        near(1000 + x / 5) for x, *_ in trail(run, "T1")
    ]
    assert trail(run, "C1")[0][2] == trail(run, "C1")[-1][2] == near(1000)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda path: [[*p[:2], p[2] - 50, p[3]] for p in path], "above the ground"),
        (lambda path: [path[0], [*path[-1][:2], path[0][2] + 900, path[-1][3]]], "faster than"),
    ],
)
def test_the_audit_finds_a_flight_that_does_not_follow_the_ground(flown, change, words):
    record = flown[0]._record
    events = [replace(e, path=change(e.path)) if e.kind == "cruise" else e for e in record.events]
    found = audit(History(events), record.scenario.network)

    assert any(violation.kind == "terrain" and words in violation.message for violation in found)


def test_a_saved_run_replays_and_exports_without_the_raster(flown, tmp_path):
    run, raster = flown
    saved, kept = run.save(tmp_path / "run"), raster.rename(tmp_path / "moved.tif")
    replayed = reliefsim.replay(saved)
    folder = replayed.export(tmp_path / "export", formats=["plan"])

    assert replayed.digest == run.digest
    files = sorted(folder.glob("flights/*.plan"))
    assert len(files) == len(logged(run, "launch")) > 1
    for plan in (json.loads(file.read_bytes()) for file in files):
        *aloft, landing = (item for item in plan["mission"]["items"] if item["command"] != 178)
        line = [[item["params"][n] for n in (5, 4, 6)] for item in (*aloft, landing)]
        assert {item["frame"] for item in aloft} == {0}
        assert 57 < least_height_m(kept, [line]) < 65
        assert line[-1][:2] == line[-2][:2]
        assert "above sea level" in plan["reliefsim"]["warning"]


def test_a_saved_exercise_goes_on_without_the_raster(tmp_path):
    raster = write_terrain(tmp_path / "a.tif", rugged)
    blocks = {"network": over(raster), "aircraft": HIGH, "fleet": [cargo_drone()], "requests": CAMP}
    exercise = reliefsim.Exercise(write_scenario(tmp_path, **blocks), method="greedy")
    exercise.advance(to=100)
    exercise.save(tmp_path / "exercise")
    copy = shutil.copytree(tmp_path / "exercise", tmp_path / "copy")
    raster.unlink()

    assert reliefsim.open_exercise(copy).finish().digest == exercise.finish().digest


@pytest.mark.wide(quick=2)
@pytest.mark.parametrize("seed", range(40))
def test_a_random_disaster_over_hills_is_sound_and_repeats(tmp_path, seed):
    path = random_disaster(tmp_path, seed)
    scenario = yaml.safe_load(path.read_text())
    scenario["network"]["terrain"] = write_terrain(tmp_path / "ground.tif", rugged).name
    scenario["aircraft"]["quad"] |= {"max_wind": "8 m/s", "climb": "8 m/s", "descent": "6 m/s"}
    scenario["fleet"].append(cargo_drone("D", count=2))
    path.write_text(yaml.safe_dump(scenario))
    run = reliefsim.run(path, method="greedy")

    assert (run.audit, run.kpis["fallbacks"]) == ([], 0)
    assert reliefsim.replay(run.save(tmp_path / "run")).digest == run.digest


@pytest.mark.wide
def test_no_flight_over_andorra_comes_below_its_height(play, data):
    raster, chance = data / "andorra" / "terrain.tif", np.random.default_rng(0)
    places = chance.uniform((1.45, 42.45), (1.70, 42.62), (40, 2)).tolist()
    run = play(
        "greedy",
        duration="12 h",
        network={"file": str(raster.with_name("streets.osm.pbf")), "terrain": str(raster)},
        depots=[{"id": "hub", "lat": 42.5078, "lon": 1.5211}],
        aircraft={"quad": {"model": "wingcopter-198", "endurance": "3 h"}},
        fleet=[cargo_drone(count=6)],
        requests=[{"id": n, "lon": x, "lat": y, "kg": 4} for n, (x, y) in enumerate(places)],
    )

    assert run.kpis["weighted_coverage"] == 1
    assert least_height_m(raster, cruises(run)) > 57
