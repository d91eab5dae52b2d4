"""Goods, sites and forward depots in the dashboard, in Chromium."""

import pytest

import reliefsim
from reliefsim import viewing
from tests.needs import GOODS, GYM, MARKUP, NEED_DRILLS, asking, drill, hostile_goods
from tests.towns import at, truck

pytestmark = pytest.mark.wide
SHELTER = {"format": 2, "goods": GOODS, "sites": [GYM], "requests": [], "events": []}


def newest(server):
    return viewing.saved_in(server.home)[0].folder


@pytest.mark.parametrize("name", NEED_DRILLS)
def test_every_drill_shows_live_and_as_a_replay(name, visit, server):
    exercise = reliefsim.Exercise(drill(name), method="greedy", folder=server.home / name)
    exercise.advance(until="decision")
    tab = visit(f"?exercise={name}")
    tab.sees("Re-plan: what each plan would do")
    assert tab.page.locator("[role=alert]").count() == 0

    need_met = exercise.finish().kpis["need_met"]
    assert tab.go(f"?page=replay&run={name}").figure("need_met") == [f"{100 * need_met:.1f} %"]


def test_a_site_tells_its_stock_and_its_request_can_be_pinned(town, visit):
    exercise = town(**SHELTER)
    tab = visit(f"?exercise={exercise.folder.name}").click_map(5000)
    tab.sees("49.2 L of water, for 30 min, until 00:30.", ".card")

    assert tab.page.locator(".panel.supplies").is_visible()
    assert "Cancel" not in tab.page.inner_text(".card")
    tab.click("Pin gym#1, or change its priority…").choose("Served only by", "T2")
    tab.fill("New priority", 3).click("See what it costs").click("To the end")
    run = reliefsim.open_run(exercise.folder)
    assert run.requests.set_index("id").vehicle["gym#1"].startswith("T2")
    assert "gym#1 gets priority 3" in viewing.view(run).report()


def test_a_request_and_a_change_of_stock_are_injected_by_good(town, visit):
    depots = [{"id": "hub", **at(0), "stock": {"insulin": 2}}]
    calls = [asking("clinic", 1000, insulin=2)]
    exercise = town(**SHELTER | {"sites": [], "depots": depots, "requests": calls})
    tab = visit(f"?exercise={exercise.folder.name}").click_map(0)
    tab.sees("In stock: ", ".card")
    tab.click("Change its stock…").fill("`insulin` (how many)", 7).click("Inject")
    tab.click("Request").click_map(4000).fill("`insulin` (how many)", 7).choose("Goods", "blanket")
    tab.page.keyboard.press("Escape")
    tab.click("Inject").click("To the end")

    added = reliefsim.open_run(exercise.folder).requests.set_index("id").loc["new1"]
    assert (added.asked, added.missing) == ("10 blankets and 7 x insulin", "10 blankets")
    tab.click_map(4000).sees("Served only in part", ".card")


def test_names_of_goods_stay_text(town, visit):
    exercise = town(**hostile_goods())
    tab = visit(f"?exercise={exercise.folder.name}").click_map(5000)
    for where in (".card", ".orders", ".feed"):
        tab.sees(MARKUP, where)
    tab.click("Request").click_map(4000).sees(f"{MARKUP} (how many)")

    assert tab.page.locator("#x").count() == 0


@pytest.mark.parametrize("version", [1, 2])
def test_the_fleet_form_edits_volume_and_hours_and_keeps_the_load(town, visit, server, version):
    line = truck(volume="2 m3", hours=["00:00", "18:00"], load={"water": 40})
    name = f"Fleet of format {version}"
    town(format=version, name=name, fleet=[line], events=[]).finish()
    tab = visit().click("Set-up").choose("Scenario", f"Again: {name}")
    tab.sees("Each starts with 40 L of water.")
    tab.choose("Class", "4x4")
    tab.fill("Working hours", "early").sees("the times at which work starts", "[role=alert]")
    tab.fill("Working hours", "00:00-12:30").page.get_by_label("How many").last.fill("1")
    tab.page.keyboard.press("Tab")
    tab.settle().click("Play it to the end, and replay").sees("02:00", ".clock")

    run = reliefsim.open_run(newest(server))
    trucks, drones = run.scenario.fleet
    assert (trucks["hours"], trucks["load"]) == (["00:00", "12:30"], {"water": 40})
    assert viewing.litres(trucks["volume"]) == 2000
    assert trucks["class"] == "4x4"
    assert (drones["count"], run.audit) == (1, [])
    assert "Cargo1" in set(run.deliveries.vehicle)
