"""Several goods: loading to order, spare room, stock by good and part deliveries."""

import pytest

from reliefsim.planning import Loading, Parcel, Plan, Result, Route, Stop, register_method
from sim.results import events as log
from tests.towns import at, call, cargo_drone, near, outcome, served_s, truck

LOADING = {"loading": "600 s"}
INSULIN = {"insulin": {"mass": "50 g", "whole": True}}


def loadings(run):
    return [(event.time_s, event.host, event.cargo) for event in run._record.history.of(log.Loaded)]


def test_an_empty_truck_loads_once_for_its_first_plan(play2, method):
    camp = call("camp", 2000, items={"water": 300, "tent": 4})
    run = play2(method, requests=[camp], operations=LOADING, policy={"latency": "30 s"})

    assert served_s(run, "camp") == near(30 + 600 + 200)
    assert [at_s for at_s, _, _ in loadings(run) if at_s < 830] == [30]


def test_spare_room_lets_a_truck_on_the_road_answer_a_new_call(play2, method):
    requests = [
        call("camp", 4000, items={"water": 300, "insulin": 20}),
        call("clinic", 5000, items={"water": 50, "insulin": 10}, release="700 s"),
    ]
    run = play2(method, goods=INSULIN, requests=requests, operations=LOADING)

    assert served_s(run) == near(600 + 500)


def test_a_truck_does_not_drive_off_with_what_only_the_cargo_drone_can_deliver(play2, method):
    requests = [
        call("clinic", 5000, items={"insulin": 10}, expires="1 h"),
        call("camp", 4000, items={"water": 100}),
        call("island", 0, -2000, items={"insulin": 20}, release="30 min"),
    ]
    run = play2(
        method,
        goods=INSULIN,
        depots=[{"id": "hub", **at(0), "stock": {"water": 100, "insulin": 30}}],
        fleet=[truck(), cargo_drone()],
        requests=requests,
    )

    assert run.kpis["need_met"] == 1


def test_a_truck_full_of_water_puts_it_back_to_take_tents(play2, method):
    fleet, tents = [truck(load={"water": 1000})], {"tent": {"mass": "50 kg", "whole": True}}
    run = play2(method, goods=tents, fleet=fleet, requests=[call("camp", 2000, items={"tent": 20})])

    assert served_s(run, "camp") == near(200)
    assert loadings(run)[0] == (0, "hub", {"tent": 20, "water": -1000})


def test_one_trip_collects_from_two_depots_that_lie_on_its_way(play2):
    depots = [
        {"id": "hub", **at(0), "stock": {"water": 500}},
        {"id": "pharmacy", **at(1000), "stock": {"insulin": 20}},
    ]
    requests = [
        call(n, x, items={"water": 50, "insulin": 5}) for n, x in (("a", 4000), ("b", 5000))
    ]
    run = play2("search", goods=INSULIN, depots=depots, requests=requests)

    assert (served_s(run, "a"), served_s(run, "b")) == (near(400), near(500))


def test_a_drone_drops_the_items_of_a_call_at_once(play2, method):
    island = call("island", 0, 2000, items={"water": 1, "insulin": 10})
    run = play2(
        method, goods=INSULIN, fleet=[cargo_drone()], requests=[island], operations={"drop": "60 s"}
    )

    assert (served_s(run, "island"), run.kpis["sorties"]) == (near(100), 1)


def test_a_camp_that_only_a_small_drone_can_reach_gets_what_it_can_fly(play2, method):
    island = call("island", 0, 2000, items={"water": 6000}, expires="1150 s")
    run = play2(method, fleet=[cargo_drone()], requests=[island])

    # 2 kg on each of its three packs, and on the first again once that is charged, at 920 s.
    assert outcome(run, "island").delivered_kg == 8


