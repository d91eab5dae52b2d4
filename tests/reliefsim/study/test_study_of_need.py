"""Which figures a study compares, and what it prepares and warns of."""

import json
from dataclasses import replace

import pytest

import reliefsim
from optim.registry import methods
from reliefsim import viewing
from reliefsim._study.design import read_study
from tests.needs import drill
from tests.reliefsim.studies import write_study
from tests.towns import SAVED

ALWAYS = {"weighted_coverage", "on_time_coverage", "mean_delay_s", "wait_p90_s", "cost"}


@pytest.mark.wide
def test_shortage_is_compared_where_there_are_sites(tmp_path):
    """The gym is dry from 30 min until the road opens at 1 h, and for at most 500 s more."""
    policies = {"greedy": {}, "slow": {"method": "greedy", "latency": "2 h"}}
    given = {"scenario": drill("shelter-cut-off"), "policies": policies, "seeds": 2}
    found = reliefsim.study(given, tmp_path / "study", workers=1)
    shortage = found.comparison.set_index("kpi").loc["shortage_person_hours"]

    assert set(found.comparison.kpi) == {*ALWAYS, "need_met", "shortage_person_hours"}
    assert 50 < shortage.baseline_mean < 64 and shortage.verdict == "worse"
    assert "Shortage at sites" in viewing.StudyView(found).tables[1][1].titles
    assert "person-h" in (found.folder / "report.html").read_text("utf-8")


@pytest.mark.wide
def test_a_greedy_study_without_sites_has_no_shortage_and_prepares_no_search(tmp_path, monkeypatch):
    prepared = set()
    watched = {
        name: replace(method, prepare=lambda _, name=name: prepared.add(name))
        for name, method in methods().items()
    }
    monkeypatch.setattr("reliefsim._study.coordinator.methods", lambda: watched)
    policies = {"often": {"every": "5 min"}, "seldom": {}}
    path = write_study(
        tmp_path, {"format": 2, "policy": {"method": "greedy"}}, policies=policies, seeds=2
    )
    found = reliefsim.study(path, tmp_path / "study", workers=1)

    assert prepared == {"greedy"}
    assert set(found.outcomes.kpi) == {*ALWAYS, "need_met"}
    assert "Shortage" not in (found.folder / "report.html").read_text("utf-8")


def test_a_study_saved_without_the_figures_of_need_still_reports():
    found = reliefsim.open_study(SAVED / "study-1")
    view = viewing.StudyView(found)

    assert set(found.comparison.kpi) == ALWAYS
    assert view.tables and view.runs() and view.zipped()


def test_hindsight_under_vary_is_not_blamed_on_the_scenario(tmp_path):
    path = write_study(tmp_path, vary={"policy.foresight": ["none", "hindsight"]})
    warnings = [w for w in read_study(path, print).design.warnings if "hindsight" in w]

    assert warnings == ["A setting under `vary` has hindsight, which tells its method the future."]


def test_a_saved_study_of_format_2_opens_whole():
    found = reliefsim.open_study(SAVED / "study-2")

    assert [found.open_run(number).digest for number in found.runs.run] == list(found.runs.digest)
    assert len(found.runs) == 4
    assert {"need_met", "shortage_person_hours"} <= set(found.comparison.kpi)


@pytest.mark.wide
def test_a_finished_study_of_an_earlier_release_is_known_for_the_same_study(tmp_path):
    path, folder = write_study(tmp_path, seeds=2), tmp_path / "out"
    digests = list(reliefsim.study(path, folder, workers=1).runs.digest)
    manifest = json.loads((folder / "study.json").read_text())
    scenario = folder / "inputs" / manifest["settings"][0]["scenario"]
    scenario.rename(scenario.with_name("older.yaml"))
    manifest["settings"][0]["scenario"], manifest["release"] = "older.yaml", "older"
    (folder / "study.json").write_text(json.dumps(manifest))

    assert list(reliefsim.study(path, folder, workers=1).runs.digest) == digests
    (folder / "inputs" / "older.yaml").write_text(
        (folder / "inputs" / "older.yaml").read_text().replace("latency: 0.0 s", "latency: 9.0 s")
    )
    with pytest.raises(reliefsim.ScenarioError, match="from before a change to its scenario"):
        reliefsim.study(path, folder, workers=1)
