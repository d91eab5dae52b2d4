"""Scenarios that can be worked out on paper."""

import json
import math

import pytest

import reliefsim
from tests.conftest import PAPER_METHODS
from tests.towns import DRILLS

EXPECTED = json.loads((DRILLS / "expected.json").read_text())


@pytest.mark.parametrize("method", ["search", "greedy", *PAPER_METHODS])
@pytest.mark.parametrize("drill", EXPECTED)
def test_drill(drill, method):
    run = reliefsim.run(DRILLS / f"{drill}.yaml", method=method)

    assert run.audit == []
    assert run.kpis["fallbacks"] == 0
    outcomes = run.requests.set_index("id")
    for name, expected in EXPECTED[drill].items():
        for column, wanted in expected.items():
            found = outcomes.loc[name, column]
            if wanted is None:
                assert math.isnan(found)
            elif isinstance(wanted, list):
                assert 0.99 * wanted[0] <= found <= 1.01 * wanted[1]
            else:
                assert found == wanted
