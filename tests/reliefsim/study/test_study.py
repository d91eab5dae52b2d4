"""Study files, the study folder and its report."""

import csv
import json
import shutil
import sys
from pathlib import Path

import pytest
import typer

import reliefsim
from reliefsim._cli import study as _cli_study
from reliefsim._study.cluster import StudyStopped
from reliefsim._study.design import read_study
from reliefsim._study.trial import Kit, OtherRelease
from tests.reliefsim.commands import command
from tests.reliefsim.studies import tables, write_study
from tests.towns import SAVED, truck, write_scenario

TWIN = "=twin <b id=x>x</b>"
POLICIES = {"baseline": "greedy", TWIN: "greedy", "optimised": {"every": "10 min"}}


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    return reliefsim.study(write_study(folder, policies=POLICIES), folder / "out", workers=1)


@pytest.fixture
def copy(finished, tmp_path):
    return shutil.copytree(finished.folder, tmp_path / "out")


def test_every_policy_runs_on_every_setting_and_seed(finished):
    runs = finished.runs
    with (finished.folder / "runs.csv").open(encoding="utf-8") as file:
        written = list(csv.DictReader(file))

    assert len(runs.groupby(["policy", "seed", "fleet.T.count"])) == len(runs) == 3 * 4 * 2
    assert [row["digest"] for row in written] == list(runs.digest)
    assert {row["policy"] for row in written} == {"baseline", f"'{TWIN}", "optimised"}
    assert (runs.groupby("seed").requests.nunique() == 1).all()
    assert any("has no T3" in own for own in finished._store.design.warnings)


def test_a_studys_run_is_the_one_that_run_gives_and_it_replays(finished):
    row = finished.runs.query("policy == 'optimised' and seed == 3").iloc[0]
    scenario = reliefsim.load(finished.folder.with_name("scenario.yaml"))
    alone = reliefsim.run(scenario.edited(fleet=[truck()], policy={"every": "10 min"}), seed=3)

    assert row.digest == alone.digest == finished.open_run(row.run).digest
    assert row.mean_delay_s == alone.kpis["mean_delay_s"]


def test_identical_policies_differ_by_exactly_zero(finished):
    twins = finished.comparison.query("policy == @TWIN")

    assert len(twins) == 10
    assert (twins[["difference", "low", "high"]] == 0).all(axis=None)
    assert set(twins.verdict) == {"same"}


def test_a_finished_study_is_not_played_again(finished, copy, tmp_path):
    (copy / "report.html").unlink()
    reliefsim.study(write_study(tmp_path, policies=POLICIES), copy, progress=pytest.fail)

    assert tables(copy) == tables(finished.folder)


@pytest.mark.wide
def test_a_second_coordinator_is_refused_while_the_first_plays(copy, tmp_path):
    def rival(*_):
        if not answers:
            answers.append(command(tmp_path, "study", study, "--out", copy))

    study, answers = write_study(tmp_path, policies=POLICIES), []
    (copy / "results" / "1.json").unlink()

    assert len(reliefsim.study(study, copy, workers=1, progress=rival).runs) == 24
    assert answers[0].returncode == 2
    assert "is being played by another window" in answers[0].stderr


def test_a_table_that_is_open_in_excel_is_named_only_if_it_must_change(copy, tmp_path, monkeypatch):
    def in_use(*_):
        raise PermissionError(13, "Access is denied")

    study = write_study(tmp_path, policies=POLICIES)
    monkeypatch.setattr("reliefsim._storage.disk.move", in_use)
    reliefsim.study(study, copy)
    (copy / "runs.csv").write_text("from before")

    with pytest.raises(reliefsim.ScenarioError, match=r"runs\.csv: .*close any program"):
        reliefsim.study(study, copy)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"scenario": {"noise": {"travel": "21 %"}}}, "its scenario"),
        ({"vary": {"fleet.T.count": [1, 2]}}, "the varied values"),
        ({"policies": POLICIES | {"optimised": "search"}}, "its policies"),
        ({"policies": dict(reversed(POLICIES.items()))}, "its policies"),
        ({"seeds": 5}, "its seeds"),
    ],
)
def test_changed_inputs_are_never_mixed_in(finished, copy, tmp_path, change, words):
    with pytest.raises(reliefsim.ScenarioError, match=f"from before a change to .*{words}"):
        reliefsim.study(write_study(tmp_path, **{"policies": POLICIES} | change), copy)

    assert tables(copy) == tables(finished.folder)


