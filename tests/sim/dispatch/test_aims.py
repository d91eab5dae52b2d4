"""What `search` seeks, the slack that it keeps, and the queues that it foresees."""

import json
import math

import pytest

import reliefsim
from tests.sim.test_need_drills import assert_meets
from tests.towns import (
    DRILLS,
    FLAT_POWER,
    QUAD,
    at,
    logged,
    near,
    request,
    served_s,
    truck,
    write_scenario,
)

AIMS = DRILLS / "aims"
EXPECTED = json.loads((AIMS / "expected.json").read_text())


@pytest.mark.parametrize("drill", EXPECTED)
def test_drill(drill):
    run = reliefsim.run(AIMS / f"{drill}.yaml")

    assert (run.audit, run.kpis["fallbacks"]) == ([], 0)
    assert_meets(run, EXPECTED[drill])


def test_on_time_takes_the_greater_weight_even_with_seconds_to_spare(play):
    calls = [
        request("tight", 5000, people=11, due="302 s"),
        request("easy", 0, people=10, due="700 s"),
    ]
    run = play(requests=calls, depots=[{"id": "hub", **at(2000)}], policy={"aim": "on_time"})

    assert (served_s(run, "tight"), served_s(run, "easy")) == (near(300), near(800))


def test_fair_counts_what_an_area_has_had_already(play):
    calls = [
        request("first", 4000, kg=100, people=50, area="East"),
        request("second", 5000, kg=100, people=50, area="East", release="1 h"),
        request("west", 0, kg=100, people=5, area="West", release="1 h"),
    ]
    blocks = {"requests": calls, "fleet": [truck(load="200 kg")]}
    blocks["depots"] = [{"id": "hub", **at(2000), "stock": "0 kg"}]

    assert play(**blocks, policy={"aim": "fair"}).kpis["worst_area_coverage"] == 0.5
    assert play(**blocks).kpis["worst_area_coverage"] == 0


def test_an_area_that_nothing_reaches_does_not_hide_the_next_worst(play):
    calls = [
        request("island", 5000, 1500, area="Island"),
        request("west", 0, kg=100, people=5, area="West"),
        *(request(f"east{x}", x, kg=100, people=50, area="East") for x in (4000, 5000)),
    ]
    depots = [{"id": "hub", **at(2000), "stock": "0 kg"}]
    fleet = [truck(load="200 kg")]
    run = play(requests=calls, depots=depots, fleet=fleet, policy={"aim": "fair"})

    assert not math.isnan(served_s(run, "west"))


def test_an_aim_that_the_method_cannot_follow_gets_a_warning(tmp_path):
    path = write_scenario(tmp_path, policy={"method": "greedy", "aim": "fair"})

    assert ["follows an `aim`" in warning for warning in reliefsim.load(path).warnings] == [True]


def test_an_unknown_aim_lists_the_known_ones(tmp_path):
    with pytest.raises(reliefsim.ScenarioError, match=r"policy\.aim.*on_time"):
        reliefsim.load(write_scenario(tmp_path, policy={"aim": "punctual"}))


def test_a_player_sees_what_another_aim_costs_and_it_then_lasts(tmp_path):
    exercise = reliefsim.Exercise(AIMS / "urgent-first.yaml", folder=tmp_path / "exercise")
    exercise.advance(until="decision")
    decision = exercise.decision
    coverage = decision.propose(aim="coverage")

    assert decision.propose(aim="balanced") is decision.recommended
    assert decision.cost_of(coverage)["weighted_coverage"] == pytest.approx(1 / 451)
    assert decision.cost_of(coverage)["on_time_coverage"] < -0.99
    exercise.accept(coverage)
    exercise = reliefsim.open_exercise(tmp_path / "exercise")
    exercise.advance(until="decision")
    assert exercise.decision.recommended.aim == "coverage"
    run = exercise.finish()
    assert run.kpis["weighted_coverage"] == 1
    assert reliefsim.replay(run, resolve=True).digest == run.digest


@pytest.mark.parametrize("seed", range(1, 7))
def test_noisy_roads_do_not_keep_a_drone_hovering_down_to_its_reserve(play, seed):
    """Driving on to the camp while it flies would leave the drone 10 s of 510."""
    run = play(
        seed=seed,
        aircraft={"quad": QUAD | {"power": FLAT_POWER, "endurance": "600 s"}},
        fleet=[truck(drones={"quad": 1})],
        requests=[request("hut", 0, 2500, due="0 s"), request("camp", 5000, kg=50, due="0 s")],
        noise={"travel": "30 %"},
    )

    assert (run.kpis["diversions"], run.kpis["set_downs"], run.kpis["served"]) == (0, 0, 2)


def test_a_plan_expects_the_wait_for_a_bay(tmp_path):
    path = write_scenario(
        tmp_path,
        depots=[{"id": "hub", **at(0), "bays": 1}],
        fleet=[truck(count=3, load="0 kg")],
        operations={"loading": "1000 s", "service": "3000 s"},
        requests=[request(name, 1000, kg=1000, due="0 s") for name in "abc"],
        policy={"latency": "10 s"},
    )
    exercise = reliefsim.Exercise(path)
    exercise.advance(until="decision")
    expected_s = sorted(exercise.decision.recommended.arrivals_s.values())
    run = exercise.finish()

    assert expected_s == near([1100, 2100, 3100])
    assert [event.time_s for event in logged(run, "deliver")] == near(expected_s)


def test_without_a_forecast_lookahead_keeps_the_last_goods_for_calls_like_the_latest(play):
    def urgent(minute):
        return request(f"urgent{minute}", 1000, kg=10, people=50, release=f"{minute} min")

    store = request("store", 2000, kg=60, release="61 min", expires="80 min")
    blocks = {"requests": [store, *map(urgent, range(5, 120, 10))], "fleet": [truck(load="120 kg")]}
    blocks["depots"] = [{"id": "hub", **at(0), "stock": "0 kg"}]

    assert play("search", **blocks).kpis["served"] == 7
    assert play("lookahead", **blocks).kpis["served"] == 12
