"""Whole operations on real streets."""

import geopandas
import pytest

import reliefsim


@pytest.mark.wide
def test_the_bundled_disaster_is_sound_and_policy_matters_in_it():
    search, greedy = (reliefsim.run(method=method) for method in ("search", "greedy"))

    assert search.audit == greedy.audit == []
    assert search.kpis["fallbacks"] == 0
    assert search.kpis["requests"] >= 120
    assert greedy.kpis["weighted_coverage"] < search.kpis["weighted_coverage"] < 1
    assert set(search.requests.served_by.dropna()) == {"truck", "drone", "cargo_drone"}


@pytest.mark.parametrize("name", ["nauru", "companias"])
def test_the_other_bundled_exercises_are_sound(name):
    run = reliefsim.run(name, method="greedy")

    assert (run.audit, run.scenario.warnings) == ([], [])
    assert 0 < run.kpis["served_by_air"] < run.kpis["served"] < run.kpis["requests"]


@pytest.mark.wide
def test_drones_reach_the_people_inside_the_porto_alegre_flood(data):
    run = reliefsim.run(data / "porto_alegre" / "flood.yaml")
    flood = geopandas.read_file(data / "porto_alegre" / "flood.geojson").make_valid().union_all()
    inside = run.requests[run.requests.within(flood)]

    assert run.audit == []
    assert run.kpis["fallbacks"] == 0
    assert "truck" not in set(inside.served_by)
    assert inside.served_s.notna().mean() > 0.5
    assert reliefsim.replay(run).digest == run.digest
