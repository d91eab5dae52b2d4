"""The DTDC methods, against known optima and enumeration."""

import math
from dataclasses import replace
from functools import cache
from itertools import combinations, combinations_with_replacement, pairwise, permutations
from random import Random

import numpy as np
import pytest

from geo.io.store import load_network
from optim.cases.formats import read_case
from optim.evaluate.schedule import schedule
from optim.model.method import Budget, Status
from optim.papers.dtdc import labelling, matheuristic
from optim.papers.dtdc.allocation import Allocation, Column
from optim.papers.dtdc.instance import Instance
from optim.papers.dtdc.milp import WholeModel
from optim.papers.dtdc.pricing import Labeller
from optim.papers.dtdc.walker import ALL_MOVES, started
from optim.toolkit.milp import Limit
from scenarios.bundled.catalogue import DEFAULT, bundled
from scenarios.cases.street_cases import street_case
from tests.optim.answers import read_plan
from tests.optim.awkward import CASES, UNLIMITED, in_other_units, named, objective_of, solve, times

HEURISTICS = ["dtdc-h", "dtdc-ts", "dtdc-vns", "dtdc-sa"]
# The road to site 5 is gone. Only from site 1 to site 4 is its flight short enough, and no road
# joins those two.
HAND_OVER = {"model": "dtdc", "trucks": 2, "drones": 1, "slots": 2, "endurance": 20}
HAND_OVER |= {"due": [0] * 6, "service": [0] * 6}
HAND_OVER["truck_time"] = [
    [10 if (i, j) in {(0, 1), (1, 2), (0, 3), (3, 4)} else None for j in range(6)] for i in range(6)
]
HAND_OVER["drone_time"] = [
    [7 if (i, j) in {(1, 5), (5, 4)} else 50 for j in range(6)] for i in range(6)
]


def awkward_case(seed):
    chance = Random(seed)
    nodes, pick = chance.randint(4, 7), chance.choice
    drones = pick([0, 1, 1, 1, 2])
    case = {
        "model": "dtdc",
        "trucks": pick([1, 2, 2]) if nodes < 7 else 1,
        "drones": drones,
        "slots": drones + pick([0, 1]),
        "endurance": pick([15, 99]),
        "hand_over": pick([True, True, False]),
        "due": [chance.randint(0, 30) for _ in range(nodes)],
        "service": [pick([0, 0, 9]) for _ in range(nodes)],
        "truck_time": times(chance, nodes, 60),
        "drone_time": times(chance, nodes, 15),
    }
    for row in case["truck_time"][: -1 if seed % 3 == 0 else 0]:
        row[-1] = None
    return case


