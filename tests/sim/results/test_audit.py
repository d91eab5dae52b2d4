"""The audit catches each kind of violation in a log that has been tampered with."""

from dataclasses import replace

import pytest

import reliefsim
from sim.results import events as log
from sim.results.audit import audit
from sim.results.history import History
from tests.towns import at, box, request, truck, write_scenario


@pytest.fixture(scope="module")
def events(tmp_path_factory):
    scenario = write_scenario(
        tmp_path_factory.mktemp("audit"),
        fleet=[truck(drones={"quad": 1})],
        requests=[request("clinic", 2000, kg=1500), request("camp", 0, -4000, priority=100)],
    )
    events = reliefsim.run(scenario)._record.events
    assert audit(History(events)) == []
    return events


def edit(kind, change):
    """Changes the first event of a kind. `change` gives new fields, or None to delete the event."""

    def tamper(events):
        index = next(i for i, event in enumerate(events) if event.kind == kind)
        fields = change(events[index])
        kept = [] if fields is None else [replace(events[index], **fields)]
        return [*events[:index], *kept, *events[index + 1 :]]

    return tamper


def changed(kind, **changes):
    return edit(kind, lambda _: changes)


def closing_the_first_street_driven(events):
    street = next(event for event in events if event.kind == "drive").stretches[0][0]
    closure = log.Closed("", "x", True, [[street, 0.4, 0.6]], bridges=False, area="")
    return [events[0], closure, *events[1:]]


def with_a_zone_before_the_camp(events):
    zone = log.ZoneDeclared("", "x", True, box(-900, -3100, 900, -2900))
    return [events[0], zone, *events[1:]]


def in_a_wind_above_every_limit(events):
    limited = [replace(e, max_wind_mps=8) if e.kind == "vehicle" else e for e in events[1:]]
    return [events[0], log.WindBlew("", "x", True, 9, 0), *limited]


def in_half_the_time(event):
    return {"path": [[*place, (event.time_s + second) / 2] for *place, second in event.path]}


TAMPERINGS = {
    "a missing drive": ("jump", edit("drive", lambda _: None)),
    "a drive at twice the speed": ("jump", edit("drive", in_half_the_time)),
    "a site that was elsewhere": ("jump", changed("release", lat=45.1)),
    "a closed street": ("closed_road", closing_the_first_street_driven),
    "a zone": ("no_fly", with_a_zone_before_the_camp),
    "a gale": ("wind", in_a_wind_above_every_limit),
    "a pack below empty": ("empty_pack", edit("cruise", lambda _: {"charge_to": -0.1})),
    "a pack that charges in flight": ("empty_pack", edit("cruise", lambda _: {"charge_to": 1.1})),
    "a missing reload": ("mass", edit("load", lambda _: None)),
    "a short delivery": ("mass", edit("deliver", lambda event: {"kg": event.kg / 2})),
    "an empty depot": ("mass", edit("depot", lambda _: {"kg": 0})),
    "a smaller truck": ("overload", changed("vehicle", capacity_kg=900)),
    "a heavy parcel": ("overload", edit("launch", lambda _: {"kg": 2.5})),
    "a truck with no slot": ("slots", changed("vehicle", slots=0)),
    "a later release": ("too_early", changed("release", release_s=5000)),
    "an earlier expiry": ("too_late", changed("release", expires_s=10)),
}


@pytest.mark.parametrize("name", TAMPERINGS)
def test_tampering_is_caught(events, name):
    kind, tamper = TAMPERINGS[name]

    assert kind in {violation.kind for violation in audit(History(tamper(events)))}


@pytest.fixture(scope="module")
def events_of_need(tmp_path_factory):
    gym = {"id": "gym", **at(2000), "people": 10, "uses": {"water": "24 /d", "blanket": "2 /d"}}
    scenario = write_scenario(
        tmp_path_factory.mktemp("audit"),
        format=2,
        depots=[{"id": "hub", **at(0), "stock": {"water": 900, "blanket": 90}}],
        fleet=[truck(volume="2 m3", hours=["00:30", "01:30"])],
        sites=[gym],
    )
    events = reliefsim.run(scenario, method="greedy")._record.events
    assert audit(History(events)) == []
    return events


def swapping_blankets_for_water(event):
    return {"goods": {"water": event.goods["water"] + 3, "blanket": event.goods["blanket"] - 2}}


def with_half_a_blanket_less(event):
    return {"goods": event.goods | {"blanket": event.goods["blanket"] - 0.5}, "kg": event.kg - 0.75}


def without_the_last_drive(events):
    last = [event for event in events if event.kind == "drive"][-1]
    return [event for event in events if event is not last]


def with_more_water_at_the_end(events):
    return [*events[:-1], replace(events[-1], goods={"water": 5000})]


TAMPERINGS_WITH_NEED = {
    "one good for another": ("mass", edit("load", swapping_blankets_for_water)),
    "a depot without blankets": ("mass", changed("depot", goods={"water": 1035})),
    "a mass that its goods do not have": ("mass", changed("deliver", kg=1)),
    "half a blanket": ("whole", edit("deliver", with_half_a_blanket_less)),
    "a smaller hold": ("overload", changed("vehicle", capacity_l=100)),
    "a later shift": ("hours", changed("vehicle", rota=[-83000, 3600])),
    "a shorter shift": ("hours", changed("vehicle", rota=[-84600, 100])),
    "a night in the field": ("hours", without_the_last_drive),
    "a wrong stocktake": ("site_stock", with_more_water_at_the_end),
    "a smaller store": ("site_stock", changed("site", storage_s=3600)),
}


@pytest.mark.parametrize("name", TAMPERINGS_WITH_NEED)
def test_tampering_with_goods_hours_and_sites_is_caught(events_of_need, name):
    kind, tamper = TAMPERINGS_WITH_NEED[name]

    assert kind in {violation.kind for violation in audit(History(tamper(events_of_need)))}
