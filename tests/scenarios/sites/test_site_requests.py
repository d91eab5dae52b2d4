"""Site lists as a scenario's requests."""

import pytest

import reliefsim
from tests.scenarios.readers.test_scenario_file import errors_of
from tests.towns import write_scenario

SITES = "id,name,lat,lon,kg,due_min\n01,São José,45.0,7.01,2.5,30\n"


@pytest.fixture
def listing(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "sites.csv").write_bytes(text.encode(encoding))
        return write_scenario(tmp_path, requests=[{"file": "sites.csv"}])

    return write


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (SITES, "utf-8"),
        (SITES.replace(",30", ",0.5 h"), "utf-8"),
        (SITES.replace("\n", "\r\n"), "utf-8-sig"),
        (SITES.replace(",", ";").replace(".", ","), "cp1252"),
        (SITES.replace(",", "\t"), "utf-16"),
        ("\n" + SITES.replace("lat,lon", " Latitude , LONGITUDE") + ",,,,,\n", "utf-8"),
    ],
)
def test_what_spreadsheets_write_is_read_alike(listing, text, encoding):
    requests = reliefsim.load(listing(text, encoding)).requests

    assert requests[["id", "name", "lat", "lon", "kg", "due_s"]].values.tolist() == [
        ["01", "São José", 45.0, 7.01, 2.5, 1800]
    ]


def test_two_bad_rows_among_ten_are_both_listed(listing):
    rows = [f"R{number},45,7.01,1" for number in range(10)]
    rows[2], rows[7] = "R2,45,7.01,heavy", "R7,,7.01,1"

    first, second = errors_of(listing("\n".join(["id,lat,lon,kg", *rows])))

    assert first.startswith("sites.csv, line 4, kg")
    assert second.startswith("sites.csv, line 9, lat")


def test_a_file_with_its_coordinates_swapped_names_the_rows(listing):
    errors = errors_of(listing("id,lat,lon,kg\na,7.01,45,1\nb,7.02,45,1"))

    assert [error[:17] for error in errors] == ["sites.csv, line 2", "sites.csv, line 3"]
    assert all("swapped" in error for error in errors)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "is empty"),
        ("id,lat,kg\na,45,1", "no column lon"),
        ('id,lat,lon,kg\na,45,7,"1,500"', "could mean 1500 or 1.5"),
        ("id;lat;lon;kg\na;45;7,01;1.500", "could mean 1500 or 1.5"),
        ("id,lat,lon,kg\na,45,7,1,5", "more cells"),
        ('id,lat,lon,kg\n"a,45,7,1', "quotes"),
    ],
)
def test_a_doubtful_list_is_refused(listing, text, words):
    (error,) = errors_of(listing(text))

    assert "sites.csv" in error
    assert words in error


def test_a_column_that_is_not_used_is_pointed_out(listing):
    (warning,) = reliefsim.load(listing("id,lat,lon,kg,prio\na,45,7,1,5")).warnings

    assert "not used: prio" in warning


def test_sites_of_0_kg_are_pointed_out(listing):
    (warning,) = reliefsim.load(listing("lat,lon,kg\n45,7,0\n45,7,1\n45,7,0")).warnings

    assert "asks for 0 kg in lines 2, 4" in warning


def requests_of(tmp_path, text, entry=None, **blocks):
    (tmp_path / "sites.csv").write_text(text, encoding="utf-8")
    requests = [{"file": "sites.csv"} | (entry or {})]
    return reliefsim.load(write_scenario(tmp_path, requests=requests, **blocks)).requests


def test_kilograms_come_from_the_row_then_the_ration_then_the_default(tmp_path):
    text = "lat,lon,kg,evacuees\n45,7.01,7,10\n45,7.01,,10\n45,7.01,,\n"

    requests = requests_of(tmp_path, text, {"ration": "2.5 kg", "defaults": {"kg": 1}})
    assert (list(requests.kg), list(requests.people)) == ([7, 25, 1], [10, 10, 1])
    with pytest.raises(reliefsim.ScenarioError, match="give a `ration`"):
        requests_of(tmp_path, "lat,lon,evacuees\n45,7.01,10\n")


@pytest.mark.parametrize(
    ("cell", "hours"),
    [
        ("21:30", 1.5),
        ("9:30 PM", 1.5),
        ("02:00", 6),
        ("2025-09-17 01:00", 5),
        ("2025-09-17T01:00Z", 2),
        ("2025-09-17 01:00 UTC+1", 1),
        ("16/09/2025 22:00", 2),
        ("9/16/25 10:00 pm", 2),
        ("16 Sep 2025 22:00", 2),
        ("2025年9月16日 22:00", 2),
        ("2025-09-16", 4),
        ("1 h 30 min", 1.5),
    ],
)
def test_a_time_by_the_clock_or_the_calendar_counts_from_the_start(tmp_path, cell, hours):
    period = {"start": "2025-09-16T20:00-03:00", "duration": "12 h"}

    assert (
        requests_of(tmp_path, f"lat,lon,kg,due\n45,7.01,1,{cell}", **period).due_s[0]
        == 3600 * hours
    )


@pytest.mark.parametrize(
    ("title", "cell", "hours"),
    [
        ("Deadline (UTC)", "2025-09-17 01:00", 2),
        ("Deadline (UTC)", "01:00", 2),
        ("Deadline (UTC)", "2025-09-16", 1),
        ("Due (GMT+1)", "2025-09-17 01:00", 1),
        ("Deadline (UTC)", "2025-09-16 23:00-03:00", 3),
        ("Due (h)", "1:30", 1.5),
        ("Due (h)", "120", 120),
    ],
)
def test_a_title_gives_the_zone_or_the_unit(tmp_path, title, cell, hours):
    period = {"start": "2025-09-16T20:00-03:00", "duration": "12 h"}
    requests = requests_of(tmp_path, f"lat,lon,kg,{title}\n45,7.01,1,{cell}", **period)

    assert requests.due_s[0] == pytest.approx(3600 * hours, abs=1)


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ("03/04/2025 10:00", "day or its month first"),
        ("10:00", "add its date"),
        ("30", "no unit"),
        ("10:00 CST", "cannot read"),
    ],
)
def test_a_doubtful_time_is_refused(tmp_path, cell, words):
    with pytest.raises(reliefsim.ScenarioError, match=words):
        requests_of(tmp_path, f"lat,lon,kg,due\n45,7.01,1,{cell}", duration="3 d")


def test_sites_beyond_the_map_are_left_out_on_request_but_a_slip_never_is(tmp_path):
    text = "id,lat,lon,kg\nnear,45,7.01,1\nfar,48,2,1\n"
    assert list(requests_of(tmp_path, text, {"skip_off_map": True}).id) == ["near"]

    with pytest.raises(reliefsim.ScenarioError, match="swapped"):
        requests_of(tmp_path, text + "slip,7.01,45,1", {"skip_off_map": True})
