"""`search` and `greedy` on problems without a simulator."""

import math
from dataclasses import replace
from itertools import combinations, permutations, product
from random import Random

import pytest

from optim.evaluate.schedule import schedule
from optim.evaluate.structure import parcels_of
from optim.heuristics import greedy
from optim.model.aim import Aim, Area
from optim.model.method import Budget, Status
from optim.model.plan import Parcel, Plan, Route, Stop
from optim.model.problem import Depot, Problem, Request, Vehicle, VehicleKind
from optim.registry import methods
from tests.optim.problems import distances, random_problem


def solved(method, problem, warm_start=None, effort=0.2, seed=1):
    result = methods()[method].solve(problem, Budget(effort), seed, warm_start)
    timed = schedule(problem, result.plan)
    assert timed.violations == ()
    assert result.status is Status.FEASIBLE
    assert {parcel.request for parcel in parcels_of(result.plan)} == timed.served_s.keys()
    return result.plan, timed


@pytest.mark.parametrize("seed", range(60))
def test_both_plans_are_valid_and_search_serves_no_less(seed):
    problem = random_problem(seed)

    def served_weight(method):
        return sum(problem.requests[index].weight for index in solved(method, problem)[1].served_s)

    assert served_weight("search") >= served_weight("greedy")


def test_a_seed_repeats(method):
    problem = random_problem(3, sites=25)

    assert solved(method, problem)[0] == solved(method, problem)[0]


@pytest.mark.parametrize("seed", range(25))
def test_greedy_skips_only_requests_that_it_would_not_have_taken(seed, monkeypatch):
    problem = random_problem(seed, sites=30, trucks=1 + seed % 5)

    def plan(few_requests):
        monkeypatch.setattr(greedy, "FEW_REQUESTS", few_requests)
        return greedy.solve(problem, Budget(), 1, None).plan

    assert plan(0) == plan(math.inf)


def trucks_only(seed, sites=5):
    chance = Random(seed)
    places = [(chance.uniform(0, 900), chance.uniform(0, 900)) for _ in range(sites + 1)]
    requests = tuple(
        Request(
            f"R{node}",
            site=None,
            kerb=node,
            weight=chance.randint(1, 9),
            due_s=chance.uniform(0, 500),
            expires_s=chance.uniform(500, 1500),
            service_s=200,
        )
        for node in range(1, sites + 1)
    )
    trucks = tuple(Vehicle(name, VehicleKind.TRUCK, 0) for name in "AB")
    return Problem(distances(places), requests, trucks, depots=(Depot("hub", 0),))


def plan_of(problem, *orders):
    def stops(order):
        return (Stop(0), *(Stop(problem.requests[i].kerb, Parcel(i, 0)) for i in order))

    return Plan(tuple(Route(vehicle, stops(order)) for vehicle, order in enumerate(orders)))


def every_plan(problem):
    sites = range(len(problem.requests))
    for count in range(len(sites) + 1):
        for chosen in combinations(sites, count):
            for order, cut in product(permutations(chosen), range(count + 1)):
                yield plan_of(problem, order[:cut], order[cut:])


BALANCED = Aim(unserved_s=300, late_s=900, close_call_s=450, doubt=0.5, end_s=1500)
AIMS = {
    "coverage": Aim(),
    "balanced": BALANCED,
    "on_time": replace(BALANCED, late_s=1e7),
    "fair": replace(BALANCED, unfair_s=1e7, areas=(Area(40, 12), Area(18))),
}


@pytest.mark.parametrize("aim", AIMS)
@pytest.mark.parametrize(
    "seed", [0, 1, 2, *(pytest.param(n, marks=pytest.mark.wide) for n in range(3, 8))]
)
def test_search_finds_the_optimum_that_enumeration_finds(seed, aim):
    problem = replace(trucks_only(seed), aim=replace(AIMS[aim], busy=0.0))
    if aim == "fair":
        requests = (replace(r, area=index % 2) for index, r in enumerate(problem.requests))
        problem = replace(problem, requests=tuple(requests))
    schedules = (schedule(problem, plan) for plan in every_plan(problem))
    best = min(timed.objective for timed in schedules if not timed.violations)

    assert solved("search", problem, effort=1)[1].objective == pytest.approx(best)


def test_the_plan_in_force_stays_unless_another_is_clearly_better():
    def twins(far_m):
        sites = tuple(Request(name, None, node) for node, name in enumerate(["near", "far"], 1))
        truck = Vehicle("T", VehicleKind.TRUCK, 0)
        return Problem(distances([(0, 0), (1000, 0), (0, far_m)]), sites, (truck,))

    far_first = plan_of(twins(1001), [1, 0])

    assert solved("search", twins(1001))[0] != far_first
    assert solved("search", twins(1001), far_first)[0] == far_first
    assert solved("search", twins(2000), far_first)[0] != far_first


def test_a_warm_start_that_has_become_impossible_keeps_what_is_still_valid():
    problem = trucks_only(1)
    problem = replace(
        problem, requests=tuple(replace(r, expires_s=math.inf) for r in problem.requests)
    )
    in_force = plan_of(problem, [4, 2, 0, 3, 1], [])
    cut_off = problem.drive_s.copy()
    cut_off[:, 1] = cut_off[1, :] = math.inf
    problem = replace(problem, drive_s=cut_off)

    assert schedule(problem, in_force).violations
    assert (
        solved("search", problem, in_force, effort=0)[0].routes[0]
        == (plan_of(problem, [4, 2, 3, 1]).routes[0])
    )


@pytest.mark.parametrize("seed", range(20))
def test_a_warm_start_is_mended_after_any_setback(seed):
    problem = random_problem(seed, sites=12)
    in_force, _ = solved("search", problem)
    worse = replace(
        problem,
        drive_s=problem.drive_s * 3,
        aircraft=tuple(replace(a, flight_s=a.flight_s * 1.4) for a in problem.aircraft),
        depots=(Depot("hub", 0, 100),),
    )

    mended, _ = solved("search", worse, in_force, effort=0)

    assert schedule(worse, mended).violations == ()


@pytest.mark.parametrize(("max_loads", "valid"), [(2, True), (1, False)])
def test_part_of_a_request_may_be_planned_if_a_load_is_left_but_earns_nothing(max_loads, valid):
    camp = Request("camp", None, 1, kg=10, max_loads=max_loads)
    problem = Problem(distances([(0, 0), (9, 0)]), (camp,), (Vehicle("T", VehicleKind.TRUCK, 0),))

    timed = schedule(problem, Plan((Route(0, (Stop(0), Stop(1, Parcel(0, 6)))),)))
    assert (not timed.violations, timed.served_s) == (valid, {})
