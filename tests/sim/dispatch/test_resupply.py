"""Forward depots."""

from sim.results import events as log
from tests.hills import over, write_terrain
from tests.towns import QUAD, at, call, cargo_drone, near, outcome, served_s, truck

SHORT_HOP = {"quad": QUAD | {"endurance": "260 s", "reserve": "0 %"}}


def depot(name, x, y=0, **fields):
    return {"id": name, **at(x, y), "stock": {}} | fields


def refills(run):
    return [(e.host, e.cargo) for e in run._record.history.of(log.Delivered) if e.host]


def test_it_is_brought_what_the_requests_near_it_lack_and_no_more(play2, method):
    run = play2(
        method,
        aircraft=SHORT_HOP,
        depots=[
            depot("hub", 0, stock="unlimited"),
            depot("quay", 5000, stock={"water": 2}, resupply="hub"),
        ],
        fleet=[truck(), cargo_drone(depot="quay")],
        requests=[call("island", 5000, 1500, items={"water": 6})],
    )

    assert refills(run) == [("quay", {"water": 4})]
    assert (run.kpis["need_met"], run.kpis["requests"], run.kpis["delivered_kg"]) == (1, 1, 6)


def test_it_is_refilled_from_its_own_source_and_not_from_a_nearer_depot(play2, method):
    depots = [
        depot("hub", 0, stock={"water": 9}),
        depot("yard", 4000, stock={"water": 9}),
        depot("quay", 5000, resupply="hub"),
    ]
    run = play2(
        method,
        aircraft=SHORT_HOP,
        depots=depots,
        fleet=[truck(depot="yard"), cargo_drone(depot="quay")],
        requests=[call("island", 5000, 1500, items={"water": 2})],
    )

    assert served_s(run, "island") == near(400 + 500 + 75)


def test_goods_go_down_a_chain_of_depots(play2, method):
    depots = [
        depot("hub", 0, stock={"water": 9}),
        depot("quay", 5000, resupply="hub"),
        depot("islet", 5000, 2000, resupply="quay"),
    ]
    run = play2(
        method,
        aircraft=SHORT_HOP,
        depots=depots,
        fleet=[truck(), cargo_drone(depot="quay"), cargo_drone("D", depot="islet")],
        requests=[call("far", 5000, 4000, items={"water": 2})],
    )

    assert served_s(run, "far") == near(500 + 100 + 100)


def test_a_depot_whose_source_is_empty_leaves_its_request_without_stock(play2, method):
    run = play2(
        method,
        aircraft=SHORT_HOP,
        depots=[depot("hub", 0), depot("quay", 5000, resupply="hub")],
        fleet=[truck(), cargo_drone(depot="quay")],
        requests=[call("island", 5000, 1500, items={"water": 2})],
    )

    assert (outcome(run, "island").reason, run.kpis["truck_km"]) == ("no_stock", 0)


def test_a_truck_does_not_bring_back_what_it_has_just_loaded_for_a_request(play2, method):
    run = play2(
        method,
        depots=[depot("hub", 0), depot("quay", 2000, stock={"water": 50}, resupply="hub")],
        fleet=[truck(depot="quay")],
        requests=[call("clinic", 5000, items={"water": 50})],
        policy={"every": "1 min"},
    )

    assert (served_s(run), refills(run)) == (near(300), [])


def test_a_depot_that_stays_short_is_not_refilled_with_its_own_stock(play2, method):
    run = play2(
        method,
        depots=[depot("hub", 0), depot("quay", 2000, stock={"water": 60}, resupply="hub")],
        fleet=[truck(depot="quay")],
        requests=[call("clinic", 5000, items={"water": 3000})],
        operations={"loading": "15 min", "service": "5 min"},
        policy={"every": "10 min"},
    )

    assert (outcome(run, "clinic").delivered_kg, refills(run)) == (60, [])


def test_goods_go_to_the_depot_whose_drone_has_no_mountain_in_its_way(play2, tmp_path):
    """The quay is nearer, but it lies in a pit 3,000 m deep."""

    def pit(x, y):
        return 3000 * ((abs(x - 5000) > 300) | (abs(y) > 300))

    run = play2(
        "greedy",
        network=over(write_terrain(tmp_path / "pit.tif", pit)),
        aircraft={"quad": QUAD | {"endurance": "500 s", "reserve": "0 %"}},
        depots=[
            depot("hub", 0, stock={"water": 2}),
            depot("quay", 5000, resupply="hub"),
            depot("yard", 4000, resupply="hub"),
        ],
        fleet=[truck(), cargo_drone(depot="quay"), cargo_drone("D", depot="yard")],
        requests=[call("island", 5000, 1500, items={"water": 2})],
    )

    assert refills(run) == [("yard", {"water": 2})]
    assert run.kpis["need_met"] == 1
