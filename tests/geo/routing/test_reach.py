"""The nearest place that a truck can reach, against a look at every street."""

from random import Random

import pytest

from geo.io.store import load_network
from geo.network.nearby import nearest_on
from geo.network.streets import Position, Stretch
from geo.routing import reach
from geo.routing.conditions import RoadConditions
from geo.routing.disruptions import Disruption, random_streets, whole_streets
from geo.routing.router import Router
from tests.sim.disasters import grid_town


@pytest.mark.parametrize("few_streets", [0, 1000])
def test_the_nearest_kerb_follows_the_closures(tmp_path, monkeypatch, few_streets):
    monkeypatch.setattr(reach, "_FEW_STREETS", few_streets)
    town, chance = load_network(grid_town(tmp_path, 1)), Random(1)
    router, origin = Router(roads := RoadConditions(town)), Position(0, 0.0)
    sites = [(chance.uniform(-3000, 3000), chance.uniform(-3000, 3000)) for _ in range(30)]
    answers = set()
    for number in range(4):
        closed = set(random_streets(town, 0.15, chance)) - {origin.street}
        roads.add(Disruption(f"debris {number}", whole_streets(closed)))
        middles = [Position(street, 0.5) for street in range(len(town))]
        reached = [Stretch(p.street, 0.0, 1.0) for p in middles if router.path(origin, p)]
        found = [reach.Reach(router, [origin]).nearest(site).distance_m for site in sites]

        nearest = [min(nearest_on(town, s, site).distance_m for s in reached) for site in sites]
        assert found == pytest.approx(nearest)
        answers.add(tuple(found))
    assert len(answers) > 1
