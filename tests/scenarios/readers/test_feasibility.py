"""Warnings that the fleet cannot meet the need. The drills' town is driven at 10 m/s."""

import pytest

import reliefsim
from scenarios.model.findings import Findings, Place
from scenarios.readers.editing import read_events
from tests.towns import at, cargo_drone, request, truck, write_scenario

TENTS = [{"id": "camp", **at(5000), "items": {"tent": 2}}]
GYM = {"id": "gym", **at(5000), "people": 10, "uses": {"water": "10 /d"}}


@pytest.fixture
def load(tmp_path):
    return lambda **blocks: reliefsim.load(write_scenario(tmp_path, **{"format": 2} | blocks))


def hub(stock):
    return [{"id": "hub", **at(0), "stock": stock}]


def shift(end, **fields):
    return truck(hours=["00:00", end], **fields)


@pytest.mark.parametrize(
    ("blocks", "words"),
    [
        ({"fleet": [truck(capacity="50 kg"), cargo_drone()]}, "no vehicle can lift and hold one"),
        ({"fleet": [truck(volume="100 L")]}, "one tent (52.8 kg and 190 L)"),
        ({"fleet": [truck(volume="100 L"), truck("U")]}, ""),
        ({"depots": hub({"water": 5})}, "requests[1]: tent is needed, but no depot or vehicle"),
        ({"depots": hub("3 t")}, "given as a mass holds no named good"),
        ({"depots": hub({}), "fleet": [truck(load={"tent": 1})]}, ""),
        (
            {
                "depots": hub({}),
                "events": [{"at": "1 h", "stock": {"depot": "hub", "add": {"tent": 1}}}],
            },
            "",
        ),
        ({"depots": hub({"tent": 5}), "requests": [request("A", 9)]}, "plain kilograms are asked"),
        ({"fleet": [truck(load="full")]}, "fleet[1].load: `full` fills vehicles with plain"),
        ({"operations": {"load": "full"}}, "operations.load: `full` fills vehicles with plain"),
        ({"format": 1}, "you probably want `format: 2`"),
        ({"policy": {"foresight": "lookahead"}}, "has no `forecast`"),
        ({"sites": [GYM | {"uses": {}}]}, "sites[1].uses: is empty, so nothing is sent to 'gym'"),
        ({"sites": [GYM | {"stock": {"lamp": 1}}]}, "has lamp, which is not used at 'gym'"),
        ({"sites": [GYM | {"stock": {"water": 201}}]}, "more water than `storage` holds"),
        ({"sites": [GYM | {"stock": {"water": 200}}]}, ""),
        # The camp is 1,000 s there and back.
        ({"fleet": [shift("00:16")]}, "leave time to serve 'camp': loading, going there"),
        ({"fleet": [shift("00:17")]}, ""),
        ({"fleet": [shift("00:17")], "operations": {"loading": "1 min"}}, "at least 18 min"),
        ({"fleet": [shift("00:16"), cargo_drone()]}, "leave time to serve 'camp'"),
        ({"fleet": [shift("00:16"), truck("U")]}, ""),
        ({"fleet": [shift("00:10", drones={"quad": 1})], "requests": [], "sites": [GYM]}, ""),
        ({"fleet": [shift("00:10")], "requests": [], "sites": [GYM]}, "to serve 'gym'"),
        ({"fleet": [truck(hours=["06:00", "18:00"]), truck("U")]}, "never fall within the"),
        (
            {"fleet": [shift("01:00")], "requests": [request("A", 9, release="1 h")]},
            "no vehicle is within its `hours` while 'A' can be served",
        ),
    ],
)
def test_what_cannot_be_met_is_one_warning(load, blocks, words):
    warnings = load(**{"requests": TENTS} | blocks).warnings

    assert [words in warning for warning in warnings] == [True] * bool(words), warnings


def test_an_edited_fleet_brings_its_own_warnings_and_errors(load):
    small = load(requests=TENTS).edited(fleet=[cargo_drone()])

    assert ["no vehicle can lift" in warning for warning in small.warnings] == [True]
    assert load(requests=TENTS, fleet=[cargo_drone()]).edited(fleet=[truck()]).warnings == []
    with pytest.raises(reliefsim.ScenarioError, match="but `capacity` is 1,000 kg"):
        small.edited(fleet=[truck(load="2 t")])


def test_an_inject_is_checked_too(load):
    scenario, findings = load(depots=hub({}))._content, Findings()
    read_events([({"at": "1 min", "request": TENTS[0]}, Place(""))], scenario, findings, 0)

    assert ["tent is needed" in warning.message for warning in findings.warnings] == [True]


def test_only_a_depot_that_takes_deliveries_needs_an_id_that_no_request_has(load):
    quay, calls = {"id": "quay", **at(5000), "stock": {}}, [request("quay", 9)]

    assert load(depots=[*hub("1 t"), quay], requests=calls).warnings == []
    with pytest.raises(reliefsim.ScenarioError, match="already names a forward depot"):
        load(depots=[*hub("1 t"), quay | {"resupply": "hub"}], requests=calls)
