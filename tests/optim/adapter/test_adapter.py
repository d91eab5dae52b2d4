"""A paper's method on a relief problem."""

from dataclasses import replace

import pytest

from optim.adapter import adapted
from optim.adapter.framing import Fit
from optim.adapter.lifting import Landing, Lifter, Takeoff
from optim.adapter.triage import next_trips
from optim.cases.formats import ETSPMD
from optim.evaluate.schedule import schedule
from optim.evaluate.structure import parcels_of
from optim.model.method import Budget, Result, Status
from optim.model.plan import Plan
from optim.model.problem import (
    Aircraft,
    Depot,
    Drone,
    Objective,
    Problem,
    Request,
    Vehicle,
    VehicleKind,
)
from optim.toolkit.legs import route_through
from tests.conftest import PAPER_METHODS
from tests.optim.awkward import solve
from tests.optim.problems import QUAD, distances, random_problem
from tests.towns import outcome, request, truck

FIT = Fit(ETSPMD, Objective.COVERAGE, vehicles=1, loads=3, horizon_s=9999)
IN_A_ROW = Problem(
    distances([(100 * node, 0) for node in range(6)]),
    tuple(Request(f"R{node}", None, node, kg=10) for node in range(1, 6)),
    (Vehicle("T", VehicleKind.TRUCK, 0, start_s=500, capacity_kg=100, load_kg=100),),
    depots=(Depot("hub", 0),),
)


def stops_when_the_method_picks(places, problem=IN_A_ROW):
    def method(framed, budget, seed, warm_start):
        picked = [place for place in places if place <= len(framed.requests)]
        return Result(Plan((route_through(framed, 0, picked),)))

    plan = adapted(method, FIT)(problem, Budget(), 1, None).plan
    assert schedule(problem, plan).violations == ()
    return [stop for route in plan.routes for stop in route.stops[1:]]


@pytest.mark.parametrize("places", [[3, 1, 2], [2, 1], []])
def test_the_deliveries_and_their_order_are_the_methods_own(places):
    assert [stop.node for stop in stops_when_the_method_picks(places)] == places


def test_a_method_is_given_no_more_loads_than_it_can_take():
    assert [stop.node for stop in stops_when_the_method_picks([5, 4, 3, 2, 1])] == [3, 2, 1]


def test_an_empty_truck_reloads_first():
    empty = replace(IN_A_ROW.vehicles[0], start=5, load_kg=0)

    first, second = stops_when_the_method_picks([1], replace(IN_A_ROW, vehicles=(empty,)))
    assert (first.node, first.loading.kg, second.delivery.kg) == (0, 100, 10)


def test_a_method_with_no_plan_is_not_covered_up():
    failing = adapted(lambda *_: Result(None, Status.UNKNOWN), FIT)

    assert failing(IN_A_ROW, Budget(), 1, None).plan is None


@pytest.mark.wide(quick=32)
@pytest.mark.parametrize("name", PAPER_METHODS)
@pytest.mark.parametrize("seed", range(25))
def test_the_lifted_plan_is_valid_and_starts_work_whenever_greedy_does(name, seed):
    problem = random_problem(seed)
    result = solve(name, problem, Budget(0.1))

    assert result.status is Status.FEASIBLE
    assert schedule(problem, result.plan).violations == ()
    assert bool(parcels_of(result.plan)) == bool(parcels_of(solve("greedy", problem).plan))


@pytest.mark.wide(quick=15)
@pytest.mark.parametrize("name", PAPER_METHODS)
@pytest.mark.parametrize(
    "blocks",
    [
        {
            "requests": [
                request("a", 400),
                request("b", 800),
                request("urgent", 4700, people=100, expires="12 min"),
            ]
        },
        {
            "requests": [request("urgent", 4700, expires="400 s")],
            "fleet": [truck(drones={"quad": 1})],
        },
    ],
    ids=["before lesser ones", "only by air"],
)
def test_a_request_about_to_expire_is_saved_whatever_the_model_knows(play, name, blocks):
    run = play(name, operations={"service": "5 min", "recover": "10 min"}, **blocks)

    assert outcome(run, "urgent").served_s > 0


def test_a_truck_that_only_takes_in_anothers_drone_gets_no_other_work():
    """New work would replace its orders, and leave the drone nowhere to land."""
    apart = IN_A_ROW.drive_s
    problem = replace(
        IN_A_ROW,
        requests=(Request("R", 2, None, kg=1, launch_points=(0,)),),
        vehicles=tuple(replace(IN_A_ROW.vehicles[0], id=name, slots=1) for name in "AB"),
        aircraft=(Aircraft(QUAD, apart / 2),),
        drones=(Drone("D", 0, 0),),
    )
    lifter = Lifter(problem, trips := next_trips(problem))
    (offer,) = trips[0].offers

    lifter.lift({0: [Takeoff(0, (offer,), 0)], 1: [Landing(1, offer)]})

    assert lifter.busy == {0, 1}
