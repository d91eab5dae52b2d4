"""`new` against a stand-in for OpenStreetMap's servers, on this machine's loopback address."""

import json
from dataclasses import fields
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Event, Thread
from urllib.parse import unquote

import numpy as np
import osmium
import osmnx
import pytest

import reliefsim
from geo.io import download
from geo.io.store import load_network
from geo.network.truck_limits import TruckLimits
from tests.geo.io.maps import town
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
        if self.path.endswith("/status"):
            return self.answer("Slot available after: 2025-01-01T00:01:10Z, in 70 seconds.")
        return self.answer(TOWN if "Rivertown" in self.path else [])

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
        if self.server.retry_after:
            self.send_header("Retry-After", self.server.retry_after)
        self.end_headers()
        self.wfile.write((trouble if isinstance(trouble, str) else json.dumps(trouble)).encode())

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    with ThreadingHTTPServer(("127.0.0.1", 0), StandIn) as running:
        running.troubles, running.asked, running.closing = [], 0, Event()
        running.retry_after = "0"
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
    warnings = reliefsim.new(tmp_path / "town", bbox=BOX).warnings

    assert "(at most 3.5 t), which light_truck cannot pass" in " ".join(warnings)


def test_with_sites_alone_the_map_is_taken_around_them(server, tmp_path):
    scenario = reliefsim.new(tmp_path / "town", sites=shelters(tmp_path / "shelters.csv"))

    assert (list(scenario.requests.kg), server.asked) == ([360, 105], 1)


def test_a_busy_server_is_asked_again(server, tmp_path):
    server.troubles, heard = [429, 504], []
    reliefsim.new(tmp_path / "town", bbox=BOX, announce=heard.append)

    assert (sum("busy" in line for line in heard), server.asked) == (2, 4)


@pytest.mark.parametrize(
    ("retry_after", "pause_s"), [("120", 120), ("Wed, 01 Jan 2025 00:00:00 GMT", 0), (None, 71)]
)
def test_the_wait_is_what_the_server_asks_for(server, tmp_path, monkeypatch, retry_after, pause_s):
    server.troubles, server.retry_after, pauses = [429], retry_after, []
    monkeypatch.setattr(download.time, "sleep", pauses.append)
    reliefsim.new(tmp_path / "town", bbox=BOX)

    assert pauses == [pause_s]


def test_a_very_long_wait_is_left_to_the_user(server, tmp_path):
    server.troubles, server.retry_after = [429], "7200"

    with pytest.raises(reliefsim.ScenarioError, match="a wait of 120 min"):
        reliefsim.new(tmp_path / "town", bbox=BOX)


@pytest.mark.parametrize("troubles", [[500], [429] * 3, ["{"]])
def test_the_streets_are_kept_if_only_the_amenities_fail(server, tmp_path, troubles):
    server.troubles = [{"elements": STREETS}, *troubles]
    scenario = reliefsim.new(tmp_path / "town", bbox=BOX)

    assert len(scenario._content.network) == 2
    assert "schools could not be downloaded: the map server" in scenario.warnings[0]


def test_a_hospital_with_an_outline_is_downloaded_once(server, tmp_path):
    node = {"type": "node", "id": 9, **at(900, 100), "tags": {"amenity": "hospital", "name": "A"}}
    grounds = {"type": "way", "id": 9, "nodes": [1, 2, 8, 1], "tags": {"amenity": "hospital"}}
    corner = {"type": "node", "id": 8, **at(1000, 300)}
    server.troubles = [{"elements": STREETS}, {"elements": [*STREETS[:2], corner, node, grounds]}]

    assert list(reliefsim.new(tmp_path / "town", bbox=BOX).requests.name) == ["A"]


@pytest.mark.parametrize(
    ("tags", "middle", "one_way"),
    [
        ({"highway": "motorway", "ref": "A 1"}, {}, 1),
        ({"highway": "motorway", "oneway": "no"}, {}, 0),
        ({"junction": "circular"}, {}, 1),
        ({"tunnel": "yes"}, {"barrier": "block"}, 0),
        ({"highway": "track"}, {}, 0),
        ({"route": "ferry", "highway": None, "duration": "00:10"}, {}, 0),
    ],
)
def test_a_download_gives_the_network_of_the_extract(server, tmp_path, tags, middle, one_way):
    extract = town(tmp_path, tags, middle)
    elements = [
        {"id": item.id, "tags": dict(item.tags)}
        | ({"type": "node", "lon": item.lon, "lat": item.lat} if item.is_node() else {})
        | ({"type": "way", "nodes": [node.ref for node in item.nodes]} if item.is_way() else {})
        for item in osmium.FileProcessor(extract)
    ]
    server.troubles = [{"elements": elements}, {"elements": []}]
    downloaded = reliefsim.new(tmp_path / "town", bbox=BOX)._content.network

    assert (downloaded.speed_mps == 0).sum() == one_way
    for part in fields(expected := load_network(extract, trucks=TruckLimits(by_class=True))):
        assert np.array_equal(getattr(downloaded, part.name), getattr(expected, part.name))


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
