"""`new` against a stand-in for OpenStreetMap's servers, on this machine's loopback address."""

import json
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Event, Thread
from urllib.parse import unquote

import osmnx
import pytest

import reliefsim
from tests.scenarios.samples import shelters
from tests.towns import at

BOX = (6.99, 44.99, 7.04, 45.02)
PLACES = {1: (0, 0), 2: (1000, 0), 3: (2000, 0), 4: (1000, 800), 5: (500, 0)}


def way(number, nodes, **tags):
    return {"type": "way", "id": number, "nodes": nodes, "tags": {"highway": "residential"} | tags}


STREETS = [{"type": "node", "id": node, **at(*place)} for node, place in PLACES.items()]
STREETS += [
    way(1, [1, 5, 2], name="High Street"),
    way(2, [2, 3], maxweight="3.5"),
    way(3, [2, 4], access="private"),
]
CLINIC = [{"type": "node", "id": 9, **at(2000), "tags": {"amenity": "clinic", "name": "St Mary"}}]
TOWN = [
    {
        "display_name": "Rivertown",
        "lat": "45",
        "lon": "7.01",
        "importance": 1,
        "boundingbox": ["45", "45", "7.01", "7.01"],
        "geojson": {"type": "Point", "coordinates": [7.01, 45]},
    }
]


class StandIn(BaseHTTPRequestHandler):
    """Gives its server's `troubles` in turn, and then sound answers."""

    def do_GET(self):
        self.answer(TOWN if "Rivertown" in self.path else [])

    def do_POST(self):
        query = unquote(self.rfile.read(int(self.headers["Content-Length"])).decode())
        self.answer({"elements": CLINIC if "amenity" in query else STREETS})

    def answer(self, content):
        self.server.asked += 1
        status, trouble = 200, self.server.troubles.pop(0) if self.server.troubles else content
        if trouble == "silence":
            self.server.closing.wait(30)
            return
        if isinstance(trouble, int):
            status, trouble = trouble, "Too many requests"
        self.send_response(status)
        self.send_header("Retry-After", "0")
        self.end_headers()
        self.wfile.write((trouble if isinstance(trouble, str) else json.dumps(trouble)).encode())

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    with ThreadingHTTPServer(("127.0.0.1", 0), StandIn) as running:
        running.troubles, running.asked, running.closing = [], 0, Event()
        for name in ("RELIEFSIM_OVERPASS", "RELIEFSIM_NOMINATIM"):
            monkeypatch.setenv(name, f"http://127.0.0.1:{running.server_port}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        Thread(target=running.serve_forever, args=[0.01]).start()
        yield running
        running.closing.set()
        running.shutdown()


def test_a_place_is_downloaded_once_and_then_runs_offline(server, tmp_path):
    before = dict(vars(osmnx.settings))
    scenario = reliefsim.new(tmp_path / "town", place="Rivertown")
    assert (list(scenario.requests.name), server.asked) == (["St Mary"], 3)
    assert vars(osmnx.settings) == before

    run = reliefsim.run(tmp_path / "town")
    assert (run.audit, run.kpis["served"], server.asked) == ([], 1, 3)
    assert len(scenario._content.network) == 2  # the private road is gone


def test_a_download_keeps_the_tags_that_bar_trucks(server, tmp_path):
    reliefsim.new(tmp_path / "town", bbox=BOX)
    path = tmp_path / "town" / "scenario.yaml"
    path.write_text(path.read_text().replace("# truck_weight", "truck_weight"))

    assert len(reliefsim.load(path)._content.network) == 1


def test_with_sites_alone_the_map_is_taken_around_them(server, tmp_path):
    scenario = reliefsim.new(tmp_path / "town", sites=shelters(tmp_path / "shelters.csv"))

    assert (list(scenario.requests.kg), server.asked) == ([360, 105], 1)


def test_a_busy_server_is_asked_again(server, tmp_path):
    server.troubles, heard = [429, 504], []
    reliefsim.new(tmp_path / "town", bbox=BOX, announce=heard.append)

    assert (sum("busy" in line for line in heard), server.asked) == (2, 4)


@pytest.mark.parametrize(
    ("troubles", "words"),
    [
        ([{"elements": []}], "has no streets there"),
        ([429, 429, 429], "still too busy"),
        (["silence"], "did not answer in 1 s"),
        ([500], "HTTP 500"),
        (["<html>Sign in to the hotel's network</html>"], "sent no map"),
        ([{"elements": STREETS, "remark": "runtime error: Query timed out"}], "gave up halfway"),
        (['{"elements": [{"type": "no'], "incomplete"),
    ],
    ids=["empty", "rate limit", "time-out", "fault", "portal", "part", "cut short"],
)
def test_a_failed_download_says_why_and_leaves_nothing(server, tmp_path, troubles, words):
    server.troubles = list(troubles)
    with pytest.raises(reliefsim.ScenarioError, match=words):
        reliefsim.new(tmp_path / "town", bbox=BOX, timeout=1)

    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("source", "words", "asked"),
    [
        ({"place": "Atlantis"}, "no place is known", 1),
        ({"bbox": (0, 40, 10, 50)}, "the most to download", 0),
        ({"bbox": "7.04,44.99,6.99,45.02"}, "west, south, east and north", 0),
        ({"bbox": BOX, "sites": "nowhere.csv"}, "is not a file", 0),
    ],
)
def test_what_cannot_work_costs_no_download(server, tmp_path, source, words, asked):
    with pytest.raises(reliefsim.ScenarioError, match=words):
        reliefsim.new(tmp_path / "town", **source)

    assert server.asked == asked
