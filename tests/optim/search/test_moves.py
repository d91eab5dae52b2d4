"""Each kind of move, in a problem that cannot be served in full without it."""

import math
from dataclasses import replace

import pytest

from optim.model.energy import Airframe, Phase, PowerTable
from optim.model.problem import Aircraft, Depot, Drone, Problem, Request, Vehicle, VehicleKind
from tests.optim.problems import distances
from tests.optim.search.test_relief import solved

FLAT = PowerTable.of({phase: [1] for phase in Phase})
TRUCK = Vehicle("T", VehicleKind.TRUCK, 0, capacity_kg=100, load_kg=100, slots=1)


def by_road(node, kg=50, **fields):
    return Request(f"R{node}", None, node, kg, **fields)


def by_air(node, kg=1, **fields):
    return Request(f"R{node}", node, None, kg, **fields)


def best_plan(places, requests, endurance_s, vehicles=(TRUCK,), served=None):
    """Everything moves at 1 m/s, and the first vehicle carries a drone that lifts 2 kg."""
    apart = distances(places)
    drive_s, wet = apart.copy(), [r.site for r in requests if r.kerb is None]
    drive_s[wet, :] = drive_s[:, wet] = math.inf
    aircraft = Aircraft(Airframe("quad", 2, endurance_s, FLAT), apart)
    problem = Problem(
        drive_s, tuple(requests), vehicles, (aircraft,), (Drone("D", 0, 0),), (Depot("hub", 0),)
    )
    plan, timed = solved("search", problem, effort=1)
    assert sorted(timed.served_s) == (served or list(range(len(requests))))
    return plan


def test_out_and_back_from_a_launch_point_that_is_no_site():
    plan = best_plan([(0, 0), (900, 100), (900, 0)], [by_air(1, launch_points=(2,))], 200)

    (sortie,) = plan.sorties
    stops = plan.routes[0].stops
    assert stops[sortie.launch.position].node == stops[sortie.recover.position].node == 2


def test_rejoining_further_on():
    requests = [by_air(1, expires_s=500), by_road(2, expires_s=800)]
    plan = best_plan([(0, 0), (400, 300), (800, 0)], requests, 1000)

    (sortie,) = plan.sorties
    stops = plan.routes[0].stops
    assert (stops[sortie.launch.position].node, stops[sortie.recover.position].node) == (0, 2)


def test_several_sites_in_one_sortie():
    requests = [by_air(1, expires_s=600), by_air(2, expires_s=600)]

    (sortie,) = best_plan([(0, 0), (500, 0), (500, 50)], requests, 1100).sorties
    assert len(sortie.parcels) == 2


def test_landing_on_another_truck():
    other = replace(TRUCK, id="U", start=2)

    (sortie,) = best_plan([(0, 0), (500, 0), (600, 0)], [by_air(1)], 600, (TRUCK, other)).sorties
    assert (sortie.launch.route, sortie.recover.route) == (0, 1)


def test_a_cargo_drone_flies_a_split_load_from_its_depot():
    stand = Vehicle("C", VehicleKind.CARGO_DRONE, 0, capacity_kg=2, load_kg=2, slots=1, home=0)

    plan = best_plan([(0, 0), (500, 0)], [by_air(1, kg=5, max_loads=3)], 1000, (stand,))
    assert sum(sortie.parcels[0].kg for sortie in plan.sorties) == pytest.approx(5)
    assert len(plan.sorties) == 3


def test_reloading_for_a_second_trip():
    plan = best_plan([(0, 0), (500, 0), (0, 500)], [by_road(1, kg=80), by_road(2, kg=80)], 1)

    assert [stop.node for stop in plan.routes[0].stops if stop.loading] == [0]


def test_the_lighter_of_two_rivals_is_left_unserved():
    requests = [by_road(1, expires_s=100), by_road(2, expires_s=900, weight=2)]

    plan = best_plan([(0, 0), (-100, 0), (900, 0)], requests, 1, served=[1])
    assert [stop.node for stop in plan.routes[0].stops] == [0, 2]
