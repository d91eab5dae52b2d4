"""When plans are made, and from what."""

import pytest

from reliefsim import Simulation, planning
from tests.towns import box, near, request, served_s, write_scenario

CALLS = [request("clinic", 5000), request("second", 4000, release="10 s")]


def test_a_plan_takes_effect_after_the_latency(play):
    assert served_s(play(requests=CALLS[:1], policy={"latency": "30 s"})) == near(530)


def test_news_is_batched_while_every_vehicle_is_busy(play):
    run = play(requests=CALLS, policy={"min_gap": "120 s"})

    assert list(run.replans.at_s[:2]) == [0, 120]


def test_an_idle_vehicle_does_not_wait_for_the_batch(play):
    calls = [request("first", 100), request("clinic", 1100, release="50 s")]

    assert served_s(play(requests=calls, policy={"min_gap": "1 h"})) == near(150)


def test_plans_are_reviewed_on_a_period(play):
    run = play(requests=CALLS[:1], policy={"every": "150 s"})

    assert list(run.replans.at_s) == [0, 150, 300, 450]


def test_news_that_follows_every_plan_at_once_makes_the_dispatcher_back_off(tmp_path):
    simulation = Simulation(write_scenario(tmp_path, requests=CALLS, policy={"min_gap": "0 s"}))
    for millisecond in range(500):
        simulation.advance(to=millisecond / 1000)
        simulation.inject({"stock": {"depot": "hub", "add": "1 kg"}})

    assert (simulation.finish().replans.at_s < 0.5).sum() < 12


@pytest.fixture
def briefings():
    problems = []

    def spy(problem, budget, seed, warm_start):
        problems.append((problem, budget))
        return planning.get_method("search")(problem, budget, seed, warm_start)

    planning.register_method("spy", spy)
    return problems


def test_a_method_sees_neither_the_future_nor_hidden_closures(play, briefings):
    washout = {"area": box(2900, -50, 3100, 50), "bridges": True}
    play("spy", requests=CALLS, events=[{"at": "0 s", "close": washout, "known": False}])

    first, _ = briefings[0]
    (clinic,) = first.requests
    assert first.drive_s[first.vehicles[0].start, clinic.kerb] == near(500)


def test_small_news_gets_a_small_budget(play, briefings):
    play("spy", requests=CALLS)

    assert briefings[1][1].effort < briefings[0][1].effort / 2


def crashes(problem, budget, seed, warm_start):
    raise KeyError("oops")


def gives_up(problem, budget, seed, warm_start):
    return planning.Result(None, planning.Status.UNKNOWN)


def teleports(problem, budget, seed, warm_start):
    stop = planning.Stop(problem.requests[0].kerb, planning.Parcel(0, problem.requests[0].kg))
    return planning.Result(planning.Plan((planning.Route(0, (stop,)),)))


@pytest.mark.parametrize(
    ("solve", "fault"), [(crashes, "KeyError"), (gives_up, "no plan"), (teleports, "breaks a rule")]
)
def test_a_failing_method_falls_back_and_is_counted(play, solve, fault):
    planning.register_method("faulty", solve)

    run = play("faulty", fallbacks=1, requests=CALLS[:1])

    assert served_s(run) == near(500)
    assert run.summary["replans"][0]["fallback"] is True
    assert fault in run.replans.fault[0]


def test_a_built_in_method_cannot_be_replaced():
    with pytest.raises(ValueError, match="built-in"):
        planning.register_method("search", gives_up)


@pytest.mark.parametrize("event", [{"breakdown": "T1"}, {"stock": {"depot": "hub", "add": "1 t"}}])
def test_an_event_that_cannot_stay_hidden_gets_a_warning_if_it_is_meant_to(play, event):
    run = play("greedy", events=[{"at": "1 min", "known": False} | event])

    assert ["known: has no effect" in warning for warning in run.scenario.warnings] == [True]
