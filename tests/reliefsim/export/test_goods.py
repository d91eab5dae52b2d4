"""Goods in a run's tables, loading lists and waybills, against loads worked out on paper."""

import csv
import json
from datetime import datetime

import geopandas
import openpyxl
import pytest

import reliefsim
from reliefsim import viewing
from tests.needs import FORMULA, GOODS, MARKUP, NEED_DRILLS, asking, drill, hostile_goods
from tests.sim.disasters import random_need
from tests.towns import SAVED, at, near, truck


def played(name):
    return reliefsim.run(drill(name), method="greedy")


def rows_of(path):
    """As a program reads it that knows nothing of byte-order marks."""
    return list(csv.DictReader(path.read_text("utf-8").splitlines()))


def workbook(run, folder):
    return openpyxl.load_workbook(run.export(folder / "xlsx", formats=["xlsx"]) / "run.xlsx")


def columns(sheet, *titles):
    head, *rows = sheet.values
    return [tuple(row[head.index(title)] for title in titles) for row in rows]


@pytest.fixture
def page(browser):
    opened, faults = browser.new_page(), []
    opened.on("pageerror", lambda error: faults.append(error))
    yield opened
    opened.close()
    assert faults == []


def printed(page, run, folder):
    page.goto((run.export(folder / "print", formats=["orders"]) / "orders.html").as_uri())
    return page


@pytest.mark.wide(quick=3)
@pytest.mark.parametrize("name", NEED_DRILLS)
def test_every_drill_saves_and_exports_papers_that_add_up(name, tmp_path, page):
    saved = played(name).save(tmp_path / "run")
    run = reliefsim.open_run(saved)
    folder, logged = run.export(tmp_path / "out"), run.events.query("kind == 'deliver'")
    book, rows = openpyxl.load_workbook(folder / "run.xlsx"), rows_of(saved / "deliveries.csv")
    layer = geopandas.read_file(folder / "run.gpkg", layer="deliveries")

    in_files = [sum(float(row["kg"]) for row in rows), run.deliveries.kg.sum(), layer.kg.sum()]
    assert in_files == pytest.approx([logged.kg.sum()] * 3)
    signed_for = sum(units for (units,) in columns(book["Waybills"], "Delivered"))
    assert signed_for == pytest.approx(run.deliveries.amount.sum())
    loads = columns(book["Loading lists"], "Whole load (kg)", "Capacity (kg)")
    assert loads and all(0 < kg <= capacity for kg, capacity in loads)
    for path in (saved / "report.html", folder / "orders.html"):
        page.goto(path.as_uri())
        assert not {"nan", "None", "inf"} & set(page.inner_text("body").split())
    assert page.locator(".waybill").count() == len(logged)


@pytest.mark.wide(quick=2)
@pytest.mark.parametrize("seed", range(25))
def test_the_papers_and_the_scene_of_a_random_disaster_add_up(seed, tmp_path):
    run = reliefsim.run(random_need(tmp_path, seed), method="greedy")
    book, view = workbook(run, tmp_path), viewing.view(run)
    limits = "Whole load (kg)", "Capacity (kg)", "Whole load (L)", "Capacity (L)", "Then aboard"

    for kg, most_kg, litres, most_l, units in columns(book["Loading lists"], *limits):
        assert kg <= most_kg + 0.001 and litres <= (most_l or litres) + 0.001 and units >= 0
    signed_for = sum(units for (units,) in columns(book["Waybills"], "Delivered"))
    assert signed_for == pytest.approx(run.deliveries.amount.sum())
    service = json.loads(json.dumps(view.scene(), allow_nan=False))["service"]
    for figure in service.keys() & run.kpis.keys():
        assert service[figure][-1] == pytest.approx(run.kpis[figure], abs=1e-5)
    assert "found no violation" in view.report()


def test_deliveries_have_a_row_for_each_good_and_whole_goods_are_whole_numbers(tmp_path):
    rows = rows_of(played("mixed-load").save(tmp_path / "run") / "deliveries.csv")

    assert list(rows[0]) == ["time_s", "vehicle", "to", "good", "amount", "kg"]
    assert sorted(tuple(row.values())[1:] for row in rows) == [
        ("T1", "camp", "tent", "5", "300.0"),
        ("T1", "camp", "water", "70.0", "70.0"),
        ("T1", "school", "blanket", "20", "30.0"),
        ("T1", "school", "water", "600.0", "600.0"),
    ]


def test_a_delivery_goes_to_the_site_or_the_depot_itself():
    refilled = played("forward-depot").deliveries

    assert refilled[["vehicle", "to", "amount"]].values.tolist() == [
        ["T1", "quay", 10],
        ["C1", "island", 10],
    ]
    assert list(refilled.time_s) == near([500, 575])
    assert set(played("shelter-cut-off").deliveries.to) == {"gym"}


def test_a_run_of_format_1_has_deliveries_and_papers_of_the_unnamed_good(tmp_path):
    run = reliefsim.open_run(SAVED / "format-1")

    assert set(run.deliveries.good) == {""}
    assert run.deliveries.amount.sum() == pytest.approx(run.kpis["delivered_kg"])
    assert set(columns(workbook(run, tmp_path)["Waybills"], "Unit")) == {("kg",)}


