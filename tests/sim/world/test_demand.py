"""Loads, stock, and why a request goes unserved."""

import pytest

from tests.towns import at, cargo_drone, logged, near, outcome, request, served_s, truck


def hub(stock, **fields):
    return [{"id": "hub", **at(0), "stock": stock} | fields]


def test_a_large_demand_is_split_into_loads(play, method):
    run = play(method, requests=[request("camp", 1000, kg=4500)])

    assert sum(row.kg for row in logged(run, "deliver")) == 4500
    assert len(logged(run, "deliver")) == 5
    assert served_s(run, "camp") == near(900)


def test_a_truck_and_a_cargo_drone_share_a_request(play, method):
    need = request("camp", 2000, kg=1002, expires="300 s")

    assert served_s(play(method, fleet=[truck(), cargo_drone()], requests=[need]), "camp") == near(
        200
    )


def test_a_loaded_truck_is_sent_before_an_empty_one(play, method):
    run = play(
        method,
        depots=hub("unlimited", bays=1),
        fleet=[truck(count=2)],
        operations={"loading": "600 s"},
        requests=[request("camp", 2000, kg=4000)],
    )

    assert served_s(run, "camp") == near(1800)


def test_two_requests_at_one_place_are_both_served(play, method):
    run = play(method, requests=[request("a", 1000), request("b", 1000)])

    assert list(run.requests.served_s) == near([100, 100])


def test_a_request_for_nothing_is_still_visited(play, method):
    assert served_s(play(method, requests=[request("clinic", 1000, kg=0)])) == near(100)


@pytest.mark.parametrize(
    ("reason", "need", "blocks"),
    [
        ("not_released", {"release": "3 h"}, {}),
        ("cancelled", {}, {"events": [{"at": "10 s", "cancel": "camp"}]}),
        ("no_access", at(1000, 900), {}),
        ("no_access", {}, {"fleet": []}),
        ("out_of_range", at(0, 9000), {"fleet": [cargo_drone()]}),
        ("too_heavy", {"kg": 5001}, {}),
        ("too_heavy", {"kg": 2500}, {"operations": {"max_loads": 2}}),
        ("too_heavy", at(1000, 900) | {"kg": 11}, {"fleet": [truck(drones={"quad": 1})]}),
        ("no_stock", {"kg": 1500}, {"depots": hub("400 kg")}),
        ("no_stock", {"kg": 1500}, {"depots": [*hub("0 kg"), {"id": "isle", **at(5000, 1500)}]}),
        ("no_time", {"expires": "99 s"}, {}),
    ],
)
def test_an_unserved_request_has_the_first_reason_that_applies(play, method, reason, need, blocks):
    run = play(method, requests=[request("camp", 1000) | need], **blocks)

    assert outcome(run, "camp").reason == reason
    assert outcome(run, "camp").delivered_kg == 0
    assert run.requests.served_s.isna().all() and run.requests.served_by.isna().all()


def test_new_stock_lets_a_waiting_request_be_served(play, method):
    run = play(
        method,
        depots=hub("0 kg"),
        requests=[request("camp", 1000, kg=1500)],
        events=[{"at": "1000 s", "stock": {"depot": "hub", "add": "500 kg"}}],
    )

    assert served_s(run, "camp") == near(1300)


def test_trucks_queue_for_a_loading_bay(play):
    run = play(
        depots=hub("unlimited", bays=1),
        fleet=[truck(count=2)],
        operations={"loading": "600 s"},
        requests=[request(name, 1000, kg=1000) for name in "ab"],
    )

    assert [row.time_s for row in logged(run, "load")] == near([200, 800])


def test_a_cancellation_stops_the_truck(play, method):
    run = play(method, requests=[request("camp", 5000)], events=[{"at": "100 s", "cancel": "camp"}])

    assert run.kpis["truck_km"] == pytest.approx(1, rel=0.01)
    assert run.kpis["weighted_coverage"] is None


def test_the_end_accounts_for_a_trip_under_way_and_a_call_yet_to_come(play, method):
    run = play(
        method,
        duration="600 s",
        requests=[request("camp", 5000), request("later", 1000, release="700 s")],
        events=[{"at": "0 s", "slow": {"road": "East Street", "to": "10 %"}, "known": False}],
        policy={"latency": "0 s", "min_gap": "1 h"},
    )

    assert list(run.requests.reason) == ["no_time", "not_released"]
    assert run.kpis["requests"] == 1
    assert run.kpis["truck_km"] == pytest.approx(4.2, rel=0.01)
    assert logged(run, "holding")[0].kg == 1000
