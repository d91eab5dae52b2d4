"""Requests from CSV files."""

import pytest

import reliefsim
from tests.scenarios.test_reader import errors_of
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
