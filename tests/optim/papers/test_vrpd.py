"""The VRP-D methods, against known optima and enumeration."""

import math
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import combinations, cycle, pairwise, permutations, product
from random import Random

import numpy as np
import pytest

from benchmarks.generators.vrpd import random_case
from optim.cases.formats import read_case
from optim.model.method import Budget, Status
from optim.papers.vrpd import approximation, branch_price_cut, milp
from optim.papers.vrpd.instance import Instance
from optim.papers.vrpd.options import Options
from optim.toolkit.incumbent import Incumbent
from optim.toolkit.tours import improved
from tests.optim.awkward import CASES, UNLIMITED, in_other_units, named, objective_of, solve, times
from tests.sweeps import wide

NO_CUTS = Options(capacity_cuts=False, subset_row_cuts=False)
NEED_BRANCHING = [212, 242, 259, 272, 282, 327, 360, 432]  # even with cuts
SETTINGS = {
    "default": Options(),
    "no cuts": NO_CUTS,
    "capacity cuts": Options(subset_row_cuts=False),
    "subset rows everywhere": Options(capacity_cuts=False, cuts_at="all"),
    "the paper's branching": replace(NO_CUTS, branching="trucks"),
    "bare": replace(NO_CUTS, approximation=False, completion_bounds=False, rounding=False),
}


def awkward_case(seed, sites=(2, 6)):
    chance = Random(seed)
    nodes, pick = 1 + chance.randint(*sites), chance.choice
    demand = [0, *(chance.randint(0, 6) for _ in range(nodes - 1))]
    trucks = pick([1, 2, 3, 3])
    return {
        "model": "vrpd",
        "demand": demand,
        "trucks": trucks,
        "truck_capacity": max(6, pick([1, 1.15, 1.4]) * sum(demand) / pick([trucks, trucks - 0.5])),
        "drone_capacity": pick([0, 3, 9]),
        "drone_mass": pick([2, 9]),
        "endurance": pick([30, 60]),
        "hover": pick([False, True]),
        "cost": {
            "drive": 1,
            "fly": pick([0, 0.3]),
            "wait": pick([0, 0.5, 2]),
            "fixed": pick([0, 30]),
        },
        "truck_time": times(chance, nodes, 40),
        "drone_time": times(chance, nodes, 25),
    }


def enumerated(case):
    """Every order of each set of sites, with every choice of flights, from the case itself."""
    prices, demand, mass = case["cost"], case["demand"], case["drone_mass"]

    def along(name, nodes):
        legs = [case[name][a][b] for a, b in pairwise(nodes)]
        return math.inf if None in legs else sum(legs)

    def cost_from(order):
        if len(order) == 1:
            return 0
        if (leg := along("truck_time", order[:2])) < math.inf:
            least = prices["drive"] * leg + onward(order[1:])
        else:
            least = math.inf
        site = order[1]
        for last in range(2, len(order) if demand[site] <= case["drone_capacity"] else 0):
            driven = along("truck_time", (order[0], *order[2 : last + 1]))
            flown = along("drone_time", (order[0], site, order[last]))
            aloft = max(driven, flown) if case["hover"] else flown
            if driven < math.inf and aloft <= case["endurance"] * mass / (mass + demand[site]):
                cost = prices["drive"] * driven + prices["fly"] * flown
                cost += prices["wait"] * max(0, flown - driven)
                least = min(least, cost + onward(order[last:]))
        return least

    onward = cache(cost_from)

    @cache
    def route(sites):
        if not sites or sum(demand[site] for site in sites) > case["truck_capacity"]:
            return math.inf if sites else 0
        return prices["fixed"] + min(onward((0, *order, 0)) for order in permutations(sites))

    sites, fleet = range(1, len(demand)), range(case["trucks"])
    return min(
        sum(route(tuple(s for s in sites if owners[s - 1] == truck)) for truck in fleet)
        for owners in product(fleet, repeat=len(sites))
    )


def without_a_start(problem, options=None):
    """Branch-price-and-cut with completion bounds even on a small case, or else the MILP."""
    instance, counts = Instance.of(problem), Counter()
    incumbent = Incumbent(problem, UNLIMITED, 1e6, instance.unit)
    if options is None:
        milp.solve_model(instance, incumbent)
    else:
        branch_price_cut.BranchPriceCut(instance, incumbent, options, 1, counts, few_sites=0).run()
    return replace(incumbent.result(), details=counts)


def check(problem, result, optimum):
    assert result.status is (Status.INFEASIBLE if optimum == math.inf else Status.OPTIMAL)
    assert result.plan is None or objective_of(problem, result) == pytest.approx(optimum)


@pytest.mark.wide(quick=4)
@pytest.mark.parametrize(
    ("method", "name"),
    [*product(["vrpd-bpc"], named("vrpd")), *product(["vrpd-milp"], named("vrpd-06"))],
)
def test_a_known_optimum_is_proved(method, name):
    problem = read_case(CASES[name])

    check(problem, solve(method, problem), CASES[name]["optimum"] or math.inf)


@pytest.mark.wide
@pytest.mark.parametrize("setting", ["default", *wide(*sorted(set(SETTINGS) - {"default"}))])
def test_branch_price_and_cut_has_the_enumerated_optimum(setting):
    options, seen = SETTINGS[setting], Counter()
    # The paper's rule needs many more nodes, so it gets fewer of the cases that branch.
    for case, optimum in enumerated_cases()[: 44 if options.branching == "trucks" else None]:
        result = without_a_start(problem := read_case(case), options)
        check(problem, result, optimum)
        seen.update(name for name, count in result.details.items() if count > (name == "nodes"))
        seen["infeasible"] += optimum == math.inf

    assert seen["infeasible"] >= 2
    assert seen["nodes"] >= (2 if options.cuts_at == "all" else 6)
    assert bool(seen["capacity_cuts"]) == options.capacity_cuts
    assert bool(seen["subset_row_cuts"]) == options.subset_row_cuts


