"""The page for one's own town, in Chromium."""

import re

import pytest

from geo.limits import MB, TABLE_BYTES
from tests.dashboard.conftest import MARKUP
from tests.scenarios.samples import depth_raster, workbook
from tests.towns import DRILLS, write_scenario


def upload(tab, label, *paths):
    tab.page.get_by_role("region", name=label).locator("input").set_input_files(paths)
    return tab.settle()


@pytest.mark.wide
def test_uploads_become_an_exercise(visit, tmp_path):
    rows = [
        ("Site", "Lat", "Long", "Beds taken", "Stock (kg)"),
        (MARKUP, 45, 7.03, 20),
        ("Unknown", None, None, 5),
    ]
    tab = visit("?page=town")
    assert f"{TABLE_BYTES // MB}MB" in tab.page.get_by_role("region", name="Excel").inner_text()
    upload(tab, "OpenStreetMap extract", DRILLS / "town.osm")
    upload(tab, "An outline", depth_raster(tmp_path / "depth.tif", 1))
    upload(tab, "Excel", workbook(tmp_path / "list.xlsx", Open=rows)).sees(
        "row 3: has no coordinates"
    )
    for words in ("Leave out rows without", "If it is not read correctly"):
        tab.page.get_by_text(words).first.click()
        tab.settle()
    tab.choose("People", "Beds taken").sees(MARKUP, ".figures")
    tab.sees("1 site. ")

    tab.click("Make the scenario").sees("each person is given 3 kg")
    assert tab.page.get_by_text("each person is given 3 kg").is_visible()
    assert int(re.search(r"doubtful \((\d+)", tab.page.inner_text("body"))[1]) >= 6
    tab.click("Start an exercise").sees(f"60 kg to list-1 {MARKUP}", ".orders")
    tab.sees("Flooded: 1 street, 1.00 m deep", ".feed")


@pytest.mark.wide
def test_head_counts_by_date_become_shelters(visit, tmp_path):
    rows = [("Site", "Lat", "Long", "2025-09-16", "2025-09-17"), ("Gym", 45, 7.03, 20, 35)]
    tab = visit("?page=town")
    upload(tab, "OpenStreetMap extract", DRILLS / "town.osm")
    upload(tab, "Excel", workbook(tmp_path / "list.xlsx", Open=rows))
    tab.sees("2025-09-16: 20, 2025-09-17: 35", ".figures")

    tab.click("Make the scenario").sees("assumed to use 15 L of water")


@pytest.mark.wide
def test_an_uploaded_scenario_must_bring_its_own_files(visit, tmp_path):
    tab = visit("?page=town")
    upload(tab, "Its .yaml", write_scenario(tmp_path)).click("Use this scenario")

    tab.sees("upload it with the scenario", "[role=alert]")
