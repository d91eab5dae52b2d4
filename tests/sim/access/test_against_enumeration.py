"""Access in random small towns, against trying every closure and against real runs."""

from itertools import combinations
from random import Random

import pytest

import reliefsim
from geo.routing.conditions import RoadConditions
from geo.routing.reach import Reach
from geo.routing.router import Router
from sim.access.closures import closures_of
from sim.access.spells import spells_of
from sim.access.survey import survey_of_scenario
from sim.world.access import kerb_for
from tests.towns import at, near, request, served_s, write_osm, write_scenario

SIDE, BLOCK_M = 5, 600


def town(folder, seed, one_way=0.0, **blocks):
    rng, corners = Random(seed), range(0, SIDE * BLOCK_M, BLOCK_M)
    links = [((x, y), (x + BLOCK_M, y)) for x in corners[:-1] for y in corners]
    links += [((x, y), (x, y + BLOCK_M)) for x in corners for y in corners[:-1]]
    ways = [
        (rng.sample(ends, 2), {"oneway": "yes" if rng.random() < one_way else None})
        for ends in links
    ]
    spots = [(rng.choice(corners), rng.uniform(0, corners[-1])) for _ in range(12)]
    calls = [request(f"r{n}", *spot, people=rng.randint(1, 99)) for n, spot in enumerate(spots)]
    blocks = {"requests": calls, "events": [{"at": "0 s", "close": {"random": "45 %"}}]} | blocks
    network = {"file": str(write_osm(folder / "grid.osm", ways))}
    depots = [{"id": "hub", **at(1200, 1200)}]
    return reliefsim.load(
        write_scenario(folder, seed=seed, network=network, depots=depots, **blocks)
    )


@pytest.mark.parametrize("one_way", [0.0, 0.2])
@pytest.mark.parametrize("seed", [*range(6), 23, 63])  # in the last two, one-way rules mislead
def test_each_step_is_counted_truly_and_no_single_closure_is_better(tmp_path, seed, one_way):
    survey = survey_of_scenario(town(tmp_path, seed, one_way)._content, 0)
    ground, network = survey.ground, survey.scenario.network
    ((driving, gates),) = ground.gates(0).items()
    closed = {
        c.stretches: c for c in closures_of(network, ((d, "") for d, _ in ground.stopping(driving)))
    }

    def reached(*opened):
        conditions = RoadConditions(network, driving)
        for stretches in closed.keys() - opened:
            conditions.add(closed[stretches].disruption)
        reach = Reach(Router(conditions), gates)
        return {place for place, point in enumerate(ground.points) if kerb_for(reach, point, 200)}

    def people(places):
        return sum(survey.people[place] for place in places)

    opened, so_far = [], reached()
    for closures, places in survey.classes["any_truck"].openings:
        best_single = max(people(reached(*opened, one) - so_far) for one in closed)
        assert people(places) / len(closures) >= best_single
        way = [closure.stretches for closure in closures]
        assert set(places) == reached(*opened, *way) - so_far
        for fewer in combinations(way, len(way) - 1):
            assert not set(places) <= reached(*opened, *fewer)
        opened, so_far = opened + way, so_far | set(places)
    assert so_far == reached(*closed)


@pytest.mark.parametrize("seed", range(6))
def test_a_drive_takes_what_it_takes_in_a_run(tmp_path, seed):
    events = [{"at": "0 s", "close": {"random": "20 %"}}]
    scenario = town(tmp_path, seed, 0.2, requests=[request("clinic", 2400, 300)], events=events)
    (row,), run = reliefsim.access(scenario).rows, reliefsim.run(scenario, method="greedy")
    assert run.kpis["served"] == (row["travel_s"] is not None)
    assert row["travel_s"] is None or row["travel_s"] == near(served_s(run))


@pytest.mark.parametrize("seed", range(4))
def test_the_hazards_are_those_of_a_run(tmp_path, seed):
    debris = {"close": {"random": "20 %"}}
    events = [
        {"at": "9 min", "chance": "50 %", **debris},
        {"at": "5 min", "until": "1 h", "known": False, **debris},
        {"at": "20 min", "reopen": at(600, 300)},
        {"at": "0 s", "close": at(600, 300)},
        {"random": {"what": "closure", "count": 3, "at": ["0 h", "1 h"], "lasts": "10 min"}},
    ]
    scenario = town(tmp_path, seed, events=events, requests=[])
    periods = reliefsim.run(scenario, method="greedy")._record.history.periods
    assert {
        spell.hazard.id: (spell.from_s, spell.until_s, [*map(tuple, spell.hazard.stretches)])
        for spell in spells_of(scenario._content)
    } == {
        name: (period.began.time_s, period.until_s, [*map(tuple, period.stretches)])
        for name, period in periods.items()
        if not period.streets
    }
