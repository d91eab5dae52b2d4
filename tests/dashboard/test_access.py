"""The Access panel of an exercise, in Chromium."""

import pytest

from tests.dashboard.conftest import MARKUP
from tests.towns import at, request, truck


@pytest.mark.wide
def test_a_closure_cuts_people_off_only_once_it_is_known(town, visit):
    exercise = town(
        fleet=[truck()],
        requests=[request("clinic", 5000, people=40) | {"name": MARKUP}],
        events=[{"at": "0 s", "known": False, "close": at(4500), "note": "Landslide"}],
    )
    tab = visit(f"?exercise={exercise.folder.name}").click("Access", "radio")
    tab.sees("Trucks can reach everyone")
    assert tab.map_view("access.roads") == []

    tab.click("+15 min").sees("No vehicle can reach 40 people at 1 place")
    tab.sees(MARKUP, ".st-key-side")
    tab.sees("Landslide", ".st-key-side")
    assert tab.map_view("access.places.nothing.length") == tab.map_view("access.roads.length") == 1
    assert tab.page.get_by_text("Road to open").is_visible()
