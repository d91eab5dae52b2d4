"""Lists with a column for each good, or a row for each item."""

import openpyxl
import pytest

import reliefsim
from reliefsim._new.sites import understood
from tests.scenarios.samples import workbook

RICE = {"rice": {"mass": "25 kg"}}


def cargoes(scenario):
    return [request.cargo for request in scenario.listed_requests]


def doubts(scenario):
    return "\n".join(map(str, scenario.warnings))


@pytest.mark.parametrize(
    ("title", "cell", "cargo"),
    [
        ("water", "300", {"water": 300}),
        ("Water (L)", "300", {"water": 300}),
        ("Water [m³]", "0.3", {"water": 300}),
        ("water_litres", "2 m3", {"water": 2000}),
        ("Food needed (metric tons)", "1.5", {"food": 1500}),
        ("Tents", "5 tents", {"tent": 5}),
        ("No. of blankets (pcs)", '"1,200"', {"blanket": 1200}),
        ("HygieneKits", "7", {"hygiene kit": 7}),
        ("Tarps required", "7", {"tarpaulin": 7}),
        ("Rice (kg)", "100", {"rice": 4}),
        ("Rice", "100", {"rice": 100}),
    ],
)
def test_a_column_is_read_in_the_units_of_its_good(listed, title, cell, cargo):
    scenario = listed(f"lat,lon,{title}\n45,7.01,{cell}", goods=RICE)

    assert (cargoes(scenario), doubts(scenario)) == ([cargo], "")


def test_a_blank_is_none_and_columns_can_be_named(listed):
    text = "lat;lon;Agua (L);Carpas;Blankets\n45;7,01;1.200,5;;3\n45;7,02;-;2;4\n45;7,03;;;"
    columns = {"water": "Agua (L)", "tents": "Carpas", "blanket": "none"}
    scenario = listed(text, entry={"columns": columns})

    assert cargoes(scenario) == [{"water": 1200.5}, {"tent": 2}, {"": 0}]
    assert "not used: Blankets" in doubts(scenario) and "0 kg in line 4" in doubts(scenario)


def test_a_total_weight_is_not_counted_twice(listed):
    scenario = listed("lat,lon,Water,Tents,Total (kg)\n45,7.01,100,1,152.8\n45,7.02,,,40")

    assert cargoes(scenario) == [{"water": 100, "tent": 1}, {"": 40}]
    assert "Total (kg): is taken to be the total of the goods beside it" in doubts(scenario)


@pytest.mark.parametrize("cells", [("yes", "no"), ("1", "0")])
def test_a_surveys_answers_are_no_amounts(listed, cells):
    scenario = listed("lat,lon,kg,Water\n45,7.01,5,{}\n45,7.02,6,{}".format(*cells))

    assert cargoes(scenario) == [{"": 5}, {"": 6}]


LONG = """\
{id},Lat,Lon,People,Item,Quantity,Unit
Mill,45,7.01,80,Water,2,m3
Inn,45,7.02,30,tents,3,pcs
Mill,45,7.01,80,Blankets,40,
Mill,45,7.01,,Rice,50,kg
"""


@pytest.mark.parametrize("title", ["id", "Code", "Village"])
def test_the_rows_of_one_site_are_one_request(listed, title):
    scenario = listed(LONG.format(id=title), goods=RICE)

    assert cargoes(scenario) == [{"water": 2000, "blanket": 40, "rice": 2}, {"tent": 3}]
    assert ([r.people for r in scenario.listed_requests], doubts(scenario)) == ([80, 30], "")


def test_rows_that_disagree_are_pointed_out(listed):
    scenario = listed(
        "id,lat,lon,people,release,good,qty\n"
        "A,45,7.01,80,0 h,water,10\nA,45,7.02,90,,water,5\nA,45,7.01,80,1 h,tent,1"
    )

    assert {r.id: r.cargo for r in scenario.listed_requests} == {
        "A": {"water": 15},
        "A-2": {"tent": 1},
    }
    for words in ("two places", "people: differs", "asks twice", "call again"):
        assert words in doubts(scenario)


