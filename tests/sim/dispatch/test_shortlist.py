"""When too many requests wait, a re-plan takes the most pressing, and says so."""

import pytest

import reliefsim
from tests.towns import near, request, served_s

CROWD = [request(f"r{n}", 4000 + 10 * n) for n in range(30)]


@pytest.fixture(autouse=True)
def few_at_a_time(monkeypatch):
    monkeypatch.setattr("sim.dispatch.shortlist.MOST_PLANNED", 4)


@pytest.mark.parametrize("foresight", ["none", "hindsight"])
def test_all_are_served_in_the_end_and_the_summary_says_that_some_waited(play, method, foresight):
    run = play(method, requests=CROWD, policy={"foresight": foresight})

    assert (run.kpis["served"], run.replans.requests.max()) == (30, 4)
    assert "up to 26 had to wait" in run.summary["warnings"][-1]
    assert reliefsim.replay(run).digest == run.digest


def test_the_most_urgent_the_weightiest_and_a_pinned_one_are_planned_at_once(play):
    special = [request("due", 4500, due="8 min"), request("big", 4600, people=900)]
    choices = [{"at": "0 s", "pin": {"r29": "T1"}}]
    run = play("search", requests=[*CROWD, *special], choices=choices)

    assert served_s(run, "due") == near(450)
    assert max(served_s(run, "big"), served_s(run, "r29")) < 500


def test_requests_that_nobody_can_reach_do_not_crowd_out_the_rest(play):
    hopeless = [request(f"island{n}", 5000 + n, 1500, due="1 min") for n in range(10)]

    assert play("greedy", requests=[*hopeless, *CROWD]).kpis["served"] == 30
