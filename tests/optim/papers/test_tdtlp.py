"""The TDTLP methods, against known optima and enumeration."""

import csv
import math
from collections import Counter
from functools import cache
from itertools import pairwise, permutations
from random import Random

import numpy as np
import pytest

import reliefsim
from optim.cases.formats import read_case
from optim.model.method import Budget, Status
from optim.papers.tdtlp import branch_cut, matheuristic, ordered
from optim.papers.tdtlp.hamiltonian import shortest_path
from optim.papers.tdtlp.instance import Instance
from optim.toolkit.milp import Limit
from tests.optim.awkward import CASES, UNLIMITED, in_other_units, named, objective_of, solve, times
from tests.optim.problems import distances
from tests.sweeps import wide

METHODS = ["tdtlp-bc", "tdtlp-matheuristic"]


def awkward_case(seed):
    chance = Random(seed)
    nodes, pick = chance.randint(2, 6), chance.choice
    return {
        "model": "tdtlp",
        "end": pick([0, nodes - 1]),
        "endurance": pick([12, 25, 99]),
        "hover": pick([True, False]),
        "max_visits": pick([None, None, 1, 2]),
        "launch_time": pick([0, 3]),
        "recover_time": pick([0, 2]),
        "truck_time": times(chance, nodes, 40),
        "drone_time": times(chance, nodes, 12),
    }


def plane_case(seed, nodes=7):
    chance = Random(seed)
    apart = distances([(chance.uniform(0, 100), chance.uniform(0, 100)) for _ in range(nodes)])
    case = awkward_case(seed) | {"end": nodes - 1, "endurance": chance.choice([40, 60, 90])}
    return case | {"truck_time": apart.tolist(), "drone_time": (apart / 2).tolist()}


def length(matrix, path):
    legs = [matrix[i][j] for i, j in pairwise(path)]
    return math.inf if None in legs else sum(legs)


def enumerated(case, in_order=False):
    """Tries every next leg and every next sortie. In order, the nodes' numbers may only rise."""

    def paths(sites):
        every = (path for size in range(len(sites) + 1) for path in permutations(sites, size))
        return [path for path in every if not in_order or list(path) == sorted(path)]

    def stage_time(stops, flown):
        driven = length(case["truck_time"], stops)
        if not flown:
            return driven
        flight = length(case["drone_time"], [stops[0], *flown, stops[-1]])
        used = max(flight, driven * case["hover"] if driven < math.inf else 0)
        too_many = len(flown) > (case["max_visits"] or math.inf)
        if too_many or used + case["recover_time"] > case["endurance"]:
            return math.inf
        return max(driven, flight) + case["recover_time"] + case["launch_time"] * (stops[0] != 0)

    @cache
    def rest(at, waiting):
        least = math.inf
        for flown in paths(waiting):
            for driven in paths(waiting - {*flown}):
                left = waiting - {*flown, *driven}
                if not left:
                    least = min(least, stage_time([at, *driven, case["end"]], flown))
                if driven and not (
                    in_order and not max(flown, default=0) < driven[-1] < min(left, default=99)
                ):
                    least = min(least, stage_time([at, *driven], flown) + rest(driven[-1], left))
        return least

    return rest(0, frozenset(range(1, len(case["truck_time"]))) - {case["end"]})


def check(problem, result, optimum):
    assert result.status is (Status.INFEASIBLE if optimum == math.inf else Status.OPTIMAL)
    assert result.plan is None or objective_of(problem, result) == pytest.approx(optimum)


def without_a_start(problem):
    instance, counts = Instance(problem, UNLIMITED), Counter()
    branch_cut.branch_and_cut(instance, counts)
    return instance.incumbent.result(), counts


def in_order(case, rules=ordered.FIXING_RULES):
    instance = Instance(read_case(case), UNLIMITED)
    tour, proved = ordered.best_in_order(instance, range(instance.end + 1), None, Limit(), rules)
    instance.offer(tour)
    assert proved
    return instance.incumbent.objective * instance.incumbent.unit


@pytest.mark.parametrize("name", [*named("tdtlp-06"), *wide(*named("tdtlp-08"))])
def test_a_known_optimum_is_proved(name):
    problem = read_case(CASES[name])

    check(problem, solve("tdtlp-bc", problem), CASES[name]["optimum"])


@pytest.mark.wide
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", named("tdtlp-12"))
def test_stopped_early_it_has_a_plan_and_claims_no_more(name, method):
    problem = read_case(CASES[name])
    result, optimum = solve(method, problem, Budget(0.1)), CASES[name]["optimum"]

    assert result.status is Status.FEASIBLE
    assert (result.bound or 0) <= optimum <= objective_of(problem, result) + 1e-6


