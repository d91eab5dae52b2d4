"""Small invented towns and scenarios, laid out in metres east and north of 45° N, 7° E."""

import math
from pathlib import Path
from xml.sax.saxutils import quoteattr

import pytest
import yaml

DRILLS = Path(__file__).with_name("drills")
SAVED = Path(__file__).with_name("saved")
METRES_A_DEGREE = 6_371_009 * math.pi / 180

INSTANT = dict.fromkeys(["service", "loading", "drop", "launch", "recover"], "0 s") | {
    "sight": "0 m"
}
QUAD = {
    "speed": "20 m/s",
    "payload": "2 kg",
    "endurance": "1000 s",
    "altitude": "0 m",
    "swap": "0 s",
}
FLAT_POWER = {phase: [1] for phase in ("climb", "cruise", "drop", "hover", "descent")}


def at(x, y=0):
    lon = 7 + x / (METRES_A_DEGREE * math.cos(math.radians(45)))
    return {"lat": round(45 + y / METRES_A_DEGREE, 7), "lon": round(lon, 7)}


def box(west, south, east, north):
    corners = [(west, south), (east, south), (east, north), (west, north), (west, south)]
    return f"POLYGON (({', '.join('{lon} {lat}'.format(**at(*corner)) for corner in corners)}))"


def write_osm(path, ways):
    """Each way is a list of points and its tags. Unless they say otherwise, it allows 10 m/s."""
    nodes = {
        point: n for n, point in enumerate(dict.fromkeys(p for way, _ in ways for p in way), 1)
    }
    lines = ['<osm version="0.6">']
    lines += [
        '<node id="{}" lat="{lat}" lon="{lon}"/>'.format(n, **at(*p)) for p, n in nodes.items()
    ]
    for number, (points, tags) in enumerate(ways, 1):
        tags = {"highway": "residential", "maxspeed": "36"} | tags
        lines += [f'<way id="{number}">', *(f'<nd ref="{nodes[point]}"/>' for point in points)]
        lines += [f'<tag k="{k}" v={quoteattr(v)}/>' for k, v in tags.items() if v is not None]
        lines.append("</way>")
    path.write_text("\n".join([*lines, "</osm>"]), encoding="utf-8")
    return path


def truck(name="T", **fields):
    return {"id": name, "type": "truck", "depot": "hub", "capacity": "1000 kg"} | fields


def cargo_drone(name="C", **fields):
    return {"id": name, "type": "cargo_drone", "depot": "hub", "aircraft": "quad"} | fields


def request(name, x, y=0, kg=1, **fields):
    return {"id": name, **at(x, y), "kg": kg} | fields


def call(name, x, y=0, *, items, **fields):
    return {"id": name, **at(x, y), "items": items} | fields


def write_scenario(folder, **blocks):
    """The drills' town: a main road from 0 to 5 km at 10 m/s, a bridge from 2 to 4 km, a way
    round it 1.5 km to the north, and an island at (5000, 1500). Handling takes no time.
    """
    posted = {"speeds": "posted"} if blocks.get("format") == 2 else {}
    document = {
        "duration": "2 h",
        "network": {"file": str(DRILLS / "town.osm")} | posted,
        "depots": [{"id": "hub", **at(0)}],
        "aircraft": {"quad": QUAD | {"power": FLAT_POWER}},
        "fleet": [truck()],
    } | blocks
    document["operations"] = INSTANT | blocks.get("operations", {})
    document["policy"] = {"latency": "0 s"} | blocks.get("policy", {})
    path = folder / "scenario.yaml"
    path.write_text(yaml.safe_dump(document, sort_keys=False, allow_unicode=True), encoding="utf-8")
    return path


def near(expected):
    """The towns are flat and the globe is not."""
    return pytest.approx(expected, rel=0.002, abs=0.5)


def served_s(run, name="clinic"):
    return outcome(run, name).served_s


def outcome(run, name):
    return run.requests.set_index("id").loc[name]


def logged(run, kind, **columns):
    """The rows of one kind from the event log, as named tuples."""
    rows = run.events.itertuples()
    wanted = columns | {"kind": kind}
    return [row for row in rows if all(getattr(row, k) == v for k, v in wanted.items())]


def trail(run, vehicle):
    """A vehicle's track as (east, north, altitude, second)."""
    track = run.tracks.set_index("vehicle").loc[vehicle]
    scale = METRES_A_DEGREE * math.cos(math.radians(45))
    return [
        ((lon - 7) * scale, (lat - 45) * METRES_A_DEGREE, altitude, second)
        for (lon, lat, altitude), second in zip(track.geometry.coords, track.times_s, strict=True)
    ]
