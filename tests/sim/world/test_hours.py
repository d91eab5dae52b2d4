"""Working hours. Every scenario here starts at midnight."""

import pytest

from tests.towns import at, call, cargo_drone, near, outcome, served_s, trail, truck

HOUR = 3600
WATER = {"water": 1}


def east_m(run, at_s, vehicle="T1"):
    return [east for east, _, _, second in trail(run, vehicle) if second <= at_s + 1][-1]


def test_hours_may_span_midnight(play2, method):
    requests = [call(n, 5000, items=WATER, release=f"{h} h") for n, h in (("a", 0), ("b", 3))]
    run = play2(method, duration="1 d", fleet=[truck(hours=["22:00", "02:00"])], requests=requests)

    assert (served_s(run, "a"), served_s(run, "b")) == (near(500), near(22 * HOUR + 500))


def test_hours_go_by_the_clock_of_the_start(play2, method):
    run = play2(
        method,
        start="2025-01-01T05:00:00-03:00",
        fleet=[truck(hours=["06:00", "18:00"])],
        requests=[call("clinic", 5000, items=WATER)],
    )

    assert served_s(run) == near(HOUR + 500)


@pytest.mark.parametrize(("left_s", "is_served"), [(1310, True), (1290, False)])
def test_a_crew_sets_out_only_if_it_can_unload_and_get_home(play2, method, left_s, is_served):
    run = play2(
        method,
        fleet=[truck(hours=["00:00", "01:00"])],
        requests=[call("clinic", 5000, items=WATER, release=f"{HOUR - left_s} s")],
        operations={"service": "300 s"},
    )

    assert (outcome(run, "clinic").need_met, run.kpis["overruns"]) == (is_served, 0)
    assert east_m(run, HOUR) == near(0)


def test_a_cargo_drone_is_back_by_the_end_of_its_hours(play2, method):
    run = play2(
        method,
        fleet=[cargo_drone(hours=["00:00", "00:09"])],
        requests=[call("island", 0, 2000, items={"water": 100})],
    )

    assert outcome(run, "island").delivered_kg == 4  # two flights of 200 s fit into 540 s


def test_a_crew_that_is_held_up_only_drives_home_and_the_overrun_is_counted(play2, method):
    run = play2(
        method,
        fleet=[truck(hours=["00:00", "00:30"])],
        requests=[call("clinic", 5000, items=WATER)],
        events=[{"at": "100 s", "until": "1 h", "breakdown": "T1"}],
    )

    assert (run.kpis["overruns"], run.kpis["served"]) == (1, 0)
    assert east_m(run, HOUR + 100) == near(0)


def test_a_crew_that_is_cut_off_from_home_rests_at_another_depot(play2, method):
    run = play2(
        method,
        depots=[{"id": "hub", **at(0)}, {"id": "east", **at(4000)}],
        fleet=[truck(hours=["00:00", "01:00"])],
        requests=[call("clinic", 5000, items=WATER)],
        events=[
            {"at": "450 s", "close": {"road": road}} for road in ("River Bridge", "North Road")
        ],
    )

    assert (east_m(run, HOUR), run.kpis["overruns"]) == (near(4000), 0)


def test_plans_leave_a_margin_for_noise_at_the_end_of_a_shift(play2):
    run = play2(
        "greedy",
        duration="5 d",
        fleet=[truck(hours=["06:00", "10:00"])],
        requests=[call("camp", 5000, items={"water": 500_000})],
        noise={"travel": "15 %"},
    )

    assert run.kpis["overruns"] == 0
    assert run.kpis["delivered_kg"] >= 5 * 12 * 1000  # of the 14 round trips that a shift holds


def test_a_cargo_drone_that_lies_broken_in_the_field_has_overrun_its_shift(play2):
    run = play2(
        "greedy",
        fleet=[cargo_drone(hours=["00:00", "00:10"])],
        requests=[call("island", 0, 2000, items=WATER)],
        events=[{"at": "50 s", "until": "20 min", "breakdown": "C1"}],
    )

    assert run.kpis["overruns"] == 1
