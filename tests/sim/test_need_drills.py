"""Scenarios with goods, sites, hours and forward depots that can be worked out on paper."""

import json
import math

import pytest

import reliefsim
from tests.conftest import PAPER_METHODS
from tests.towns import DRILLS

EXPECTED = json.loads((DRILLS / "need" / "expected.json").read_text())


def assert_as_expected(found, wanted):
    if wanted is None:
        assert math.isnan(found)
    elif isinstance(wanted, list):
        assert 0.99 * wanted[0] <= found <= 1.01 * wanted[1]
    else:
        assert found == wanted


def assert_meets(run, drill):
    outcomes = run.requests.set_index("id")
    for name, expected in drill.get("requests", {}).items():
        for column, wanted in expected.items():
            assert_as_expected(outcomes.loc[name, column], wanted)
    for name, wanted in drill.get("kpis", {}).items():
        assert_as_expected(run.kpis[name], wanted)


@pytest.mark.parametrize("method", ["search", "greedy", *PAPER_METHODS])
@pytest.mark.parametrize("drill", EXPECTED)
def test_drill(drill, method):
    run = reliefsim.run(DRILLS / "need" / f"{drill}.yaml", method=method)

    assert run.audit == []
    assert (run.kpis["fallbacks"], run.kpis["overruns"]) == (0, 0)
    assert_meets(run, EXPECTED[drill])