def test_another_release_opens_a_study_but_does_not_add_to_it(copy, tmp_path):
    manifest = json.loads((copy / "study.json").read_text())
    (copy / "study.json").write_text(json.dumps(manifest | {"release": "other"}))
    (copy / "results" / "1.json").unlink()

    assert len(reliefsim.open_study(copy).runs) == 23
    with pytest.raises(reliefsim.ScenarioError, match="begun by another release"):
        reliefsim.study(write_study(tmp_path, policies=POLICIES), copy)


def test_a_worker_with_another_release_plays_nothing(tmp_path):
    inputs = read_study(write_study(tmp_path), print)

    with pytest.raises(OtherRelease):
        Kit(inputs.design, inputs.files, {}, "other").play(next(inputs.design.trials()))


def test_an_edit_to_ones_own_method_is_a_changed_input(tmp_path):
    study, digests = write_study(tmp_path, policies={"mine": "mine.py:plan"}), set()
    for factor in (1, 1, 2):
        (tmp_path / "mine.py").write_text(f"FACTOR = {factor}\ndef plan(*_): ...")
        digests.add(read_study(study, print).design.own_methods["mine.py:plan"])

    assert len(digests) == 2


def test_a_policy_that_is_named_after_a_method_uses_it_unless_it_names_another(tmp_path):
    policies = {"greedy": {"every": "5 min"}, "search": "hindsight", "often": {"every": "5 min"}}
    read = read_study(write_study(tmp_path, policies=policies), print).design.policies

    assert [own.get("method") for own in read.values()] == ["greedy", "hindsight", None]


@pytest.mark.parametrize(
    ("loose", "strict"),
    [
        ({"policies": "greedy, search"}, {"policies": ["greedy", "search"]}),
        ({"vary": {"fleet": {"T": {"count": [1, 2]}}}}, {"vary": {"fleet.T.count": [1, 2]}}),
    ],
)
def test_a_looser_way_of_writing_gives_the_same_study(tmp_path, loose, strict):
    one, other = (read_study(write_study(tmp_path, **own), print) for own in (loose, strict))

    assert one.design == other.design


