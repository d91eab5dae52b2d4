"""The report, opened in Chromium."""

import pytest

from tests.towns import box, request, truck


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
