"""The three E-TSPMD methods, against known optima and enumeration."""

import math
from collections import Counter
from dataclasses import replace
from random import Random

import pytest

from benchmarks.generators.etspmd import random_case
from optim.cases.formats import read_case
from optim.evaluate.schedule import schedule
from optim.model.method import Budget, Status
from optim.papers.etspmd.branch_price import BranchAndPrice
from tests.optim.awkward import CASES, UNLIMITED, in_other_units, named, objective_of, solve, times

EXACT = ["etspmd-bp", "etspmd-milp"]


def awkward_case(seed):
    chance = Random(seed)
    nodes = chance.randint(1, 7)
    return {
        "model": "etspmd",
        "drones": chance.randint(0, 3),
        "endurance": chance.choice([15, 40, 1e9]),
        "weight": [chance.choice([0, 1, chance.random(), chance.random()]) for _ in range(nodes)],
        "deadline": [chance.choice([1e9, *chance.sample(range(50), 9)]) for _ in range(nodes)],
        "truck_time": times(chance, nodes, 40),
        "drone_time": times(chance, nodes, 25),
    }


def enumerated(case, stop=0, clock=0.0):
    """Tries every site next, by truck and by each drone."""
    drive, fly, deadline = case["truck_time"], case["drone_time"], case["deadline"]

    def best(stop, free, left):
        most = 0
        for site in left:
            ways, out, back = [], fly[stop][site], fly[site][stop]
            if drive[stop][site] is not None and max(free) + drive[stop][site] <= deadline[site]:
                ways.append((site, [max(free) + drive[stop][site]] * len(free)))
            if case["drones"] and None not in (out, back) and out + back <= case["endurance"]:
                for at in {at for at in free if at + out <= deadline[site]}:
                    others = list(free)
                    others.remove(at)
                    ways.append((stop, [*others, at + out + back]))
            most = max([most, *(case["weight"][site] + best(*w, left - {site}) for w in ways)])
        return most

    return best(stop, [clock] * max(1, case["drones"]), set(range(1, len(drive))) - {stop})


@pytest.mark.parametrize(
    ("method", "name"),
    [("etspmd-bp", name) for name in named("etspmd")]
    + [("etspmd-milp", name) for name in named("etspmd-06", "etspmd-08")],
)
def test_a_known_optimum_is_proved(method, name):
    problem = read_case(CASES[name])
    result = solve(method, problem)

    assert result.status is Status.OPTIMAL
    assert objective_of(problem, result) == pytest.approx(CASES[name]["optimum"]) == result.bound


@pytest.mark.parametrize("name", named("etspmd"))
def test_the_heuristic_is_valid_and_claims_nothing(name):
    problem = read_case(CASES[name])
    result = solve("etspmd-greedy", problem)

    assert (result.status, result.bound) == (Status.FEASIBLE, None)
    assert 0 < objective_of(problem, result) <= CASES[name]["optimum"] + 1e-9


@pytest.mark.parametrize("method", EXACT)
@pytest.mark.parametrize("seed", range(40))
def test_an_awkward_case_has_the_enumerated_optimum(method, seed):
    case = awkward_case(seed)
    result = solve(method, problem := read_case(case))

    assert result.status is Status.OPTIMAL
    assert objective_of(problem, result) == pytest.approx(enumerated(case))


@pytest.mark.wide(quick=3)
@pytest.mark.parametrize("method", EXACT)
@pytest.mark.parametrize(("weight_unit", "time_unit"), [(1e-8, 1), (1e9, 1), (1, 1e8)])
def test_the_units_do_not_matter(method, weight_unit, time_unit):
    case = in_other_units(CASES["etspmd-08-2"], weight_unit, "weight")
    case = in_other_units(case, time_unit, "truck_time", "drone_time", "deadline", "endurance")
    result = solve(method, read_case(case))

    assert (result.status, result.bound / weight_unit) == (Status.OPTIMAL, pytest.approx(3.364))


@pytest.mark.parametrize("seed", range(15))
def test_the_rough_travel_times_of_a_large_case_lose_no_plan(seed, monkeypatch):
    monkeypatch.setattr("optim.papers.etspmd.instance.MOST_FOR_EXACT_TIMES", 0)
    case = awkward_case(seed)

    assert solve("etspmd-bp", read_case(case)).bound == pytest.approx(enumerated(case))


@pytest.mark.wide
def test_both_branching_rules_keep_the_optimum_when_ng_sets_are_small():
    branchings = Counter()
    for name in named("etspmd-08", "etspmd-12", "etspmd-15"):
        for neighbours in (0, 2):
            search = BranchAndPrice(read_case(CASES[name]), UNLIMITED, neighbours)
            search.run()
            branchings += search.branchings

            assert search.incumbent.result().bound == pytest.approx(CASES[name]["optimum"])
    assert branchings.keys() == {"visits", "tours"}


def test_a_drone_that_is_free_early_is_not_lost_to_dominance():
    """Only 1 and 2 on one drone leave the other free for 3 and then 4, all on time."""
    far = [None] * 5
    case = {
        "model": "etspmd",
        "drones": 2,
        "endurance": 99,
        "weight": [0, 1, 1, 1, 1],
        "deadline": [0, 5, 15, 2, 7],
        "truck_time": [far] * 5,
        "drone_time": [[0, 5, 5, 2, 3], *([at, *far[1:]] for at in (5, 5, 2, 30))],
    }

    assert solve("etspmd-bp", read_case(case)).bound == enumerated(case) == 4


@pytest.mark.parametrize("method", EXACT)
@pytest.mark.parametrize("seed", range(4))
def test_the_truck_may_start_anywhere_at_any_time(method, seed):
    case = random_case(6, seed)
    problem = read_case(case)
    truck = replace(problem.vehicles[0], start=1, start_s=40)
    problem = replace(problem, vehicles=(truck,), requests=problem.requests[1:])

    timed = schedule(problem, solve(method, problem).plan)
    assert (timed.violations, timed.objective) == ((), pytest.approx(enumerated(case, 1, 40)))


@pytest.mark.parametrize(("method", "effort"), [("etspmd-bp", 0.0005), ("etspmd-milp", 0.05)])
def test_stopped_early_it_gives_a_plan_and_a_valid_bound(method, effort):
    case, reports = CASES["etspmd-20-9"], []
    problem = read_case(case)
    result = solve(method, problem, Budget(effort, progress=lambda *best: reports.append(best)))

    assert result.status is Status.FEASIBLE
    assert objective_of(problem, result) <= case["optimum"] + 1e-9 < result.bound < math.inf
    assert reports[-1] == (pytest.approx(objective_of(problem, result)), result.bound)


def test_more_sites_than_fit_one_machine_word():
    case = random_case(70, seed=1)
    small = random_case(10, seed=1) | {"drones": case["drones"]}
    case["deadline"] = [0] * 61 + small["deadline"][1:]
    case["weight"] = [0] * 61 + small["weight"][1:]
    nodes = [0, *range(61, 71)]
    for field in ("truck_time", "drone_time"):
        for row, times_from in zip(nodes, small[field], strict=True):
            for column, time in zip(nodes, times_from, strict=True):
                case[field][row][column] = time

    optimum = solve("etspmd-milp", read_case(small)).bound
    assert solve("etspmd-bp", read_case(case)).bound == pytest.approx(optimum)


def test_the_generator_repeats_for_a_seed():
    assert random_case(8, 1) == random_case(8, 1) != random_case(8, 2)
