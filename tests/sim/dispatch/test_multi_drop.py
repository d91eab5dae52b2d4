"""The TDTLP methods in the simulator."""

import pytest

from tests.towns import FLAT_POWER, QUAD, logged, near, request, served_s, truck

pytestmark = pytest.mark.parametrize("method", ["tdtlp-bc", "tdtlp-matheuristic"])


def test_one_flight_serves_several_sites(play, method):
    camps = [request(name, x, -1000, kg=0.5) for name, x in (("a", 0), ("b", 200), ("c", 400))]
    run = play(method, fleet=[truck(drones={"quad": 1})], requests=camps)

    assert len(logged(run, "launch")) == 1
    assert run.kpis["served_by_air"] == 3


def test_a_flight_takes_no_more_than_the_payload(play, method):
    camps = [request(name, x, -1000, kg=1.5) for name, x in (("a", 0), ("b", 200))]
    run = play(method, fleet=[truck(drones={"quad": 1})], requests=camps)

    assert [launch.kg for launch in logged(run, "launch")] == [1.5, 1.5]


@pytest.mark.parametrize(("rendezvous", "clinic_s"), [("land", 190), ("hover", 270.6)])
def test_the_scenarios_rendezvous_chooses_the_variant(play, method, rendezvous, clinic_s):
    """The drone can fly on to the clinic, but cannot stay aloft until the truck is there."""
    run = play(
        method,
        aircraft={"quad": QUAD | {"endurance": "200 s", "power": FLAT_POWER}},
        operations={"rendezvous": rendezvous},
        fleet=[truck(drones={"quad": 1})],
        requests=[request("camp", 400, -700, people=9), request("clinic", 1900, kg=50)],
    )

    assert (served_s(run, "camp"), served_s(run)) == (near(40.3), near(clinic_s))
