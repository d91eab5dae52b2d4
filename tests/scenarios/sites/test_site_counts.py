"""Head counts that are missing, repeated, or written with a separator."""

import pytest


def column(found, name):
    return [site.get(name) for site in found["sites"]]


@pytest.mark.parametrize(("title", "meaning"), [("People", "people"), ("Prioridad", "priority")])
def test_blank_cells_that_count_as_1_are_named(read, title, meaning):
    text = f"lat,lon,{title}\n1,1,850\n1,2,\n1,3,275\n1,4,n/a"
    (warning,) = read(text)["warnings"]

    assert f"{title}: is empty in lines 3, 5, and counts as 1" in warning
    found = read(text, defaults={meaning: 40})
    assert (column(found, meaning), found["warnings"]) == ([850, 40, 275, 40], [])


def test_a_site_with_a_row_for_each_item_counts_its_people_once(read):
    rows = ["Mill,1,2,850,rice", "Inn,1,3,430,rice", "MILL,1,2,850,oil", "Mill,1,2,850,soap"]
    found = read("\n".join(["Village,Lat,Lon,People,Item", *rows]), ration="2 kg")
    (warning,) = found["warnings"]

    assert (column(found, "people"), sum(column(found, "kg"))) == ([284, 430, 283, 283], 2560)
    assert "repeats sites" in warning and "lines 2, 4, 5" in warning


@pytest.mark.parametrize(
    ("rows", "people", "warnings"),
    [
        ("Mill,1,2,80,\nMill,1,2,90,", [80, 90], 1),
        ("Mill,1,2,80,\nMill,1.0001,2,80,", [80, 80], 1),
        (",1,2,80,\n,1,2,80,", [80, 80], 1),
        ("Mill,1,2,80,1 h\nMill,1,2,80,9 h", [80, 80], 1),
        ("Mill,1,2,80,1 h\nInn,1,2,80,9 h", [80, 80], 0),
        ("Mill,1,2,80,\nInn,1,2,90,", [80, 90], 0),
        ("School,1,2,80,\nSchool,3,4,90,", [80, 90], 0),
    ],
)
def test_rows_that_only_may_be_one_site_keep_their_people(read, rows, people, warnings):
    found = read(f"name,lat,lon,people,release\n{rows}")

    assert column(found, "people") == people
    assert ["may repeat sites" in warning for warning in found["warnings"]] == [True] * warnings


@pytest.mark.parametrize(
    ("text", "meaning", "values", "words"),
    [
        ('lat,lon,people\n1,1,85\n1,2,"1,200"', "people", [85, 1200], ""),
        ('lat,lon,people\n1,1,"1,000"\n1,2,"12,000"', "people", [1000, 12000], ""),
        ("lat;lon;people\n1,5;2,5;1.200", "people", [1200], ""),
        ("lat;lon;people\n1,5;2,5;1,200", "people", [1200], "1,200 is read as 1200"),
        ("lat,lon,people\n1,1,1.200\n1,2,850", "people", [1200, 850], "1.200 is read as 1200"),
        ("lat,lon,people\n1,1,1.200\n1,2,8.5", "people", [1.2, 8.5], "not a whole number"),
        ("lat,lon,kg\n1,1,1.200\n1,2,850", "kg", [1.2, 850], "1.200 is read as 1.2, and not as"),
        ("lat,lon,kg\n1,1,1.200\n1,2,0.450", "kg", [1.2, 0.45], ""),
    ],
)
def test_people_come_whole_but_kilograms_need_not(read, text, meaning, values, words):
    found = read(text)

    assert (column(found, meaning), len(found["warnings"])) == (values, bool(words))
    assert words in "".join(found["warnings"])