def every_plan(sites, trucks):
    for count in range(len(sites) // 3 + 1):
        for flown in combinations(sites, count):
            for order in permutations(sorted(set(sites) - set(flown))):
                for cuts in combinations_with_replacement(range(len(order) + 1), trucks - 1):
                    routes = [[0, *order[a:b]] for a, b in pairwise([0, *cuts, len(order)])]
                    stops = [[r, p] for r, route in enumerate(routes) for p in range(1, len(route))]
                    for ends in permutations(stops, 2 * count):
                        yield routes, zip(ends[::2], flown, ends[1::2], strict=True)


@cache
def enumerated(seed):
    return least_delay(awkward_case(seed))


def least_delay(case):
    problem, least = read_case(case), math.inf
    for routes, flights in every_plan(range(1, len(case["due"])), case["trucks"]):
        if all(
            case["truck_time"][a][b] is not None for route in routes for a, b in pairwise(route)
        ):
            sorties = [{"launch": a, "visits": [site], "recover": b} for a, site, b in flights]
            answer = {"routes": [{"vehicle": "truck", "stops": route} for route in routes]}
            timed = schedule(problem, read_plan(problem, answer | {"sorties": sorties}))
            least = least if timed.violations else min(least, timed.objective)
    return least


def without_a_start(problem):
    instance = Instance(problem, UNLIMITED)
    if instance.plain_bound == math.inf:
        instance.incumbent.tighten(math.inf)
    else:
        WholeModel(instance).solve()
    return instance.incumbent.result()


def check(problem, result, optimum):
    assert result.status is (Status.INFEASIBLE if optimum == math.inf else Status.OPTIMAL)
    assert result.plan is None or objective_of(problem, result) == pytest.approx(optimum)


@pytest.mark.wide(quick=4)
@pytest.mark.parametrize("name", named("dtdc"))
def test_a_known_optimum_is_proved(name):
    problem = read_case(CASES[name])
    for method in ["dtdc-e", "dtdc-milp"][: 1 + ("-06-" in name)]:
        check(problem, solve(method, problem), CASES[name]["optimum"])


@pytest.mark.wide(quick=15)
@pytest.mark.parametrize("method", HEURISTICS)
@pytest.mark.parametrize("name", named("dtdc"))
def test_a_heuristic_comes_close_and_its_bound_is_valid(name, method):
    result, optimum = (
        solve(method, problem := read_case(CASES[name]), Budget()),
        CASES[name]["optimum"],
    )

    assert (result.bound or 0) <= optimum + 1e-6
    assert optimum - 1e-6 <= objective_of(problem, result) <= 1.25 * optimum


@pytest.mark.wide(quick=2)
@pytest.mark.parametrize("seed", range(36))
def test_the_exact_methods_have_the_enumerated_optimum(seed, monkeypatch):
    problem, optimum = read_case(awkward_case(seed)), enumerated(seed)
    check(problem, without_a_start(problem), optimum)
    check(problem, solve("dtdc-e", problem), optimum)

    # Left to the enumeration and the scheduling MILP alone, it still gets there.
    monkeypatch.setattr(matheuristic, "WARM_UP", 0)
    monkeypatch.setattr(matheuristic, "GENERATIONS_A_SITE", 0)
    monkeypatch.setattr("optim.papers.dtdc.scheduling.START_TRIES", 0)
    monkeypatch.setattr("optim.papers.dtdc.walker.REPAIR_ROUNDS", 0)
    check(problem, solve("dtdc-e", problem), optimum)
    for method in HEURISTICS:
        result = solve(method, problem, Budget())
        assert (result.bound or 0) <= optimum + 1e-6


@pytest.mark.parametrize("seed", range(20))
def test_the_moves_time_a_plan_as_the_schedule_does(seed):
    instance = Instance(read_case(awkward_case(seed) | {"endurance": 99}), UNLIMITED)
    walker = started(instance, seed, 1.0)
    for _ in range(30 if walker else 0):
        walker.wander(ALL_MOVES, 20, temperature=1e3)
        walker.start_from(*walker.best())
        walker.wander(ALL_MOVES, 3)
        instance.incumbent.objective = math.inf
        instance.offer(*walker.best())
        assert instance.incumbent.objective == pytest.approx(walker.best_cost)


@pytest.mark.parametrize("seed", range(20))
def test_the_labelling_finds_the_best_route_and_lists_every_good_one(seed):
    instance = Instance(read_case(awkward_case(seed)), UNLIMITED)
    duals = np.random.default_rng(seed).uniform(-20, 150, len(instance.sites))
    costs = {
        stops: (instance.delay(instance.arrivals(0, stops), [*stops]) - duals[[*stops]]).sum()
        for size in range(1, len(duals) + 1)
        for stops in permutations(instance.sites, size)
    }
    labeller, least = Labeller(instance), min(costs.values())

    assert labeller.routes_below(0, duals, 1e9, labelling.EXACT).costs[0] == pytest.approx(least)
    listed = labeller.routes_below(0, duals, least + 60, labelling.EVERY_ROUTE).routes()
    assert sorted(listed) == sorted(stops for stops, cost in costs.items() if cost < least + 60)


@pytest.mark.parametrize("recorded", [math.inf, 1e6], ids=["feasibility", "optimality"])
def test_a_tabu_constraint_bars_just_its_own_scheme(recorded):
    instance = Instance(read_case(CASES["dtdc-06-0"]), UNLIMITED)
    allocation, seen = Allocation(instance), []
    pairs = [Column(0, stops) for stops in [(0, 1), (2, 3), (3, 2), (2, 3, 4), (0, 1, 2, 3)]]
    allocation.add([*pairs, Column(0, (5,))])
    duals = allocation.relax()[1]
    while (scheme := allocation.best_scheme(duals, [], Limit())) and scheme not in seen:
        seen.append(scheme)
        allocation.tabu[scheme] = recorded

    # Four or more stops: (0, 1) with one of three, (0, 1, 2, 3) alone or with 5, (2, 3, 4) with 5.
    assert len(seen) == 6


@pytest.mark.parametrize("method", ["dtdc-e", "dtdc-milp", *HEURISTICS])
def test_a_site_with_no_road_is_served_by_a_hand_over(method):
    result = solve(method, problem := read_case(HAND_OVER), Budget())

    (sortie,) = result.plan.sorties
    assert sortie.launch.route != sortie.recover.route
    assert objective_of(problem, result) == 10 + 20 + 10 + 20 + 17
    for change in ({"slots": 1}, {"hand_over": False}):
        assert solve(method, read_case(HAND_OVER | change), Budget()).plan is None


@pytest.mark.parametrize("seed", range(4))
def test_both_agree_when_trucks_start_apart(seed):
    problem = read_case(CASES[named("dtdc-08")[seed]])
    first, second = problem.vehicles
    vehicles = first, replace(second, start=1, start_s=100, slots=3)
    problem = replace(problem, vehicles=vehicles, requests=problem.requests[1:])

    assert solve("dtdc-e", problem).bound == pytest.approx(without_a_start(problem).bound)


@pytest.mark.parametrize("method", ["dtdc-e", "dtdc-milp"])
@pytest.mark.parametrize("unit", [1e-5, 1e7])
def test_the_unit_of_time_does_not_matter(method, unit):
    timed = "truck_time", "drone_time", "endurance", "due", "service"
    problem = read_case(in_other_units(CASES["dtdc-06-1"], unit, *timed))

    check(problem, solve(method, problem), 944.68 * unit)


@pytest.mark.parametrize(
    ("stops", "effort", "words"),
    [
        ((2, 99), 1e6, "after 2 iterations."),
        ((99, 1), 1e6, "without a better"),
        ((99, 99), 0.2, ""),
    ],
    ids=["iterations", "no improvement", "budget"],
)
def test_each_stopping_rule_leaves_a_plan_and_a_valid_bound(monkeypatch, stops, effort, words):
    monkeypatch.setitem(matheuristic.STOPS, "E", stops)
    case = CASES["dtdc-09-7"]
    result = solve("dtdc-e", problem := read_case(case), Budget(effort))

    assert (result.status, words in result.note) == (Status.FEASIBLE, True)
    assert 0 < result.bound < case["optimum"] <= objective_of(problem, result) + 1e-9


def test_street_cases_have_street_distances_and_damage_changes_nothing_else():
    network = load_network(bundled()[DEFAULT].with_name("streets.graphml.gz"), print)
    whole, damaged = (street_case(network, 12, 2, 1, damage=share) for share in (0, 0.5))
    driven, flown = np.array(whole["truck_time"]) * 8.5, np.array(whole["drone_time"]) * 15

    assert (driven >= flown - 10).all() and (driven > 1.2 * flown).any()
    assert None in damaged["truck_time"][0]
    assert damaged | {"truck_time": None} == whole | {"truck_time": None}
