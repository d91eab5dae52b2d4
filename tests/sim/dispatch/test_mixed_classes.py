"""Several classes in one fleet: who goes, where they stop, and why a request is left."""

import pytest

from tests.sim.world.test_wading import MOST, flood, of_class, on_roads
from tests.towns import at, box, logged, near, outcome, request, served_s

VAN, ROVER = of_class("van", "V", capacity="100 kg"), of_class("4x4", "R", capacity="100 kg")


@pytest.fixture(params=[[VAN, ROVER], [ROVER, VAN]], ids=["van first", "4x4 first"])
def both(play2, method, request):
    def run(**blocks):
        return play2(method, **{"fleet": request.param} | blocks)

    return run


def arrivals(run):
    return {(row.vehicle, row.request): row.time_s for row in logged(run, "deliver")}


def test_two_classes_from_one_depot_each_take_their_own_way(both):
    run = both(requests=[request("clinic", 5000, kg=200)], events=[flood(2900, 3100, "45 cm")])

    wading_s = 480 + 200 / MOST
    assert arrivals(run) == {("R1", "clinic"): near(wading_s), ("V1", "clinic"): near(800)}


def test_a_site_beyond_water_goes_to_the_class_that_fords_it(both):
    run = both(requests=[request("clinic", 5000)], events=[flood(1500, 1700, "45 cm")])

    assert arrivals(run) == {("R1", "clinic"): near(480 + 200 / MOST)}


def test_a_site_in_water_is_not_served_from_the_dry_road_by_a_class_that_cannot_wade(both):
    pond = {"at": "0 s", "flood": {"area": box(950, 20, 1050, 90), "depth": "45 cm"}}
    run = both(requests=[request("hut", 1000, 50, kg=200)], events=[pond])

    assert [(row.vehicle, row.time_s) for row in logged(run, "deliver")] == [
        ("R1", near(100)),
        ("R1", near(300)),
    ]


def test_a_site_that_each_reaches_by_another_kerb_is_served_where_both_can_stop(both, tmp_path):
    network = on_roads(
        tmp_path, ([(0, 0), (1000, 0), (2000, 0)], {}), ([(1000, 0), (1000, 90)], {})
    )
    lane = {"at": "0 s", "flood": {"area": box(990, 10, 1010, 30), "depth": "45 cm"}}
    run = both(network=network, requests=[request("hut", 1000, 90, kg=200)], events=[lane])

    assert arrivals(run) == {("R1", "hut"): near(100.8), ("V1", "hut"): near(100.8)}


def test_a_depot_in_water_loads_only_the_class_that_can_wade_to_it(both):
    depots = [{"id": "hub", **at(0), "stock": "0 kg"}, {"id": "store", **at(1000, 50)}]
    pond = {"at": "0 s", "flood": {"area": box(950, 20, 1050, 90), "depth": "45 cm"}}
    run = both(depots=depots, requests=[request("shop", 2000, kg=200)], events=[pond])

    assert {row.vehicle for row in logged(run, "load")} == {"R1"}
    assert served_s(run, "shop") == near(400)


def test_a_van_launches_its_drone_for_a_site_that_it_cannot_wade_to(play2, method):
    fleet = [VAN | {"drones": {"quad": 1}}, ROVER | {"capacity": "1 kg"}]
    pond = {"at": "0 s", "flood": {"area": box(4950, 20, 5050, 90), "depth": "45 cm"}}
    hut, whole = request("hut", 5000, 50, kg=2), {"max_loads": 1, "partial": False}
    run = play2(method, fleet=fleet, requests=[hut], events=[pond], operations=whole)

    assert outcome(run, "hut").vehicle == "V1.quad1"


@pytest.mark.parametrize(
    ("depth", "kg", "more", "reason"),
    [
        ("70 cm", 1, [], "no_access"),
        ("45 cm", 500, [], "too_heavy"),
        ("45 cm", 1, [{"at": "0 s", "breakdown": "R1"}], "broken_down"),
    ],
)
def test_the_reason_counts_only_the_classes_that_get_there(play2, depth, kg, more, reason):
    run = play2(
        "greedy",
        fleet=[VAN | {"capacity": "1 t"}, ROVER],
        requests=[request("clinic", 5000, kg=kg)],
        events=[flood(1500, 1700, depth), *more],
        operations={"max_loads": 1, "partial": False},
    )

    assert outcome(run, "clinic").reason == reason
    assert outcome(run, "clinic").road_m == (near(3502) if reason == "no_access" else 0)


def test_stock_that_only_another_class_can_fetch_is_no_stock(play2):
    """The van alone is on the clinic's side of deep water, and the store lies behind a ford."""
    depots = [{"id": "hub", **at(0)}, {"id": "east", **at(5000), "stock": "0 kg"}]
    depots.append({"id": "store", **at(4100)})
    run = play2(
        "greedy",
        depots=depots,
        fleet=[VAN | {"depot": "east"}, ROVER],
        requests=[request("clinic", 4900)],
        events=[flood(1000, 1100, "1 m"), flood(4400, 4500, "45 cm")],
    )

    assert outcome(run, "clinic").reason == "no_stock"
