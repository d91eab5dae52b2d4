"""The reason is `no_time` only where more time would have helped."""

import pytest

import reliefsim
from tests.towns import QUAD, SAVED, at, box, cargo_drone, outcome, request, truck

FLOOD_AT_1000 = {"at": "5 min", "close": {"area": box(900, -100, 1100, 100), "bridges": True}}
LATE_CLINIC = request("clinic", 5000, kg=10, release="10 min")
ISLAND = request("clinic", 5000, 1500)
STUCK_WEST = {
    "depots": [{"id": "hub", **at(2000)}],
    "requests": [request("farm", 0), LATE_CLINIC],
    "events": [FLOOD_AT_1000],
}


def broken(vehicle, **more):
    return [{"at": "0 s", "breakdown": vehicle} | more]


CASES = {
    "a truck behind a flood": ("cut_off", STUCK_WEST),
    "a drone on that truck": (
        "cut_off",
        STUCK_WEST
        | {
            "fleet": [truck(drones={"quad": 1})],
            "aircraft": {"quad": QUAD | {"endurance": "300 s"}},
        }
        | {"requests": [request("farm", 0, kg=50), ISLAND | {"release": "10 min"}]},
    ),
    "the only truck": ("broken_down", {"requests": [LATE_CLINIC], "events": broken("T1")}),
    "the only truck big enough": (
        "broken_down",
        {"fleet": [truck(), truck("S", capacity="1 kg")], "requests": [LATE_CLINIC]}
        | {"events": broken("T1")},
    ),
    "the only drone": (
        "broken_down",
        {"fleet": [truck(drones={"quad": 1})], "requests": [ISLAND], "events": broken("T1.quad1")},
    ),
    "the only cargo drone": (
        "broken_down",
        {"fleet": [truck(), cargo_drone()], "requests": [ISLAND], "events": broken("C1")},
    ),
    "drones that may not fly": (
        "grounded",
        {"fleet": [truck(drones={"quad": 1})], "requests": [ISLAND]}
        | {"policy": {"trucks_only": True}},
    ),
    "a truck that was mended too late": (
        "no_time",
        {"requests": [LATE_CLINIC], "events": broken("T1", until="119 min")},
    ),
    "a second truck that is too far": (
        "no_time",
        {"fleet": [truck(count=2)], "requests": [LATE_CLINIC | {"expires": "11 min"}]}
        | {"events": broken("T1")},
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_time_is_blamed_only_where_more_of_it_would_have_helped(play, name):
    reason, blocks = CASES[name]

    assert outcome(play("greedy", **blocks), "clinic").reason == reason


def test_a_run_saved_with_no_time_for_a_broken_truck_replays_with_the_right_reason():
    saved = reliefsim.open_run(SAVED / "broken-truck-1")
    again = reliefsim.replay(saved)

    assert [outcome(run, "clinic").reason for run in (saved, again)] == ["no_time", "broken_down"]
    assert again.digest == saved.digest