def test_requests_say_what_is_still_missing(tmp_path):
    (row,) = rows_of(played("wrong-stock").save(tmp_path / "run") / "requests.csv")

    assert (row["id"], row["need_met"]) == ("clinic", "0.5")
    assert list(row.items())[-2:] == [
        ("asked", "10 x insulin and 100 L of water"),
        ("missing", "10 x insulin"),
    ]


def test_lists_hold_the_load_against_both_limits_and_waybills_count_down(tmp_path, page):
    run = played("bulky")
    book = workbook(run, tmp_path)

    assert columns(book["Waybills"], "Waybill", "Delivered", "Still owed") == [
        ("T1/1/1", 40, 60),
        ("T1/2/1", 40, 20),
        ("T1/3/1", 20, 0),
    ]
    first = printed(page, run, tmp_path).inner_text(".loading")
    assert "60 kg of 1,000 kg, and 400 L of 400 L" in first and "camp (40 blankets)" in first
    assert page.locator(".waybill:has(mark)").count() == 2
    assert "Received by" in page.inner_text(".waybill")


def test_what_is_put_back_is_on_the_list_and_in_the_order(play, tmp_path):
    """Ten tents fill it, so all must come off for 600 L of water."""
    run = play(
        "greedy",
        format=2,
        goods={"tent": {"mass": "60 kg", "whole": True}},
        fleet=[truck(capacity="600 kg", load={"tent": 10})],
        requests=[asking("camp", 2000, water=600)],
    )
    book = workbook(run, tmp_path)

    titles = "Trip", "Good", "Take on", "Put back", "Then aboard", "For"
    assert sorted(columns(book["Loading lists"], *titles))[:3] == [
        (1, "tent", 10, 0, 10, None),
        (2, "tent", 0, 10, 0, "camp"),
        (2, "water", 600, 0, 600, "camp"),
    ]
    assert [words for (words,) in columns(book["Orders"], "Order")][:3] == [
        "Start at hub, loaded with 10 tents",
        "Load 600 L of water at hub; put back 10 tents",
        "Deliver 600 L of water to camp",
    ]


def test_a_drones_drop_is_on_its_trucks_trip_and_in_its_flight_plan(play, tmp_path):
    fleet = [truck(drones={"quad": 1}, load={"insulin": 30})]
    calls = [asking("island", 5000, 1500, insulin=10)]
    depots = [{"id": "hub", **at(0), "stock": {}}]
    run = play("greedy", format=2, goods=GOODS, fleet=fleet, requests=calls, depots=depots)
    (plan,) = run.export(tmp_path / "out", formats=["plan"]).glob("flights/*.plan")

    assert columns(workbook(run, tmp_path)["Waybills"], "Waybill", "By") == [("T1/1/1", "T1.quad1")]
    assert "10 x insulin to island" in plan.read_text()


def test_each_day_has_its_own_pages_and_ends_with_the_drive_home(tmp_path, page):
    printed(page, played("night"), tmp_path).get_by_label("Day").select_option(index=1)

    assert "End the shift here" in page.inner_text("section tr:last-child:has(td)")
    page.get_by_label("Day").select_option("2025-01-02, Thursday")
    page.get_by_label("Papers").select_option("Waybills")
    assert "2 Jan 06:08" in page.inner_text(".waybill:visible")
    assert page.pdf(prefer_css_page_size=True).count(b"/Type /Page\n") == 1


def test_the_workbook_follows_a_sites_stock(tmp_path):
    stock = workbook(played("shelter-cut-off"), tmp_path)["Site stock"]

    first = columns(stock, "Stock", "Use a day", "Would run out")[0]
    assert first == (50, 2400, datetime(2025, 1, 1, 0, 30))


def test_a_plan_shows_its_loading_list_and_the_need_that_it_meets(page):
    exercise = reliefsim.Exercise(drill("wrong-stock"), method="greedy")
    exercise.advance(until="decision")
    plan = exercise.decision.recommended
    page.set_content(viewing.view(exercise).printable(plan))

    assert plan.orders["T1"][0] == "Load 100 L of water at hub"
    assert (plan.expected["need_met"], plan.expected["weighted_coverage"]) == (0.5, 0)
    assert "For: clinic (100 L of water)" in page.inner_text(".loading")
    assert "insulin\tnone\t\t10" in page.inner_text(".waybill")


def test_names_of_goods_stay_text(play, tmp_path, page):
    run = play("greedy", **hostile_goods())
    saved, folder = run.save(tmp_path / "run"), run.export(tmp_path / "out")
    book = openpyxl.load_workbook(folder / "run.xlsx")

    assert {row["good"] for row in rows_of(saved / "deliveries.csv")} == {MARKUP, f"'{FORMULA}"}
    assert set(run.deliveries.good) == {MARKUP, FORMULA}
    assert (FORMULA,) in columns(book["Loading lists"], "Good")
    assert "f" not in {cell.data_type for sheet in book for row in sheet for cell in row}
    for path in (saved / "report.html", folder / "orders.html"):
        page.goto(path.as_uri())
        assert MARKUP in page.inner_text("body") and page.locator("#x").count() == 0


def test_printed_orders_name_the_class_that_the_route_is_for(play2, tmp_path):
    fleet = [truck() | {"class": "4x4"}, truck() | {"id": "A", "class": "any_truck"}]
    run = play2("greedy", fleet=fleet, requests=[asking("camp", 2000, water=6)])
    page = (run.export(tmp_path / "out", formats=["orders"]) / "orders.html").read_text("utf-8")

    assert "of the class <b>4x4</b>" in page
    assert page.count("of the class") == 1
