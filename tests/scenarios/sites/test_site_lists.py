"""Site lists as people save them."""

import json
from datetime import datetime, time

import geopandas
import pyproj
import pytest

import reliefsim
from reliefsim._new.sites import understood
from tests.reliefsim.commands import command
from tests.scenarios.samples import (
    SHELTERS,
    SHELTERS_CSV,
    TITLES,
    UTM,
    layer,
    shelters,
    workbook,
    zipped,
)

PLACE = {"lat": -29.9045, "lon": -71.25}


@pytest.fixture
def read(tmp_path):
    def sites(text, saved_as="utf-8", **options):
        (path := tmp_path / "sites.csv").write_bytes(text.encode(saved_as))
        return understood(path, options)["sites"]

    return sites


def check_shelters(sites):
    assert [site[title] for site in sites for title in TITLES] == pytest.approx(
        [value for row in SHELTERS for value in row], abs=1e-6
    )


@pytest.mark.parametrize("ending", ["csv", "xlsx", "geojson", "gpkg", "shp", "zip", "kml", "kmz"])
def test_every_format_gives_the_same_sites(tmp_path, ending):
    sites = understood(shelters(tmp_path / f"shelters.{ending}"), {})["sites"]

    # GDAL writes the column `id` of KML as the placemark's own attribute.
    check_shelters(
        [site | {"id": row[0]} for site, row in zip(sites, SHELTERS, strict=True)]
        if "km" in ending
        else sites
    )


@pytest.mark.parametrize(
    "text",
    [
        "Shelters; open, 12 May\n\n" + SHELTERS_CSV.replace("\n", "\n,,,,\n"),
        "Shelters, as of 12 May;;;;\n" + SHELTERS_CSV.replace(",", ";").replace(".", ","),
        "sep=|\n" + SHELTERS_CSV.replace(",", "|"),
        SHELTERS_CSV.replace("\n", "\r"),
        SHELTERS_CSV.replace("\nB", f"\n{','.join(TITLES)}\nB"),
        SHELTERS_CSV.replace(",120", ",120 people").replace("007", '"007"'),
    ],
    ids=["title and empty rows", "semicolons", "sep", "old Mac", "titles again", "units"],
)
def test_a_layout_makes_no_difference(read, text):
    check_shelters(read(text))


@pytest.mark.parametrize(
    "titles",
    [
        "ID,Shelter Name,LATITUDE,Longitude (deg),No. of people",
        "Código,Nombre,Latitud,Longitud,Número de personas",
        "Code,Nom du site,Latitude,Longitude,Nombre de personnes",
        "ID,Bezeichnung,Breitengrad,Längengrad,Anzahl Personen",
        "Код,Название,Широта,Долгота,Количество человек",
        "ID,الاسم,خط العرض,خط الطول,عدد الأشخاص",
        "ID,名称,緯度,経度,人数",
        "_uuid,site/site_name,site/_gps_latitude,site/_gps_longitude,needs/total_population",
        "siteId,siteName,Y,X,headcount",
        "a,b,c,d,e\n#loc+code,#loc +name,#geo+lat,#GEO+lon,#affected",
        "#meta+id,#loc+name,#geo+lat,#geo+lon,#inneed+total",
    ],
)
def test_titles_are_known_in_many_forms(read, titles):
    check_shelters(read(SHELTERS_CSV.replace(",".join(TITLES), titles)))


def test_a_column_about_something_else_is_not_taken(read):
    titles = "enumerator_name,district_name,lat,lon,capacity_people,kg per person,_gps_altitude"

    assert read(f"{titles}\nAna,North,1,2,300,3,12") == [
        {"id": "sites-1", "name": "", "area": "North", "lat": 1, "lon": 2}
    ]


@pytest.mark.parametrize(
    ("titles", "name", "encoding"),
    [
        ("名称,緯度,経度", "山王小学校", "cp932"),
        ("名称,纬度,经度", "第一中学", "gbk"),
        ("Название,Широта,Долгота", "Школа", "cp1251"),
        ("name,lat,lon", "Средняя школа имени Пушкина главный корпус", "cp1251"),
        ("name,lat,lon", "São João", "cp1252"),
        ("name,lat,lon", "Crèche Nº 2 Málaga 40 m³", "cp1252"),
        ("name,lat,lon", "Tromsø sykehus på Åsen", "cp1252"),
        ("name,lat,lon", "Þórshöfn Norðurá", "cp1252"),
        ("Nazwa,Szerokość,Długość", "Szkoła", "cp1250"),
        ("name,lat,lon", "Szkoła Łódź", "cp1250"),
        ("name,lat,lon", "Základní škola Přerov", "cp1250"),
        ("Adı,Enlem,Boylam", "Şişli", "cp1254"),  # noqa: RUF001
        ("name,lat,lon", "Kadıköy İlkokulu", "cp1254"),  # noqa: RUF001
        ("name,lat,lon", "São João", "utf-16-le"),
    ],
)
def test_an_encoding_is_found(read, titles, name, encoding):
    assert read(f"{titles}\n{name},1,2\n", encoding)[0]["name"] == name


