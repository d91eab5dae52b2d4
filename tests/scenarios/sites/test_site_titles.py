"""What a site list's titles and layout say, and what is pointed out rather than guessed."""

from datetime import datetime
from zipfile import ZipFile

import pytest

import reliefsim
from reliefsim._new.sites import understood
from tests.reliefsim.commands import command
from tests.scenarios.samples import workbook


@pytest.mark.parametrize(
    ("title", "meaning"),
    [
        ("Stock on hand (kg)", "kg"),
        ("Delivered (kg)", "kg"),
        ("Rice (25 kg)", "kg"),
        ("Demand", "kg"),
        ("People with disabilities", "people"),
        ("People missing", "people"),
        ("% of population", "people"),
        ("People (%)", "people"),
        ("Population (thousands)", "people"),
        ("Population ('000)", "people"),
        ("people_under5", "people"),
        ("People 60+", "people"),
        ("Priority (1=highest)", "priority"),
        ("Food expiry date", "expires"),
    ],
)
def test_a_doubtful_title_is_used_only_when_named(read, title, meaning):
    found = read(text := f"lat,lon,{title}\n1,2,0")
    (warning,) = found["warnings"]

    assert meaning not in found["columns"]
    assert f"{title!r} is not used, but could be {meaning}" in warning and "`columns`" in warning
    assert read(text, columns={meaning: title})["columns"][meaning] == title
    assert read(text, columns={meaning: "none"})["warnings"] == []


@pytest.mark.parametrize(
    ("title", "meaning"),
    [
        ("How many people are staying here?", "people"),
        ("Displaced persons (2024-01-11)", "people"),
        ("q3_affected_population", "people"),
        ("Current occupancy", "people"),
        ("Belegung", "people"),
        ("num_ppl", "people"),
        ("이재민", "people"),
        ("Total rice needed (kg)", "kg"),
        ("Priority level (1-5)", "priority"),
        ("Delivery deadline (h)", "due"),
        ("Needed by (h)", "due"),
    ],
)
def test_neutral_words_make_no_difference(read, title, meaning):
    found = read(f"lat,lon,{title}\n1,2,3")

    assert (found["columns"][meaning], found["warnings"]) == (title, [])


def test_beside_a_clear_title_only_a_doubtful_weight_is_pointed_out(read):
    found = read("lat,lon,People missing,People affected,Rice (kg),Beans (kg)\n1,2,3,4,5,6")
    (site,), (warning,) = found["sites"], found["warnings"]

    assert (site["people"], site["kg"]) == (4, 5) and "'Beans (kg)'" in warning


def test_the_command_names_the_flag_in_a_warning(tmp_path):
    (tmp_path / "a.csv").write_text("lat,lon,People missing\n1,2,3")

    assert "--column" in command(tmp_path, "sites", "a.csv").stderr


@pytest.mark.parametrize(("more", "options"), [("\n1,2,1.200.000", {}), ("", {"decimal": "comma"})])
def test_a_count_with_a_separator_can_be_settled(read, more, options):
    assert read(f"lat,lon,people\n1.5,2.5,1.200{more}", **options)["sites"][0]["people"] == 1200


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("lat,lon,Priority\n1,2,High\n1,2,P2", {}, "holds words; write numbers"),
        ("lat,lon,Demand\n1,2,3", {"columns": {"kg": "Demand"}}, "Demand: has no unit"),
        ("lat,lon,people\n1,2,0", {"ration": "3 kg"}, "0 kg in line 2"),
    ],
)
def test_a_warning_is_enough(read, text, options, words):
    (warning,) = read(text, **options)["warnings"]

    assert words in warning


