"""Figures worked out by hand."""

import pytest

from tests.towns import at, near, request


@pytest.fixture
def kpis(play):
    return play(
        duration="1000 s",
        requests=[
            request("on time", 1000, kg=10, people=2, priority=2, due="150 s", area="West"),
            request("late", 3000, kg=20, people=3, due="200 s", area="East"),
            request("cut off", 3000, -900, due="400 s", area="East"),
            request("cancelled", 5000, people=50),
            request("never called", 5000, people=50, release="2000 s"),
        ],
        events=[{"at": "0 s", "cancel": "cancelled"}],
        costs={"truck_km": 2, "truck_hour": 36},
    ).kpis


def test_coverage_is_a_share_of_weight(kpis):
    assert kpis["weighted_coverage"] == 7 / 8
    assert kpis["on_time_coverage"] == 4 / 8
    assert (kpis["requests"], kpis["served"], kpis["delivered_kg"]) == (3, 2, 30)


def test_an_unserved_request_is_late_until_the_end(kpis):
    assert kpis["mean_delay_s"] == near((3 * 100 + 1 * 600) / 8)


def test_waits_and_effort(kpis):
    assert (kpis["wait_p50_s"], kpis["makespan_s"]) == (near(200), near(300))
    assert kpis["truck_use"] == pytest.approx(0.3, rel=0.002)
    assert kpis["cost"] == pytest.approx(2 * 3 + 3, rel=0.002)


def test_equity(kpis):
    waits = [100] * 4 + [300] * 3 + [1000]
    differences = sum(abs(one - other) for one in waits for other in waits)

    assert kpis["wait_gini"] == pytest.approx(differences / (2 * 8 * sum(waits)), rel=0.002)
    assert (kpis["worst_area"], kpis["worst_area_coverage"]) == ("East", 3 / 4)


def test_without_requests_the_shares_are_null(play):
    kpis = play(depots=[{"id": "hub", **at(0)}]).kpis

    assert kpis["weighted_coverage"] is kpis["on_time_coverage"] is kpis["mean_delay_s"] is None