def test_one_stray_byte_does_not_spoil_the_rest(read):
    text = "name,lat,lon\nSão José,1,2\nCaf".encode() + b"\xe9,1,2"

    assert read(text.decode("latin-1"), "latin-1")[0]["name"] == "São José"


def test_an_encoding_can_be_named(read):
    assert read("name,lat,lon\nŁódź,1,2", "cp1250", encoding="cp1250")[0]["name"] == "Łódź"


@pytest.mark.parametrize(
    "text",
    [
        "lat;lon\n29°54'16.2\"S;71°15'W",
        "lat;lon\nS 29 54.27;W 71 15",
        "lat;lon\n-29º 54\N{PRIME} 16,2\N{DOUBLE PRIME};\N{MINUS SIGN}71,25",
        "lat;lon\n29.9045 s;71:15:00W",
        "name;coordinates\na;-29.9045, -71.25",
        "name;coordinates\na;(-29,9045 -71,25)",
        "name;Lon/Lat\na;-71.25,-29.9045",
        "name;GPS\na;-29.9045 -71.25 103.2 4.5",
        "name;Ubicación\na;71°15'0\"W 29°54'16.2\"S",
        "name;location\na;https://maps.example/?q=-29.9045,-71.25",
        "name;shape\na;POINT (-71.25 -29.9045)",
        "name;WKT\na;POLYGON ((-72 -29.9, -70.5 -29.9, -70.5 -29.909, -72 -29.909, -72 -29.9))",
        "name;Map\na;https://maps.example/place/X/@-29.9045,-71.25,17z",
        "name;Map\na;https://maps.example/place/X/@-29.1,-71.1,17z/data=!3d-29.9045!4d-71.25",
        "Lat (S);Lon (°W)\n29.9045;71.25",
        "Lat (S);Lon (W)\n-29.9045;-71.25",
        "Lat (N);Lon (E)\n-29.9045;-71.25",
        "Latitud Sur;Longitud (O)\n29,9045;71°15'",
        "Latitud;Longitud\n29.9045 S;71°15'O",
        "name;Coordenadas\na;29°54'16.2\"S 71°15'O",
        "Lat;N/S;Lon;E/W\n29.9045;S;71.25;W",
        "Lat;Lon;Lat hemisphere;Lon hemisphere\n29.9045;71.25;South;West",
        "Lat deg;Lat min;Lat sec;Lon deg;Lon min;Lon sec\n-29;54;16,2;-71;15;0",
        "Lat;Min;Sec;;Lon;Min;Sec;Dir\n29;54;16.2;S;71;15;;W",
        "Lat (S);;Lon (W);\ndeg;min;deg;min\n29;54.27;71;15",
        "Lat;Side;Lon;Side\n29.9045;S;71.25;W",
        "Lat;Lon;Min;Sector\n-29.9045;-71.25;5;E",
        "start-geopoint;_start-geopoint_latitude;_start-geopoint_longitude;site_gps\n"
        "1.0 2.0 0 0;1;2;-29.9045 -71.25 200 5",
        "location;lat;lon\nTown hall;-29.9045;-71.25",
    ],
)
def test_coordinates_in_any_notation(read, text):
    (site,) = read(text)

    assert {axis: site[axis] for axis in PLACE} == pytest.approx(PLACE, abs=1e-7)


@pytest.mark.parametrize(
    ("text", "easting", "northing"),
    [
        ("Bldg,MGRS,Use\nMill,33TVM3457216618,Shelter", 434572, 5116618),
        ("By:,Ana\nBldg,Ref,Use\nMill,33t vm 34572 16618,Shelter", 434572, 5116618),
        ("USNG\n33T VM 345 166", 434550, 5116650),  # the middle of a square of 100 m
    ],
)
def test_a_grid_reference_agrees_with_its_utm_zone(read, text, easting, northing):
    (site,) = read(text)
    to_utm = pyproj.Transformer.from_crs(4326, 32633)

    assert to_utm.transform(site["lat"], site["lon"]) == pytest.approx((easting, northing), abs=1)


