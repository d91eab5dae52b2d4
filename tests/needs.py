"""Goods, a site and the drills of need, for the tests of what a run shows and writes."""

from tests.towns import DRILLS, at

NEED_DRILLS = sorted(path.stem for path in (DRILLS / "need").glob("*.yaml"))
GOODS = {"insulin": {"mass": "50 g", "whole": True}}
# Its people drink 100 L an hour.
GYM = {"id": "gym", **at(5000), "people": 100, "uses": {"water": "24 /d"}, "stock": {"water": 50}}
MARKUP, FORMULA = "<b id=x>x</b></script> **y**", "=1+1"


def drill(name):
    return DRILLS / "need" / f"{name}.yaml"


def asking(name, x, y=0, **items):
    return {"id": name, **at(x, y), "items": items}


def hostile_goods():
    """The blocks of a scenario in which such names are stocked, asked for, used and lacking."""
    return {
        "format": 2,
        "goods": {MARKUP: {"mass": "2 kg", "whole": True}, FORMULA: {"mass": "1 kg"}},
        "depots": [{"id": "hub", **at(0), "stock": {MARKUP: 5, FORMULA: 5000}}],
        "requests": [asking("camp", 2000, **{MARKUP: 9, FORMULA: 30})],
        "sites": [GYM | {"uses": {MARKUP: "1 /d", FORMULA: "1 /d"}, "stock": {}}],
        "events": [{"at": "1 h", "stock": {"depot": "hub", "add": {MARKUP: 1}}}],
    }
