"""The I-VRPD formulation and its starting heuristic, against known optima and enumeration."""

import math
from dataclasses import replace
from functools import cache
from itertools import combinations, permutations, product
from random import Random

import pytest

from benchmarks.generators.ivrpd import random_case
from optim.cases.formats import read_case
from optim.evaluate.schedule import schedule
from optim.model.method import Budget, Status
from optim.model.problem import Objective, VehicleKind
from optim.papers.ivrpd.milp import FleetModel
from optim.toolkit.incumbent import Incumbent
from optim.toolkit.tandems import Hop, Tandem, plan_of
from tests.optim.awkward import CASES, UNLIMITED, in_other_units, named, objective_of, solve, times
from tests.sweeps import wide


def awkward_case(seed):
    chance = Random(seed)
    nodes, pick = chance.randint(3, 6), chance.choice
    return {
        "model": "ivrpd",
        "objective": pick(["sum", "makespan"]),
        "demand": [chance.randint(0, 6) for _ in range(nodes)],
        "trucks": pick([1, 1, 2]),
        "truck_capacity": pick([9, 99, 99]),
        "drones": chance.randint(0, 3),
        "drone_capacity": pick([3, 9]),
        "endurance": pick([30, 99]),
        "plain_trucks": pick([0, 0, 1]),
        "plain_capacity": 8,
        "cargo_drones": pick([0, 0, 1, 2]),
        "cargo_capacity": 7,
        "cargo_endurance": pick([25, 60]),
        "truck_time": times(chance, nodes, 40),
        "drone_time": times(chance, nodes, 25),
    }


def enumerated(problem):
    """Every way for each vehicle to serve each set of sites, then every sharing of the sites."""
    optional = replace(problem, rules=replace(problem.rules, optional_requests=True))
    fleet, places = range(len(problem.vehicles)), range(1, len(problem.requests) + 1)

    def tandems(vehicle, sites):
        hybrid = problem.vehicles[vehicle].kind is VehicleKind.TRUCK
        for count in range(0 if hybrid else len(sites), len(sites) + 1):
            for stops in permutations(sites, count):
                flown = [site for site in sites if site not in stops]
                for ends in product(combinations(stops, 2), repeat=len(flown)):
                    hops = (Hop(a, site, b) for site, (a, b) in zip(flown, ends, strict=True))
                    yield Tandem(stops, tuple(hops))

    @cache
    def least(vehicle, sites):
        drafts = ((*[Tandem()] * vehicle, tandem) for tandem in tandems(vehicle, sites))
        timed = (schedule(optional, plan_of(problem, draft)) for draft in drafts)
        return min((t.objective for t in timed if not t.violations), default=math.inf)

    combine = max if problem.objective is Objective.MAKESPAN else sum
    return min(
        combine(least(v, tuple(p for p in places if owners[p - 1] == v)) for v in fleet)
        for owners in product(fleet, repeat=len(places))
    )


def without_a_start(problem):
    incumbent = Incumbent(problem, UNLIMITED, 1)
    FleetModel(incumbent).solve()
    return incumbent.result()


@pytest.mark.parametrize("name", [*named("ivrpd-06"), *wide(*named("ivrpd-08"))])
def test_a_known_optimum_is_proved(name):
    problem = read_case(CASES[name])
    result = solve("ivrpd-milp", problem, Budget(seconds=3600))

    assert result.status is Status.OPTIMAL
    assert objective_of(problem, result) == pytest.approx(CASES[name]["optimum"]) == result.bound


@pytest.mark.wide(quick=8)
@pytest.mark.parametrize("seed", range(60))
def test_the_formulation_alone_has_the_enumerated_optimum(seed):
    problem = read_case(awkward_case(seed))
    result, optimum = without_a_start(problem), enumerated(problem)

    assert result.status is (Status.INFEASIBLE if optimum == math.inf else Status.OPTIMAL)
    assert result.plan is None or objective_of(problem, result) == pytest.approx(optimum)


@pytest.mark.parametrize("seed", range(6))
def test_each_vehicle_may_start_anywhere_at_any_time_and_stay_out(seed):
    objective = ["sum", "makespan"][seed % 2]
    problem = read_case(random_case(5, seed, trucks=2, truck_share=0.6, objective=objective))
    home, away, cargo = problem.vehicles
    problem = replace(
        problem,
        vehicles=(home, replace(away, start=1, end=None, start_s=30), replace(cargo, start_s=50)),
        requests=problem.requests[1:],
    )

    assert without_a_start(problem).bound == pytest.approx(enumerated(problem))


@pytest.mark.parametrize("unit", [1e-7, 1e8])
def test_the_unit_of_time_does_not_matter(unit):
    timed = "truck_time", "drone_time", "endurance", "cargo_endurance"
    case = in_other_units(CASES["ivrpd-06-9"], unit, *timed)
    result = solve("ivrpd-milp", read_case(case), Budget(seconds=3600))

    assert (result.status, result.bound / unit) == (Status.OPTIMAL, pytest.approx(262.31))


def test_stopped_early_it_gives_a_plan_and_a_valid_bound():
    case = CASES["ivrpd-12-6"]
    result = solve("ivrpd-milp", problem := read_case(case), Budget(0.1))

    assert result.status is Status.FEASIBLE
    assert 0 < result.bound < case["optimum"] <= objective_of(problem, result) + 1e-9


@pytest.mark.wide(quick=9)
@pytest.mark.parametrize("name", named("ivrpd", "vrpd", "dtdc", "tdtlp"))
def test_insertion_finds_a_plan_where_there_is_one_and_claims_nothing(name):
    problem, optimum = read_case(CASES[name]), CASES[name]["optimum"]
    result = solve("insertion", problem, Budget(0.02))

    assert result.status is (Status.UNKNOWN if optimum is None else Status.FEASIBLE)
    assert optimum is None or objective_of(problem, result) >= optimum * (1 - 1e-6)


def test_the_generator_samples_a_source_and_repeats_for_a_seed():
    source = [(0, 0, 0), *((3 * n, 4 * n, n) for n in range(1, 30))]
    case = random_case(8, 1, source=source)

    assert case["truck_time"][0] == [5 * kg for kg in case["demand"]]
    assert case == random_case(8, 1, source=source) != random_case(8, 2, source=source)