@pytest.mark.parametrize(
    ("operations", "kg", "reason"),
    [
        ({}, 2700, "no_stock"),
        ({"partial": False}, 0, "no_stock"),
        ({"max_loads": 2}, 2000, "too_heavy"),
    ],
)
def test_how_much_of_a_request_goes_when_the_stock_is_short(play2, method, operations, kg, reason):
    run = play2(
        method,
        depots=[{"id": "hub", **at(0), "stock": {"water": 2700}}],
        requests=[call("camp", 2000, items={"water": 6000})],
        operations=operations,
    )

    assert (outcome(run, "camp").delivered_kg, outcome(run, "camp").reason) == (kg, reason)
    assert run.kpis["need_met"] == pytest.approx(kg / 6000)


def test_without_part_deliveries_no_item_goes_while_another_is_out_of_stock(play2, method):
    run = play2(
        method,
        depots=[{"id": "hub", **at(0), "stock": {"water": 500}}],
        requests=[call("camp", 2000, items={"water": 100, "tent": 1})],
        events=[{"at": "1000 s", "stock": {"depot": "hub", "add": {"tent": 1}}}],
        operations={"partial": False},
    )

    assert run._record.history.deliveries["camp"][0].time_s >= 1000
    assert outcome(run, "camp").need_met == 1


def test_a_camp_of_very_many_loads_is_served_without_a_pause(play2, method):
    run = play2(method, requests=[call("camp", 1000, items={"water": 30_000})])

    assert served_s(run, "camp") == near(30 * 200 - 100)


def test_a_whole_item_that_nothing_can_lift_is_too_heavy_and_the_rest_goes(play2, method):
    camp = call("camp", 2000, items={"water": 10, "tent": 1})
    run = play2(method, fleet=[truck(volume="100 L")], requests=[camp])

    assert (outcome(run, "camp").reason, run.kpis["need_met"]) == ("too_heavy", 0.5)


def test_random_items_are_whole_where_they_must_be(play2):
    batch = {"count": 40, "items": {"tent": [1, 3], "water": [5, 6]}}
    asked = play2("greedy", requests=[{"random": batch}])._record.history.asked.values()

    assert {items["tent"] for items in asked} == {1, 2, 3}
    assert len({items["water"] for items in asked}) > 30


def test_a_method_that_knows_nothing_of_goods_is_loaded_to_order(play2):
    def one_round(problem, *_):
        stops = [Stop(problem.depots[0].kerb, loading=Loading(0, 0.0))]
        stops += [Stop(r.kerb, Parcel(index, r.kg)) for index, r in enumerate(problem.requests)]
        return Result(Plan((Route(0, (Stop(problem.vehicles[0].start), *stops)),)))

    register_method("one-round", one_round)
    run = play2("one-round", requests=[call("camp", 2000, items={"water": 300, "tent": 4})])

    assert served_s(run, "camp") == near(200)


@pytest.mark.parametrize(("trucks", "trips"), [(4, 2), (10, 4)])
def test_every_truck_of_a_large_fleet_shares_a_big_camp(play2, method, trucks, trips):
    camp = call("camp", 2000, items={"water": 1000 * trucks * trips})
    run = play2(method, fleet=[truck(count=trucks)], requests=[camp])

    assert served_s(run, "camp") == near(400 * trips - 200)


def test_vans_help_a_large_truck_with_a_load_that_is_too_much_for_it(play2, method):
    fleet = [truck(capacity="3 t"), truck("V", count=3)]
    run = play2(method, fleet=fleet, requests=[call("camp", 2000, items={"water": 6000})])

    assert served_s(run, "camp") == near(200)


def test_a_light_item_is_not_crowded_out_by_a_heavy_one_that_cannot_be_completed(play2, method):
    camp = call("camp", 2000, items={"water": 6000, "insulin": 20}, expires="700 s")
    run = play2(method, goods=INSULIN, requests=[camp])

    assert run.kpis["need_met"] == pytest.approx((1 + 1999 / 6000) / 2)
