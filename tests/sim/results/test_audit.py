"""The audit catches each kind of violation in a log that has been tampered with."""

from dataclasses import replace

import pytest

import reliefsim
from sim.results.audit import audit
from sim.results.table import Row
from tests.towns import box, request, truck, write_scenario


@pytest.fixture(scope="module")
def rows(tmp_path_factory):
    scenario = write_scenario(
        tmp_path_factory.mktemp("audit"),
        fleet=[truck(drones={"quad": 1})],
        requests=[request("clinic", 2000, kg=1500), request("camp", 0, -4000, priority=100)],
    )
    rows = reliefsim.run(scenario)._record.rows
    assert audit(rows) == []
    return rows


def edit(kind, change):
    """Changes the first row of a kind. `change` gives new fields, or None to delete the row."""

    def tamper(rows):
        index = next(i for i, row in enumerate(rows) if row.kind == kind)
        fields = change(rows[index])
        kept = [] if fields is None else [replace(rows[index], **fields)]
        return [*rows[:index], *kept, *rows[index + 1 :]]

    return tamper


def detail(kind, **changes):
    return edit(kind, lambda row: {"detail": row.detail | changes})


def closing_the_first_street_driven(rows):
    street = next(row for row in rows if row.kind == "drive").stretches[0][0]
    closure = Row("close", 0, 0, stretches=[[street, 0.4, 0.6]], detail={"id": "x", "area": ""})
    return [rows[0], closure, *rows[1:]]


def with_a_zone_before_the_camp(rows):
    zone = Row("no_fly", 0, 0, detail={"id": "x", "area": box(-900, -3100, 900, -2900)})
    return [rows[0], zone, *rows[1:]]


def in_half_the_time(row):
    return {"path": [[*place, (row.time_s + second) / 2] for *place, second in row.path]}


TAMPERINGS = {
    "a missing drive": ("jump", edit("drive", lambda _: None)),
    "a drive at twice the speed": ("jump", edit("drive", in_half_the_time)),
    "a site that was elsewhere": ("jump", detail("release", lat=45.1)),
    "a closed street": ("closed_road", closing_the_first_street_driven),
    "a zone": ("no_fly", with_a_zone_before_the_camp),
    "a pack below empty": ("empty_pack", edit("cruise", lambda _: {"charge_to": -0.1})),
    "a pack that charges in flight": ("empty_pack", edit("cruise", lambda _: {"charge_to": 1.1})),
    "a missing reload": ("mass", edit("load", lambda _: None)),
    "a short delivery": ("mass", edit("deliver", lambda row: {"kg": row.kg / 2})),
    "an empty depot": ("mass", edit("depot", lambda _: {"kg": 0})),
    "a smaller truck": ("overload", detail("vehicle", capacity_kg=900)),
    "a heavy parcel": ("overload", edit("launch", lambda _: {"kg": 2.5})),
    "a truck with no slot": ("slots", detail("vehicle", slots=0)),
    "a later release": ("too_early", detail("release", release_s=5000)),
    "an earlier expiry": ("too_late", detail("release", expires_s=10)),
}


@pytest.mark.parametrize("name", TAMPERINGS)
def test_tampering_is_caught(rows, name):
    kind, tamper = TAMPERINGS[name]

    assert kind in {violation.kind for violation in audit(tamper(rows))}
