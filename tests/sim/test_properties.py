"""What holds for any scenario."""

from random import Random

import pytest

import reliefsim
from sim.results.reasons import DIGESTED_AS_NO_TIME
from tests.conftest import PAPER_METHODS
from tests.sim.disasters import random_disaster, random_ground, random_need
from tests.sweeps import wide


@pytest.mark.wide(quick=18)
@pytest.mark.parametrize("disaster", [random_disaster, random_need, random_ground])
@pytest.mark.parametrize("seed", [*range(60), 117, 257, 298, 453, 615])
def test_a_random_disaster_is_sound_and_repeats(tmp_path, disaster, seed):
    scenario = reliefsim.load(disaster(tmp_path, seed))
    run = reliefsim.run(scenario)

    assert run.audit == []
    assert run.kpis["fallbacks"] == 0
    assert (run.requests.served_s.isna() == run.requests.reason.notna()).all()
    assert all(times == sorted(times) for times in run.tracks.times_s)

    stepped, chance = reliefsim.Simulation(scenario), Random(seed)
    for second in sorted(chance.uniform(0, scenario.duration_s) for _ in range(20)):
        stepped.advance(to=chance.choice([second, max(stepped.now_s, second // 60 * 60)]))
    assert stepped.finish().digest == run.digest
    assert reliefsim.replay(run.save(tmp_path / "run")).digest == run.digest


@pytest.mark.wide(quick=18)
@pytest.mark.parametrize("seed", [*range(1000, 1030), 1164, 1347, 4410])
def test_no_request_is_left_beside_an_idle_vehicle_that_could_serve_it(tmp_path, seed):
    run = reliefsim.run(random_disaster(tmp_path, seed, passing=True))

    assert run.audit == []
    assert set(run.requests.reason).isdisjoint(["no_time", *DIGESTED_AS_NO_TIME])


@pytest.mark.wide(quick=6)
@pytest.mark.parametrize("seed", range(0, 80, 2))
def test_no_request_is_left_that_some_class_could_serve(tmp_path, seed):
    run = reliefsim.run(random_ground(tmp_path, seed, passing=True), method="greedy")

    assert (run.audit, run.kpis["fallbacks"]) == ([], 0)
    assert set(run.requests.reason).isdisjoint(["no_time", *DIGESTED_AS_NO_TIME])


@pytest.mark.wide(quick=3)
@pytest.mark.parametrize("method", PAPER_METHODS)
@pytest.mark.parametrize("seed", [2000, 2001, *wide(*range(2002, 2008))])
def test_a_papers_method_drives_a_random_disaster_by_itself(tmp_path, method, seed):
    passing = seed % 2 == 0
    run = reliefsim.run(random_disaster(tmp_path, seed, passing=passing), method=method)

    assert (run.audit, run.kpis["fallbacks"]) == ([], 0)
    assert not passing or set(run.requests.reason).isdisjoint(["no_time", *DIGESTED_AS_NO_TIME])
    assert reliefsim.replay(run, resolve=True).digest == run.digest


@pytest.mark.wide(quick=3)
@pytest.mark.parametrize("method", [*PAPER_METHODS, "lookahead", "hindsight", "plan-once"])
@pytest.mark.parametrize("seed", range(3000, 3004))
def test_every_method_handles_random_goods_sites_and_hours(tmp_path, method, seed):
    run = reliefsim.run(random_need(tmp_path, seed), method=method)

    assert (run.audit, run.kpis["fallbacks"]) == ([], 0)
