"""The manual's examples run, and its links and tables match the product."""

import json
import re
import shlex
import shutil
import textwrap
from pathlib import Path

import pytest
import shapely
import yaml

import reliefsim
from optim.model.energy import TYPICAL_POWER
from reliefsim import planning
from scenarios.model.classes import TruckClass, built_in_classes
from scenarios.model.events import KINDS
from scenarios.model.goods import CATALOGUE, Good
from scenarios.model.policy import Policy
from sim.results import events as log
from sim.results.reasons import REASONS
from tests.reliefsim.commands import command, python
from tests.scenarios.samples import shelters
from tests.towns import at, box, near, request, write_scenario

ROOT = Path(__file__).parents[1]
MANUAL = sorted((ROOT / "docs").rglob("*.md"))
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", ROOT / "examples" / "README.md", *MANUAL]
SCENARIO_FILES = "reference/scenario-files.md"
PYTHON_API = "reference/python-api.md"
COMPARING_POLICIES = "guides/comparing-policies.md"
ADDING_A_METHOD = "guides/adding-a-method.md"


def text_of(page):
    return (ROOT / "docs" / page).read_text("utf-8")


def examples(page, language):
    return re.findall(f"```{language}\n(.*?)```", text_of(page), re.DOTALL)


@pytest.fixture
def example_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(ROOT / "examples" / "river-town" / "town.osm", tmp_path)
    Path("scenario.yaml").write_text(examples(SCENARIO_FILES, "yaml")[0])
    Path("injects.csv").write_text(examples("reference/inject-lists.md", "csv")[0])


@pytest.mark.parametrize(
    "code",
    [*examples("guides/python.md", "python"), examples(ADDING_A_METHOD, "python")[0]],
    ids=range(4),
)
def test_a_python_example_runs(example_folder, capsys, code):
    exec(code, {})

    assert float(capsys.readouterr().out.split()[0]) >= 0


@pytest.mark.wide
def test_the_walk_through_for_ones_own_town_works(example_folder):
    shelters(Path("shelters.xlsx"))
    Path("flood.geojson").write_text(shapely.to_geojson(shapely.from_wkt(box(1000, -50, 1100, 50))))
    for line in "".join(examples("guides/your-town.md", "sh")).splitlines():
        assert command(".", *shlex.split(line)[1:]).returncode == 0, line

    assert reliefsim.open_run("first-run").kpis["delivered_kg"] == 3 * (120 + 35)
    assert "São José" in Path("orders", "orders.html").read_text("utf-8")


def write_example_study(page):
    """As the manual has it, but for the number of seeds."""
    Path("study.yaml").write_text(examples(page, "yaml")[0].replace(": 20", ": 2"))


@pytest.mark.wide
def test_the_example_study_runs_and_its_tables_are_explained(example_folder):
    write_example_study(COMPARING_POLICIES)
    done = command(".", *shlex.split(examples(COMPARING_POLICIES, "sh")[0])[1:], "--workers", 1)
    exec(examples(COMPARING_POLICIES, "python")[0], {})
    found, page = reliefsim.open_study("first-study"), text_of("reference/studies.md")
    worst = reliefsim.open_run("worst-run").kpis
    names = {*found.runs, *found.comparison, *found.outcomes, *found.smallest_fleets} - {*worst}

    assert done.returncode == 0
    assert worst["weighted_coverage"] == found.runs.weighted_coverage.min()
    assert {name for name in names if f"`{name}`" not in page} == set()


@pytest.mark.wide
def test_the_example_policy_makes_plans_of_its_own_in_a_study(example_folder):
    """Blind to due times, it serves the shop first, and reaches the clinic 200 s later."""
    calls = [request("shop", 0), request("clinic", 5000, due="420 s")]
    write_scenario(Path(), depots=[{"id": "hub", **at(1000)}], requests=calls)
    Path("rush.py").write_text(examples(ADDING_A_METHOD, "python")[1])
    write_example_study(ADDING_A_METHOD)
    runs = reliefsim.study("study.yaml", workers=1).runs

    assert list(runs.fallbacks) == [0] * 4
    assert list(runs.mean_delay_s) == near([0, 0, 180 / 2, 180 / 2])


def test_the_example_of_chance_gives_each_seed_another_disaster(example_folder):
    town, *others = map(yaml.safe_load, examples(SCENARIO_FILES, "yaml"))
    chance = next(example for example in others if "requests" in example)
    Path("scenario.yaml").write_text(yaml.safe_dump(town | chance))
    one, other = (reliefsim.run("scenario.yaml", method="lookahead", seed=n) for n in (1, 2))

    assert one.audit == other.audit == []
    assert set(one.requests.release_s).isdisjoint(other.requests.release_s)


