"""A drone that leaves one truck and lands on another, as the DTDC methods plan it.

T has the only drone, launches it at 2 km, and has a long way to go. U follows with a free slot,
and can meet the drone there. So nobody need wait.
"""

import pytest

from tests.towns import FLAT_POWER, QUAD, at, box, logged, near, request, served_s, truck

DTDC_METHODS = [f"dtdc-{name}" for name in ("e", "h", "milp", "ts", "vns", "sa")]
RELAY = {
    "depots": [{"id": "hub", **at(900)}, {"id": "front", **at(2000)}],
    "aircraft": {"quad": QUAD | {"endurance": "200 s", "packs": 1, "power": FLAT_POWER}},
    "fleet": [truck("T", depot="front", drones={"quad": 1}), truck("U", slots=1, chargers=1)],
    "requests": [
        request("camp", 2500, -1200, people=9),
        request("east", 4800, kg=50, people=5),
        request("west", 1000, kg=50),
    ],
}


@pytest.mark.parametrize("method", DTDC_METHODS)
def test_the_drone_and_its_pack_change_trucks(play, method):
    run = play(method, **RELAY)

    (launch,), (landing,), (charge,) = (logged(run, k) for k in ("launch", "recover", "charge"))
    assert (launch.host, landing.host, landing.time_s) == ("T1", "U1", near(130))
    assert (charge.host, charge.pack) == ("U1", "T1.quad1/1")
    assert (served_s(run, "camp"), served_s(run, "east")) == (near(65), near(280))


def test_without_a_free_slot_the_first_truck_waits_for_its_drone(play):
    run = play("dtdc-e", **RELAY | {"fleet": [RELAY["fleet"][0], truck("U")]})

    assert [landing.host for landing in logged(run, "recover")] == ["T1"]


def test_the_drone_turns_to_another_truck_when_the_one_that_was_to_meet_it_is_blocked(play):
    debris = {"at": "0 s", "known": False, "close": {"area": box(1700, -50, 1800, 50)}}
    run = play("dtdc-e", **RELAY, events=[debris])

    (blocked,), (divert,), (landing,) = (logged(run, k) for k in ("blocked", "divert", "recover"))
    assert (blocked.vehicle, divert.time_s) == ("U1", blocked.time_s)
    assert (divert.host, landing.host) == ("T1", "T1")
    assert served_s(run, "east") == near(280 + landing.time_s - divert.time_s)