@pytest.mark.wide(quick=9)
@pytest.mark.parametrize("seed", range(60))
def test_branch_and_cut_has_the_enumerated_optimum(seed):
    problem, optimum = read_case(case := awkward_case(seed)), enumerated(case)
    check(problem, without_a_start(problem)[0], optimum)
    check(problem, solve("tdtlp-bc", problem), optimum)

    result = solve("tdtlp-matheuristic", problem)
    assert result.status is (Status.UNKNOWN if optimum == math.inf else Status.FEASIBLE)
    assert result.plan is None or objective_of(problem, result) >= optimum - 1e-6


def test_cuts_and_lazy_constraints_are_both_at_work(monkeypatch):
    problem = read_case(case := plane_case(1))
    result, counts = without_a_start(problem)
    check(problem, result, enumerated(case))
    assert counts["truck_cuts"] and counts["drone_cuts"]

    monkeypatch.setattr(branch_cut, "CUT_NODES", -1)
    result, counts = without_a_start(problem)
    check(problem, result, enumerated(case))
    assert counts["truck_subtours"] and not counts["truck_cuts"]


@pytest.mark.wide(quick=5)
@pytest.mark.parametrize("make", [awkward_case, plane_case])
@pytest.mark.parametrize("seed", range(20))
def test_no_fixing_rule_loses_the_best_plan_in_order(make, seed):
    best = enumerated(case := make(seed), in_order=True)

    for rules in [(), (1,), (2,), (3,), (4,), ordered.FIXING_RULES]:
        assert in_order(case, rules) == pytest.approx(best)


def test_rule_4_keeps_a_leg_whose_ends_the_drone_never_visits():
    """The truck drives 0, 1, 3, 4 and the drone flies 0, 2, 4. As printed, 1 to 3 is barred."""
    apart = distances([(0, 0), (0, 30), (1, 0), (2, 30), (2, 0)]).tolist()
    case = plane_case(0, 5) | {"truck_time": apart, "drone_time": apart, "endurance": 5}
    case |= {"hover": False, "recover_time": 0}

    assert length(apart, [1, 2, 3]) > case["endurance"]
    assert in_order(case) == pytest.approx(62)


@pytest.mark.parametrize("seed", range(8))
def test_the_hamiltonian_path_is_the_shortest(seed):
    one_way = np.random.default_rng(seed).uniform(1, 99, (9, 9))
    incumbent = Instance(read_case(plane_case(0)), UNLIMITED).incumbent
    order, proved = shortest_path(one_way, incumbent, Limit())

    least = min(length(one_way, [0, *path, 8]) for path in permutations(range(1, 8)))
    assert (sorted(order), proved) == ([*range(9)], True)
    assert length(one_way, order) == pytest.approx(least)


def test_windows_reach_the_optimum_in_order_from_a_truck_alone(monkeypatch):
    monkeypatch.setattr(matheuristic, "FIRST_WINDOW", 5)
    monkeypatch.setattr(matheuristic, "WIDENING", 2)
    monkeypatch.setattr("optim.papers.tdtlp.splitting.LONGEST_STAGE", 0)
    seen, problem = [], read_case(plane_case(3, 11))
    result = solve(
        "tdtlp-matheuristic", problem, Budget(seconds=600, progress=lambda *a: seen.append(a))
    )
    monkeypatch.undo()

    assert len(seen) > 2 and result.details == {"path_proved": 1, "order_proved": 1}
    whole = solve("tdtlp-matheuristic", problem)
    assert objective_of(problem, result) == pytest.approx(objective_of(problem, whole))


@pytest.mark.parametrize("unit", [1e-5, 1e7])
def test_the_unit_of_time_does_not_matter(unit):
    timed = "truck_time", "drone_time", "endurance", "launch_time", "recover_time"
    problem = read_case(in_other_units(CASES["tdtlp-06-1"], unit, *timed))

    check(problem, solve("tdtlp-bc", problem), 155.73 * unit)


@pytest.mark.wide
@pytest.mark.parametrize("variant", ["land", "hover"])
def test_the_matheuristic_has_the_reference_values_on_agatz_instances(data, variant):
    with (data / "agatz" / "tdtlp_n10.csv").open() as table:
        rows = list(csv.DictReader(table))[::10]
    for row in rows:
        path, hover = data / "agatz" / f"{row['instance']}.txt", variant == "hover"
        solution = reliefsim.solve(path, method="tdtlp-matheuristic", model="tdtlp", hover=hover)
        assert solution.objective == pytest.approx(float(row[f"{variant}_ordered"]))