@cache
def enumerated_cases():
    cases = [awkward_case(seed) for seed in range(40)]
    cases += [awkward_case(seed, (7, 7)) | {"trucks": 3} for seed in NEED_BRANCHING]
    return [(case, enumerated(case)) for case in cases]


@pytest.mark.wide
def test_narrow_beams_cost_time_but_not_the_optimum(monkeypatch):
    for beam in ("NARROW_BEAM", "WIDE_BEAM", "WIDEST_BEAM"):
        monkeypatch.setattr(branch_price_cut, beam, 1)
    for (case, optimum), options in zip(enumerated_cases(), cycle([Options(), NO_CUTS])):
        check(problem := read_case(case), without_a_start(problem, options), optimum)


@pytest.mark.wide(quick=19)
@pytest.mark.parametrize("seed", range(40))
def test_the_compact_model_alone_has_the_enumerated_optimum(seed):
    problem = read_case(case := awkward_case(seed, (2, 5)))
    instance, optimum = Instance.of(problem), enumerated(case)

    check(problem, without_a_start(problem), optimum)
    assert milp.lbp(problem, instance, Budget(seconds=3600)) * instance.unit <= optimum + 1e-6


@pytest.mark.wide(quick=4)
@pytest.mark.parametrize("seed", range(8))
def test_both_agree_when_trucks_start_apart_and_stay_out(seed):
    problem = read_case(random_case(6, seed, light=True) | {"trucks": 2, "truck_capacity": 90})
    home, away = problem.vehicles
    vehicles = home, replace(away, start=1, end=None, start_s=30, load_kg=40)
    problem = replace(problem, vehicles=vehicles, requests=problem.requests[1:])

    assert without_a_start(problem, Options()).bound == pytest.approx(
        without_a_start(problem).bound
    )


@pytest.mark.parametrize("method", ["vrpd-bpc", "vrpd-milp"])
@pytest.mark.parametrize("unit", [1e-4, 1e7])
def test_the_units_do_not_matter(method, unit):
    case = in_other_units(CASES["vrpd-06-0"], unit, "truck_time", "drone_time", "endurance")
    case["cost"] = case["cost"] | {"fixed": 20 * unit}

    check(problem := read_case(case), solve(method, problem), 63.8552 * unit)


@pytest.mark.parametrize("effort", [1e-6, 0.01, 0.1, 0.5, 1])
def test_stopped_early_it_gives_a_plan_and_a_valid_bound(effort):
    case = CASES["vrpd-14-6"]
    result = solve("vrpd-bpc", problem := read_case(case), Budget(effort))

    assert result.status is Status.FEASIBLE
    assert 60 < result.bound < case["optimum"] <= objective_of(problem, result) + 1e-9


def test_beyond_its_size_it_says_that_only_the_heuristic_ran():
    result = solve("vrpd-bpc", problem := read_case(random_case(70, 1)))

    assert (result.status, "only its starting heuristic" in result.note) == (Status.FEASIBLE, True)
    assert 0 < result.bound < objective_of(problem, result)


def test_the_heuristic_finds_a_plan_where_there_is_one_and_claims_nothing():
    known = [(CASES[name], CASES[name]["optimum"] or math.inf) for name in named("vrpd")]
    for case, optimum in known + enumerated_cases():
        if optimum < math.inf:
            result = solve("vrpd-greedy", problem := read_case(case))
            assert (result.status, result.bound) == (Status.FEASIBLE, None)
            assert objective_of(problem, result) >= optimum - 1e-6


def test_the_heuristic_fills_trucks_by_rising_demand_and_flies_where_that_pays():
    case = CASES["vrpd-06-0"]  # the five lightest parcels fit one truck, and site 4 does not
    plan = solve("vrpd-greedy", read_case(case)).plan

    assert [stop.node for stop in plan.routes[1].stops] == [0, 4, 0]
    assert plan.sorties


@pytest.mark.parametrize("seed", range(10))
def test_no_two_or_three_cuts_shorten_an_improved_tour(seed):
    matrix = np.random.default_rng(seed).uniform(1, 9, (9, 9))
    tour = improved(matrix, range(9), lambda: True)

    def length(order):
        return matrix[order[:-1], order[1:]].sum()

    assert (tour[0], sorted(tour), tour[-1]) == (0, [*range(9)], 8)
    for i, j, k in combinations(range(1, 9), 3):
        for one, other in permutations([tour[i:j], tour[j:k]]):
            for a, b in product([1, -1], repeat=2):
                assert length(tour[:i] + one[::a] + other[::b] + tour[k:]) >= length(tour) - 1e-6


def test_the_estimate_is_the_papers_formula_on_scattered_sites():
    sites, side, truck_speed = 900, 30, 0.5
    xy = np.random.default_rng(1).uniform(0, side, (sites + 1, 2))
    apart = np.linalg.norm(xy[:, None] - xy, axis=2)
    prices = {"drive": 1, "fly": 0.1, "wait": 1, "fixed": 7}
    case = CASES["vrpd-06-0"] | {"demand": [0] * (sites + 1), "trucks": 1, "cost": prices}
    case |= {"truck_time": apart / truck_speed, "drone_time": apart}
    instance = Instance.of(read_case(case))
    duration = math.sqrt(sites / (2 * truck_speed)) * side / (1 - truck_speed**2) ** 0.25

    assert approximation.estimate(instance) * instance.unit == pytest.approx(
        7 + 1.1 * duration, 0.05
    )