def test_the_example_aircraft_are_sound(tmp_path):
    blocks = map(yaml.safe_load, examples(SCENARIO_FILES, "yaml"))
    example = next(block for block in blocks if block.keys() == {"aircraft"})

    assert reliefsim.load(write_scenario(tmp_path, **example)).warnings == []


def test_every_result_is_explained(example_folder):
    run, page = reliefsim.run("scenario.yaml"), text_of("reference/results.md")
    names = {*run.kpis, *run.summary, *run.events.kind, *run.events, *run.replans, *run.requests}
    names |= {*run.deliveries}

    assert run.audit == []
    assert {name for name in names if f"`{name}`" not in page} == {"geometry"}


def test_every_kind_of_event_reason_and_violation_is_explained():
    checks = "".join(path.read_text("utf-8") for path in (ROOT / "sim/results/audit").glob("*.py"))
    violations = re.findall(r'Violation\.at\(\s*\w+, "(\w+)"', checks)
    page = text_of("reference/results.md")

    assert "site_stock" in violations
    assert {
        name for name in (*log.KINDS, *REASONS, *violations) if f"`{name}`" not in page
    } == set()


def test_the_example_policy_wraps_a_papers_method(example_folder):
    town = yaml.safe_load(Path("scenario.yaml").read_text())
    wrapped = yaml.safe_load(examples("methods/policies.md", "yaml")[0])
    Path("scenario.yaml").write_text(yaml.safe_dump(town | wrapped))

    assert reliefsim.load("scenario.yaml").policy.items() >= wrapped["policy"].items()


def test_every_field_of_a_saved_scenario_is_explained(example_folder):
    reliefsim.run("scenario.yaml", method="greedy").save("run")
    saved, page = yaml.safe_load(Path("run", "scenario.yaml").read_text()), text_of(SCENARIO_FILES)
    lines = [saved[name][0] for name in ("depots", "fleet", "requests")]
    blocks = [saved["aircraft"]["quad"], saved["operations"], saved["costs"], Policy.model_fields]

    assert {name for part in (*lines, *blocks) for name in part if f"`{name}`" not in page} == set()


def test_the_default_power_table_is_the_one_shown():
    shown = yaml.safe_load(examples(SCENARIO_FILES, "yaml")[-1])["power"]

    assert shown == {phase.name.lower(): list(row) for phase, row in TYPICAL_POWER.items()}


def test_the_example_case_has_the_answer_shown():
    solution = reliefsim.solve(json.loads(examples("reference/routing-cases.md", "json")[0]))

    assert (solution.status, solution.objective) == ("optimal", 3)
    assert list(solution.visits.arrival) == [20, 30]


def test_links_lead_somewhere():
    links = [(page, to) for page in PAGES for to in re.findall(r"\]\(([^):#]+)", text_of(page))]

    assert links
    assert [link for link in links if not (link[0].parent / link[1]).exists()] == []


def test_the_readme_and_the_site_list_every_page():
    readme, site = ((ROOT / name).read_text("utf-8") for name in ("README.md", "mkdocs.yml"))
    names = [page.relative_to(ROOT / "docs").as_posix() for page in MANUAL]

    assert [name for name in names if f"(docs/{name})" not in readme] == []
    assert [name for name in names if f" {name}\n" not in site] == []


def test_the_files_that_pages_name_exist():
    made = ("site", "runs")  # by `make docs` and `make run`, and no part of the project
    folders = "|".join(folder.name for folder in ROOT.glob("[a-z]*/") if folder.name not in made)
    pattern = rf"[` ]((?:{folders})/[\w./-]*\w)"
    named = {path for page in PAGES for path in re.findall(pattern, text_of(page))}

    assert "benchmarks/methods.py" in named
    assert {path for path in named if not (ROOT / path).exists()} == set()


def test_every_method_is_in_the_table_of_methods():
    page = text_of("methods/index.md")

    assert [name for name in methods_built_in() if f"`{name}`" not in page] == []


def methods_built_in():
    """From a process of its own, since other tests register methods."""
    listed = python(ROOT, "-c", "import reliefsim; print(*reliefsim.list_methods())").stdout.split()
    assert "search" in listed
    return listed


def test_the_example_site_list_is_read_as_it_is(example_folder):
    Path("sites.csv").write_text(examples("reference/site-lists.md", "csv")[0])
    sites = json.loads(command(".", "sites", "sites.csv", "--json").stdout)

    assert [(site["people"], site["kg"]) for site in sites] == [(120, 360), (35, 105)]
    assert sites[1]["items"] == {"food": 75, "blanket": 20}


