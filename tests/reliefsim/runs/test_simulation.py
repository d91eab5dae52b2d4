"""Stepping, injecting and replaying through the Python interface."""

from concurrent.futures import ThreadPoolExecutor

import pytest

import reliefsim
from reliefsim import planning
from tests.towns import box, logged, near, request, served_s, write_scenario

CLINIC = [request("clinic", 5000)]
WASHOUT = {"close": {"area": box(2900, -50, 3100, 50), "bridges": True}}


@pytest.fixture
def exercise(tmp_path):
    simulation = reliefsim.Simulation(write_scenario(tmp_path, requests=CLINIC))
    simulation.advance(to="100 s")
    return simulation


@pytest.mark.parametrize(
    "event", [WASHOUT, {"request": request("new", 500)}, {"cancel": "clinic"}, {"breakdown": "T1"}]
)
def test_an_inject_acts_like_the_same_event_in_the_script(exercise, play, event):
    exercise.inject(event)

    scripted = play(requests=CLINIC, events=[{"at": "100 s"} | event])
    assert exercise.finish().digest == scripted.digest != play(requests=CLINIC).digest


def test_a_saved_run_replays_with_its_injects(exercise, tmp_path):
    exercise.inject(WASHOUT | {"at": "150 s"})
    run = exercise.finish()
    folder = run.save(tmp_path / "run")

    assert served_s(run) == near(800)
    assert reliefsim.replay(folder).digest == run.digest
    assert reliefsim.replay(folder, resolve=True).digest == run.digest


@pytest.mark.parametrize(
    ("event", "words"),
    [
        (WASHOUT | {"at": "50 s"}, "in the past"),
        ({"breakdown": "T9"}, "T9"),
        ({"request": request("clinic", 0)}, "clinic"),
        ({"close": {"road": "Wets Street"}}, "did you mean 'West Street'"),
    ],
)
def test_a_bad_inject_is_refused_and_changes_nothing(exercise, play, event, words):
    with pytest.raises(reliefsim.ScenarioError, match=words):
        exercise.inject(event)

    assert exercise.finish().digest == play(requests=CLINIC).digest


def test_time_does_not_run_backwards(exercise):
    with pytest.raises(reliefsim.ScenarioError, match="in the past"):
        exercise.advance(to=50)


def test_a_run_replays_after_its_method_has_changed(play, tmp_path):
    planning.register_method("mine", planning.get_method("greedy"))
    run = play("mine", requests=CLINIC)
    planning.register_method("mine", lambda *_: planning.Result(planning.Plan()))

    assert reliefsim.replay(run.save(tmp_path / "run")).digest == run.digest
    assert reliefsim.replay(run, resolve=True).kpis["served"] == 0


def test_two_methods_meet_the_same_disaster_and_another_seed_a_different_one(tmp_path):
    scenario = write_scenario(
        tmp_path,
        requests=[{"random": {"count": 6, "kg": [1, 50], "release": ["0 s", "1 h"]}}],
        events=[{"at": "10 min", "close": {"random": "40 %"}, "known": False}],
    )

    def disaster(**choices):
        run = reliefsim.run(scenario, **choices)
        closed = [stretch[0] for stretch in logged(run, "close")[0].stretches]
        return closed, run.requests[["lat", "lon", "kg", "release_s"]].values.tolist()

    assert disaster(method="greedy", seed=4) == disaster(method="search", seed=4)
    assert disaster(seed=5) != disaster(seed=4)


def test_tables_are_data_frames_in_degrees(play):
    run = play(requests=CLINIC)

    assert run.requests.crs == run.tracks.crs == run.scenario.requests.crs == "EPSG:4326"
    assert run.requests.geometry[0].coords[0] == (CLINIC[0]["lon"], CLINIC[0]["lat"])
    assert list(run.replans.method) == ["search"]


@pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")
def test_a_simulation_may_move_to_another_thread(exercise):
    exercise.inject(WASHOUT)
    with ThreadPoolExecutor(1) as pool:
        assert served_s(pool.submit(exercise.finish).result()) == near(800)
