"""Sites that use up their stock."""

import pytest

from sim.results import events as log
from tests.towns import DRILLS, at, cargo_drone, near, outcome, truck

HOUR = 3600


def site(name="gym", x=5000, **fields):
    return {"id": name, **at(x), "people": 100, "uses": {"water": "24 /d"}} | fields


def calls(run):
    return [(c.time_s, c.due_s, c.cargo) for c in run._record.history.of(log.Released)]


def test_it_asks_when_half_its_storage_is_left_and_is_due_when_it_runs_out(play2, method):
    run = play2(method, duration="30 h", sites=[site(stock={"water": 3000})])

    assert calls(run)[0] == (6 * HOUR, 30 * HOUR, {"water": 2400})
    assert run.kpis["shortage_person_hours"] == 0


def test_shortage_counts_the_people_once_while_any_good_is_out(play2):
    gym = site(
        people={"0 h": 100, "3 h": 40},
        uses={"water": "24 /d", "food": "2.4 /d"},
        stock={"water": 100, "food": 20},
    )
    run = play2("greedy", duration="5 h", fleet=[], sites=[gym])

    assert run.kpis["shortage_person_hours"] == pytest.approx(2 * 100 + 2 * 40)
    assert run.kpis["shortage_share"] == pytest.approx(280 / 380)


def test_the_dispatcher_does_not_know_tomorrows_head_count(play2):
    def first_day(people):
        run = play2("greedy", duration="2 d", sites=[site(people=people, stock={"water": 3000})])
        return [call for call in calls(run) if call[0] < 24 * HOUR]

    assert first_day(100) == first_day({"0 h": 100, "1 d": 900}) != []


def test_more_people_make_an_open_request_due_sooner(play2):
    gym = site(people={"0 h": 100, "1 h": 300}, stock={"water": 1000})
    run = play2("greedy", duration="5 h", fleet=[], sites=[gym])

    assert outcome(run, "gym#1").due_s == pytest.approx(4 * HOUR)
    assert outcome(run, "gym#1").people == 300


def test_a_site_that_empties_calls_off_its_request(play2, method):
    run = play2(method, sites=[site(people={"0 s": 100, "100 s": 0}, stock={"water": 500})])

    assert (outcome(run, "gym#1").reason, run.kpis["delivered_kg"]) == ("not_needed", 0)
    assert run.kpis["requests"] == 0


def test_a_good_that_is_out_of_stock_does_not_hold_up_the_others(play2, method):
    run = play2(
        method,
        duration="4 d",
        depots=[{"id": "hub", **at(0), "stock": {"water": "unlimited"}}],
        sites=[site(people=10, uses={"water": "24 /d", "food": "1 /d"})],
    )
    spells = run._record.history.sites["gym"].spells

    assert all(spell.runs_out_s["water"] >= spell.until_s for spell in spells[1:])
    assert outcome(run, "gym#1").reason == "no_stock"


def test_it_asks_before_the_crews_go_home_if_it_would_run_out_in_the_night(play2, method):
    run = play2(
        method,
        start="2025-01-01T06:00:00Z",
        duration="3 d",
        fleet=[truck(hours=["06:00", "18:00"])],
        sites=[site(people=20, storage="18 h", stock={"water": 360})],
    )

    assert run.kpis["shortage_person_hours"] == 0


def test_all_the_sites_that_are_out_get_some_before_any_is_filled(play2, method):
    sites = [site(name, x, people=30) for name, x in (("a", 2000), ("b", 4000), ("c", 5000))]
    run = play2(method, duration="1 d", fleet=[truck(capacity="1200 kg")], sites=sites)

    assert run.kpis["shortage_person_hours"] == near(30 * (200 + 400 + 500) / HOUR)


def test_a_site_that_uses_whole_items_never_runs_out_of_them(play2, method):
    gym = site(people=3, uses={"hygiene kit": "0.1 /d"}, stock={"hygiene kit": 1})
    run = play2(method, duration="20 d", sites=[gym], policy={"every": "6 h"})

    assert run.kpis["shortage_person_hours"] == 0
    assert 5 <= run.kpis["delivered_kg"] / 5.61 <= 7.01


def test_a_distant_site_allows_for_the_drive(play, method):
    network = {"file": str(DRILLS / "town.osm"), "speeds": "posted", "speed_factor": 1 / 60}
    gym = site(people=10, storage="12 h", stock={"water": 120})  # 8 h 20 min away
    run = play(
        method, format=2, network=network, duration="4 d", fleet=[truck(count=3)], sites=[gym]
    )

    assert run.kpis["shortage_person_hours"] == 0


def test_an_island_goes_by_the_hours_of_the_drone_and_not_of_the_truck(play2, method):
    island = site(
        **at(0, -1000), people=2, uses={"water": "6 /d"}, storage="18 h", stock={"water": 9}
    )
    run = play2(
        method,
        start="2025-01-01T06:00:00Z",
        duration="3 d",
        fleet=[truck(), cargo_drone(hours=["06:00", "18:00"])],
        sites=[island],
    )

    assert run.kpis["shortage_person_hours"] == 0
