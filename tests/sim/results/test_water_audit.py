"""The audit catches a truck that goes where, or as fast as, its class cannot."""

from dataclasses import replace

import pytest

import reliefsim
from sim.results import events as log
from sim.results.audit import audit
from sim.results.history import History
from tests.sim.world.test_wading import CLINIC, flood, of_class
from tests.towns import DRILLS


@pytest.fixture
def faults(play2):
    """Of a 4x4 that wades through 45 cm, once the events of one kind are changed."""
    run = play2("greedy", requests=CLINIC, fleet=[of_class("4x4")], events=[flood(0, 200, "45 cm")])

    def found(kind, **changes):
        events = [replace(e, **changes) if isinstance(e, kind) else e for e in run._record.events]
        return {violation.kind for violation in audit(History(events))}

    return found


@pytest.mark.parametrize(
    ("depth_m", "kinds"),
    [(0.4, set()), (0.47, {"wading_speed"}), (0.61, {"too_deep"}), (None, {"too_deep"})],
)
def test_deeper_water_than_the_truck_heeded_is_caught(faults, depth_m, kinds):
    assert faults(log.Flooded, depths_m=[depth_m]) == kinds


def test_a_street_that_is_barred_to_its_class_is_caught(faults):
    assert faults(log.Barred, streets=range(9)) == {"barred_road"}
    assert faults(log.Barred, streets=range(9), truck_class="van") == set()


def test_the_log_bars_a_weak_bridge_to_a_heavy_truck():
    run = reliefsim.run(DRILLS / "ground" / "weak-bridge.yaml", method="greedy")
    (barred,) = run._record.history.of(log.Barred)

    assert "River Bridge" in map(run._record.scenario.network.name_of, barred.streets)


def test_a_truck_of_no_class_fords_what_a_car_does(faults):
    assert faults(log.VehicleAdded, fords_m=None) == {"too_deep"}


def test_water_that_comes_after_the_truck_is_no_fault(faults):
    assert faults(log.Flooded, depths_m=[2.0], time_s=90) == set()
