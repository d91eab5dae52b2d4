"""Scenarios with classes of truck, tracks and weight limits that can be worked out on paper."""

import json

import pytest

import reliefsim
from tests.conftest import PAPER_METHODS
from tests.sim.test_need_drills import assert_as_expected
from tests.towns import DRILLS

EXPECTED = json.loads((DRILLS / "ground" / "expected.json").read_text())


@pytest.mark.parametrize("method", ["search", "greedy", *PAPER_METHODS])
@pytest.mark.parametrize("drill", EXPECTED)
def test_drill(drill, method):
    run = reliefsim.run(DRILLS / "ground" / f"{drill}.yaml", method=method)

    assert (run.audit, run.kpis["fallbacks"]) == ([], 0)
    outcomes = run.requests.set_index("id")
    for name, expected in EXPECTED[drill]["requests"].items():
        for column, wanted in expected.items():
            assert_as_expected(outcomes.loc[name, column], wanted)
