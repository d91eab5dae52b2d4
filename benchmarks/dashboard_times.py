"""How soon the dashboard shows its first map, and an inject with its re-plan, in Chromium.

python benchmarks/dashboard_times.py [--screenshot FILE.png]
"""

import argparse
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager

from playwright.sync_api import Page, sync_playwright

MAP_VIEW = "document.querySelector('.map-view')?.view"
STREETS = ([-71.2490, -29.9050], [-71.2560, -29.9300], [-71.3350, -29.9700])


@contextmanager
def server() -> Iterator[str]:
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    with tempfile.TemporaryDirectory() as folder:
        options = ["--port", str(port), "--folder", folder, "--no-browser"]
        started = time.perf_counter()
        with subprocess.Popen(
            [sys.executable, "-m", "reliefsim", "dashboard", *options]
        ) as process:
            try:
                while process.poll() is None and not listens(port):
                    time.sleep(0.1)
                print(f"Server ready after {time.perf_counter() - started:.1f} s")
                yield f"http://127.0.0.1:{port}"
            finally:
                process.terminate()


def listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def click(page: Page, name: str) -> float:
    """The seconds until the clock has moved and the page is at rest."""
    before, started = page.evaluate(f"{MAP_VIEW}.end"), time.perf_counter()
    page.get_by_role("button", name=name, exact=True).click()
    page.wait_for_function(f"{MAP_VIEW}.end > {before}")
    page.wait_for_selector("[data-test-script-state=notRunning]")
    return time.perf_counter() - started


def block(page: Page, place: list[float]) -> float:
    page.get_by_role("button", name="Block road").click()
    x, y = page.evaluate(f"{MAP_VIEW}.boards[0].project({place})")
    page.locator(".ground").click(position={"x": x, "y": y})
    page.wait_for_function(f"{MAP_VIEW}.draft")
    seconds = click(page, "Inject")
    assert page.get_by_role("button", name="Accept").is_visible()
    return seconds


def frames_a_second(page: Page) -> float:
    return page.evaluate(
        f"""async () => {{
          {MAP_VIEW}.goTo({MAP_VIEW}.end / 2);
          {MAP_VIEW}.play(true);
          let frames = 0;
          for (const end = performance.now() + 3000; performance.now() < end; frames++) {{
            await new Promise(requestAnimationFrame);
          }}
          return frames / 3;
        }}"""
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--screenshot", help="of the second inject's re-plan")
    screenshot = parser.parse_args().screenshot
    with server() as url, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1920, "height": 1080})
        started = time.perf_counter()
        page.goto(url)
        page.wait_for_selector(".map-view .clock:not(:empty)")
        print(f"First map after {time.perf_counter() - started:.1f} s")
        for number, place in enumerate(STREETS):
            if number:
                print(f"Three hours played in {click(page, '+3 h'):.1f} s")
            print(f"Inject re-planned and shown in {block(page, place):.1f} s")
            if screenshot and number == 1:
                page.screenshot(path=screenshot)
        started = time.perf_counter()
        page.reload()
        page.wait_for_selector(".map-view .clock:not(:empty)")
        print(f"Reloaded at {page.inner_text('.clock')} in {time.perf_counter() - started:.1f} s")
        print(f"Playing at {frames_a_second(page):.0f} frames a second")


if __name__ == "__main__":
    main()
