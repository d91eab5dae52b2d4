"""A dashboard server on this machine's loopback address, and Chromium tabs that look at it."""

import socket
import subprocess
import sys
import time

import pytest

import reliefsim
from tests.dashboard.tab import Tab
from tests.towns import request, truck, write_scenario

MARKUP = "<b id=x>x</b> **y** :smile: ![z](z.png)"
TOWN = {
    "name": "River town",
    "fleet": [truck(count=2, drones={"quad": 1})],
    "requests": [
        request("clinic", 5000, kg=50, due="10 min"),
        request("camp", 1000, -2000),
        request("island", 5000, 1500, kg=900, expires="1 h"),
        request("=1+1", 3000, 1500, kg=40, release="30 min") | {"name": MARKUP},
    ],
    "events": [{"at": "0 s", "known": False, "close": {"road": "River Bridge"}}],
    "policy": {"latency": "30 s", "method": "greedy"},
}


class Server:
    def __init__(self, home):
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.home, self.port = home, free.getsockname()[1]
        self.url = f"http://127.0.0.1:{self.port}/"
        self.start()

    def start(self):
        options = ["--port", str(self.port), "--folder", str(self.home), "--no-browser"]
        self.process = subprocess.Popen([sys.executable, "-m", "reliefsim", "dashboard", *options])
        while self.process.poll() is None:
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", self.port)) == 0:
                    return
            time.sleep(0.2)
        pytest.fail("the dashboard did not start")

    def kill(self):
        self.process.kill()
        self.process.wait()


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    running = Server(tmp_path_factory.mktemp("runs"))
    yield running
    running.kill()


@pytest.fixture
def town(server, tmp_path):
    """Makes an exercise in the server's folder, at its first re-plan."""

    def make(**blocks):
        scenario = write_scenario(tmp_path, **TOWN | blocks)
        folder = server.home / f"{tmp_path.name}-{len([*server.home.iterdir()])}"
        exercise = reliefsim.Exercise(scenario, folder=folder)
        exercise.advance(until="decision")
        return exercise

    return make


@pytest.fixture
def visit(browser, server):
    """Insists that no tab raises an error or asks any other address for anything."""
    context, tabs = browser.new_context(viewport={"width": 1366, "height": 768}), []
    context.set_default_timeout(60_000)

    def open_tab(address=""):
        tabs.append(Tab(context.new_page(), server.url))
        return tabs[-1].go(address)

    yield open_tab
    context.close()
    assert [fault for tab in tabs for fault in tab.faults] == []
