"""`optimal` and `bound` hold to one part in a million, whatever the sizes of the numbers."""

import json
import math
from pathlib import Path

import pytest
from ortools.linear_solver import pywraplp
from ortools.math_opt.python import mathopt

from optim.cases.formats import read_case
from optim.model.method import Budget, Status
from optim.registry import methods
from reliefsim._solve.api import Task
from reliefsim._solve.attempts import Attempts
from tests.optim.awkward import CASES, in_other_units, objective_of, solve
from tests.optim.toolkit.extremes import CHANGES, MODELS, TIMES, extreme_case
from tests.sweeps import wide

PROVERS = {
    "etspmd": ("etspmd-bp", "etspmd-milp"),
    "ivrpd": ("ivrpd-milp", "exact"),
    "vrpd": ("vrpd-bpc", "vrpd-milp", "exact"),
    "dtdc": ("dtdc-e", "dtdc-milp"),
    "tdtlp": ("tdtlp-bc", "exact"),
}
FAULTS = Path(__file__).with_name("huge_numbers")


def proves(method, case, optimum):
    """Checks every bound on the way too. Says whether it ended with a proof."""
    problem, bounds = read_case(case), []
    budget = Budget(seconds=300, progress=lambda _, bound: bounds.append(bound))
    result, sign = solve(method, problem, budget), -1 if case["model"] == "etspmd" else 1
    found = objective_of(problem, result) if result.plan else math.inf
    for bound in {*bounds, result.bound} - {None}:
        assert sign * bound <= sign * optimum + 1e-6 * optimum, method
    if proved := result.status in (Status.OPTIMAL, Status.INFEASIBLE):
        assert found == pytest.approx(optimum, rel=1e-6, abs=0), method
    return proved


def provers(case):
    return [
        name for name in PROVERS[case["model"]] if not methods()[name].obstacle(read_case(case))
    ]


@pytest.mark.parametrize("seed", [*range(len(CHANGES)), *wide(*range(len(CHANGES), 120))])
@pytest.mark.parametrize("model", MODELS)
def test_an_extreme_case_has_the_enumerated_optimum_proved(model, seed):
    case, optimum = extreme_case(model, seed)

    for method in provers(case):
        assert proves(method, case, optimum), method


@pytest.mark.parametrize("seed", [*range(len(CHANGES)), *wide(*range(len(CHANGES), 40))])
@pytest.mark.parametrize("model", MODELS)
def test_the_default_and_the_search_claim_no_more_than_is_true(model, seed):
    case, optimum = extreme_case(model, seed)
    task = Task.of(lambda: case, None, 600, {}, print)

    default = task.solve(Attempts(task.problem, 1, Budget().progress))
    searched = solve("search", task.problem, Budget(effort=0.01))

    assert default.status == ("optimal" if optimum < math.inf else "infeasible")
    assert default.objective is None or default.objective == pytest.approx(optimum, abs=0, rel=1e-6)
    assert searched.bound is None or searched.bound == pytest.approx(optimum, abs=0, rel=1e-6)


@pytest.mark.parametrize(
    ("name", "method"),
    [
        ("price-vrpd", "vrpd-bpc"),
        ("arcs-vrpd", "vrpd-bpc"),
        ("arcs-crash-vrpd", "vrpd-bpc"),
        ("arcs-tdtlp", "exact"),
        pytest.param("price-vrpd", "vrpd-milp", marks=pytest.mark.wide),
        pytest.param("arcs-vrpd", "vrpd-milp", marks=pytest.mark.wide),
        pytest.param("arcs-crash-vrpd", "vrpd-milp", marks=pytest.mark.wide),
        pytest.param("arcs-tdtlp", "tdtlp-bc", marks=pytest.mark.wide),
    ],
)
def test_a_huge_price_or_arc_hides_no_better_plan(name, method):
    case = json.loads((FAULTS / f"{name}.json").read_text())

    assert proves(method, case, case["optimum"])


@pytest.mark.parametrize("factor", [1e-9, 1e-6, 1e9])
@pytest.mark.parametrize("name", ["etspmd-06-0", "ivrpd-06-0", "dtdc-06-0", "tdtlp-06-0"])
def test_the_unit_of_time_does_not_matter(name, factor):
    case = in_other_units(CASES[name], factor, *(field for field in TIMES if field in CASES[name]))
    optimum = case["optimum"] * (1 if "weight" in case else factor)

    assert proves(provers(case)[0], case, optimum)


@pytest.mark.parametrize("huge", [1e7, 1e9, 1e12])
@pytest.mark.parametrize("method", PROVERS["dtdc"])
def test_a_small_delay_is_proved_beside_a_huge_arc_that_the_plan_needs(method, huge):
    """Site 3 has no deadline, and only huge arcs lead there. So 1 and 2 come first, at 5 and 9."""
    times = [[0, 5, 7, huge], [5, 0, 4, huge], [7, 4, 0, huge], [1, 1, 1, 0]]
    case = {"model": "dtdc", "trucks": 1, "drones": 0, "slots": 0, "endurance": 0}
    case |= {"due": [0, 1, 2, 2 * huge], "service": [0] * 4}

    assert proves(method, case | {"truck_time": times, "drone_time": times}, (5 - 1) + (9 - 2))


@pytest.mark.parametrize("method", PROVERS["etspmd"])
def test_a_huge_weight_that_cannot_be_served_hides_no_small_one(method):
    """Site 2 lies beyond site 1, which the truck reaches too late. Only one of 3 and 4 fits."""
    drive = [[None] * 5 for _ in range(5)]
    drive[0][1] = drive[1][2] = drive[0][3] = drive[0][4] = 5
    case = {"model": "etspmd", "drones": 0, "endurance": 0, "deadline": [0, 1, 99, 9, 9]}
    case |= {"weight": [0, 1, 1e12, 2, 3], "truck_time": drive, "drone_time": drive}

    assert proves(method, case, 3)


def fail(*arguments, **keywords):
    raise RuntimeError("SCIP error code -6")


@pytest.mark.parametrize(
    "method",
    ["etspmd-milp", "ivrpd-milp", "vrpd-milp", "vrpd-bpc", "dtdc-e", "dtdc-milp", "tdtlp-bc"],
)
def test_a_failing_solver_leaves_an_honest_plan(method, monkeypatch):
    monkeypatch.setattr(mathopt, "solve", fail)
    monkeypatch.setattr(pywraplp.Solver, "Solve", lambda *_: pywraplp.Solver.ABNORMAL)
    model = method.partition("-")[0]
    case = next(
        case for name, case in CASES.items() if name.startswith((f"{model}-08", f"{model}-09"))
    )

    result = solve(method, problem := read_case(case), Budget(seconds=300))

    assert result.status is Status.FEASIBLE
    assert "solver failed" in result.note
    low, high = sorted([objective_of(problem, result), result.bound])
    assert low - 1e-6 <= case["optimum"] <= high + 1e-6
