"""The data that the dashboard plays."""

import json

import pytest

import reliefsim
from reliefsim import viewing
from tests.sim.disasters import random_disaster
from tests.towns import at, near, request, truck, write_scenario


@pytest.mark.wide(quick=9)
@pytest.mark.parametrize("seed", range(20))
def test_the_figures_end_at_the_runs_own_and_looking_changes_nothing(tmp_path, seed):
    exercise = reliefsim.Exercise(scenario := random_disaster(tmp_path, seed))
    while not exercise.is_over:
        json.dumps(viewing.view(exercise).scene(), allow_nan=False)
        exercise.advance(to=exercise.now_s + 777)
    service, run = viewing.view(exercise.finish()).scene()["service"], reliefsim.run(scenario)

    assert exercise.finish().digest == run.digest
    for name in ("weighted_coverage", "on_time_coverage", "mean_delay_s", "served"):
        assert service[name][-1] == pytest.approx(run.kpis[name], abs=1e-5)


def test_a_vehicle_under_way_is_shown_where_it_is(tmp_path):
    needs = [request("clinic", 5000, kg=50), request("camp", 0, -4000, people=99)]
    scenario = write_scenario(tmp_path, fleet=[truck(drones={"quad": 1})], requests=needs)
    exercise = reliefsim.Exercise(scenario)
    exercise.advance(to=100)

    lorry, drone = viewing.view(exercise).scene()["vehicles"]
    assert lorry["lon"][-1] == pytest.approx(at(1000)["lon"], abs=1e-5)
    assert drone["lat"][-1] == pytest.approx(at(0, -2000)["lat"], abs=1e-5)
    assert drone["charge"][-1] == 0.9


def test_a_hidden_closure_is_known_from_when_it_was_found(play):
    closure = {"at": "0 s", "known": False, "close": {"road": "River Bridge"}}
    scene = viewing.view(play(requests=[request("clinic", 5000)], events=[closure])).scene()

    (hazard,) = scene["hazards"]
    assert (hazard["from_s"], hazard["known_s"]) == (0, near(200))
    assert [line["hidden"] for line in scene["feed"] if "Bridge" in line["text"]] == [True, False]
    assert scene["plans"][-1]["stops"]["T1"][0]["done_s"] == near(800)
