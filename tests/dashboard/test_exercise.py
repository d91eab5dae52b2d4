"""The Exercise page, in Chromium."""

import pytest

import reliefsim
from tests.dashboard.conftest import MARKUP
from tests.towns import logged, outcome, request, truck


@pytest.fixture
def start(town, visit):
    def begin(**blocks):
        folder = town(**blocks).folder
        return visit(f"?exercise={folder.name}"), folder

    return begin


def test_the_first_page_is_a_map_and_a_plan_and_leaves_no_folder(visit, server):
    before, tab = set(server.home.iterdir()), visit()

    tab.sees("Recommended (search)", ".figures")
    tab.sees("Deliver", ".orders")
    tab.page.wait_for_selector(".map-view .clock:not(:empty)")
    assert int(tab.figure("waiting")[0]) > 20
    assert set(server.home.iterdir()) == before


@pytest.mark.wide
def test_injects_from_the_map_are_planned_for_and_end_up_in_the_run(start):
    tab, folder = start(events=[])
    view = tab.click("Zoom out").map_view("boards[0].map.getZoom()")
    tab.click("Block road").click_map(3000).sees("On River Bridge")
    tab.click("Inject").sees("Closed: part of River Bridge", ".feed")
    tab.sees("Re-plan:")

    tab.click("Reopen").click_map(3500).click("Inject").sees("Reopened", ".feed")
    tab.click("No-fly").click_map(2000, 500).click_map(3000, 500).click_map(3000, 900)
    tab.click("Finish").click("Inject").sees("No-fly zone", ".feed")
    tab.click("Request").click_map(500).page.get_by_label("Name").fill(MARKUP)
    tab.click("Inject").sees(MARKUP, ".orders")
    tab.click_map(5000, 1500).click("Cancel it…").click("Inject")
    assert tab.map_view("boards[0].map.getZoom()") == view
    tab.click("To the end").sees("The exercise is over")

    run = reliefsim.open_run(folder)
    assert (outcome(run, "new1")["name"], outcome(run, "island").reason) == (MARKUP, "cancelled")
    assert run.audit == [] and tab.page.locator("#x").count() == 0
    assert run.digest in tab.download("After-action report").path().read_text()


@pytest.mark.wide
def test_injects_from_forms_and_from_a_list(start, tmp_path):
    tab, folder = start()
    for kind in ("Break a vehicle", "Change the wind", "Bring in more vehicles"):
        tab.click("Inject", "radio").choose("What happens", kind).click("Inject")
    tab.click("Inject", "radio").choose("What happens", "Block a road")
    tab.fill("Latitude", 7).fill("Longitude", 45).sees("look swapped", "[role=alert]")

    tab.click("Inject list", "radio")
    for row, words in (
        ("<i>T9", "line 2, breakdown: there is no vehicle '<i>T9'"),
        ("T2", "loaded: 1"),
    ):
        (path := tmp_path / f"list{len(row)}.csv").write_text(
            f"at_min,kind,id\n90,breakdown,{row}\n"
        )
        tab.page.locator("input[type=file]").set_input_files(path)
        tab.settle().click("Load the list").sees(words)
    run = reliefsim.open_exercise(folder).finish()
    assert [row.vehicle for row in logged(run, "breakdown")] == ["T1", "T2"]
    assert len(logged(run, "wind")) == len(logged(run, "join")) == 1


@pytest.mark.wide
def test_a_player_sees_what_an_override_costs_and_accepts_it(start):
    tab, folder = start(fleet=[truck("T"), truck("U")], events=[])
    tab.sees("search", ".figures")
    tab.click_map(5000).click("Pin it, or change its priority…").choose("Served only by", "U1")
    tab.click("See what it costs").sees("Against the recommended plan: coverage same")
    tab.sees("U1 · Yours", ".orders")

    tab.click("Accept").sees("clinic is pinned to U1", ".feed")
    assert outcome(reliefsim.open_exercise(folder).finish(), "clinic").vehicle == "U1"


