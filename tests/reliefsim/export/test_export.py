"""Exported files, read back with other software and held against their specifications."""

import json
import re
import sqlite3
from contextlib import closing
from datetime import datetime
from xml.etree import ElementTree

import geopandas
import openpyxl
import pytest
import shapely

import reliefsim
from tests.reliefsim.commands import command
from tests.towns import QUAD, at, box, cargo_drone, request, truck, write_scenario

TEXTS = ["=1+1", "<b id=x>x</b>", "../x\x07"]
ZONE = box(-300, -1100, 300, -900)


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    folder = tmp_path_factory.mktemp("export")
    scenario = write_scenario(
        folder,
        start="2025-09-16T08:00-03:00",
        aircraft={"quad": QUAD | {"altitude": "60 m"}},
        operations={"drop": "30 s"},
        fleet=[truck("../T", drones={"quad": 1}), cargo_drone("货")],
        requests=[
            request(TEXTS[0], 5000, kg=50),
            request("camp", 0, -2000) | {"name": TEXTS[1]},
            request("island", 5000, 1500) | {"name": TEXTS[2]},
        ],
        events=[
            {"at": "0 s", "no_fly": {"area": ZONE}},
            {"at": "0 s", "until": "1 h", "close": {"road": "North Road"}},
        ],
    )
    reliefsim.run(scenario).save(folder / "run")
    assert "pilot's review" in command(folder, "export", "run").stdout
    return folder / "run-export-1"


def test_no_name_leads_out_of_the_folder(exported):
    assert {path.name for path in exported.parent.iterdir()} == {
        "scenario.yaml",
        "run",
        exported.name,
    }
    assert [path.name for path in (exported / "drivers").iterdir()] == ["01-t1.gpx"]


def test_the_geopackage(exported):
    with closing(sqlite3.connect(path := exported / "run.gpkg")) as database:
        assert database.execute("PRAGMA application_id").fetchone() == (int.from_bytes(b"GPKG"),)
        layers = dict(database.execute("SELECT table_name, srs_id FROM gpkg_geometry_columns"))
    names = ["requests", "depots", "stops", "drives", "flights", "hazard_areas", "hazard_roads"]
    assert layers == dict.fromkeys([*names, "deliveries"], 4326)

    requests, drives, roads = (geopandas.read_file(path, layer=names[i]) for i in (0, 3, 6))
    assert requests.geometry[0].coords[0] == (at(5000)["lon"], 45)
    assert drives.to_crs(32632).length.sum() == pytest.approx(5000, rel=0.005)
    assert (roads.road[0], (roads.ends - roads.begins)[0].seconds) == ("North Road", 3600)


def test_the_gpx_file(exported):
    root = ElementTree.parse(path := exported / "drivers" / "01-t1.gpx").getroot()

    def order(element):
        return list(dict.fromkeys(child.tag.partition("}")[2] for child in element))

    assert (root.tag, root.get("version")) == ("{http://www.topografix.com/GPX/1/1}gpx", "1.1")
    assert (order(root), order(root.find("{*}wpt"))) == (
        ["metadata", "wpt", "trk"],
        ["time", "name", "desc"],
    )
    stops, points = (
        geopandas.read_file(path, layer=name) for name in ("waypoints", "track_points")
    )
    (delivery,) = stops[
        stops["name"].str.contains("Deliver 50 kg to =1+1", regex=False)
    ].itertuples()
    assert delivery.geometry.coords[0] == (at(5000)["lon"], 45)
    assert points.time[0].isoformat() == "2025-09-16T11:00:00+00:00"


def test_a_flight_plan_takes_off_goes_round_the_zone_holds_at_the_drop_and_lands(exported):
    paths = sorted((exported / "flights").glob("*.plan"))
    assert paths and all("NEEDS-PILOT-REVIEW" in path.name for path in paths)
    plan = next(own for path in paths if "to camp" in str(own := json.loads(path.read_text())))
    mission, (fence,) = plan["mission"], plan["geoFence"]["polygons"]
    items = mission["items"]

    assert (plan["fileType"], plan["version"], plan["rallyPoints"]) == (
        "Plan",
        1,
        {"version": 2, "points": []},
    )
    assert mission.keys() == {
        *("version", "firmwareType", "globalPlanAltitudeMode", "vehicleType"),
        *("cruiseSpeed", "hoverSpeed", "items", "plannedHomePosition"),
    }
    assert [item["command"] for item in items] == [22, 178, *[16] * (len(items) - 3), 21]
    assert [item["doJumpId"] for item in items] == [*range(1, len(items) + 1)]
    assert [30, 0, 0, None, *at(0, -2000).values(), 60] in [item["params"] for item in items]
    zone = shapely.Polygon([corner[::-1] for corner in fence["polygon"]])
    assert zone.contains(shapely.from_wkt(box(-310, -1110, 310, -890))) and not fence["inclusion"]
    assert zone.within(shapely.from_wkt(box(-315, -1115, 315, -885)))
    places = [item["params"][5:3:-1] for item in items if item["command"] != 178]
    assert not shapely.LineString(places).intersects(zone)


