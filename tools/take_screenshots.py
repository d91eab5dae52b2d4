"""Plays the tutorial in Chromium, and saves the manual's screenshots.

python -m tools.take_screenshots
"""

import shutil
import tempfile
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

import reliefsim
from tests.dashboard.conftest import Server
from tests.dashboard.tab import Tab

PICTURES = Path(__file__).parents[1] / "docs" / "pictures"
WINDOW = {"width": 1366, "height": 800}
RING_ROAD = [166.9510, -0.5335]  # on Nauru's east coast


def save(page: Page, name: str) -> None:
    page.mouse.move(WINDOW["width"] - 1, 0)  # where it points at nothing
    page.wait_for_timeout(1500)
    for line in page.get_by_text("Everything is saved in").all():  # a temporary folder
        line.evaluate("line => line.textContent = 'Everything is saved in runs'")
    page.screenshot(path=PICTURES / f"{name}.png")


def exercise(tab: Tab) -> None:
    save(tab.go("").click("Set-up").choose("Scenario", "Nauru storm surge").page, "set-up")
    save(tab.click("Start an exercise").page, "first-plan")
    tab.click("Accept").click("+30 min").click("Block road")
    x, y = tab.map_view(f"boards[0].project({RING_ROAD})")
    tab.page.locator(".ground").first.click(position={"x": x, "y": y})
    save(tab.settle().page, "inject")
    save(tab.click("Inject").page, "re-plan")
    save(tab.click("To the end").page, "results")


def what_if(tab: Tab) -> None:
    tab.click("What if").fill("From minute", 30).choose("Withdraw", "T2")
    tab.page.keyboard.press("Escape")  # closes the list of vehicles
    save(tab.click("Play it out and compare").page, "what-if")


def city(tab: Tab) -> None:
    tab.click("Set-up").choose("Scenario", "Coquimbo and La Serena").click("Start an exercise")
    save(tab.click("+3 h").click("Next re-plan").page, "dashboard")


def report(page: Page, folder: Path) -> None:
    reliefsim.run("nauru").save(folder)
    page.goto((folder / "report.html").as_uri())
    save(page, "report")


def main() -> None:
    with tempfile.TemporaryDirectory() as temporary, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport=WINDOW)
        page.set_default_timeout(300_000)  # the planner may have to be compiled first
        report(page, Path(temporary, "first-run"))
        server = Server(Path(temporary, "runs"))
        try:
            tab = Tab(page, server.url)
            exercise(tab)
            what_if(tab)
            city(tab)
        finally:
            server.kill()


if __name__ == "__main__":
    main()