def test_a_bent_outline_gives_a_point_on_it(read):
    (site,) = read('wkt\n"POLYGON ((0 0, 3 0, 3 3, 2 3, 2 1, 1 1, 1 3, 0 3, 0 0))"')

    assert not (1 < site["lon"] < 2 and site["lat"] > 1)


def test_projected_columns_need_their_crs(read):
    x, y = pyproj.Transformer.from_crs(4326, UTM).transform(45, 7)
    with pytest.raises(reliefsim.ScenarioError, match="`crs`"):
        read(text := f"Easting,Northing\n{x},{y}")

    for crs in (f"EPSG:{UTM}", "UTM 32N", "utm zone 32 north"):
        assert read(text, crs=crs)[0].items() >= {"lat": 45, "lon": 7}.items()
    assert read(text, crs="UTM 32S")[0]["lat"] < 0
    with pytest.raises(reliefsim.ScenarioError, match="N or S"):
        read(text, crs="UTM 32")


@pytest.mark.parametrize(
    "text",
    [
        "Breite;Länge\n48 N;15°30'O",
        "Site's latitude;Longitude (W negative)\n48;15.5",
        "Latitude(s);Lon (E/W)\n48;15.5",
    ],
)
def test_what_is_north_and_east_stays_so(read, text):
    assert read(text)[0].items() >= {"lat": 48, "lon": 15.5}.items()


@pytest.mark.parametrize(
    ("title", "cells", "options", "kg"),
    [
        ("kg", ["1.234,5", "1.500"], {}, [1234.5, 1500]),
        ("kg", ["1,234,567", "1,500"], {}, [1234567, 1500]),
        ("kg", ["1 500", "1'500", "２５"], {}, [1500, 1500, 25]),  # noqa: RUF001
        ("kg", ["1,500"], {"decimal": "comma"}, [1.5]),
        ("kg", ["1,500"], {"decimal": "point"}, [1500]),
        ("Demand (t)", ["2", "300 kg", "n/a"], {}, [2000, 300, None]),
        ("Food (MT)", ["2.5", "3 tons"], {}, [2500, 3000]),
        ("Bedarf in Tonnen", ["2"], {}, [2000]),
        ("Peso (tonelada)", ["2"], {}, [2000]),
        ("Demand", ["2 t", "30 kg"], {}, [2000, 30]),
        ("Quantity\tUnit", ["3\ttonnes", "5\tKg", "\t"], {}, [3000, 5, None]),
        ("Weight (kg)\tItems\tUnit", ["3\t1\tt"], {}, [3]),
    ],
)
def test_amounts(read, title, cells, options, kg):
    rows = "".join(f"\n1\t2\t{cell}" for cell in cells)

    assert [site.get("kg") for site in read(f"lat\tlon\t{title}{rows}", **options)] == kg


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("start_latitude,end_latitude,lon\n1,2,3", "2 columns for lat"),
        ("lat,lon,net_kg,gross_kg\n1,2,3,4", "2 columns for kg"),
        ("name,address\nSchool,Main Street 1", "no column lat or lon"),
        ("lat,lon\n45 N,7 O", "west in some languages"),
        ("lat,lon\n7 E,45 N", "swapped"),
        ("lat,lon\n136.9,37.0", "swapped"),
        ("lat,lon\n45°70',7", "not in degrees, minutes"),
        ("lat,lon\n-45 N,7", "keep one"),
        ("lat,lon\n45,(7.5)", "may stand for a minus sign"),
        ("id,lat,lon\na,1,2\na,1,2", "already names line 2"),
        ("lat,lon,people\n1,2,10-20", "not a number"),
        ("lat,lon,people\n1,2,85.000\n1,2,9.000", "line 2, people: 85.000 could mean 85000 or 85"),
        ("Bldg,Grid,Use\nMill,8FRP652R+X7,Shelter\nInn,,School", "its titles are: Bldg, Grid, Use"),
        ("By:,Ana\nBldg,Street,Use\nMill,Hill Road,Shelter", "its titles are: Bldg, Street, Use"),
        ("Mill,46.2001,14.1512\nInn,46.2002,14.1513", "line 1: holds a site where the titles"),
        ("Mill,POINT (1 2)\nInn,POINT (3 4)", "line 1: holds a site where the titles"),
        ("name,MGRS\na,33TVM3457216618\nb,33SVM3457216618", "line 3, MGRS: .* is no MGRS square"),
        ("name,MGRS\na,33TVM3457216618\nb,33TVM345721661", "line 3, MGRS: .* is not a place"),
        ("lat,lon,Quantity,Unit\n1,2,3,t\n1,2,3,boxes", "line 3, Quantity: is in 'boxes'"),
        ("lat,lon,Quantity,Unit\n1,2,3,t\n1,2,3,", "no unit beside it"),
        ("lat,lon,kg,Unit\n1,2,3,t", "by its row and in kg by its title"),
        ("lat,lon,Deadline (hrs)\n1,2,1400", "14:00 or 1400 hours"),
        ("lat,lon,Deadline\n1,2,0130 hrs", "01:30 or 130 hours"),
        ("lat,lon,Due (min)\n1,2,1:30", "a span or a time of day"),
        ("Lat (S),lon\n1,2\n-1,2", "no minus sign"),
        ("lat,N/S,lon\n1,S,2\n1,,2", "no hemisphere"),
        ("lat,N/S,lon\n1,S,2\n1,W,2", "write N or S"),
        ("lat,min,lon,min\n1,75,2,0", "not in degrees, minutes"),
        ("start-geopoint,name\n1.0 2.0 0 0,a", "no column lat or lon"),
        ('name,Map\na,"https://maps.example/dir/a/b/@1.5,2.5"', "no column lat"),
    ],
)
def test_what_is_ambiguous_is_refused_with_its_cause(read, text, words):
    with pytest.raises(reliefsim.ScenarioError, match=words):
        read(text)