@pytest.mark.wide
def test_the_selected_plan_outlasts_a_look_elsewhere_and_any_move_takes_it(start):
    tab, folder = start()
    tab.page.get_by_role("radiogroup", name="Plan").get_by_text("search").click()
    tab.settle().click("Inject", "radio").click("Plan", "radio").click("Replay").click("Exercise")
    tab.sees("search", ".marked")
    assert "Orders for T2" in tab.download("To print").path().read_text()

    tab.click("+5 min").sees("search makes this plan", ".feed")
    assert reliefsim.open_exercise(folder).finish().replans.method[0] == "search"


@pytest.mark.wide
def test_a_request_for_later_is_listed_and_is_due_after_its_call(start):
    tab, folder = start()
    tab.click("Request").click_map(500).fill("Starts in (min)", 70).click("Inject")
    tab.click("Inject list", "radio").sees("01:10", ".figures")

    request = outcome(reliefsim.open_exercise(folder).finish(), "new1")
    assert request.due_s - request.release_s == 3600


@pytest.mark.wide
def test_two_tabs_keep_to_their_own_exercises(visit):
    one, other = visit(), visit()
    one.click("+15 min").sees("08:15", ".clock")
    other.click("+1 min").sees("08:01", ".clock")
    one.click("+5 min").sees("08:20", ".clock")

    assert one.page.url != other.page.url
    other.page.reload()
    other.sees("08:01", ".clock")


@pytest.mark.wide
def test_a_stale_copy_of_a_tab_catches_up_and_does_not_act(start, visit):
    tab, folder = start()
    copy = visit(f"?exercise={folder.name}")
    tab.click("+15 min")

    copy.click("Accept").sees("moved on in another window")
    copy.sees("00:15", ".clock")


@pytest.mark.wide
def test_long_work_can_be_stopped(visit):
    tab = visit()
    tab.page.get_by_role("button", name="To the end").click()
    tab.sees("Playing: minute")
    tab.click("Stop")

    assert 30 < tab.map_view("end") < 8 * 3600


@pytest.mark.wide
def test_a_killed_server_loses_nothing(start, server, visit):
    tab, folder = start()
    tab.click("+15 min").click("Request").click_map(500).click("Inject")
    before = tab.page.inner_text(".orders"), tab.page.inner_text(".feed")
    tab.page.close()
    server.kill()
    server.start()

    again = visit(f"?exercise={folder.name}")
    assert (again.page.inner_text(".orders"), again.page.inner_text(".feed")) == before
    assert "new1" in before[0]


@pytest.mark.wide
def test_a_flood_with_a_depth_is_injected_and_shaded(start):
    tab, _ = start(events=[])
    assert not tab.page.get_by_text("Water to 15 cm").is_visible()
    tab.click("Zoom out").click("Flood").click_map(900, -200).click_map(1300, -200)
    tab.click_map(1100, 300).click("Finish").fill("Depth (cm)", 20).click("Inject")

    tab.sees("Flooded: 1 street, 20 cm deep", ".feed")
    assert tab.map_view("boards[0].scene.hazards.map(({ shade }) => shade)") == [1]
    assert tab.page.get_by_text("Water to 15 cm").is_visible()


@pytest.mark.wide
def test_another_aim_shows_its_cost_and_lasts_once_accepted(start):
    tab, folder = start(
        fleet=[truck(capacity="200 kg")],
        requests=[
            request("clinic", 5000, kg=5, people=150, due="600 s"),
            request("shed", 2000, kg=900, people=1, expires="1900 s"),
        ],
        events=[],
        policy={"method": "search"},
    )
    tab.page.get_by_text("Compare other aims with “Balanced”").click()
    tab.settle().page.get_by_test_id("stRadio").get_by_text("Most served").click()
    tab.settle().sees("coverage +0.7 points")

    tab.click("Accept").click("Next re-plan").sees("Compare other aims with “Most served”")
    assert reliefsim.open_exercise(folder).decision.recommended.aim == "coverage"
