"""`search` on the routing cases of every model."""

import math
from collections import defaultdict
from itertools import count
from pathlib import Path
from random import Random
from statistics import fmean
from types import SimpleNamespace

import numpy as np
import pytest

import reliefsim
from benchmarks.generators import ivrpd, vrpd
from optim.cases.formats import read_case
from optim.evaluate.schedule import schedule
from optim.model.method import Budget, Status
from optim.search import chains
from optim.search.solver import engine_for
from tests.optim.awkward import CASES, in_other_units, objective_of, solve, times
from tests.optim.papers import test_dtdc, test_etspmd, test_ivrpd, test_tdtlp, test_vrpd
from tests.optim.problems import distances
from tests.optim.random_plans import verdict
from tests.optim.search import test_tspd

BRIEF = Budget(effort=0.05)
AWKWARD = {
    "etspmd": (test_etspmd.awkward_case, lambda case, _: test_etspmd.enumerated(case)),
    "ivrpd": (test_ivrpd.awkward_case, lambda case, _: test_ivrpd.enumerated(read_case(case))),
    "vrpd": (test_vrpd.awkward_case, lambda case, _: test_vrpd.enumerated(case)),
    "dtdc": (test_dtdc.awkward_case, lambda _, seed: test_dtdc.enumerated(seed)),
    "tdtlp": (test_tdtlp.awkward_case, lambda case, _: test_tdtlp.enumerated(case)),
    "tspd": (test_tspd.awkward_case, lambda case, _: test_tspd.searched(case)),
}


def tspd_case(nodes, seed):
    apart = distances(np.random.default_rng(seed).uniform(0, 100, (nodes, 2)))
    return {"model": "tspd", "truck_time": apart.tolist(), "drone_time": (apart / 2).tolist()}


def searched(case, budget=BRIEF):
    result = solve("search", problem := read_case(case), budget)
    return objective_of(problem, result) if result.plan else math.inf


@pytest.mark.wide
def test_it_comes_near_the_known_optima_of_each_model():
    gaps = defaultdict(list)
    for case in CASES.values():
        if case["optimum"] is not None:
            gaps[case["model"]].append(abs(searched(case, Budget(0.1)) / case["optimum"] - 1))

    assert {model: fmean(gap) for model, gap in gaps.items()} == pytest.approx(
        dict.fromkeys(AWKWARD.keys() - {"tspd"}, 0), abs=0.005
    )


@pytest.mark.wide(quick=3)
@pytest.mark.parametrize("model", AWKWARD)
def test_awkward_cases_have_the_enumerated_optimum(model):
    make, enumerated = AWKWARD[model]
    for seed in range(8):
        case = make(seed)

        assert searched(case) == pytest.approx(enumerated(case, seed)), seed


@pytest.mark.parametrize("model", AWKWARD)
def test_the_kernels_price_a_plan_as_schedule_does(model):
    """On larger cases, whose times differ by direction and whose plans are far from the best."""
    checked = 0
    for seed in range(20):
        chance, case = Random(seed), AWKWARD[model][0](seed)
        for name, value in case.items():
            if name.endswith("_time") and isinstance(value, list):
                case[name] = times(chance, 15, 25)
            elif isinstance(value, list):
                case[name] = chance.choices(value, k=15)
            elif name == "truck_capacity":
                case[name] = 6 * value
        problem = read_case(case)
        chain = engine_for(model).chain(problem)
        chain.restart(seed)
        for turn in range(5):
            chain.anneal(turn, 10**9, chain.round_iterations // 1000, 0.0)
        if chain.cost < math.inf and not (timed := schedule(problem, chain.plan())).violations:
            checked += 1
            whole = sum(request.weight for request in problem.requests)
            cost = whole - timed.objective if model == "etspmd" else timed.objective

            assert chain.cost == pytest.approx(cost), seed

    assert checked >= 10


def test_the_referee_accepts_its_plans(data, tmp_path):
    if not (referee := data.parent / "referee.py").exists():
        pytest.skip("no referee beside the data")
    for name in ("etspmd-20-9", "ivrpd-12-6", "vrpd-14-7", "dtdc-09-7", "tdtlp-14-9"):
        path = Path(__file__).parents[2] / "cases" / f"{name}.json"
        solution = reliefsim.solve(path, method="search", time_limit=0.2)

        assert verdict(referee, path, solution.summary) == pytest.approx(solution.objective)


@pytest.mark.parametrize("seed", range(4))
def test_it_matches_exact_on_a_tour_of_twelve(seed):
    case = tspd_case(12, seed)

    assert searched(case, Budget(0.2)) == pytest.approx(solve("exact", read_case(case)).bound)


@pytest.mark.parametrize("case", [vrpd.random_case(40, 1, light=True), tspd_case(60, 1)])
def test_a_time_limit_gives_the_same_plan_unless_the_clock_intervenes(case, monkeypatch):
    def at_pace(tick_s):
        clock = SimpleNamespace(perf_counter=count(step=tick_s).__next__)
        monkeypatch.setattr(chains, "time", clock)
        return solve("search", read_case(case), Budget(seconds=0.1))

    fast, slower, too_slow = at_pace(1e-6), at_pace(1e-3), at_pace(1e-2)

    assert (fast.plan, fast.note) == (slower.plan, "")
    assert too_slow.plan != fast.plan
    assert "clock" in too_slow.note


def test_it_claims_a_proof_only_when_nothing_is_lost():
    case = CASES["dtdc-08-2"]
    lenient = case | {"due": [1e6] * len(case["due"])}

    late, punctual = (solve("search", read_case(each), BRIEF) for each in (case, lenient))

    assert (late.status, late.bound) == (Status.FEASIBLE, None)
    assert (punctual.status, punctual.bound) == (Status.OPTIMAL, 0)


@pytest.mark.parametrize(
    ("case", "objective"),
    [
        (ivrpd.random_case(0, 1), 0),
        (tspd_case(1, 0), 0),
        (CASES["vrpd-06-0"] | {"trucks": 0}, math.inf),
        (CASES["vrpd-06-0"] | {"truck_capacity": 0}, math.inf),
    ],
)
def test_a_case_without_sites_or_a_plan(case, objective):
    assert searched(case) == objective


@pytest.mark.parametrize("factor", [1e-4, 1e6])
def test_the_unit_of_time_does_not_matter(factor):
    case = CASES["tdtlp-08-3"]
    fields = "truck_time", "drone_time", "endurance", "launch_time", "recover_time"

    assert searched(in_other_units(case, factor, *fields)) == pytest.approx(
        factor * case["optimum"]
    )
