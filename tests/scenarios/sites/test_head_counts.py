"""Lists of shelters, with one head count each or with one for each date."""

from datetime import datetime

import pytest

import reliefsim
from reliefsim._new.sites import understood
from tests.scenarios.samples import workbook
from tests.towns import request, write_scenario

HOUR = 3600
WEEK = {"start": "2024-05-06T06:00-03:00", "duration": "7 d"}
USES = {"uses": {"water": "15 /d"}}


@pytest.fixture
def shelters(listed):
    def load(text, entry=None, **blocks):
        scenario = listed(text, "sites", USES | (entry or {}), **WEEK | blocks)
        return scenario.sites, [str(warning) for warning in scenario.warnings]

    return load


def test_a_plain_list_takes_what_it_lacks_from_its_entry(shelters):
    entry = {"stock": {"water": 50}, "storage": "3 d", "priority": 2, "area": "North"}
    text = "name,lat,lon,people,priority,Water in stock (m3)\nA,45,7.01,100,5,1\nB,45,7.02,20,,"
    (a, b), warnings = shelters(text, entry)

    assert (a.people, a.priority, a.stock) == ({0: 100}, 5, {"water": 1000})
    assert (b.priority, b.stock, b.storage, b.area) == (2, {"water": 50}, 72 * HOUR, "North")
    assert (a.uses["water"] * 24 * HOUR, warnings) == (pytest.approx(15), [])


@pytest.mark.parametrize(
    "text",
    [
        "id,lat,lon,date,people\nA,45,7.01,2024-05-08,30\nA,45,7.01,2024-05-03,10\n"
        "A,45,7.01,2024-05-05,20\nB,45,7.02,2024-05-08,40\nA,45,7.01,2024-06-01,0",
        "Nombre;Lat;Lon;Fecha;Personas\nA;45;7,01;30/04/2024;10\nA;45;7,01;06/05/2024 14:00;20\n"
        "A;45;7,01;08/05/2024;30\nB;45;7,02;08/05/2024;40",
        "id,lat,lon,2024-05-03,2024-05-05,2024-05-08\nA,45,7.01,10,20,30\nB,45,7.02,,-,40",
        "id,lat,lon,people_2024_05_05,People 2024-05-08\nA,45,7.01,20,30\nB,45,7.02,,40",
        "id,lat,lon,45417,45420\nA,45,7.01,20,30\nB,45,7.02,,40",
        "id,lat,lon,date,people\nA,45,7.01,45417,20\nA ,45,7.01,45420,30\nB,45,7.02,45420,40",
        "id,lat,lon,5 May 2024,8 May 2024\nA,45,7.01,20,30\nB,45,7.02,,40",
    ],
)
def test_a_count_holds_from_the_start_of_its_day(shelters, text):
    """Midnight on 8 May is 42 hours after six in the morning on 6 May."""
    (a, b), warnings = shelters(text)

    assert (a.people, b.people, warnings) == ({0: 20, 42 * HOUR: 30}, {42 * HOUR: 40}, [])


def test_a_days_later_counts_hold_from_their_time(shelters):
    rows = "A,45,7.01,2024-05-07 08:00,10\nA,45,7.01,2024-05-07 20:00,30"
    ((site,), _) = shelters(f"id,lat,lon,date,people\n{rows}")

    assert site.people == {18 * HOUR: 10, 38 * HOUR: 30}


def test_a_workbooks_dates_can_be_its_titles(tmp_path):
    rows = [
        ("Shelter", "Lat", "Lon", datetime(2024, 5, 6), datetime(2024, 5, 7)),
        ("A", 1, 2, 3, 4),
    ]
    (site,) = understood(workbook(tmp_path / "a.xlsx", Open=rows), {})["sites"]

    assert site["people"] == {"2024-05-06": 3, "2024-05-07": 4}


def test_stock_is_that_of_the_start(shelters):
    rows = [f"A,45,7.01,2024-05-0{day},100,{day}00" for day in (4, 5, 8)]
    (site,), (warning,) = shelters("\n".join(["id,lat,lon,date,people,water", *rows]))

    assert site.stock == {"water": 500} and "only that of the start is used" in warning


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (["A 1 2025-05-06 5", "B 2 2025-05-06 5"], "begin 365 days after the scenario's start"),
        (["A 1 2024-01-06 5", "B 2 2024-01-06 5"], "end 121 days before the scenario's start"),
        (["A 1 2024-05-06 5", "A 2 2024-05-07 5", "A 2 2024-05-08 5"], "two places, of which"),
        (["A 1 2024-05-06 5", "A 1 2024-05-06 6"], "two head counts for one day"),
        (["A 1 2024-05-06 5", "B 2 2024-05-06 5", "C 3 2024-05-07 5"], "head count: lines 2, 3;"),
        (["A 1 2024-05-06 5", "B 2 2024-06-06 5"], "first head count is after the scenario's end"),
        (["A 1 2024-05-06 5", "B 2 2024-05-06 -"], "sites with no head count"),
    ],
)
def test_each_doubt_is_one_warning(shelters, rows, words):
    lines = ["{},45,7.0{},{},{}".format(*row.split()) for row in rows]
    _, (warning,) = shelters("\n".join(["id,lat,lon,date,people", *lines]))

    assert words in warning


@pytest.mark.parametrize(
    ("text", "entry", "words"),
    [
        ("id,lat,lon\nA,45,7.01", {}, "has no column people"),
        ("id,lat,lon,people\nA,7.01,45,5", {}, "line 2: 'A' is .* look swapped"),
        ("id,lat,lon,people\nhub,45,7.01,5", {}, "'hub' already names a depot"),
        ("id,lat,lon,people\nclinic,45,7.01,5", {}, "'clinic' already names a site"),
        ("lat,lon,people,date\n45,7,5,03/04/2024", {}, "line 2, date: .* say which with `dates`"),
        ("lat,lon,people,date\n45,7,5,2024-05-06\n45,7,5,", {}, "line 3, date: is empty"),
        ("lat,lon,2024-05-06,2024-05-07\n45,7,5,many", {}, "line 2, 2024-05-07: 'many' is not"),
        ("lat,lon,people,Date\n45,7,5,Monday", {}, "line 2, Date: 'Monday' is not a date"),
        ("lat,lon,people\n45,7,5", {"ration": "3 kg"}, "ration: is for requests"),
    ],
)
def test_a_fault_is_named(shelters, text, entry, words):
    with pytest.raises(reliefsim.ScenarioError, match=words):
        shelters(text, entry, requests=[request("clinic", 100)])


@pytest.mark.parametrize(
    ("town", "start"),
    [("nanao", "2024-01-09T06:00+09:00"), ("porto_alegre", WEEK["start"])],
)
def test_real_lists_are_read_as_they_are(data, tmp_path, town, start):
    path = data / town / "shelters.csv"
    rows = [line.split(",") for line in path.read_text("utf-8").splitlines()[1:]]
    sites = [USES | {"file": str(path)}]
    file = write_scenario(tmp_path, format=2, start=start, duration="366 d", sites=sites)
    read = reliefsim.load(file)._content.sites

    assert (len(read), read[0].people[0]) == (len({row[0] for row in rows}), 130)
    assert sum(sum(site.people.values()) for site in read) == sum(int(row[-1]) for row in rows)
