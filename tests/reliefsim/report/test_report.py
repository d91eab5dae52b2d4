"""The report, opened in Chromium."""

import pytest

from tests.needs import GOODS, GYM, asking
from tests.towns import at, box, request, truck


@pytest.fixture
def report(browser, play, tmp_path):
    """Insists that the page raises no error and fetches nothing."""
    page, faults, fetched = browser.new_page(), [], []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda line: line.type == "error" and faults.append(line.text))
    page.on("request", lambda asked: fetched.append(asked.url))

    def show(**blocks):
        page.goto((play(**blocks).save(tmp_path / "run") / "report.html").as_uri())
        return page

    yield show
    page.close()
    assert faults == []
    assert len(fetched) == 1


def test_the_report_has_a_map_charts_and_the_unserved_with_reasons(report):
    page = report(
        fleet=[truck(drones={"quad": 1})],
        requests=[request("clinic", 5000), request("island", 5000, 1500, kg=900)],
        events=[{"at": "0 s", "close": {"area": box(900, 900, 2100, 1100)}, "note": "Flood"}],
    )

    assert "50.0 %" in page.inner_text(".cards")
    assert page.locator("#coverage .curve").count() == 3
    assert "T1.quad1" in page.text_content("#timeline")
    assert "too_heavy" in page.inner_text("#unserved tr:has-text('island')")
    assert "clinic" in page.text_content("#map")


def test_the_map_zooms(report):
    page = report(requests=[request("clinic", 5000)])
    before = page.locator("#map").screenshot()

    page.get_by_role("button", name="Zoom in").click()
    assert page.locator("#map").screenshot() != before


def test_marks_on_a_crowded_map_are_small_until_it_is_zoomed(report, monkeypatch):
    monkeypatch.setattr("reliefsim._report.street_map.UNCROWDED_SITES", 1)
    page = report(requests=[request(f"site {n}", 1000 * n) for n in range(1, 5)])
    mark, width = page.locator("#map .dot").first, "mark => getComputedStyle(mark).strokeWidth"

    assert mark.evaluate(width) == "4px"
    for _ in range(3):
        page.get_by_role("button", name="Zoom in").click()
    assert mark.evaluate(width) == "8px"


@pytest.mark.parametrize(
    "blocks",
    [
        {},
        {"requests": [request("a", 0)]},
        {"requests": [request("a", 900, kg=0, people=0)]},
        {"requests": [request("a", 900)], "fleet": []},
        {"fleet": [], "depots": []},
    ],
    ids=["no requests", "one request", "zero demand", "no vehicles", "nothing"],
)
def test_a_bare_scenario_has_a_valid_report(report, blocks):
    page = report(**blocks)

    assert "found no violation" in page.inner_text("body")
    assert not {"nan", "None", "inf"} & set(page.inner_text("body").split())


def test_users_text_stays_text(report):
    text = "<b id=x>x</b></svg></script>"
    page = report(
        name=text,
        fleet=[truck(text)],
        requests=[request(text, 900, 900, area=text) | {"name": text}],
        events=[{"at": "0 s", "breakdown": f"{text}1", "note": text}],
    )

    assert page.inner_text("h1") == text
    assert text in page.inner_text("#unserved")
    assert page.locator("#x").count() == 0


def test_a_site_is_one_mark_with_its_stock_over_time_and_when_it_runs_out(report):
    """With no vehicles, 100 people drink the gym's 50 L in half an hour, and lack it for 47.5."""
    school = GYM | {"id": "school", **at(1000), "stock": {"water": 5100}, "storage": "3 d"}
    page = report(format=2, duration="2 d", sites=[school, GYM], fleet=[], method="greedy")

    assert "4,750 person-hours" in page.inner_text(".cards")
    assert [page.locator(f"#map .{kind}").count() for kind in ("site", "request")] == [2, 0]
    assert page.locator("#supplies .shortage").get_attribute("d") == "M9.4 0H900.0"
    first, second = page.locator("#sites tr:has(td)").all_inner_texts()
    assert first.split("\t")[:5] == ["gym", "100", "nothing", "water", "Already out"]
    assert "300 L of water\twater\t3 Jan 03:00" in second
    assert "Thu 2 Jan" in page.text_content("#supplies")


def test_a_part_delivery_shows_with_what_is_missing_and_what_the_depot_has_left(report):
    page = report(
        format=2,
        goods=GOODS,
        depots=[{"id": "hub", **at(0), "stock": {"water": 500}}],
        requests=[asking("clinic", 2000, water=100, insulin=10)],
        method="greedy",
    )

    row = page.inner_text("#unserved tr:has(td)")
    assert "50.0 % arrived\t1\t10 x insulin and 100 L of water\t10 x insulin" in row
    assert "Need met\n50.0 %" in page.inner_text(".cards")
    assert "It got only 100 L of water" in page.text_content("#map .part")
    assert "hub\t500 L of water" in page.inner_text("#depots")


def test_figures_that_do_not_apply_are_left_out(report):
    page = report(requests=[request("clinic", 5000)], method="greedy")

    assert page.locator(".cards > div").count() == 4
    assert page.locator("#sites, #depots").count() == 0
    assert not any(words in page.inner_text("body") for words in ("n/a", "Shortage"))


def test_the_report_shows_the_truth_when_most_people_were_cut_off(report):
    hidden = {"at": "1 h", "until": "90 min", "known": False, "close": at(4500), "note": "<b>Slide"}
    page = report(requests=[request("clinic", 5000, people=40)], events=[hidden])

    for words in ("stood at 01:00", "No vehicle can reach 40 people", "<b>Slide", "since 01:00"):
        assert words in page.inner_text("#access")
    assert page.locator("#access-map .nothing").count() == page.locator(".pin").count() == 1
    before = page.locator("#access-map").screenshot()
    page.get_by_role("button", name="Zoom this map in").click()
    assert page.locator("#access-map").screenshot() != before
