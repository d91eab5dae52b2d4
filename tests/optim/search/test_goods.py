"""`search`, `greedy` and `schedule` on problems with several goods."""

import math
from dataclasses import replace
from itertools import permutations, product
from random import Random

import pytest

from optim.evaluate.schedule import schedule
from optim.heuristics import greedy
from optim.model.method import Budget
from optim.model.plan import Loading, Parcel, Plan, Route, Stop
from optim.model.problem import Depot, Problem, Request, Rules, Vehicle, VehicleKind
from optim.registry import methods
from optim.search.relief.planner import Search
from optim.search.relief.plans import read_plan, write_plan
from tests.optim.problems import GOODS, distances, random_problem_with_goods

WATER, BLANKET, INSULIN = range(3)


@pytest.mark.wide(quick=40)
@pytest.mark.parametrize("seed", range(300))
def test_plans_are_valid_and_the_kernels_price_them_as_schedule_does(seed):
    problem = random_problem_with_goods(seed)
    search = Search(problem, seed)
    write_plan(problem, None, search.best)
    search.complete()
    cost = search.improve(0.05, 0.5) - search.best.routes["overhead"].sum()
    timed = schedule(problem, read_plan(problem, search.best))

    assert timed.violations == ()
    assert cost == pytest.approx(timed.objective, rel=1e-6, abs=1e-2)
    assert schedule(problem, greedy.solve(problem, Budget(), 1, None).plan).violations == ()


@pytest.mark.parametrize("seed", range(15))
def test_greedy_skips_only_items_that_it_would_not_have_taken(seed, monkeypatch):
    problem = random_problem_with_goods(seed, sites=14, trucks=1 + seed % 3)

    def plan(few_requests):
        monkeypatch.setattr(greedy, "FEW_REQUESTS", few_requests)
        return greedy.solve(problem, Budget(), 1, None).plan

    assert plan(0) == plan(math.inf)


def one_truck(places, requests, depots, **truck):
    truck = Vehicle("T", VehicleKind.TRUCK, 0, **{"capacity_kg": 100, "load_kg": 0} | truck)
    rules = Rules(loading_s=100)
    return Problem(distances(places), requests, (truck,), depots=depots, rules=rules, goods=GOODS)


def every_plan(problem):
    """Any sequence of all the items, with a loading at either depot or none before each."""
    count = len(problem.requests)
    for order, loadings in product(permutations(range(count)), product([None, 0, 1], repeat=count)):
        stops = [Stop(0)]
        for index, depot in zip(order, loadings, strict=True):
            request = problem.requests[index]
            stops += [] if depot is None else [Stop(depot, loading=Loading(depot, 0))]
            stops.append(Stop(request.kerb, Parcel(index, request.kg)))
        yield Plan((Route(0, tuple(stops)),))


@pytest.mark.wide(quick=2)
@pytest.mark.parametrize("seed", range(12))
def test_search_loads_to_order_about_as_well_as_enumeration_can(seed):
    chance = Random(seed)
    places = [(chance.uniform(0, 900), chance.uniform(0, 900)) for _ in range(6)]
    items = [(WATER, 60), (BLANKET, 30), (WATER, 45), (INSULIN, 1)]
    requests = tuple(
        Request(f"R{n}", None, n, kg, chance.randint(1, 9), due_s=0, service_s=50, good=good)
        for n, (good, kg) in enumerate(items, 2)
    )
    stocks = (math.inf, math.inf, 0), (0, math.inf, 1)
    depots = tuple(Depot(str(node), node, goods_kg=stock) for node, stock in enumerate(stocks))
    problem = one_truck(places, requests, depots, capacity_l=250)
    schedules = (schedule(problem, plan) for plan in every_plan(problem))
    best = min(timed.objective for timed in schedules if not timed.violations)

    plan = methods()["search"].solve(problem, Budget(), 1, None).plan
    # Not exactly: it never goes to a second depot for a later stop before it serves the first.
    assert schedule(problem, plan).objective == pytest.approx(best, rel=0.01)


CAMP = (
    Request("camp", None, 1, 60, service_s=300, good=WATER),
    Request("camp", None, 1, 30, service_s=300, good=BLANKET),
)
HUB = (Depot("hub", 0, goods_kg=(1000, 1000, 0)),)


def trip(goods_kg=None, blankets_kg=30):
    stops = Stop(0, loading=Loading(0, 90), goods_kg=goods_kg), Stop(1, Parcel(0, 60))
    return Plan((Route(0, (*stops, Stop(1, Parcel(1, blankets_kg)))),))


def test_the_items_of_a_call_are_unloaded_in_one_stop():
    timed = schedule(one_truck([(0, 0), (500, 0)], CAMP, HUB), trip())

    assert (timed.violations, timed.served_s, timed.finish_s) == ((), {0: 600, 1: 600}, (900,))


@pytest.mark.parametrize(
    ("truck", "plan", "fault"),
    [
        ({"capacity_l": 250}, trip(), "beyond its volume"),
        ({"until_s": 1399, "base": 0}, trip(), "not back by the end of its shift"),
        ({}, trip((90, 0, 0)), "too little aboard"),
        ({}, trip((60, 30, 1)), "more is loaded at hub than it holds"),
        ({}, trip((60, 30, -1)), "puts back more than it has"),
        ({}, trip((60, 30)), "does not have an amount for each good"),
        ({}, trip(blankets_kg=29), "comes only whole"),
    ],
)
def test_schedule_finds_each_fault_of_loading(truck, plan, fault):
    problem = one_truck([(0, 0), (500, 0)], CAMP, HUB, **truck)

    assert fault in " ".join(schedule(problem, plan).violations)


def test_a_request_that_tomorrow_can_serve_gives_way_to_one_that_expires():
    requests = (
        Request("lasting", None, 1, 1, weight=3, loss=0.1),
        Request("expiring", None, 2, 1, weight=1),
    )
    problem = one_truck([(0, 0), (500, 0), (-500, 0)], requests, HUB, until_s=1200, base=0)

    def served(problem):
        plan = methods()["search"].solve(problem, Budget(), 1, None).plan
        return set(schedule(problem, plan).served_s)

    assert served(problem) == {1}
    assert served(replace(problem, requests=(replace(requests[0], loss=1), requests[1]))) == {0}
