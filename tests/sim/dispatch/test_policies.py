"""A policy wraps any method, and the four older names are shorthands for `search` in one."""

import pytest

import reliefsim
from reliefsim import planning, viewing
from tests.conftest import PAPER_METHODS
from tests.sim.disasters import random_disaster
from tests.sim.dispatch.test_foresight import FAR_END, LATE_CALL
from tests.towns import box, near, outcome, request, served_s, truck, write_scenario

SPELT_OUT = {
    "lookahead": {"foresight": "lookahead"},
    "hindsight": {"foresight": "hindsight"},
    "plan-once": {"plan_once": True},
    "trucks-only": {"trucks_only": True},
}
OTHER_METHODS = ["greedy", "insertion", "dtdc-h"]
WASHOUT = {
    "at": "0 s",
    "known": False,
    "close": {"area": box(2900, -50, 3100, 50), "bridges": True},
}
ISLAND = {"fleet": [truck(drones={"quad": 1})], "requests": [request("island", 5000, 1500)]}


@pytest.mark.parametrize("shorthand", SPELT_OUT)
@pytest.mark.parametrize("seed", [3, 8, 11])
def test_a_shorthand_plays_as_the_policy_that_it_stands_for(tmp_path, shorthand, seed):
    scenario = reliefsim.load(random_disaster(tmp_path, seed))
    run = reliefsim.run(scenario.edited(policy={"method": "search"} | SPELT_OUT[shorthand]))

    assert run.digest == reliefsim.run(scenario, method=shorthand).digest
    assert reliefsim.replay(run.save(tmp_path / "run")).digest == run.digest


@pytest.mark.parametrize("method", OTHER_METHODS)
def test_under_lookahead_any_methods_idle_truck_waits_where_calls_are_likely(play, method):
    blocks = {"requests": [LATE_CALL], "forecast": {"requests": [{"random": FAR_END}]}}

    assert served_s(play(method, **blocks)) == near(3600 + 500)
    assert served_s(play(method, policy={"foresight": "lookahead"}, **blocks)) == 3600


@pytest.mark.parametrize("method", OTHER_METHODS)
def test_under_hindsight_any_method_goes_round_a_hidden_closure_from_the_start(play, method):
    blocks = {"requests": [request("clinic", 5000)], "events": [WASHOUT]}
    known = play(method, **blocks | {"events": [WASHOUT | {"known": True}]})
    told = play(method, policy={"foresight": "hindsight"}, **blocks)

    assert served_s(told) == served_s(known) < served_s(play(method, **blocks))


@pytest.mark.parametrize("method", OTHER_METHODS)
def test_any_method_can_be_asked_only_once(play, method):
    calls = [request("farm", 1000), LATE_CALL]
    run = play(method, requests=calls, policy={"plan_once": True})

    assert (run.kpis["replans"], served_s(run, "farm")) == (1, near(100))
    assert outcome(run, "clinic").reason == "not_planned"


@pytest.mark.parametrize("method", OTHER_METHODS)
def test_any_method_can_be_kept_to_trucks(play, method):
    assert play(method, **ISLAND).kpis["served_by_air"] == 1
    assert play(method, policy={"trucks_only": True}, **ISLAND).kpis["sorties"] == 0


@pytest.mark.parametrize("method", ["greedy", "insertion"])
@pytest.mark.parametrize("foresight", ["lookahead", "hindsight"])
@pytest.mark.parametrize("seed", range(6))
def test_policies_combine_in_a_random_disaster(tmp_path, method, foresight, seed):
    policy = {"method": method, "foresight": foresight, "trucks_only": seed % 3 == 0}
    run = reliefsim.run(reliefsim.load(random_disaster(tmp_path, seed)).edited(policy=policy))

    assert (run.audit, run.kpis["fallbacks"]) == ([], 0)
    assert reliefsim.replay(run).digest == run.digest


def test_a_shorthand_that_contradicts_its_field_is_refused(tmp_path):
    path = write_scenario(tmp_path, policy={"method": "lookahead", "foresight": "hindsight"})

    with pytest.raises(reliefsim.ScenarioError, match=r"policy.*already sets `foresight`"):
        reliefsim.load(path)


def test_a_shorthand_that_is_asked_for_replaces_the_files_field(play, tmp_path):
    run = play("lookahead", policy={"foresight": "hindsight"}, **ISLAND)

    assert "foresight" not in run.summary["policy"]
    assert reliefsim.open_run(run.save(tmp_path / "run")).scenario.policy["method"] == "lookahead"


def test_the_report_says_what_the_method_was_told(play, tmp_path):
    run = play("greedy", policy={"foresight": "hindsight", "plan_once": True}, **ISLAND)
    report = (run.save(tmp_path / "run") / "report.html").read_text("utf-8")

    assert "method greedy, hindsight, plan-once" in report


def test_a_shorthand_is_still_a_method_to_a_program(play):
    def by_road(problem, budget, seed, warm_start):
        return planning.get_method("trucks-only")(problem, budget, seed, warm_start)

    planning.register_method("by-road", by_road)

    assert play("by-road", **ISLAND).kpis["sorties"] == 0
    assert list(reliefsim.list_methods())[:6] == ["search", "greedy", *SPELT_OUT]
    with pytest.raises(ValueError, match="built-in"):
        planning.register_method("hindsight", by_road)


def test_only_the_methods_behind_the_adapter_are_said_to_plan_one_trip():
    assert {*filter(viewing.plans_one_trip, viewing.methods())} == {*PAPER_METHODS}
