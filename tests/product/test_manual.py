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
from optim.energy import TYPICAL_POWER
from tests.product.commands import command
from tests.scenarios.samples import shelters
from tests.towns import DRILLS, box

ROOT = Path(__file__).parents[2]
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
