"""`reliefsim solve` and `reliefsim.solve`."""

import json
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import pytest

import reliefsim
from benchmarks.generators.ivrpd import random_case
from optim import registry
from optim.model.method import Result, Status
from tests.optim.awkward import CASES
from tests.optim.papers.test_dtdc import HAND_OVER
from tests.optim.random_plans import verdict
from tests.reliefsim.commands import command, python

FOLDER = Path(__file__).parents[2] / "cases"
ONE_OF_EACH = ["etspmd-08-2", "ivrpd-06-0", "vrpd-06-0", "dtdc-06-0", "tdtlp-06-0"]


def errors_of(case, **options):
    with pytest.raises(reliefsim.ScenarioError) as refusal:
        reliefsim.solve(case, **options)
    return [str(error) for error in refusal.value.errors]


@pytest.mark.parametrize("method", ["etspmd-bp", "etspmd-milp"])
def test_json_is_all_that_it_prints(tmp_path, method):
    done = command(tmp_path, "solve", FOLDER / "etspmd-08-2.json", "--method", method, "--json")

    answer = json.loads(done.stdout)
    assert (done.returncode, answer["status"]) == (0, "optimal")
    assert answer["objective"] == answer["bound"] == 3.364
    assert "objective 3.364" in done.stderr
    assert "ERROR" not in done.stderr


def test_it_prints_routes_and_draws_them(tmp_path):
    done = command(tmp_path, "solve", FOLDER / "ivrpd-06-0.json", "--picture", "plan.svg")

    assert "optimal (proved), objective 363.89" in done.stdout
    assert "> 0" in done.stdout
    labels = {text.text for text in ElementTree.parse(tmp_path / "plan.svg").iterfind("{*}text")}
    assert labels >= {*"0123456", "Depot", "Truck"}


def test_an_option_reaches_the_method_and_its_details_come_back(tmp_path):
    def cuts(*options):
        done = command(tmp_path, "solve", FOLDER / "vrpd-09-2.json", "--json", *options)
        return json.loads(done.stdout)["details"].get("capacity_cuts", 0)

    assert cuts("--method=vrpd-bpc") > 0 == cuts("--option", "capacity_cuts=off")


def test_a_hand_over_is_marked(tmp_path):
    (tmp_path / "case.json").write_text(json.dumps(HAND_OVER))

    assert "1 > 5 > 4, landing on truck" in command(tmp_path, "solve", "case.json").stdout


def test_a_proved_infeasible_case_is_no_error(tmp_path):
    (tmp_path / "case.json").write_text(json.dumps(CASES["ivrpd-06-8"] | {"truck_capacity": 1}))

    done = command(tmp_path, "solve", "case.json", "--json", "--picture", "plan.svg")

    assert done.returncode == 0
    assert json.loads(done.stdout).items() >= {"status": "infeasible", "objective": None}.items()


@pytest.mark.parametrize("name", ONE_OF_EACH)
def test_every_model_is_solved_without_naming_a_method(name):
    solution = reliefsim.solve(FOLDER / f"{name}.json")

    assert solution.objective == pytest.approx(CASES[name]["optimum"], rel=0.05)
    assert solution.visits.site.is_unique
    assert (solution.visits.served_by == "drone").sum() == len(solution.sorties)


@pytest.mark.parametrize("name", ONE_OF_EACH)
def test_the_referee_gives_the_same_objective(name, data):
    if not (referee := data.parent / "referee.py").exists():
        pytest.skip("no referee beside the data")
    solution = reliefsim.solve(path := FOLDER / f"{name}.json")

    assert verdict(referee, path, solution.summary) == pytest.approx(solution.objective)


@pytest.mark.parametrize("method", ["etspmd-bp", "etspmd-milp"])
def test_out_of_time_it_says_whose_plan_it_returns(method):
    solution = reliefsim.solve(CASES["etspmd-20-8"], method=method, time_limit=1e-9)

    assert solution.status == "feasible"
    assert solution.objective < CASES["etspmd-20-8"]["optimum"] < solution.bound
    assert "starting heuristic" in solution.note


def test_out_of_time_without_a_plan_is_unknown_not_infeasible():
    solution = reliefsim.solve(CASES["ivrpd-12-6"], method="ivrpd-milp", time_limit=1e-9)

    assert solution.status == "unknown"


def test_search_takes_over_from_a_proof_that_does_not_finish(monkeypatch):
    case, prover = CASES["etspmd-12-4"], registry.methods()["etspmd-bp"]

    def hurried(problem, budget, *arguments):
        return prover.solve(problem, replace(budget, seconds=1e-9), *arguments)

    monkeypatch.setitem(registry._methods, prover.name, replace(prover, solve=hurried))
    solution = reliefsim.solve(case)

    assert (solution.method, solution.status) == ("search", "feasible")
    assert solution.objective == pytest.approx(case["optimum"])
    assert solution.bound > case["optimum"]
    assert "etspmd-bp did not finish" in solution.note