def test_merged_cells_stand_for_a_site_or_are_shared(tmp_path):
    long = [("id", "lat", "lon", "people", "item", "qty"), ("A", 45, 7, 80, "tent", 2)]
    long.append((None, None, None, None, "lamp", 6))
    wide = [("lat", "lon", "water"), (45, 7, 100), (45, 7.01, None)]
    book = openpyxl.load_workbook(path := workbook(tmp_path / "a.xlsx", long=long, wide=wide))
    for column in "ABCD":
        book["long"].merge_cells(f"{column}2:{column}3")
    book["wide"].merge_cells("C2:C3")
    book.save(path)
    (site,), shared = (understood(path, {"sheet": name})["sites"] for name in ("long", "wide"))

    assert (site["id"], site["people"], site["items"]) == ("A", 80, {"tent": 2, "lamp": 6})
    assert [site["items"] for site in shared] == [{"water": 50}] * 2


def test_rations_and_defaults_fill_in_each_good(listed):
    entry = {"ration": {"water": 15, "blanket": 0.5}, "defaults": {"items": {"lamp": 2}, "kg": 9}}
    scenario = listed("lat,lon,people,water\n45,7.01,5,\n45,7.02,4,7", entry=entry)

    assert cargoes(scenario) == [
        {"water": 75, "blanket": 3, "lamp": 2},
        {"water": 7, "blanket": 2, "lamp": 2},
    ]


@pytest.mark.parametrize(
    ("titles", "cells", "error"),
    [
        ("Tents", "2.5", "line 2, Tents: tent comes only whole, so 2.5 is no amount; round it up"),
        ("Tents", "50 kg", "line 2, Tents: '50 kg' does not fit tent; give a count"),
        ("Tents (kg)", "50", "line 1, Tents (kg): is in 'kg', which does not fit tent"),
        ("Water (bottles)", "50", "line 1, Water (bottles): is in 'bottles', which does not fit"),
        ("Water", "-5", "line 2, Water: must be at least 0"),
        ("Water,Water (L)", "5,6", "line 1: has 2 columns for water"),
        ("Water,Rice (kg)", "5,6", "line 1, Rice (kg): there is no good 'rice'; define it under"),
        ("Item,Qty", "blankit,6", "line 2, Item: there is no good 'blankit'"),
        ("Item,Qty,Unit", "water,6,boxes", "line 2, Qty: '6 boxes' does not fit water"),
        ("Item,Qty", ",6\n45,7.02,tent,1", "line 2, Item: is empty; name the good"),
    ],
)
def test_a_fault_is_named_with_its_row_and_column(listed, titles, cells, error):
    with pytest.raises(reliefsim.ScenarioError) as refused:
        listed(f"lat,lon,{titles}\n45,7.01,{cells}")

    (only,) = refused.value.errors
    assert str(only).startswith(f"list.csv, {error}")


@pytest.mark.parametrize(("name", "meant"), [("peple", "people"), ("latitude", "lat")])
def test_a_slip_in_columns_is_not_taken_for_a_good(read, name, meant):
    with pytest.raises(reliefsim.ScenarioError, match=f"did you mean '{meant}'"):
        read("lat,lon,a\n1,2,3", columns={name: "a"})


@pytest.mark.parametrize(
    ("text", "kg"),
    [
        ("lat,lon,Water (kg)\n45,7.01,30", [30]),
        ("lat,lon,kg,tents\n45,7.01,30,2.5", [30]),
        ("name,lat,lon,item,kg\nA,45,7.01,soap,30\nA,45,7.01,tent,4", [30, 4]),
    ],
)
def test_in_format_1_a_list_is_plain_kilograms(listed, text, kg):
    for scenario in (listed(text, format=1), listed(text, entry={"find_goods": False})):
        assert cargoes(scenario) == [{"": amount} for amount in kg]


def test_without_a_scenario_an_unknown_good_is_shown_with_a_warning(read):
    found = read("name,lat,lon,item,qty\nA,1,2,soap,3\nA,1,2,blanket,2")

    assert [(s["items"], s["kg"]) for s in found["sites"]] == [({"soap": 3, "blanket": 2}, 6)]
    assert "'soap' is not a built-in good" in found["warnings"][0]


def test_without_a_scenario_kilograms_are_read_if_the_goods_cannot_be(read):
    found = read("lat,lon,item,kg\n1,2,tent,260")

    assert found["sites"][0]["kg"] == 260 and "read as plain kilograms" in found["warnings"][0]
