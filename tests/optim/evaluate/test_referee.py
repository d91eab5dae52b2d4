"""`schedule` against an outside referee of the five papers' models."""

import json

import pytest

from optim.cases.formats import read_case
from optim.evaluate.schedule import schedule
from tests.optim.answers import read_plan
from tests.optim.random_plans import CASES, VERDICTS, random_plans, verdict

MODELS = ["etspmd", "ivrpd", "vrpd", "dtdc", "tdtlp"]
BY_NAME = {path.stem: json.loads(path.read_text()) for path in CASES}


def our_verdict(case, plan):
    problem = read_case(case)
    timed = schedule(problem, read_plan(problem, plan))
    return None if timed.violations else pytest.approx(timed.objective)


@pytest.mark.parametrize("model", MODELS)
def test_schedule_agrees_with_the_recorded_verdicts(model):
    entries = [json.loads(line) for line in VERDICTS.read_text().splitlines()]
    entries = [entry for entry in entries if entry[0].startswith(model)]
    for name, expected, plan in entries:
        assert our_verdict(BY_NAME[name], plan) == expected, (name, plan)
    flown = [objective for _, objective, plan in entries if plan["sorties"]]
    assert 10 <= flown.count(None) <= len(flown) - 10


@pytest.mark.wide(quick=3)
@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_schedule_agrees_with_the_referee_on_other_plans(path, data):
    if not (referee := data.parent / "referee.py").exists():
        pytest.skip("no referee beside the data")
    case = BY_NAME[path.stem]
    for plan in random_plans(case, seed=1, rounds=2):
        assert our_verdict(case, plan) == verdict(referee, path, plan), plan


def test_a_case_with_a_missing_field_names_it():
    case = {key: value for key, value in BY_NAME["vrpd-06-0"].items() if key != "drone_mass"}
    with pytest.raises(ValueError, match="drone_mass"):
        read_case(case)
