"""The Replay page, in Chromium."""

import io
from itertools import pairwise
from zipfile import ZipFile

import pytest

import reliefsim
from tests.dashboard.conftest import MARKUP
from tests.towns import request, truck


@pytest.fixture
def replay(town, visit):
    def play(**blocks):
        exercise = town(**blocks)
        run = exercise.finish()
        return visit().click("Replay"), run

    return play


@pytest.mark.wide
def test_figures_feed_and_stories_follow_the_clock(replay):
    tab, run = replay()
    assert tab.figure("weighted_coverage") == ["75.0 %"] and run.kpis["weighted_coverage"] == 0.75
    tab.click_map(5000, 1500).sees("Not served. Too heavy", ".card")
    tab.click_map(5000).sees("brought 50 kg at 00:13", ".card")

    tab.fill("Time", 60)
    assert (tab.figure("served"), tab.figure("waiting")) == (["0"], ["3"])
    tab.sees("Waiting.", ".card")
    assert "serves" not in tab.page.inner_text(".feed")

    tab.page.get_by_label("Speed").select_option("1 min a second")
    tab.click("Play").sees("serves camp", ".feed")
    paused_s = tab.click("Pause").map_view("second")
    assert 60 < paused_s == tab.settle().map_view("second") < 7200


@pytest.mark.wide
def test_what_was_true_shows_a_closure_that_nobody_knew_of(replay):
    tab = replay()[0].fill("Time", 60)
    known = tab.map_picture()
    assert "River Bridge" not in tab.page.inner_text(".feed")

    tab.click("True").sees("Not known: Closed: River Bridge", ".feed")
    assert tab.map_picture() != known


def test_the_slider_keeps_the_view_and_asks_the_server_nothing(replay):
    tab, view = replay()[0], "boards[0].map.getBounds().toBBoxString()"
    whole, sent = tab.map_view(view), tab.sent
    zoomed, picture = tab.click("Zoom in").map_view(view), tab.map_picture()

    tab.fill("Time", 300)
    assert whole != zoomed == tab.map_view(view)
    assert tab.map_picture() != picture
    assert tab.sent == sent


@pytest.mark.wide
def test_a_three_day_replay_moves_evenly_from_second_to_second(replay):
    late = [request("clinic", 5000, kg=50, release="71 h")]
    tab, _ = replay(duration="72 h", requests=late, events=[], fleet=[truck()])
    tab.fill("Time", 71 * 3600 + 100).sees("3 Jan 23:01", ".clock")

    east = tab.page.evaluate(
        """async () => {
          const { position } = await import("./app/static/moment.js");
          const { boards, second } = document.querySelector(".map-view").view;
          const [truck] = boards[0].scene.vehicles;
          return [0, 0.25, 0.5, 0.75].map((more) => position(truck, second + more)[0]);
        }"""
    )
    assert [later - earlier for earlier, later in pairwise(east)] == pytest.approx(
        [2.5 / 78_626] * 3, rel=0.01
    )


@pytest.mark.wide
def test_users_text_stays_text_and_the_downloads_are_whole(replay, tmp_path):
    tab, run = replay(name=f"../{MARKUP}")
    tab.click_map(3000, 1500).sees(f"=1+1 {MARKUP}", ".card")
    report, export = tab.download("After-action report"), tab.download("Orders, data and scenario")

    assert tab.page.locator("#x").count() == 0
    assert report.suggested_filename == "b-id-x-x-b-y-smile-z-z-png-report.html"
    assert run.digest in report.path().read_text()
    ZipFile(io.BytesIO(export.path().read_bytes())).extractall(tmp_path / "unpacked")
    assert reliefsim.run(next((tmp_path / "unpacked").iterdir())).digest == run.digest


@pytest.mark.wide
def test_a_damaged_run_is_a_sentence(town, visit):
    exercise = town()
    exercise.finish()
    (exercise.folder / "run" / "events.parquet").write_text("rubbish")

    visit().click("Replay").sees("is missing or damaged; restore", "[role=alert]")