def test_the_workbook_has_numbers_times_and_no_formula(exported):
    book = openpyxl.load_workbook(exported / "run.xlsx")
    first = dict(zip(*list(book["Requests"].values)[:2], strict=True))

    assert book.sheetnames == [
        *("Summary", "Requests", "Orders", "Events"),
        *("Deliveries", "Loading lists", "Waybills", "Depot stock"),
    ]
    assert (first["ID"], first["Asked (kg)"], first["Called"]) == (
        "=1+1",
        50,
        datetime(2025, 9, 16, 8),
    )
    assert "f" not in {cell.data_type for sheet in book for row in sheet for cell in row}


def test_the_orders_print_with_a_page_for_each_vehicle(exported, browser):
    page = browser.new_page()
    page.goto((exported / "orders.html").as_uri())
    page.get_by_label("Papers").select_option("Orders")

    assert page.locator("h1:visible").all_inner_texts() == ["Orders for ../T1", "Orders for 货1"]
    assert "by West Street, River Bridge" in page.inner_text("section")
    assert page.inner_text("body").count("Times are in UTC-03:00.") == 2
    assert TEXTS[1] in page.inner_text("body") and page.locator("#x").count() == 0
    assert page.pdf().count(b"/Type /Page\n") == 2
    page.close()


def test_orders_begin_at_the_depot_and_a_cargo_drone_loads_only_what_it_flies(play, tmp_path):
    run = play(
        fleet=[truck("T", capacity="1 t"), cargo_drone("L")],
        requests=[request(name, 0, -2000, kg=2) for name in "abcdefghijkl"],
    )
    book = openpyxl.load_workbook(run.export(tmp_path / "out", formats=["xlsx"]) / "run.xlsx")
    by_truck, by_drone = (
        [row[3] for row in book["Orders"].values if row[0] == name] for name in ("T1", "L1")
    )

    assert re.fullmatch(r"Start at \w+, loaded with 1,000 kg", by_truck[0])
    assert re.fullmatch(r"Start at \w+, with .* kg set aside for its flights", by_drone[0])
    assert not any(words.startswith("Load") for words in by_drone)
    take_offs = [words for words in by_drone if words.startswith("Take off")]
    assert take_offs and all(re.fullmatch("Take off with 2 kg to [a-l]", t) for t in take_offs)
    assert any(words.startswith("Set aside") for words in by_drone)


@pytest.mark.parametrize(
    "blocks", [{}, {"fleet": [], "depots": []}, {"requests": [request("a", 0, kg=0)]}]
)
def test_a_bare_run_exports(play, tmp_path, blocks):
    folder = play(**blocks).export(tmp_path / "export")

    assert len(geopandas.read_file(folder / "run.gpkg", layer="requests")) == len(
        blocks.get("requests", ())
    )


def test_formats_can_be_picked_and_nothing_is_replaced(exported):
    run = reliefsim.open_run(exported.parent / "run")
    for folder, formats, words in (
        (exported, None, "choose a new folder"),
        (exported / "new", ["kml"], "no format 'kml'"),
    ):
        with pytest.raises(reliefsim.ScenarioError, match=words):
            run.export(folder, formats=formats)

    assert [path.name for path in run.export(exported / "one", formats=["xlsx"]).iterdir()] == [
        "run.xlsx"
    ]


def test_orders_show_the_whole_load_of_a_flight_that_drops_only_part_of_it(play, tmp_path):
    run = play(
        "greedy",
        fleet=[cargo_drone()],
        requests=[request("near", 0, -2000), request("far", 0, -2200, kg=0.5)],
        events=[{"at": "30 s", "cancel": "far"}],
    )
    orders = (run.export(tmp_path / "out", formats=["orders"]) / "orders.html").read_text("utf-8")

    assert "Take off with 1 kg to near, then 0.5 kg that is not delivered" in orders
