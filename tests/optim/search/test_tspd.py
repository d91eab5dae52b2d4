"""The TSP-D model: its two extra moves, its files and its published optima."""

import csv
import heapq
import json
import math
from random import Random

import pytest

import reliefsim
from optim.cases.formats import read_case
from optim.evaluate.schedule import schedule
from optim.model.method import Budget
from tests.optim.answers import read_plan
from tests.optim.awkward import objective_of, solve, times
from tests.optim.papers.test_tdtlp import check
from tests.optim.problems import distances
from tests.reliefsim.commands import command

# Sites 1 to 3 lie along a road, and 4 beside site 1. The drone takes half the truck's time.
APART = distances([(0, 0), (10, 0), (20, 0), (30, 0), (10, 8)])
STREET = {"model": "tspd", "truck_time": APART.tolist(), "drone_time": (APART / 2).tolist()}


def timed(stops, *flights):
    sorties = [
        {"drone": 0, "launch": [0, launch], "visits": visits, "recover": [0, recover]}
        for launch, visits, recover in flights
    ]
    problem = read_case(STREET)
    answer = {"routes": [{"vehicle": "truck", "stops": stops}], "sorties": sorties}
    return schedule(problem, read_plan(problem, answer))


@pytest.mark.parametrize(
    ("stops", "flights", "finish"),
    [
        ([0, 1, 2, 3, 0], [(1, [4], 1)], 60 + 8),
        ([0, 1, 0], [(1, [4], 1), (1, [2], 1), (1, [3], 2)], 10 + 8 + 10 + 25),
        ([0, 1, 2, 3, 1, 0], [(1, [4], 4)], 60),
        ([0, 1, 0, 2, 0], [(1, [4], 1), (2, [3], 4)], 20 + 8 + 40),
    ],
    ids=["out and back", "three flights from a stop", "a site again", "the depot again"],
)
def test_a_plan_is_timed(stops, flights, finish):
    result = timed(stops, *flights)

    assert (result.violations, result.objective) == ((), pytest.approx(finish))


@pytest.mark.parametrize(
    ("stops", "flights", "words"),
    [
        ([0, 1, 2, 0], [(1, [3, 4], 2)], "too many sites"),
        ([0, 1, 2, 0], [(0, [3], 2), (1, [4], 1)], "no charged drone aboard"),
        ([0, 1, 2, 3, 0], [(1, [4], 1), (2, [4], 2)], "more than 1 load"),
        ([0, 1, 2, 1, 0], [(1, [4], 1)], "site 3 is not served"),
        ([0, 1, 2, 3, 0], [(2, [4], 1)], "an earlier stop"),
        ([0, 1, 2, 3], [(1, [4], 1)], "must end at node 0"),
    ],
)
def test_a_broken_rule_is_named(stops, flights, words):
    assert words in " ".join(timed(stops, *flights).violations)


def awkward_case(seed):
    chance = Random(seed)
    nodes = chance.randint(1, 5)
    roads, air = times(chance, nodes, 40), times(chance, nodes, chance.choice([15, 80]))
    for matrix in chance.sample([roads, air], chance.randint(0, 2)):
        for row in matrix:
            row[chance.randrange(nodes)] = None
    return {"model": "tspd", "truck_time": roads, "drone_time": air}


def searched(case):
    """Dijkstra over single legs. A state has the drone's site, and its flight less the driving."""
    road, air = (
        [[math.inf if time is None else time for time in row] for row in case[name]]
        for name in ("truck_time", "drone_time")
    )
    queue, seen = [(0.0, 0, tuple(range(1, len(road))), 0, 0.0)], {}
    while queue:
        clock, at, waiting, site, dropped = heapq.heappop(queue)
        if clock == math.inf or (at, waiting, site) == (0, (), 0):
            return clock
        if dropped >= seen.get((at, waiting, site), math.inf):
            continue
        seen[at, waiting, site] = dropped
        if site:
            heapq.heappush(queue, (max(clock, dropped + air[site][at]), at, waiting, 0, 0.0))
        for node in set(range(len(road))) - {at}:
            left = tuple(other for other in waiting if other != node)
            heapq.heappush(queue, (clock + road[at][node], node, left, site, dropped))
            if node in waiting and not site:
                heapq.heappush(queue, (clock, at, left, node, clock + air[at][node]))
    return math.inf


def test_exact_has_the_optimum_of_a_search_over_single_legs():
    optima = []
    for case in map(awkward_case, range(150)):
        optima.append(searched(case))
        check(problem := read_case(case), solve("exact", problem), optima[-1])

    assert 0 < optima.count(math.inf) < 50


def test_the_published_optima_are_proved(data):
    """Up to 13 nodes; `benchmarks/exact.py` has the rest."""
    stands = revisits = 0
    for row in csv.DictReader((data / "agatz" / "tspd_optima.csv").read_text().splitlines()):
        if int(row["instance"].rpartition("-n")[2]) <= 13:
            solution = reliefsim.solve(data / "agatz" / f"{row['instance']}.txt", model="tspd")
            assert (solution.method, solution.status) == ("exact", "optimal")
            assert solution.objective == pytest.approx(float(row["optimum"]), rel=1e-9)
            stops = solution.routes[0]["stops"][1:]
            stands += any(sortie["launch"] == sortie["recover"] for sortie in solution.sorties)
            revisits += len(set(stops)) < len(stops)

    assert stands and revisits


def test_insertion_gives_a_plan_with_flights():
    problem = read_case(STREET)
    result = solve("insertion", problem, Budget(effort=0.1))

    assert result.plan.sorties
    assert objective_of(problem, result) >= searched(STREET) - 1e-9


def test_in_agatzs_format_every_node_but_the_first_is_a_site(tmp_path):
    """The drone flies to either side and back, in a tenth of the truck's time."""
    (tmp_path / "case.txt").write_text("1\n0.1\n3\n0 0 depot\n-50 0 west\n50 0 east\n")

    done = command(tmp_path, "solve", "case.txt", "--model=tspd", "--json", "--picture=plan.svg")

    answer = json.loads(done.stdout)
    assert (done.returncode, answer["status"], answer["objective"]) == (0, "optimal", 20)
    assert answer["routes"] == [{"vehicle": "truck", "stops": [0, 0]}]