def test_a_mapping_settles_it(read):
    text = "start_latitude,end_latitude,lon,pupils,people\n1,2,3,40,5"
    (site,) = read(text, columns={"lat": "End_Latitude", "people": "pupils"})

    assert (site["lat"], site["people"]) == (2, 40)
    with pytest.raises(reliefsim.ScenarioError, match="did you mean 'pupils'"):
        read(text, columns={"lat": "end_latitude", "people": "pupil"})


def test_of_two_sheets_with_sites_one_must_be_named(tmp_path):
    timed = [("lat", "lon", "release", "due"), (1, 2, time(9, 30), datetime(2025, 3, 4, 10))]
    path = workbook(tmp_path / "book.xlsx", North=[TITLES, *SHELTERS], South=timed)
    with pytest.raises(reliefsim.ScenarioError, match=r"several sheets \(North, South\)"):
        understood(path, {})

    (site,) = understood(path, {"sheet": "south"})["sites"]
    assert (site["release"], site["due"]) == ("09:30:00", "2025-03-04T10:00:00")


def test_a_layer_in_two_formats_is_read_once_and_namesakes_can_be_told_apart(tmp_path):
    shelters(tmp_path / "halls.shp")
    twin = geopandas.read_file(tmp_path / "halls.shp")
    files = [*tmp_path.glob("halls.*"), layer(tmp_path / "halls.geojson", twin)]
    check_shelters(understood(zipped(tmp_path / "twins.zip", *files), {})["sites"])

    layer(tmp_path / "halls.geojson", twin[:1])
    with pytest.raises(reliefsim.ScenarioError, match=r"folder/halls\.shp.*name one with `sheet`"):
        understood(path := zipped(tmp_path / "namesakes.zip", *files), {})
    check_shelters(understood(path, {"sheet": "folder/halls.shp"})["sites"])


def test_rows_without_coordinates_are_reported_and_skipped_only_on_request(tmp_path):
    (tmp_path / "sites.csv").write_text(
        SHELTERS_CSV + "\nC,Null Island,0,0,1\nTotal,,90,14.03,156", "utf-8"
    )
    refused = command(tmp_path, "sites", "sites.csv", "--json")
    assert refused.returncode == 2 and refused.stderr.count("--skip-unplaced") == 2

    done = command(tmp_path, "sites", "sites.csv", "--json", "--skip-unplaced")
    check_shelters(json.loads(done.stdout))
    assert "lines 4, 5" in done.stderr
    assert (
        "from the column 'people'"
        in command(tmp_path, "sites", "sites.csv", "--skip-unplaced").stdout
    )


@pytest.mark.parametrize(
    ("name", "count", "meanings"),
    [
        ("hxl_healthsites_costa_rica.geojson", 1146, {"id", "name", "area"}),
        ("hxl_samoa_airports.csv", 4, {"id", "name", "area", "lat", "lon"}),
        ("hxl_wfp_markets.csv", 203, {"id", "name", "area", "lat", "lon"}),
        ("noto_nanao_shelters_2024-01-11.csv", 28, {"id", "name", "area", "lat", "lon", "people"}),
    ],
)
def test_public_lists(data, name, count, meanings):
    found = understood(data / "site_lists" / name, {"skip_unplaced": True})

    assert (len(found["sites"]), set(found["columns"])) == (count, meanings)
