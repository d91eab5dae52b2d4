"""The scripts in examples/ print what can be worked out on paper.

Trucks make 10 m/s, and a plan takes 30 s to reach them. With the bridge down, the clinic is 8 km
from the depot, so a truck that is ordered at once is there after 830 s, which is minute 14.
"""

from pathlib import Path

import pytest

import reliefsim
from tests.reliefsim.commands import python

EXAMPLES = Path(__file__).parents[1] / "examples"
PRINTED = {
    # The drone is ordered at 1830 s, takes 60 s to launch and 15 s to climb, and flies 1580 m at
    # 15 m/s from the clinic. The camp's 50 people of 100 need 360 drone loads.
    "run_a_scenario.py": [
        "clinic: served by T1 at minute 14",
        "island-camp: not served, too_heavy",
        "island: served by T1.quad1 at minute 34",
        "Weighted coverage: 50%",
    ],
    # T1 stands for 30 minutes. The spare truck starts 3 minutes late.
    "what_if.py": [
        "As played: T1 reaches the clinic at minute 44",
        "With a spare truck: Spare1 reaches the clinic at minute 17",
    ],
    # One truck has no time to reload, and serves the school, which has 3 parts of the weight in 4.
    "compare_fleets.py": [
        "Fleet of 1: 75% covered",
        "Fleet of 2: 100% covered",
        "Fleet of 3: 100% covered",
        "Trucks needed: 2",
    ],
    # Without its drone, the truck serves the clinic's 40 people but not the island's 10.
    "own_method.py": [
        "nearest-first: 40% covered, 0 fallbacks",
        "greedy: 50% covered, 0 fallbacks",
    ],
}


@pytest.mark.wide
@pytest.mark.parametrize("script", PRINTED)
def test_an_example_prints_what_was_worked_out(script, tmp_path):
    done = python(tmp_path, EXAMPLES / script)

    assert done.returncode == 0, done.stderr
    assert done.stdout.splitlines() == PRINTED[script]


def test_every_example_is_checked_and_listed():
    listed = (EXAMPLES / "README.md").read_text("utf-8")
    files = [path.relative_to(EXAMPLES).as_posix() for path in EXAMPLES.rglob("*.yaml")]

    assert {path.name for path in EXAMPLES.glob("*.py")} == set(PRINTED)
    assert [name for name in (*PRINTED, *files) if f"({name})" not in listed] == []


def test_the_shelter_never_runs_out_and_the_island_is_served_by_way_of_the_quay():
    run = reliefsim.run(EXAMPLES / "river-town" / "shelter.yaml")

    assert (run.audit, run.kpis["shortage_person_hours"], run.kpis["need_met"]) == ([], 0, 1)
    assert run.requests.set_index("id").vehicle["island"] == "C1"
