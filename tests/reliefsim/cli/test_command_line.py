import json
from concurrent.futures import ThreadPoolExecutor

import pytest

import reliefsim
from reliefsim._cli import terminal
from tests.reliefsim.commands import command, python
from tests.sim.disasters import random_disaster
from tests.towns import DRILLS, request, write_scenario

DRILL = DRILLS / "hidden-closure.yaml"


def test_run_shows_the_figures_and_where_the_report_is(tmp_path):
    done = command(tmp_path, "run", DRILL)

    assert done.returncode == 0
    assert "Weighted coverage" in done.stdout
    assert (tmp_path / done.stdout.split("Report: ")[1].strip()).is_file()


def test_any_name_survives_in_output_that_goes_to_a_file(tmp_path):
    assert "Łódź 货" in command(tmp_path, "check", write_scenario(tmp_path, name="Łódź 货")).stdout


def test_run_with_json_prints_the_summary_alone(tmp_path):
    done = command(tmp_path, "run", DRILL, "--method=greedy", "--seed=7", "--out=a/b", "--json")

    summary = json.loads(done.stdout)
    assert summary == json.loads((tmp_path / "a/b/summary.json").read_text())
    assert (summary["method"], summary["seed"]) == ("greedy", 7)


@pytest.mark.wide
def test_a_seed_gives_one_digest_in_processes_that_run_side_by_side(tmp_path):
    scenario = random_disaster(tmp_path, 11)

    def digest(number):
        arguments = "run", scenario, "--method=search", f"--out={number}", "--json"
        return json.loads(command(tmp_path, *arguments, PYTHONHASHSEED=number).stdout)["digest"]

    with ThreadPoolExecutor() as pool:
        digests = set(pool.map(digest, "123"))
    assert digests == {reliefsim.run(scenario, method="search").digest}


@pytest.mark.parametrize("verb", ["run", "check"])
def test_a_faulty_scenario_gets_all_its_errors_and_status_2(tmp_path, verb):
    scenario = write_scenario(tmp_path, duration="long", requests=[request("a", 0, kg="[red]")])

    done = command(tmp_path, verb, scenario, "--json")

    assert done.returncode == 2
    assert len(json.loads(done.stdout)["errors"]) == done.stderr.count("Error: ") == 2
    assert "[red]" in done.stderr
    assert not (tmp_path / "runs").exists()


@pytest.mark.wide(quick=2)
@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["run", "atlantis"], "coquimbo"),
        (["run", DRILL, "--method", "gready"], "did you mean 'greedy'"),
        (["run", DRILLS.with_name("cases") / "vrpd-06-0.json"], "reliefsim solve"),
        (["replay", "."], "not a run folder"),
    ],
)
def test_a_bad_argument_gets_a_cure_and_status_2(tmp_path, arguments, words):
    done = command(tmp_path, *arguments)

    assert done.returncode == 2
    assert words in done.stderr


def test_check_says_what_was_read_and_assumed(tmp_path):
    found = json.loads(command(tmp_path, "check", DRILL, "--json").stdout)

    assert (found["ok"], found["requests"], found["trucks"]) == (True, 1, 1)
    assert found["assumed"]["operations.walk"] == "200 m"


@pytest.mark.parametrize(("verb", "name"), [("methods", "search"), ("scenarios", "coquimbo")])
def test_lists(tmp_path, verb, name):
    assert name in command(tmp_path, verb).stdout


def test_replay_compares_digests(tmp_path):
    folder = reliefsim.run(DRILL).save(tmp_path / "run")
    assert command(tmp_path, "replay", folder).returncode == 0
    assert command(tmp_path, "replay", folder, "--resolve").returncode == 0

    scenario = folder / "scenario.yaml"
    scenario.write_text(scenario.read_text().replace("service: 0.0 s", "service: 9.0 s"))
    done = command(tmp_path, "replay", folder)
    assert done.returncode == 1
    assert "differs" in done.stdout


def test_a_users_own_files_do_not_disturb_the_command(tmp_path):
    (tmp_path / "sim.py").write_text("raise SystemExit('not this one')")
    (tmp_path / "scenarios").mkdir()

    assert command(tmp_path, "run", DRILL).returncode == 0
    assert "sim.py hides" in python(tmp_path, "-c", "import reliefsim").stderr


def test_an_interrupt_that_a_callback_swallows_still_ends_the_command(tmp_path):
    script = (
        "import ctypes, signal, reliefsim._cli\n"
        "callback = ctypes.CFUNCTYPE(None)(lambda: signal.raise_signal(signal.SIGINT))\n"
        "reliefsim._cli.app.app = lambda **_: callback()\n"
        "reliefsim._cli.main()"
    )

    done = python(tmp_path, "-c", script)

    assert (done.returncode, "Traceback" in done.stderr) == (1, False)


@pytest.mark.parametrize(
    ("system", "line"),
    [
        ("win32", r'reliefsim run runs\Łódź-1 "C:\My town" "R&D"'),
        ("linux", r"reliefsim run 'runs\Łódź-1' 'C:\My town\' 'R&D'"),
    ],
)
def test_a_printed_command_is_quoted_for_the_systems_shell(monkeypatch, system, line):
    monkeypatch.setattr("sys.platform", system)

    assert terminal.command_line("run", "runs\\Łódź-1", "C:\\My town\\", "R&D") == line


def test_help_lists_the_commands_without_importing_what_is_slow(tmp_path):
    done = command(tmp_path, "--help", PYTHONPROFILEIMPORTTIME="1", COLUMNS="120")
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}

    assert "--version" in done.stdout
    assert "List the bundled scenarios." in done.stdout
    assert "typer" in imported
    assert not imported & {"numpy", "pydantic", "markdown_it"}
