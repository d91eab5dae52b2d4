"""The text format of Agatz, Bouman and Schmidt."""

import json

import pytest

import reliefsim
from scenarios.cases.agatz import read_agatz
from tests.optim.awkward import CASES
from tests.reliefsim.commands import command

# A 3-4-5 triangle. The drone takes half the truck's time.
TRIANGLE = "/* truck */\n1.0\n/* drone */\n0.5\n3\n0 0 depot\n/* two\nlines */ 0 3 a\n4 3 b\n"


@pytest.fixture
def written(tmp_path):
    def write(text):
        (path := tmp_path / "case.txt").write_text(text, encoding="utf-8")
        return path

    return write


def test_times_and_endurance_follow_from_the_coordinates(written):
    case = read_agatz(written(TRIANGLE))

    assert case["truck_time"] == [[0, 3, 5], [3, 0, 4], [5, 4, 0]]
    assert (case["drone_time"][0], case["end"]) == ([0, 1.5, 2.5], 2)
    assert case["endurance"] == pytest.approx(2 * (1.5 + 2.5 + 2) / 3)


def test_hovering_is_chosen_on_the_command_line(written):
    """Landed, the drone waits out the truck's 50. Hovering, it cannot: the truck serves both."""
    path = written("1\n0.01\n3\n0 0 depot\n25 25 site\n50 0 end\n")
    land, hover = (
        json.loads(command(path.parent, "solve", path, "--model=tdtlp", "--json", *more).stdout)
        for more in ([], ["--hover"])
    )

    assert (land["status"], land["objective"]) == ("optimal", 50)
    assert (hover["status"], hover["objective"]) == ("optimal", pytest.approx(50 * 2**0.5))


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        (TRIANGLE.replace("0.5", "0,5"), 4, "like 1.5"),
        (TRIANGLE.replace("0.5", "0"), 4, "above 0"),
        (TRIANGLE.replace("4 3 b", "4 nan b"), 9, "'nan' for y"),
        (TRIANGLE.replace("4 3 b", "4"), 9, "has no y"),
        (TRIANGLE.replace("4 3 b", ""), 5, "cut short"),
        ("#MAXFLY 20\n" + TRIANGLE, 1, "remove the line"),
        ("1\n1\n1\n0 0 depot", 3, "from 2"),
        ("NAME : A-n32-k5", None, "must begin with"),
    ],
)
def test_a_refusal_names_the_line_and_the_cure(written, text, line, words):
    with pytest.raises(reliefsim.ScenarioError) as refusal:
        reliefsim.solve(written(text), model="tdtlp")

    (error,) = refusal.value.errors
    assert (error.file, error.line, words in error.message) == ("case.txt", line, True)


def test_without_a_model_it_says_which_to_name(written):
    with pytest.raises(reliefsim.ScenarioError, match="--model tdtlp"):
        reliefsim.solve(written(TRIANGLE))


@pytest.mark.parametrize(
    ("settings", "words"),
    [({"model": "tdtlp"}, "leave out the model"), ({"hover": True}, "has no hovering")],
)
def test_a_json_case_keeps_its_own_model(settings, words):
    with pytest.raises(reliefsim.ScenarioError, match=words):
        reliefsim.solve(CASES["dtdc-06-0"], **settings)
