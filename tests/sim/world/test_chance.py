"""Noise, and requests and events that come at random."""

from random import Random
from statistics import fmean, stdev, variance

import pytest

import reliefsim
from geo.frame import great_circle_m
from reliefsim._runs.scenario import read, with_settings
from scenarios.model.chance import noisy_factor
from tests.towns import at, logged, near, request, served_s, truck, write_scenario

CALLS = {"rate": "3 /h", "release": ["0 h", "2 h"], "kg": 1}
FAULTS = {"what": "breakdown", "rate": "1 /h", "at": ["0 h", "2 h"], "lasts": "10 min"}


def under_each_seed(folder, seeds, **blocks):
    content = read(write_scenario(folder, **blocks))
    return [with_settings(content, None, seed) for seed in range(seeds)]


def test_noise_has_a_mean_of_one_and_the_stated_spread():
    chance = Random(1)
    factors = [noisy_factor(30, chance.random()) for _ in range(20_000)]

    assert fmean(factors) == pytest.approx(1, abs=0.01)
    assert stdev(factors) == pytest.approx(0.3, abs=0.01)


def test_there_is_no_noise_unless_it_is_asked_for(play):
    blocks = {"requests": [request("clinic", 5000)], "noise": {"travel": "0 %"}}

    assert served_s(play(**blocks)) == near(500)


def test_travel_noise_spreads_arrivals_about_the_plain_time(play):
    blocks = {"requests": [request("clinic", 5000)], "noise": {"travel": "30 %"}}
    arrivals = [served_s(play("greedy", seed=seed, **blocks)) for seed in range(40)]

    assert fmean(arrivals) == pytest.approx(500, abs=40)
    assert 50 < stdev(arrivals) < 150


def test_two_methods_meet_the_same_noise(play):
    blocks = {
        "requests": [request("a", 1000, kg=9), request("b", 2000, kg=9), request("c", 5000, kg=9)],
        "operations": {"service": "5 min"},
        "noise": {"travel": "30 %", "service": "50 %"},
    }
    one, other = (
        {r.request: round(r.end_s - r.time_s, 2) for r in logged(play(method, **blocks), "deliver")}
        for method in ("greedy", "search")
    )

    assert one == other
    assert len(set(one.values())) == 3


def test_a_flight_draws_more_or_less_than_planned(play):
    blocks = {"fleet": [truck(drones={"quad": 1})], "requests": [request("camp", 0, -2000)]}
    plain = play(**blocks).kpis["energy_packs"]
    noisy = [
        play(seed=s, noise={"energy": "20 %"}, **blocks).kpis["energy_packs"] for s in range(8)
    ]

    assert min(noisy) < plain < max(noisy)


def test_a_rate_gives_a_poisson_count(tmp_path):
    contents = under_each_seed(tmp_path, 600, requests=[{"random": CALLS}])
    counts = [len(content.requests()) for content in contents]

    assert fmean(counts) == pytest.approx(6, abs=0.3)
    assert variance(counts) == pytest.approx(6, abs=1)


def test_random_requests_keep_to_their_circle(tmp_path):
    circle = at(4500) | {"radius": "600 m"}
    (content,) = under_each_seed(
        tmp_path, 1, requests=[{"random": {"count": 30, "kg": 1, "near": circle}}]
    )
    apart_m = [
        great_circle_m((r.lon, r.lat), (circle["lon"], circle["lat"])) for r in content.requests()
    ]

    assert len(apart_m) == 30
    assert max(apart_m) <= 600


def test_a_larger_fleet_keeps_the_breakdowns_of_the_smaller(tmp_path):
    small, large = (
        under_each_seed(tmp_path, 5, fleet=[truck(count=count)], events=[{"random": FAULTS}])
        for count in (2, 4)
    )
    for few, many in zip(small, large, strict=True):
        assert few.drawn_events().items() <= many.drawn_events().items()
    assert sum(len(own.drawn_events()) for own in small) < sum(len(o.drawn_events()) for o in large)


def test_an_event_happens_as_often_as_its_chance(tmp_path):
    events = [{"at": "0 s", "chance": "30 %", "close": {"road": "River Bridge"}}]
    scenario = reliefsim.load(write_scenario(tmp_path, events=events))
    closed = [bool(logged(reliefsim.run(scenario, seed=seed), "close")) for seed in range(150)]

    assert fmean(closed) == pytest.approx(0.3, abs=0.08)


def test_random_closures_and_breakdowns_happen_and_end(play):
    closures = FAULTS | {"what": "closure", "count": 3, "rate": None, "at": ["0 h", "1 h"]}
    run = play(events=[{"random": closures}, {"random": closures | {"what": "breakdown"}}])

    assert [len(logged(run, kind)) for kind in ("close", "breakdown", "over")] == [3, 3, 6]


@pytest.mark.parametrize(
    ("blocks", "message"),
    [
        ({"requests": [{"random": CALLS | {"count": 2}}]}, "either `count`, or a `rate`"),
        ({"requests": [{"random": CALLS | {"release": "1 h"}}]}, "needs a span of time"),
        ({"requests": [{"random": CALLS | {"rate": 3}}]}, "write it like 4 /h"),
        ({"requests": [{"random": CALLS | {"rate": "900 /s"}}]}, "gives over 100,000"),
        (
            {"requests": [{"random": CALLS | {"near": at(0, -900) | {"radius": "9 m"}}}]},
            r"random.near: holds no junction",
        ),
        ({"events": [{"random": FAULTS | {"fleet": "Q"}}]}, "no line of the fleet 'Q'"),
        ({"events": [{"random": FAULTS | {"radius": "9 m"}}]}, "a breakdown has no `radius`"),
        ({"events": [{"random": FAULTS | {"near": {"lot": 1}}}]}, "did you mean 'l"),
        ({"noise": {"travel": 0.2}}, r"noise.travel: 0.2 has no unit"),
        ({"forecast": {"calls": []}}, "holds only `requests:` and `events:`"),
        ({"forecast": {"requests": [request("a", 0)]}}, "requests are random"),
        (
            {"forecast": {"events": [{"at": "0 s", "close": {"road": "River Brigde"}}]}},
            r"forecast.events\[1\].*did you mean 'River Bridge'",
        ),
    ],
)
def test_a_fault_is_named(tmp_path, blocks, message):
    with pytest.raises(reliefsim.ScenarioError, match=message):
        reliefsim.load(write_scenario(tmp_path, **blocks))
