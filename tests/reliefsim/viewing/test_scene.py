"""The data that the dashboard plays."""

import json

import pytest

import reliefsim
from reliefsim import viewing
from tests.needs import GYM, NEED_DRILLS, drill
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


@pytest.mark.parametrize("name", NEED_DRILLS)
def test_every_drill_of_need_can_be_watched_and_printed_at_each_replan(name):
    exercise = reliefsim.Exercise(drill(name), method="greedy")
    for _ in range(6):
        exercise.advance(until="decision")
        view, plan = viewing.view(exercise), exercise.decision and exercise.decision.recommended
        json.dumps([view.scene(), plan and view.plan_lines(plan)], allow_nan=False)
        assert "Orders for T1" in view.printable(plan)
        assert not any(request.endswith("#stock") for request in view.open_requests())
    run = exercise.finish()
    service = viewing.view(run).scene()["service"]

    for figure in ("need_met", "shortage_person_hours"):
        assert service.get(figure, [None])[-1] == pytest.approx(run.kpis[figure], abs=1e-5)


def test_a_live_exercise_shows_neither_a_coming_head_count_nor_a_coming_shortage(tmp_path):
    gym = GYM | {"people": {"0 h": 100, "1 h": 7777}}
    scenario = write_scenario(tmp_path, format=2, sites=[gym], fleet=[])
    exercise = reliefsim.Exercise(scenario, method="greedy")

    def scene_at(moment):
        exercise.advance(to=moment)
        scene = viewing.view(exercise).scene()
        return scene, [
            (line["at_s"], line["text"]) for line in scene["feed"] if "out" in line["text"]
        ]

    scene, shortages = scene_at("20 min")
    assert ([spell["people"] for spell in scene["sites"][0]["spells"]], shortages) == ([100], [])
    scene, shortages = scene_at("45 min")
    assert scene["service"]["shortage_person_hours"][-1] == 25
    assert shortages == scene_at("90 min")[1] == [(1800, "gym is out of water")]


def test_a_depots_stock_follows_its_refill_and_its_loadings():
    scene = viewing.view(reliefsim.run(drill("forward-depot"), method="greedy")).scene()

    assert scene["depots"][1]["stock"] == ["nothing", "10 x insulin", "nothing"]
    assert "T1 refills the depot quay with 10 x insulin" in [line["text"] for line in scene["feed"]]
