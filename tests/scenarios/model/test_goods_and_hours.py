"""Goods, amounts and working hours as a scenario file gives them."""

from datetime import datetime

import pytest

import reliefsim
from scenarios.model.goods import Good, Goods
from scenarios.model.hours import Rota
from tests.towns import DRILLS

HOUR = 3600
TRUCK = "fleet:\n- id: T\n  type: truck\n  depot: hub\n  capacity: 1 t\n"
CALL = "requests:\n- id: A\n  lat: 45\n  lon: 7\n  items:\n    lamp: 1\n"
SITE = "sites:\n- id: A\n  lat: 45\n  lon: 7\n"


@pytest.fixture
def load(tmp_path):
    def loaded(text):
        """The text begins on line 5."""
        town = f"network: {{file: '{DRILLS / 'town.osm'}'}}\ndepots: {{id: hub, lat: 45, lon: 7}}"
        (path := tmp_path / "a.yaml").write_text(f"format: 2\nduration: 1 d\n{town}\n{text}")
        return reliefsim.load(path)._content

    return loaded


@pytest.mark.parametrize(
    ("text", "error"),
    [
        (CALL + "    watter: 3", "11, requests[1].items.watter: there is no good 'watter'"),
        (CALL + "    tent: 2.5", "11, requests[1].items.tent: tent comes only whole"),
        (CALL + "    tent: 2 kg", "11, requests[1].items.tent: '2 kg' does not fit tent"),
        (CALL + "    water: 2 km", "11, requests[1].items.water: '2 km' does not fit water"),
        (CALL + "    water: -2", "11, requests[1].items.water: must be at least 0"),
        (CALL + "    Lamps: 2", "11, requests[1].items.Lamps: lamp is given twice"),
        (CALL + "    soap: 2\ngoods:\n  soap: {mass: 1}", "13, goods.soap.mass: 1 has no unit"),
        (CALL + "    soap: 2\ngoods: [soap]", "12, goods: must name each good"),
        (CALL + "    soap: 2\ngoods: [{id: soap, mass: 1 kg}]", "12, goods: must name each good"),
        (SITE + "  people: 5\n  uses: {water: 15}", "10, sites[1].uses.water: '15' does not say"),
        (SITE + "  people: 5\n  uses: {water: 1 /wk}", "10, sites[1].uses.water: '1 /wk' is not"),
        (SITE + "  people: 5\n  uses: [tent]", "10, sites[1].uses.tent: tent has no standard"),
        (SITE + "  uses: water\n  people: {1 d: 1, 24 h: 2}", "10, sites[1].people: has two head"),
        (SITE + "  uses: water\n  people:\n    1 d: -1", "11, sites[1].people.1 d: must be at"),
        (TRUCK + "  hours: [6, 18]", "10, fleet[1].hours: give the times at which work starts"),
        (TRUCK + "  hours: [06:00, 25:00]", "10, fleet[1].hours: give the times"),
        (TRUCK + "  hours: [06:00, 06:00]", "10, fleet[1].hours: leave no time to work"),
        (TRUCK + "  load: half", "10, fleet[1].load: 'half' is not a load; write empty, full"),
        (TRUCK + "  load: {tent: 19}", "10, fleet[1].load: is 1,003.2 kg for each vehicle, but"),
        (TRUCK + "  volume: 1 m3\n  load: {tent: 6}", "11, fleet[1].load: is 1,140 L for each"),
    ],
)
def test_a_fault_is_reported_once_on_its_line(load, text, error):
    with pytest.raises(reliefsim.ScenarioError) as refused:
        load(text)

    (only,) = refused.value.errors
    assert str(only).startswith(f"a.yaml, line {error}")


@pytest.mark.parametrize(
    ("uses", "daily"),
    [
        ("[water, food]", {"water": 15, "food": 0.555}),
        ("{water: 7.5 L/person/day, Food: 500 g /d}", {"water": 7.5, "food": 0.5}),
        ("{water: 1 /h, blanket: 0.1 /d}", {"water": 24, "blanket": 0.1}),
    ],
)
def test_a_use_is_for_each_person_and_period(load, uses, daily):
    (site,) = load(f"{SITE}  people: 5\n  uses: {uses}").sites

    assert {good: use * 24 * HOUR for good, use in site.uses.items()} == pytest.approx(daily)


@pytest.mark.parametrize(
    ("written", "name"),
    [
        ("Kitchen_sets", "kitchen set"),
        ("Tarps", "tarpaulin"),
        ("MATTRESSES", "mattress"),
        ("batteries", "battery"),
        ("panales", "Pañales"),
        ("paper", None),
        ("-", None),
    ],
)
def test_a_good_is_found_however_it_is_spelled(written, name):
    goods = Goods(dict.fromkeys(["mattress", "battery", "Pañales"], Good(mass="1 kg")))

    assert goods.find(written) == name


@pytest.mark.parametrize("hours", ['["22:00", "06:00"]', "[22:00, 6:00]", "22:00-06:00"])
def test_a_night_shift_may_be_under_way_at_the_start(load, hours):
    (line,) = load(f"{TRUCK}  hours: {hours}").fleet
    shifts = Rota.of(line.hours, datetime(2025, 1, 1, 5)).shifts(0, 24 * HOUR)

    assert list(shifts) == [(-7 * HOUR, HOUR), (17 * HOUR, 25 * HOUR)]


def test_hours_from_midnight_to_midnight_are_no_limit(load):
    (line,) = load(f"{TRUCK}  hours: [00:00, 24:00]").fleet

    assert Rota.of(line.hours, datetime(2025, 1, 1)) is None