def test_the_catalogue_of_goods_is_the_one_shown():
    rows = re.findall(
        r"^\| `(.+)` \| (\S+) kg \| (.+) \| (Yes|No) \|$", text_of(SCENARIO_FILES), re.MULTILINE
    )
    shown = {
        name: Good(
            mass=f"{kg} kg", volume=room.replace(",", "").replace("Not known", "0"), whole=whole
        )
        for name, kg, room, whole in rows
    }

    assert shown == CATALOGUE


def test_the_examples_of_events_are_accepted(example_folder):
    Path("flood.geojson").write_text(shapely.to_geojson(shapely.from_wkt(box(1000, -50, 1100, 50))))
    cells = re.findall(r"^\| `(\w+)` \|.*\| `(\1: .*)` \|$", text_of(SCENARIO_FILES), re.MULTILINE)
    town = yaml.safe_load(Path("scenario.yaml").read_text())
    town["events"] = [{"at": "1 min"} | yaml.safe_load(example) for _, example in cells]
    Path("scenario.yaml").write_text(yaml.safe_dump(town))

    assert {kind for kind, _ in cells} == {*KINDS, "flood"}
    assert reliefsim.run("scenario.yaml", method="greedy").audit == []


@pytest.mark.parametrize("module", [reliefsim, planning], ids=lambda module: module.__name__)
def test_every_public_name_is_in_the_python_reference(module):
    shown = re.findall(rf"^::: {module.__name__}\.(\w+)$", text_of(PYTHON_API), re.MULTILINE)

    assert sorted(shown) == sorted(module.__all__)


@pytest.mark.wide
def test_the_site_is_searched_from_a_folder_with_no_network(browser, tmp_path):
    pytest.importorskip("zensical", reason="the extra `docs` is not installed")
    shutil.copytree(ROOT / "docs", tmp_path / "docs")
    settings = yaml.safe_load((ROOT / "mkdocs.yml").read_text())
    settings["plugins"][-1]["mkdocstrings"]["handlers"]["python"]["paths"] = [str(ROOT)]
    (tmp_path / "mkdocs.yml").write_text(yaml.safe_dump(settings))
    built = python(tmp_path, "-m", "zensical", "build", "--strict")
    assert built.returncode == 0, built.stdout + built.stderr

    page, asked = browser.new_page(offline=True), []
    page.on("request", lambda request: asked.append(request.url))
    page.goto((tmp_path / "site" / "index.html").as_uri())
    page.get_by_role("button", name="Search").click()
    page.get_by_placeholder("Search").fill("Bonferroni")
    page.get_by_text("Several comparisons at once").click()
    page.wait_for_url("**/reference/studies.html*")

    assert {url.partition(":")[0] for url in asked} <= {"file", "data"}


def test_the_citation_is_of_this_version():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text())

    assert citation["version"] == reliefsim.__version__


def test_the_classes_are_the_ones_shown():
    page, built_in = text_of("reference/classes.md"), built_in_classes()
    bodies = re.findall(
        r"^\| `(\w+)` \| (.+) \| (.+) \| (.+) \| (.+) \| (Yes|No) \|$", page, re.MULTILINE
    )
    speeds = re.findall(r"^\| `(\w+)` \|((?: \d+ \|){5})", page, re.MULTILINE)

    assert len(bodies) == 5
    for column, (name, *figures) in enumerate(bodies):
        shown = dict(
            zip(("weight", "height", "top_speed", "fords", "tracks"), figures, strict=True)
        )
        real = built_in[name]
        assert TruckClass(**shown).over(real) == real
        kph = {kind: int(row.split("|")[column]) / 3.6 for kind, row in speeds}
        assert kph == pytest.approx(real.roads | real.surfaces)
    assert {name for name in TruckClass.model_fields if f"`{name}`" not in page} == set()


def test_the_examples_of_classes_and_of_fitting_speeds_work(example_folder):
    town = yaml.safe_load(Path("scenario.yaml").read_text())
    fleet, classes = (yaml.safe_load(text) for text in examples("reference/classes.md", "yaml"))
    Path("classes.yaml").write_text(yaml.safe_dump(town | fleet | classes))
    Path("trips.csv").write_text(textwrap.dedent(examples("realism.md", "csv")[0]))

    assert reliefsim.run("classes.yaml", method="greedy").audit == []
    assert reliefsim.travel("scenario.yaml", "trips.csv", fleet="T").speed_factor == pytest.approx(
        0.7, abs=0.05
    )
