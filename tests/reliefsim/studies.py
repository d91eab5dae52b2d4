"""A small study in the drills' town."""

import yaml

from tests.towns import request, truck, write_scenario

CALLS = {"rate": "6 /h", "release": ["0 h", "1 h"], "kg": [50, 400], "due_after": "5 min"}


def write_study(folder, scenario=None, **blocks):
    town = {
        "requests": [request("clinic", 5000), {"random": CALLS | {"expires_after": "25 min"}}],
        "fleet": [truck(count=3)],
        "events": [{"at": "1 h", "breakdown": "T3"}],
        "noise": {"travel": "20 %"},
        "operations": {"service": "10 min"},
        "policy": {"effort": 0.1},
    }
    write_scenario(folder, **town | (scenario or {}))
    document = {
        "format": 1,
        "scenario": "scenario.yaml",
        "policies": {"baseline": {"method": "greedy"}, "optimised": {"every": "10 min"}},
        "vary": {"fleet.T.count": [1, 3]},
        "seeds": 4,
    } | blocks
    path = folder / "study.yaml"
    path.write_text(yaml.safe_dump(document, sort_keys=False, allow_unicode=True), encoding="utf-8")
    return path


def tables(folder):
    names = ("runs.csv", "comparison.csv", "outcomes.csv", "fleets.csv", "report.html")
    return {name: (folder / name).read_text(encoding="utf-8") for name in names}