def test_a_plan_that_serves_every_site_needs_no_further_proof(monkeypatch):
    case, prover, calls = dict(CASES["etspmd-12-4"]), registry.methods()["etspmd-bp"], []
    case["deadline"] = [1e6] * len(case["deadline"])

    def stuck(*arguments):
        calls.append(arguments)
        return Result(None, Status.UNKNOWN)

    monkeypatch.setitem(registry._methods, prover.name, replace(prover, solve=stuck))
    solution = reliefsim.solve(case)

    assert (solution.method, solution.status, len(calls)) == ("search", "optimal", 1)
    assert solution.objective == pytest.approx(sum(case["weight"]))


@pytest.mark.parametrize("objective", ["sum", "makespan"])
def test_a_case_without_sites(objective, tmp_path):
    solution = reliefsim.solve(random_case(0, 1, objective=objective))

    assert (solution.status, solution.objective, solution.routes) == ("optimal", 0, [])
    assert "Depot" in solution.save_picture(tmp_path / "plan.svg").read_text()


def test_every_fault_of_a_case_is_listed():
    case = json.loads(json.dumps(CASES["etspmd-06-0"]))
    del case["drones"], case["drone_time"][3][0], case["weight"][-1]
    case["truck_time"][2][5], case["deadline"][4] = -1, "soon"

    assert [error.split(": ")[0].removeprefix("the case, ") for error in errors_of(case)] == [
        "deadline[4]",
        "drone_time[3]",
        "drones",
        "truck_time[2][5]",
        "weight",
    ]


@pytest.mark.parametrize(
    ("name", "changes", "options", "words"),
    [
        ("etspmd-06-0", {"model": "etspd"}, {}, "did you mean 'etspmd'"),
        ("ivrpd-06-0", {"objective": "total"}, {}, "'sum' or 'makespan'"),
        ("vrpd-06-0", {"cost": {"drive": 1, "fly": 1, "wait": 1}}, {}, "cost.fixed"),
        ("etspmd-06-0", {"weight": (0, 1, 1)}, {}, "has 3 entries"),
        ("dtdc-06-0", {"slots": 0}, {}, "below `drones`"),
        ("tdtlp-06-0", {"end": 3}, {}, "0 or the last node"),
        ("ivrpd-06-0", {}, {"method": "etspmd-bp"}, "use one of search, ivrpd-milp"),
        ("etspmd-06-0", {}, {"method": "etspmd-pb"}, "did you mean 'etspmd-bp'"),
        ("etspmd-06-0", {}, {"time_limit": -1}, "such as 60"),
        ("etspmd-06-0", {}, {"options": {"rounding": False}}, "has no options"),
        ("vrpd-06-0", {}, {"options": {"roundin": False}}, "did you mean 'rounding'"),
        ("vrpd-06-0", {}, {"options": {"cuts_at": "some"}}, "choose root or all"),
    ],
)
def test_a_refusal_says_what_would_work(name, changes, options, words):
    (error,) = errors_of(CASES[name] | changes, **options)

    assert words in error


@pytest.mark.parametrize(
    ("content", "options", "words"),
    [
        ("duration: 2 h", [], "`reliefsim run`"),
        ("[1, 2]", [], "one object"),
        ("{}", [], "choose from etspmd"),
        (json.dumps(CASES["etspmd-06-0"]), ["--picture", "plan.png"], ".svg"),
        (json.dumps(CASES["vrpd-06-0"]), ["--option", "rounding"], "has no value"),
    ],
    ids=["yaml", "list", "empty", "picture", "option"],
)
def test_bad_input_has_status_2(tmp_path, content, options, words):
    (tmp_path / "case.json").write_text(content)

    done = command(tmp_path, "solve", "case.json", *options)

    assert done.returncode == 2
    assert words in done.stderr


@pytest.mark.wide
def test_an_interrupt_stops_the_solver_and_keeps_its_plan(tmp_path):
    """Left alone, this solve would outlast the test run.

    The signal goes to another thread than the main one, as Ctrl-C does on Windows.
    """
    (tmp_path / "case.json").write_text(json.dumps(random_case(20, 1, trucks=2)))
    script = (
        "import signal, sys, threading, reliefsim._cli, optim.papers.ivrpd.milp\n"
        "from ortools.math_opt.python import mathopt\n"
        "optim.papers.ivrpd.milp.START_PATIENCE, solve = 0, mathopt.solve\n"
        "def interrupted(*arguments, **options):\n"
        "    threading.Timer(0.5, signal.raise_signal, [signal.SIGINT]).start()\n"
        "    return solve(*arguments, **options)\n"
        "mathopt.solve = interrupted\n"
        "sys.argv[1:] = 'solve case.json --method ivrpd-milp --time-limit 600 --json'.split()\n"
        "reliefsim._cli.main()"
    )

    done = python(tmp_path, "-c", script)

    answer = json.loads(done.stdout)
    assert (done.returncode, answer["status"], bool(answer["routes"])) == (1, "feasible", True)
    assert "interrupted" in answer["note"]
    assert "Interrupted" in done.stderr
