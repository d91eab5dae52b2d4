"""The check of the layout fires on each thing that it forbids."""

import pytest

from tools.check_layout import MOST_MODULES, faults

CIRCLES = {
    "at the top": "import town.b",
    "in a function": "def late():\n    import town.b",
    "for type checking": "from typing import TYPE_CHECKING\nif TYPE_CHECKING:\n    import town.b",
}


@pytest.fixture
def check(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)

    def found(**modules):
        (tmp_path / "town").mkdir()
        for name, source in {"__init__": "", **modules}.items():
            (tmp_path / "town" / f"{name}.py").write_text(source)
        return list(faults(tmp_path, ["town"]))

    return found


@pytest.mark.parametrize("how", CIRCLES)
def test_a_circle_is_found(check, how):
    (fault,) = check(a=CIRCLES[how], b="import town.a")

    assert "circle" in fault and "town.a" in fault and "town.b" in fault


def test_a_circle_through_the_package_itself_is_found(check):
    assert len(check(__init__="from town.a import name", a="import town")) == 1


@pytest.mark.parametrize("more", [0, 1])
def test_a_folder_may_be_full_but_not_crowded(check, more):
    modules = {f"m{number}": "import town" for number in range(MOST_MODULES - 1 + more)}

    assert len(check(**modules)) == more
