"""Whole operations on real streets."""

from collections import Counter

import geopandas
import pytest

import reliefsim
from tests.towns import write_scenario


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
def test_the_bundled_shelters_run_short_mostly_at_first_and_while_they_are_cut_off():
    run, later = reliefsim.run("shelters"), Counter()
    for site in run._record.history.sites.values():
        later[site.opened.area] += site.short_person_hours() - site.short_person_hours(6 * 3600)

    assert (run.audit, run.scenario.warnings, run.kpis["fallbacks"]) == ([], [], 0)
    assert later["Las Compañías"] > 0.9 * later.total()


@pytest.mark.wide
def test_a_week_of_shelters_in_porto_alegre_is_kept_supplied(data):
    run = reliefsim.run(data / "porto_alegre" / "week.yaml")

    assert (run.audit, run.kpis["fallbacks"]) == ([], 0)
    assert run.kpis["shortage_share"] <= 0.03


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


@pytest.mark.wide
def test_typical_speeds_match_the_taxi_trips_that_the_fit_never_saw(data, tmp_path):
    porto = data / "porto"
    header, *trips = (porto / "taxi_trips.csv").read_text().splitlines()
    (tmp_path / "unseen.csv").write_text("\n".join([header, *trips[4::5]]))
    blocks = {"network": {"file": str(porto / "streets.osm.pbf")}}
    scenario = write_scenario(
        tmp_path, format=2, depots=[{"id": "hub", "lat": 41.15, "lon": -8.61}], **blocks
    )
    found = reliefsim.travel(scenario, tmp_path / "unseen.csv", fleet="T")

    assert found.error < 0.22
    assert 0.9 < found.speed_factor < 1.1