@pytest.mark.parametrize(
    "titles",
    [
        "Name,Lat,Lon,People,,Demand\n,,,Male,Total,tonnes",
        "Shelters\nName,Coordinates,,People,,Demand (t)\n,Y,X,Male,Total,",
        "Name,Lat,Lon,Men,People,Demand\n-,deg,deg,,persons,t",
        "Name,Lat,Lon,Men,All,Demand\n,deg,deg,,,t\n#loc+name,#geo+lat,#geo+lon,,#affected,",
    ],
)
def test_two_rows_of_titles_are_joined(read, titles):
    assert read(f"{titles}\nA,48,15,50,120,2")["sites"] == [
        {"id": "sites-1", "name": "A", "lat": 48, "lon": 15, "kg": 2000, "people": 120}
    ]


@pytest.mark.parametrize("row", [",Unknown,,", "North,,,", ",,n/a,n/a"])
def test_a_first_row_without_digits_is_not_lost_among_the_titles(read, row):
    with pytest.raises(reliefsim.ScenarioError, match="line 2: has no coordinates"):
        read(f"id,name,lat,lon\n{row}\n1,Site 1,1,2")


def test_excel_dates_are_bare_only_if_all_are_at_midnight(tmp_path):
    day, noon = datetime(2025, 3, 4), datetime(2025, 3, 4, 12)
    rows = [("lat", "lon", "release", "due"), (1, 2, day, day), (1, 2, noon, day)]
    site = understood(workbook(tmp_path / "a.xlsx", A=rows), {})["sites"][0]

    assert (site["release"], site["due"]) == ("2025-03-04T00:00:00", "2025-03-04")


def test_a_formula_with_no_saved_value_is_pointed_out(tmp_path):
    rows = [("lat", "lon", "kg", "notes"), (), *((1, 2, f"={n}", "=9") for n in (3, 4, 5))]
    with (
        ZipFile(workbook(tmp_path / "a.xlsx", A=rows)) as unsaved,
        ZipFile(tmp_path / "b.xlsx", "w") as saved,
    ):
        for name in unsaved.namelist():  # a number and empty text, as Excel saves them
            text = unsaved.read(name).replace(b"<f>3</f>", b"<f>3</f><v>3</v>")
            saved.writestr(name, text.replace(b'<c r="C4"', b'<c r="C4" t="str"'))
    found = understood(tmp_path / "b.xlsx", {})
    (warning,) = found["warnings"]

    assert [site.get("kg") for site in found["sites"]] == [3, None, None]
    assert "kg: has formulas with no saved value, which count as empty: row 5;" in warning
    with pytest.raises(reliefsim.ScenarioError, match="lat: has formulas"):
        understood(workbook(tmp_path / "c.xlsx", A=[("lat", "lon"), ("=1", 2)]), {})


@pytest.mark.parametrize(
    ("shapes", "count", "words"),
    [
        ([("Point", "1,2"), ("LineString", "1,2 3,4")], 1, "left out: feature 2"),
        ([("LineString", "1,2 3,4")], 1, "each taken as a site"),
        ([("Point", "1,2"), ("LineString", "1,2 3,4 3,2 1,2")], 2, ""),
    ],
)
def test_a_line_does_not_become_a_site_silently(read, shapes, count, words):
    placemarks = "".join(
        f"<Placemark><{kind}><coordinates>{places}</coordinates></{kind}></Placemark>"
        for kind, places in shapes
    )
    found = read(f"<kml>{placemarks}</kml>", "a.kml")

    assert (len(found["sites"]), len(found["warnings"])) == (count, bool(words))
    assert words in "".join(found["warnings"])


@pytest.mark.parametrize(
    "title",
    [
        "Village", "Settlement", "Village name", "Name of the community", "Town/Village",
        "Localidad", "Nom du village", "Comunidade", "Ortschaft", "Miejscowość", "Köy", "Nama Desa",
        "Населённый пункт", "اسم القرية", "集落", "What is the name of this village?",
    ],
)  # fmt: skip
def test_with_no_other_name_the_village_is_the_name(read, title):
    found = read(f"District,{title},lat,lon,kg\nFenmark,Alderwick,1,2,3")
    (site,) = found["sites"]

    assert (site["name"], site["area"], found["warnings"]) == ("Alderwick", "Fenmark", [])


