"""Travel times, against NetworkX and between the two engines."""

import math
from itertools import pairwise, product
from random import Random

import networkx as nx
import numpy as np
import pytest

from geo.io.areas import circle
from geo.io.store import load_network
from geo.network.streets import Position, Stretch
from geo.routing.conditions import RoadConditions
from geo.routing.disruptions import Disruption, random_streets, stretches_under, whole_streets
from geo.routing.engines import DijkstraEngine, best_engine
from geo.routing.router import Router
from tests.sim.disasters import grid_town


@pytest.fixture(params=range(4))
def town(request, tmp_path):
    return load_network(grid_town(tmp_path, request.param))


def troubles(network, chance):
    area = circle(chance.uniform(-1500, 1500), chance.uniform(-1500, 1500), 500)
    return [
        Disruption("debris", whole_streets(random_streets(network, 0.1, chance))),
        Disruption("flood", stretches_under(network, area, bridges=True), area=area),
        Disruption("mud", whole_streets(random_streets(network, 0.3, chance)), factor=0.25),
    ]


def somewhere(network, chance):
    return Position(chance.randrange(len(network)), chance.choice([0.0, 1.0, chance.random()]))


@pytest.mark.parametrize("make_engine", [best_engine, DijkstraEngine])
def test_an_engine_agrees_with_networkx_as_arcs_close_and_open(town, make_engine):
    engine, chance = make_engine(town), Random(1)
    junctions = list(range(len(town.junction_lonlat)))
    arcs = [ends for tail, head in town.ends.tolist() for ends in ((tail, head), (head, tail))]
    for _ in range(4):
        arc_ms = [math.inf if chance.random() < 0.3 else chance.randint(1, 9999) for _ in arcs]
        graph = nx.MultiDiGraph()
        graph.add_nodes_from(junctions)
        graph.add_weighted_edges_from((*arc, ms) for arc, ms in zip(arcs, arc_ms, strict=True))
        engine.reweigh(np.array(arc_ms))

        assert np.array_equal(engine.table(junctions, junctions), nx.floyd_warshall_numpy(graph))


def test_a_path_is_unbroken_open_and_as_quick_as_the_matrix_says(town):
    chance, roads = Random(2), RoadConditions(town)
    for trouble in troubles(town, chance):
        roads.add(trouble)
    router = Router(roads)
    places = [somewhere(town, chance) for _ in range(14)]
    places = [place for place in places if not roads.way_off(place)]
    seconds = router.matrix(places)

    assert np.isfinite(seconds).mean() > 0.3
    for (i, start), (j, end) in product(enumerate(places), repeat=2):
        path = router.path(start, end)
        assert (path is None) == (seconds[i, j] == math.inf)
        if path:
            assert sum(map(roads.seconds, path)) == pytest.approx(seconds[i, j], abs=0.02)
            joints = [start, *(Position(s.street, f) for s in path for f in (s.start, s.end)), end]
            for one, other in list(pairwise(joints))[::2]:
                assert math.dist(town.locate(one), town.locate(other)) < 0.01


def test_reopening_restores_every_travel_time(town):
    chance, roads = Random(3), RoadConditions(town)
    router, places = Router(roads), [somewhere(town, chance) for _ in range(14)]
    before, closures = router.matrix(places), troubles(town, chance)

    for trouble in closures:
        roads.add(trouble)
    assert not np.array_equal(router.matrix(places), before)
    for trouble in closures:
        roads.remove(trouble)
    assert np.array_equal(router.matrix(places), before)


def test_a_larger_random_closure_holds_the_smaller(town):
    few, many = (set(random_streets(town, share, Random(4))) for share in (0.1, 0.5))

    assert few < many
    assert len(many) == round(len(town) / 2)


@pytest.mark.parametrize("seed", range(5))
def test_many_places_on_one_street_are_timed_as_each_pair_is(town, seed):
    rng, router = Random(seed), Router(RoadConditions(town))
    street = rng.randrange(len(town))
    for number, factor in enumerate(rng.sample([0.0, 0.3, 0.5, 0.8], 3)):
        stretch = Stretch(street, *sorted((rng.random(), rng.random())))
        router.conditions.add(Disruption(str(number), (stretch,), factor, circle(0, 0, 1)))
    places = [Position(street, fraction) for fraction in (0, 1, *(rng.random() for _ in range(9)))]

    paths = [[router.path(start, end) for end in places] for start in places]
    expected = [
        [math.inf if path is None else sum(map(router.conditions.seconds, path)) for path in row]
        for row in paths
    ]
    assert router.matrix(places) == pytest.approx(np.array(expected), abs=0.02)


@pytest.mark.parametrize("make_engine", [best_engine, DijkstraEngine])
def test_a_rounded_matrix_is_within_a_millisecond(town, make_engine):
    chance, roads = Random(5), RoadConditions(town)
    for trouble in troubles(town, chance):
        roads.add(trouble)
    router, places = Router(roads, make_engine), [somewhere(town, chance) for _ in range(20)]

    assert np.allclose(router.matrix(places, rounded=True), router.matrix(places), 0, 0.001)


def test_a_router_that_follows_closures_one_by_one_agrees_with_a_new_one(town):
    roads = RoadConditions(town)
    router = Router(roads)
    for street in Random(6).sample(range(len(town)), len(town) // 2):
        roads.add(Disruption(str(street), whole_streets([street])))

        assert np.array_equal(router.directions, Router(roads).directions)