def test_any_value_of_a_scenario_can_be_varied(tmp_path):
    vary = {
        "noise.service": ["10 %"],
        "requests.2.random.rate": ["1 /s"],
        "depots.hub.stock": ["5 kg"],
        "fleet.T.drones.quad": [2],
    }
    inputs = read_study(write_study(tmp_path, vary=vary), print)
    for name, content in inputs.files.items():
        (tmp_path / name).write_bytes(content)
    content = reliefsim.load(tmp_path / inputs.design.settings[0]["scenario"])._content

    assert (content.noise.service, content.random_requests[0].rate) == (10, 1)
    assert (content.depots[0].stock, content.fleet[0].drones) == ({"": 5}, {"quad": 2})


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": 3}, "upgrade reliefsim"),
        ({"seeds": 0}, r"line \d+, seeds: cannot read '0'; give how many"),
        ({"seeds": [1, 1]}, r"line \d+, seeds: has 1 twice"),
        ({"seeds": 99_999}, "use fewer values or seeds"),
        ({"seed": 3}, "did you mean 'seeds'"),
        ({"policies": {}}, "policies: is empty"),
        ({"policies": {"a": "greedy", "b": None}}, "policies.b: is empty"),
        ({"policies": {"a": "serch"}}, "policies.a.method: .*did you mean 'search'"),
        ({"policies": {"a": {"every": 5}}}, "policies.a.every: 5 has no unit"),
        ({"policies": {"a": "absent.py:plan"}}, "there is no file 'absent.py'"),
        ({"policies": {"a": "mine.py"}}, "like mine.py:plan"),
        ({"policies": {"a": "mine.py:plen"}}, "did you mean 'plan'"),
        ({"policies": {"a": "broken.py:plan"}}, r"broken.py does not run \(SyntaxError"),
        ({"policies": [{"a": "greedy"}]}, "policies: write .* a line with no dash"),
        ({"vary": [{"fleet.T.count": [1]}]}, "vary: write a line with no dash"),
        ({"vary": {"trucks": [1]}}, "vary.trucks: .*whole path, like fleet.T.count"),
        ({"vary": {"fleet.T.drones": [1]}}, "like fleet.T.drones.quad"),
        ({"vary": {"fleet.T.count": "1, 2"}}, "several values in brackets"),
        ({"vary": {"fleet.T.count": "1-3"}}, "several values in brackets"),
        ({"vary": {"fleet.T.count": [2, 2]}}, r"line \d+, vary.fleet.T.count: has 2 twice"),
        ({"vary": {"fleet.T.count": 1, "fleet": {"T.count": 2}}}, "has fleet.T.count twice"),
        ({"vary": {"fleet.T": {"slots": 1, "drones.quad": 2}}}, "like fleet.T.slots: 2"),
        ({"vary": {"fleet.Q.count": [1]}}, "no entry 'Q' there; choose from T"),
        ({"vary": {"fleet.T.cont": [1]}}, "with fleet.T.cont = 1, .*did you mean 'count'"),
        ({"vary": {"fleet.T.count": [1, "x"]}}, "with fleet.T.count = x, .*not a whole number"),
        ({"vary": {"duration.long": [1]}}, "end the path there"),
        ({"vary": {"policy.every": ["5 min"]}}, "the policy 'optimised' sets this too"),
        ({"vary": {"seed": [1, 2]}}, "use `seeds`"),
        ({"scenario": {"duration": "soon"}}, "scenario.yaml, line 1, duration"),
    ],
)
def test_a_fault_is_named_before_anything_is_written(tmp_path, change, message):
    (tmp_path / "mine.py").write_text("def plan(*_): ...")
    (tmp_path / "broken.py").write_text("def plan(")

    with pytest.raises(reliefsim.ScenarioError, match=message):
        reliefsim.study(write_study(tmp_path, **change), tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_a_study_and_a_scenario_are_not_taken_for_each_other(tmp_path):
    with pytest.raises(reliefsim.ScenarioError, match="use `reliefsim study`"):
        reliefsim.load(write_study(tmp_path))
    with pytest.raises(reliefsim.ScenarioError, match="is a scenario, not a study"):
        reliefsim.study(write_scenario(tmp_path), tmp_path / "out")
    with pytest.raises(reliefsim.ScenarioError, match="nauru: is a scenario, not a study"):
        reliefsim.study("nauru", tmp_path / "out")


def test_a_folder_stands_for_its_study_file_but_not_for_its_results(finished):
    assert read_study(finished.folder.parent, print).design == finished._store.design
    with pytest.raises(reliefsim.ScenarioError, match="give this folder as `--out`"):
        reliefsim.study(finished.folder)


def test_a_stopped_study_says_how_to_resume_it_on_the_same_cluster(tmp_path, monkeypatch, capsys):
    def stop(*_):
        raise StudyStopped("The connection to the scheduler was lost")

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("reliefsim._study.api.finish", stop)
    with pytest.raises(typer.Exit):
        _cli_study.study(write_study(tmp_path).name, Path("my out"), None, "tcp://127.0.0.1:1")

    out = '"my out"' if sys.platform == "win32" else "'my out'"
    again = f"reliefsim study study.yaml --out {out} --scheduler tcp://127.0.0.1:1"
    assert again in " ".join(capsys.readouterr().err.split())


def test_a_folder_with_other_files_is_left_alone(tmp_path):
    with pytest.raises(reliefsim.ScenarioError, match="is not an empty folder"):
        reliefsim.study(write_study(tmp_path), tmp_path)


def test_the_bundled_study_is_sound():
    design = read_study("aftershock", print).design

    assert {"search", "greedy", "lookahead", "hindsight", "plan-once"} < design.policies.keys()
    assert (len(design.seeds), design.warnings) == (20, [])


def test_a_saved_study_of_format_1_opens_whole():
    study = reliefsim.open_study(SAVED / "study-1")

    assert [study.open_run(number).digest for number in study.runs.run] == list(study.runs.digest)
    assert set(study.runs.policy) == {"lookahead", "hindsight", "plan-once"}
    assert study.comparison.pairs.max() == 2


def test_the_report_needs_no_network_and_shows_text_as_text(finished, browser):
    page, asked = browser.new_page(), []
    page.on("request", lambda request: asked.append(request.url))
    page.goto((finished.folder / "report.html").as_uri())
    page.get_by_text("Each figure").first.click()

    assert len(asked) == 1
    assert page.locator("#x").count() == 0
    assert TWIN in page.inner_text("body")
    assert "The smallest fleet" in page.inner_text("body")
    assert page.locator(".kpi circle:visible").count() == 2 * 5
