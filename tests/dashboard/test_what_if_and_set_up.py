"""The What if and Set-up pages in Chromium, and the command that serves them."""

import socket

import pytest

import reliefsim
from reliefsim import viewing
from tests.reliefsim.commands import command


def newest(server):
    return viewing.saved_in(server.home)[0].folder


@pytest.mark.wide
def test_a_run_forks_from_the_replays_minute_and_the_branches_stand_side_by_side(
    town, visit, server
):
    town().finish()
    tab = visit().click("Replay").fill("Time", 130).click("What if…")
    tab.sees("That is 00:02.")
    tab.choose("Method", "search").choose("Withdraw", "T1").choose("Withdraw", "T2")
    tab.page.keyboard.press("Escape")
    tab.click("Play it out and compare").sees("\N{MINUS SIGN}50.0 points", ".figures")

    assert tab.figure("weighted_coverage") == ["75.0 %", "25.0 %"]
    assert set(reliefsim.open_run(newest(server)).replans.method) == {"greedy", "search"}
    tab.page.get_by_role("button", name="Zoom in").first.click()
    assert tab.map_view("boards[0].map.getZoom()") == tab.map_view("boards[1].map.getZoom()")
    assert tab.fill("Time", 100).figure("waiting") == ["3", "3"]


@pytest.mark.wide
def test_a_fork_can_be_played_by_hand(town, visit):
    town().finish()
    tab = visit().click("What if").fill("From minute", 29)

    tab.click("Take the decisions myself").sees(
        "From 00:29, other decisions: River town", "p.title"
    )
    tab.sees("=1+1", ".orders")


@pytest.mark.wide
def test_a_scenario_is_set_up_in_forms(visit, server):
    tab = visit().click("Set-up").choose("Scenario", "Nauru").choose("Method", "greedy")
    tab.sees("rule of thumb")
    tab.fill("Re-plan every (min)", 0).sees("Policy.every: must be at least 1", "[role=alert]")
    tab.fill("Re-plan every (min)", 30).fill("How many", 3).click("Play it to the end, and replay")
    tab.sees("10:00", ".clock")

    scenario = reliefsim.open_run(newest(server)).scenario
    assert scenario.fleet[0]["count"] == 3
    assert (scenario.policy["method"], scenario.policy["every"]) == ("greedy", "1800.0 s")


@pytest.mark.wide
def test_map_tiles_are_fetched_only_on_request(visit, server):
    tab, asked = visit(), []
    tab.page.route("**/tiles/**", lambda route: (asked.append(route), route.fulfill(body="")))
    tab.click("Set-up").page.get_by_text("Load map tiles").click()
    tab.settle().fill("Tile address", server.url + "tiles/{z}/{x}/{y}.png")
    assert asked == []

    tab.click("Exercise")
    assert asked


@pytest.mark.wide
@pytest.mark.parametrize("size", [(1366, 768), (1920, 1080)])
def test_each_map_page_fits_the_screen(town, visit, size):
    town().finish()
    tab = visit()
    tab.page.set_viewport_size(dict(zip(("width", "height"), size, strict=True)))
    for page in ("Exercise", "Replay", "What if"):
        room, chart = (
            tab.click(page).page.locator(part).bounding_box() for part in (".map-view", ".map")
        )
        assert room["y"] + room["height"] <= size[1] and room["x"] + room["width"] <= size[0]
        assert chart["width"] * chart["height"] > 0.3 * size[0] * size[1]


def test_it_listens_on_one_loopback_address_and_a_second_server_is_refused(server, tmp_path):
    # A server on every address would hold this one too.
    socket.create_server(("127.0.0.2", server.port)).close()

    done = command(tmp_path, "dashboard", "--port", server.port)
    assert (done.returncode, "another --port" in done.stderr) == (2, True)
