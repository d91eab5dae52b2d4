"""The manual's examples run, and its links and tables match the product."""

import json
import re
import shlex
import shutil
from pathlib import Path

import pytest
import shapely
import yaml

import reliefsim
from optim.model.energy import TYPICAL_POWER
from tests.reliefsim.commands import command
from tests.scenarios.samples import shelters
from tests.towns import DRILLS, at, box, near, request, write_scenario

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(page, language):
    return re.findall(f"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL)


@pytest.fixture
def example_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(DRILLS / "town.osm", tmp_path)
    Path("scenario.yaml").write_text(examples("scenarios.md", "yaml")[0])
    Path("injects.csv").write_text(examples("scenarios.md", "csv")[0])


@pytest.mark.parametrize(
    "code", examples("python.md", "python") + examples("planning.md", "python"), ids=range(4)
)
def test_a_python_example_runs(example_folder, capsys, code):
    exec(code, {})

    assert float(capsys.readouterr().out.split()[0]) >= 0


def test_the_walk_through_for_ones_own_town_works(example_folder):
    shelters(Path("shelters.xlsx"))
    Path("flood.geojson").write_text(shapely.to_geojson(shapely.from_wkt(box(1000, -50, 1100, 50))))
    for line in "".join(examples("your-town.md", "sh")).splitlines():
        assert command(".", *shlex.split(line)[1:]).returncode == 0, line

    assert reliefsim.open_run("first-run").kpis["delivered_kg"] == 3 * (120 + 35)
    assert "São José" in Path("orders", "orders.html").read_text("utf-8")


def write_example_study(index):
    """As the manual has it, but for the number of seeds."""
    Path("study.yaml").write_text(examples("studies.md", "yaml")[index].replace(": 20", ": 2"))


def test_the_example_study_runs_and_its_tables_are_explained(example_folder):
    write_example_study(0)
    done = command(".", *shlex.split(examples("studies.md", "sh")[0])[1:], "--workers", 1)
    exec(examples("studies.md", "python")[0], {})
    found, page = reliefsim.open_study("first-study"), (ROOT / "docs" / "studies.md").read_text()
    worst = reliefsim.open_run("worst-run").kpis
    names = {*found.runs, *found.comparison, *found.outcomes, *found.smallest_fleets} - {*worst}

    assert done.returncode == 0
    assert worst["weighted_coverage"] == found.runs.weighted_coverage.min()
    assert {name for name in names if f"`{name}`" not in page} == {"fleet.T.count"}


def test_the_example_policy_makes_plans_of_its_own_in_a_study(example_folder):
    """Blind to due times, it serves the shop first, and reaches the clinic 200 s later."""
    calls = [request("shop", 0), request("clinic", 5000, due="420 s")]
    write_scenario(Path(), depots=[{"id": "hub", **at(1000)}], requests=calls)
    Path("rush.py").write_text(examples("studies.md", "python")[1])
    write_example_study(1)
    runs = reliefsim.study("study.yaml", workers=1).runs

    assert list(runs.fallbacks) == [0] * 4
    assert list(runs.mean_delay_s) == near([0, 0, 180 / 2, 180 / 2])


def test_the_example_of_chance_gives_each_seed_another_disaster(example_folder):
    town, chance = (yaml.safe_load(text) for text in examples("scenarios.md", "yaml")[:2])
    Path("scenario.yaml").write_text(yaml.safe_dump(town | chance))
    one, other = (reliefsim.run("scenario.yaml", method="lookahead", seed=n) for n in (1, 2))

    assert one.audit == other.audit == []
    assert set(one.requests.release_s).isdisjoint(other.requests.release_s)


def test_every_result_is_explained(example_folder):
    run, page = reliefsim.run("scenario.yaml"), (ROOT / "docs" / "results.md").read_text()
    names = {*run.kpis, *run.summary, *run.events.kind, *run.events, *run.replans, *run.requests}

    assert run.audit == []
    assert {name for name in names if f"`{name}`" not in page} == {"geometry"}


def test_the_default_power_table_is_the_one_shown():
    shown = yaml.safe_load(examples("scenarios.md", "yaml")[-1])["power"]

    assert shown == {phase.name.lower(): list(row) for phase, row in TYPICAL_POWER.items()}


def test_the_example_case_has_the_answer_shown():
    solution = reliefsim.solve(json.loads(examples("cases.md", "json")[0]))

    assert (solution.status, solution.objective) == ("optimal", 3)
    assert list(solution.visits.arrival) == [20, 30]


def test_links_lead_somewhere():
    links = [(page, to) for page in PAGES for to in re.findall(r"\]\(([^):#]+)", page.read_text())]

    assert links
    assert [link for link in links if not (link[0].parent / link[1]).exists()] == []
