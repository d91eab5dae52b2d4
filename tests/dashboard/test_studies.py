"""The Studies page, in Chromium."""

import shutil
import zipfile

import pytest

import reliefsim
from tests.dashboard.conftest import MARKUP
from tests.reliefsim.studies import write_study


@pytest.mark.wide
def test_a_study_is_run_from_the_form_read_replayed_and_resumed(server, visit):
    (town := server.home / "studied").mkdir()
    write_study(town, {"name": MARKUP})
    tab = visit("?page=studies").choose("Scenario", "studied · studied")
    tab.fill("Seeds; each is another disaster", 2)
    tab.page.get_by_role("combobox", name="Numbers of trucks").click()
    for count in "12":
        tab.page.get_by_role("option", name=count, exact=True).click()
    tab.page.keyboard.press("Escape")
    tab.settle().click("Run the study").sees("The smallest fleet for 90 %")
    tab.sees(MARKUP, "p.title")
    (folder,) = (path.parent for path in server.home.glob("*/study.json"))
    with zipfile.ZipFile(tab.download("Report and tables").path()) as packed:
        assert any(name.endswith("/comparison.csv") for name in packed.namelist())

    tab.click("Replay a run", "radio").choose("Policy", "search · fleet.T.count = 2")
    runs = reliefsim.open_study(folder).runs.query("policy == 'search' and `fleet.T.count` == 2")
    worst = runs.sort_values(["weighted_coverage", "mean_delay_s"], ascending=[True, False]).iloc[0]
    tab.page.locator(".map-view input[type=range]").press("End")
    assert tab.figure("weighted_coverage") == [f"{100 * worst.weighted_coverage:.1f} %"]

    (folder / "results" / "1.json").unlink()
    tab.click("Results", "radio").sees("Only 7 of the 8 runs have ended")
    tab.click("Resume")
    assert "Only 7" not in tab.page.inner_text("body")
    shutil.rmtree(town)
