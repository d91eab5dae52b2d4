"""`lookahead` and the reference policies, on drills whose answers can be worked by hand."""

from random import Random

import pytest
import yaml

import reliefsim
from tests.conftest import PAPER_METHODS
from tests.sim.disasters import TOWN_M, random_disaster
from tests.towns import (
    at,
    cargo_drone,
    logged,
    near,
    outcome,
    request,
    served_s,
    trail,
    truck,
    write_osm,
)

BRIDGE = {"at": "0 s", "known": False, "close": {"road": "River Bridge"}}
LATE_CALL = request("clinic", 5000, kg=50, release="1 h", due="1 h")
FAR_END = {
    "rate": "2 /h",
    "release": ["10 min", "2 h"],
    "near": at(5000) | {"radius": "100 m"},
    "kg": 50,
    "due_after": "0 s",
}
FORESEEING = ["lookahead", "hindsight", "plan-once", "trucks-only"]


def test_an_idle_truck_waits_where_calls_are_likely(play):
    blocks = {"requests": [LATE_CALL], "forecast": {"requests": [{"random": FAR_END}]}}

    assert served_s(play("search", **blocks)) == near(3600 + 500)
    assert served_s(play("lookahead", **blocks)) == 3600


def test_a_wrong_forecast_misleads_it(play):
    call = LATE_CALL | at(0)
    run = play("lookahead", requests=[call], forecast={"requests": [{"random": FAR_END}]})

    assert served_s(run) == near(3600 + 500)


def test_two_trucks_cover_two_districts(play):
    near_end = FAR_END | {"near": at(0) | {"radius": "100 m"}}
    forecast = {"requests": [{"random": FAR_END}, {"random": near_end}]}
    calls = [LATE_CALL, LATE_CALL | at(0) | {"id": "school"}]
    run = play("lookahead", fleet=[truck(count=2)], requests=calls, forecast=forecast)

    assert list(run.requests.served_s) == [3600, 3600]


def test_a_truck_reloads_beforehand_if_the_likely_calls_need_more_than_it_holds(play):
    blocks = {
        "requests": [request("first", 1000, kg=400), LATE_CALL | {"kg": 700}],
        "forecast": {"requests": [{"random": FAR_END | {"kg": 700}}]},
        "operations": {"loading": "10 min"},
    }

    assert served_s(play("search", **blocks)) == near(3600 + 100 + 600 + 500)
    assert served_s(play("lookahead", **blocks)) == 3600


@pytest.mark.parametrize(("comes", "served"), [(True, "clinic"), (False, "shop")])
def test_scarce_goods_are_held_for_a_weightier_call_until_it_is_overdue(play, comes, served):
    weighty = FAR_END | {"rate": None, "count": 1, "release": ["61 min", "70 min"], "people": 100}
    blocks = {
        "depots": [{"id": "hub", **at(0), "stock": "0 kg"}],
        "fleet": [truck(capacity="50 kg")],
        "requests": [request("shop", 1000, kg=50)] + [LATE_CALL | {"people": 100}] * comes,
        "forecast": {"requests": [{"random": weighty}]},
    }

    assert served_s(play("search", **blocks), "shop") == near(100)
    assert list(play("lookahead", **blocks).requests.dropna(subset="served_s").id) == [served]


@pytest.mark.parametrize(("chance", "open_s", "down_s"), [("25 %", 700, 700), ("15 %", 500, 1490)])
def test_a_doubtful_bridge_is_avoided_if_that_is_quicker_on_average(
    play, tmp_path, chance, open_s, down_s
):
    """Turning back from it costs 1,000 s and the safe way 200 s, so the odds break at 20 %."""
    ways = [
        ([(0, 0), (4000, 0)], {}),
        ([(4000, 0), (4500, 0)], {"name": "River Bridge", "bridge": "yes"}),
        ([(4500, 0), (5000, 0)], {}),
        ([(0, 0), (0, 1000), (5000, 1000), (5000, 0)], {}),
        ([(4000, 0), (4000, -9)], {}),
        ([(4500, 0), (4500, -9)], {}),
    ]
    blocks = {
        "network": {"file": str(write_osm(tmp_path / "fork.osm", ways))},
        "operations": {"sight": "50 m"},
        "requests": [request("clinic", 5000, kg=50)],
        "forecast": {"events": [BRIDGE | {"chance": chance}]},
    }

    assert served_s(play("lookahead", **blocks)) == near(open_s)
    assert served_s(play("lookahead", events=[BRIDGE], **blocks)) == near(down_s)


@pytest.mark.parametrize("is_down", [True, False])
def test_a_spare_drone_settles_a_doubt_before_a_truck_needs_the_road(play, is_down):
    blocks = {
        "fleet": [truck(), cargo_drone()],
        "requests": [LATE_CALL],
        "forecast": {"events": [BRIDGE | {"chance": "50 %"}]},
    }
    run = play("lookahead", events=[BRIDGE] * is_down, **blocks)

    assert [(row.vehicle, row.kg) for row in logged(run, "launch")] == [("C1", 0)]
    assert [row.vehicle for row in logged(run, "discover")] == ["C1"] * is_down
    assert served_s(run) == near(3600 + (800 if is_down else 500))
    assert trail(run, "C1")[-1][:3] == (near(0), near(0), 0)


def test_without_a_forecast_lookahead_is_search(tmp_path):
    scenario = random_disaster(tmp_path, 5)

    assert len({reliefsim.run(scenario, method=m).digest for m in ("search", "lookahead")}) == 1


def test_hindsight_is_there_when_the_call_comes(play):
    by_air = request("camp", 5000, -2000, release="90 min")
    run = play("hindsight", fleet=[truck(drones={"quad": 1})], requests=[LATE_CALL, by_air])

    assert served_s(run) == 3600
    assert served_s(run, "camp") == pytest.approx(5400, abs=1.5)


