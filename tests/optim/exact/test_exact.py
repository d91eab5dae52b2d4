"""The method `exact`, against known optima, enumeration and the papers' methods."""

import csv
import math
from itertools import count, product
from types import SimpleNamespace

import pytest

import reliefsim
from benchmarks.generators import ivrpd, vrpd
from optim.cases.formats import read_case
from optim.exact import solver
from optim.model.method import Budget, Status
from optim.toolkit import incumbent
from reliefsim import viewing
from reliefsim._solve.api import Task
from tests.optim.awkward import CASES, in_other_units, named, objective_of, solve
from tests.optim.papers import test_ivrpd, test_tdtlp, test_vrpd
from tests.optim.papers.test_tdtlp import check, plane_case
from tests.reliefsim.commands import command
from tests.towns import write_scenario

TWO_DRONES = ["ivrpd-06-8", "ivrpd-06-9"]


def proves(case, optimum):
    check(problem := read_case(case), solve("exact", problem), optimum)


@pytest.mark.parametrize("name", sorted({*named("ivrpd", "vrpd", "tdtlp")} - {*TWO_DRONES}))
def test_a_known_optimum_is_proved(name):
    proves(CASES[name], CASES[name]["optimum"] or math.inf)


def vrpd_with_optimum(seed):
    case = test_vrpd.awkward_case(seed, sites=(1, 5))
    case["cost"]["wait"] = min(case["cost"]["wait"], case["cost"]["drive"])
    return case, test_vrpd.enumerated(case)


def ivrpd_with_optimum(seed):
    case = test_ivrpd.awkward_case(seed)
    case["drones"] = min(case["drones"], 1)
    return case, test_ivrpd.enumerated(read_case(case))


def tdtlp_with_optimum(seed):
    case = test_tdtlp.awkward_case(seed)
    return case, test_tdtlp.enumerated(case)


@pytest.mark.wide(quick=1)
@pytest.mark.parametrize(
    ("with_optimum", "cases"),
    [(vrpd_with_optimum, 120), (ivrpd_with_optimum, 25), (tdtlp_with_optimum, 120)],
)
def test_awkward_cases_have_the_enumerated_optimum(with_optimum, cases):
    solved = [with_optimum(seed) for seed in range(cases)]
    for case, optimum in solved:
        proves(case, optimum)

    assert any(optimum == math.inf for _, optimum in solved)


@pytest.mark.parametrize(
    ("method", "case"),
    [
        ("vrpd-bpc", vrpd.random_case(8, 0, light=True)),
        ("ivrpd-milp", ivrpd.random_case(5, 0, trucks=2, plain_trucks=1, truck_share=0.4)),
        ("tdtlp-bc", plane_case(0)),
    ],
)
def test_it_agrees_with_the_papers_method(method, case):
    result = solve(method, read_case(case), Budget(seconds=3600))

    assert result.status is Status.OPTIMAL
    proves(case, result.bound)


def test_the_ten_node_tdtlp_optima_are_proved(data):
    rows = csv.DictReader((data / "agatz" / "tdtlp_n10.csv").read_text().splitlines())
    for row, hover in product(rows, (False, True)):
        path = data / "agatz" / f"{row['instance']}.txt"
        solution = reliefsim.solve(path, method="exact", model="tdtlp", hover=hover)
        optimum = float(row["hover_optimum" if hover else "land_optimum"])

        assert (solution.status, solution.objective) == ("optimal", pytest.approx(optimum))


@pytest.mark.parametrize(
    ("case", "optimum"),
    [
        (vrpd.random_case(0, 0), 0),
        (vrpd.random_case(3, 0) | {"trucks": 0}, math.inf),
        (CASES["vrpd-09-2"] | {"trucks": 1000}, CASES["vrpd-09-2"]["optimum"]),
    ],
    ids=["no sites", "no trucks", "more trucks than sites"],
)
def test_a_fleet_may_be_idle_or_missing(case, optimum):
    proves(case, optimum)