@pytest.mark.parametrize("title", ["School", "Bldg"])
def test_a_village_of_several_sites_is_their_area(read, title):
    rows = "".join(f"\nAlderwick,{name},1,2" for name in ("Mill", "Hall", "Inn"))
    sites = read(f"Village,{title},lat,lon{rows}")["sites"]

    assert [(site["name"], site["area"]) for site in sites[:1]] == [("Mill", "Alderwick")]


@pytest.mark.parametrize(
    ("title", "answer"),
    [
        ("Is there a working well in this village?", "yes"),
        ("Was the location flooded?", "partly"),
        ("Are there people here?", "1"),
        ("Where do you get water?/town", "1"),
        ("How far is the town?", "3 km"),
        ("Distance to town (km)", "3"),
        ("What is the name of the river?", "Sava"),
        ("What is your name?", "Ana"),
        ("Village chief name", "Ana"),
        ("¿Hay un pozo en el barrio?", "sí"),
        ("Y a-t-il un puits dans le village ?", "oui"),
        ("well_in_village", "no"),
        ("In village", "no"),
        ("Which roads are closed due to the flood?", "R 12"),
        ("When was the water released from the dam?", "2025-03-01"),
    ],
)
def test_a_word_in_a_question_about_something_else_gives_no_meaning(read, title, answer):
    assert read(f"lat,lon,{title}\n1,2,{answer}")["sites"] == [
        {"id": "sites-1", "name": "", "lat": 1, "lon": 2}
    ]


@pytest.mark.parametrize(
    ("title", "meaning"),
    [
        ("In which district is the site located?", "area"),
        ("Health district", "area"),
        ("What is the name of the shelter?", "name"),
        ("Water point name", "name"),
    ],
)
def test_a_question_about_the_site_has_its_meaning(read, title, meaning):
    assert read(f"lat,lon,{title}\n1,2,Fenmark")["sites"][0][meaning] == "Fenmark"


@pytest.mark.parametrize(
    ("titles", "cells", "due"),
    [
        ("Due date,Due time", "2025-03-04,14:30", "2025-03-04T14:30:00"),
        ("Due time,Notes,Due date", "2:30 PM,,16/03/2025", "2025-03-16T14:30:00"),
        ("Deadline,Time (UTC)", "4 Mar 2025,14:30", "2025-03-04T14:30:00+00:00"),
        ("Frist,Uhrzeit", "16.03.2025,14:30 Uhr", "2025-03-16T14:30:00"),
        ("Due date,Due time", "2025-03-04,\n1,2,2025-03-04,14:30", "2025-03-04"),
        ("Due date,Called", "2025-03-04,14:30", "2025-03-04"),
    ],
)
def test_a_date_and_a_time_in_two_columns_are_joined(read, titles, cells, due):
    found = read(f"lat,lon,{titles}\n1,2,{cells}")

    assert (found["sites"][0]["due"], found["warnings"]) == (due, [])
    assert set(found["unused"]) <= {"Notes"}


@pytest.mark.parametrize(
    ("text", "name", "unused"),
    [
        (",Village,lat,lon,\n0,Alderwick,1,2,", "Alderwick", ["column 1 (no title)"]),
        ("Village,lat,lon,\nAlderwick,1,2,call first", "Alderwick", ["column 4 (no title)"]),
        (",lat,lon,kg\nMill,1,2,3", "Mill", []),
    ],
)
def test_a_column_with_no_title_is_the_name_only_as_a_last_resort(read, text, name, unused):
    found = read(text)

    assert (found["sites"][0]["name"], found["unused"]) == (name, unused)


def test_an_area_keeps_its_first_spelling(read):
    spellings = ("Évora", "E\N{COMBINING ACUTE ACCENT}vora", "ÉVORA.", "Oxlow")
    found = read("lat,lon,district" + "".join(f"\n1,2,{area}" for area in spellings))

    assert [site["area"] for site in found["sites"]] == ["Évora"] * 3 + ["Oxlow"]