def test_hindsight_skips_a_call_that_will_be_cancelled(play):
    events = [{"at": "30 min", "cancel": "clinic"}]

    assert (
        play("hindsight", requests=[request("clinic", 5000)], events=events).kpis["truck_km"] == 0
    )


def test_hindsight_passes_over_a_truck_that_is_about_to_break_down(play):
    blocks = {
        "depots": [{"id": "hub", **at(0)}, {"id": "yard", **at(2000)}],
        "fleet": [truck(), truck("U", depot="yard")],
        "requests": [request("clinic", 5000, kg=50)],
        "events": [{"at": "200 s", "breakdown": "U1"}],
    }

    assert served_s(play("search", **blocks)) == near(700)
    assert served_s(play("hindsight", **blocks)) == near(500)


@pytest.mark.parametrize("is_helped", [True, False])
def test_hindsight_keeps_goods_for_a_weightier_call_unless_help_comes_first(play, is_helped):
    run = play(
        "hindsight",
        depots=[{"id": "hub", **at(0), "stock": "0 kg"}],
        fleet=[truck(capacity="50 kg")],
        requests=[request("shop", 1000, kg=50, expires="20 min"), LATE_CALL | {"people": 10}],
        events=[{"at": "30 min", "join": truck("U")}] * is_helped,
    )

    assert (served_s(run), outcome(run, "shop").delivered_kg) == (3600, 50 * is_helped)


def test_trucks_only_flies_nothing(play):
    blocks = {"fleet": [truck(drones={"quad": 1}), cargo_drone()]}
    run = play(
        "trucks-only", requests=[request("clinic", 5000), request("camp", 0, -900)], **blocks
    )

    assert (run.kpis["sorties"], run.kpis["served"], served_s(run)) == (0, 1, near(500))


def test_a_plan_made_once_ignores_later_calls_and_passes_over_what_is_cut_off(play):
    calls = [request("island", 3000, priority=9), request("shop", 5000, due="1 h"), LATE_CALL]
    run = play("plan-once", requests=calls, events=[BRIDGE])

    assert run.kpis["replans"] == 1
    assert list(run.requests.dropna(subset="served_s").id) == ["shop"]
    assert outcome(run, "clinic").reason == "not_planned"


def uncertain_disaster(folder, seed, later=()):
    """A random disaster with noise, random events and a forecast."""
    path, chance = random_disaster(folder, seed), Random(seed)
    document, span = yaml.safe_load(path.read_text()), ["0 s", "5000 s"]
    calls = {
        "rate": "6 /h",
        "release": span,
        "kg": [0.5, chance.choice([2, 90])],
        "due_after": span,
    }
    rubble = {"what": "closure", "rate": "2 /h", "at": span, "lasts": "30 min", "known": False}
    closures = [
        {"random": rubble | {"radius": chance.choice([None, "300 m"])}},
        {"at": "0 s", "chance": "50 %", "known": False, "close": {"road": "Row 0"}},
        {
            "at": "0 s",
            "chance": "50 %",
            "known": False,
            "close": at(2400, 2400) | {"radius": "500 m"},
        },
    ]
    faults = {"random": {"what": "breakdown", "rate": "0.5 /h", "at": span, "lasts": "10 min"}}
    document["requests"].append({"random": calls})
    document["events"] += [*closures, faults, *later]
    document["noise"] = {"travel": "40 %", "service": "60 %", "energy": "25 %"}
    document["forecast"] = {"requests": [{"random": calls}], "events": closures}
    path.write_text(yaml.safe_dump(document))
    return reliefsim.load(path)


@pytest.fixture
def few_futures(monkeypatch):
    """More would make `lookahead` wiser and slower, but not more sound."""
    monkeypatch.setattr("sim.dispatch.policies.futures.FUTURES", 4)


@pytest.mark.wide(quick=3)
@pytest.mark.parametrize("method", ["search", *FORESEEING])
@pytest.mark.parametrize("seed", range(3000, 3006))
def test_an_uncertain_disaster_is_sound_and_repeats(tmp_path, few_futures, method, seed):
    scenario = uncertain_disaster(tmp_path, seed)
    run = reliefsim.run(scenario, method=method)

    assert (run.audit, run.kpis["fallbacks"]) == ([], 0)
    assert reliefsim.replay(run.save(tmp_path / "run")).digest == run.digest
    assert run.fork(scenario.duration_s // 2).finish().digest == run.digest


def early_decisions(folder, method, seed, with_future):
    """Up to 590 s, before which the two futures differ only in what nobody could have seen."""
    far = at(TOWN_M + 700, TOWN_M + 700)
    later = [
        {"at": "600 s", "request": request("late", 800, 0, kg=1, priority=500, due="600 s")},
        {"at": "600 s", "cancel": "R0"},
        {"at": "600 s", "known": False, "close": {"road": "Row 0"}},
        {"at": "601 s", "breakdown": "T1"},
        {"at": "0 s", "known": False, "close": far | {"radius": "100 m"}},
    ]
    simulation = reliefsim.Simulation(
        uncertain_disaster(folder, seed, later if with_future else ()), method=method
    )
    simulation.advance(to=590)
    return [
        (own.at_s, own.orders, own.caution) for own in simulation._session.engine.journal.decisions
    ]


@pytest.mark.wide(quick=5)
@pytest.mark.parametrize("method", ["search", "greedy", *FORESEEING, *PAPER_METHODS])
def test_only_hindsight_decides_differently_when_the_hidden_future_changes(tmp_path, method):
    one, other = (early_decisions(tmp_path, method, 3001, own) for own in (False, True))

    assert one
    assert (one != other) == (method == "hindsight")