@pytest.mark.parametrize("factor", [1e-4, 1e6])
def test_the_unit_of_time_does_not_matter(factor):
    case = CASES["tdtlp-08-5"]
    fields = "truck_time", "drone_time", "endurance", "launch_time", "recover_time"

    proves(in_other_units(case, factor, *fields), factor * case["optimum"])


def test_out_of_time_it_returns_a_heuristics_plan_and_claims_no_proof(monkeypatch):
    """The clock ticks once whenever it is read, so the limit counts slices."""
    monkeypatch.setattr(incumbent, "time", SimpleNamespace(perf_counter=count().__next__))
    monkeypatch.setattr(solver, "LATE", 0.9)
    monkeypatch.setattr(solver, "HEURISTIC", 0.8)
    problem = read_case(CASES["tdtlp-14-8"])

    result = solve("exact", problem, Budget(seconds=200))

    assert (result.status, result.bound) == (Status.FEASIBLE, None)
    assert "ran out of time" in result.note
    assert objective_of(problem, result) > CASES["tdtlp-14-8"]["optimum"]
    assert solve("exact", problem, Budget(seconds=1)).status is Status.UNKNOWN


DEAR_WAITING = CASES["vrpd-06-0"] | {"cost": {"drive": 1, "fly": 1, "wait": 2, "fixed": 0}}


@pytest.mark.parametrize(
    ("case", "words"),
    [
        (vrpd.random_case(20, 0), "19 sites, and this case has 20; use one of search, vrpd-bpc"),
        (
            CASES[TWO_DRONES[0]],
            "one drone a truck, and this case has 2; use one of search, ivrpd-milp",
        ),
        (DEAR_WAITING, "waiting costs more than driving; use one of search, vrpd-bpc"),
        (CASES["dtdc-06-0"], "of the dtdc model; use one of search, dtdc-e"),
    ],
)
def test_a_refusal_names_the_limit_and_another_method(case, words):
    with pytest.raises(reliefsim.ScenarioError, match=words):
        reliefsim.solve(case, method="exact")


def tandem(sites, **fields):
    return plane_case(0, sites + 2) | {"max_visits": None} | fields


@pytest.mark.parametrize(
    ("case", "limit_s", "options", "method"),
    [
        (CASES["vrpd-14-6"], 60, {}, "exact"),
        (CASES["vrpd-14-6"], 60, {"rounding": False}, "vrpd-bpc"),
        (vrpd.random_case(17, 0), 600, {}, "vrpd-bpc"),
        (DEAR_WAITING, 60, {}, "vrpd-bpc"),
        (CASES[TWO_DRONES[0]], 60, {}, "ivrpd-milp"),
        (tandem(17, endurance=30), 60, {}, "exact"),
        (tandem(17, endurance=30), 5, {}, "search"),
        (tandem(18, endurance=1000), 60, {}, "search"),
        (tandem(18, endurance=1000), 600, {}, "exact"),
        (tandem(19, model="tspd"), 1e6, {}, "search"),
        (vrpd.random_case(21, 0), 60, {}, "search"),
        (CASES["etspmd-20-8"], 60, {}, "etspmd-bp"),
        (CASES["etspmd-20-8"], 1, {}, "search"),
        (CASES["dtdc-09-6"], 60, {}, "dtdc-e"),
    ],
)
def test_it_is_the_default_where_its_proof_is_cheap(case, limit_s, options, method):
    assert Task.of(lambda: case, None, limit_s, options, print).method.name == method


def test_it_does_not_plan_a_scenario(tmp_path):
    done = command(tmp_path, "run", write_scenario(tmp_path), "--method", "exact")

    assert done.returncode == 2
    assert "is for routing cases" in " ".join(done.stderr.split())
    with pytest.raises(reliefsim.ScenarioError, match="'exact' that can plan a scenario"):
        reliefsim.load(write_scenario(tmp_path, policy={"method": "exact"}))
    assert reliefsim.list_methods().keys() - viewing.methods().keys() == {"exact"}
