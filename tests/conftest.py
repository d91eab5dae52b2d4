import os
import shutil
from collections import Counter
from functools import partial
from pathlib import Path

import pytest
from hypothesis import settings
from playwright.sync_api import Error, sync_playwright

import reliefsim
from tests.towns import DRILLS, write_scenario

PAPER_METHODS = ["etspmd-bp", "etspmd-milp", "etspmd-greedy", "ivrpd-milp", "insertion"]
PAPER_METHODS += ["vrpd-bpc", "vrpd-milp", "vrpd-greedy"]
PAPER_METHODS += [f"dtdc-{name}" for name in ("e", "h", "milp", "ts", "vns", "sa")]
PAPER_METHODS += ["tdtlp-bc", "tdtlp-matheuristic"]

settings.register_profile("quick", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("quick")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Takes the mark `wide(quick=N)` off the first N cases of a test."""
    seen = Counter()
    for item in items:
        seen[item.function] += 1
        item.own_markers[:] = [
            mark for mark in item.own_markers if seen[item.function] > mark.kwargs.get("quick", 0)
        ]


@pytest.fixture
def data():
    """The folder of public test data, which is not part of the project."""
    if not (folder := os.environ.get("RELIEFSIM_DATA")):
        pytest.skip("RELIEFSIM_DATA is not set")
    return Path(folder)


@pytest.fixture(params=["search", "greedy"])
def method(request):
    return request.param


@pytest.fixture
def play(tmp_path):
    """Runs a scenario in the drills' town, and insists on a clean audit."""

    def run(method=None, fallbacks=0, **blocks):
        result = reliefsim.run(write_scenario(tmp_path, **blocks), method=method)
        assert result.audit == []
        assert result.kpis["fallbacks"] == fallbacks
        return result

    return run


@pytest.fixture
def play2(play):
    """As `play`, in format 2."""
    network = {"file": str(DRILLS / "town.osm"), "speeds": "posted"}
    return partial(play, format=2, network=network)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        installed = shutil.which("chromium") or shutil.which("google-chrome")
        try:
            chromium = playwright.chromium.launch(executable_path=installed)
        except Error:
            if installed or os.environ.get("CI"):
                raise
            pytest.skip("Chromium is not installed")
        yield chromium
