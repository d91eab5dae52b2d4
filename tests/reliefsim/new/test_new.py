"""From the user's own files to a scenario that runs."""

import geopandas
import pytest
import shapely

import reliefsim
from reliefsim._new.uploads import uploaded_sites
from reliefsim._runs.scenario import describe
from tests.reliefsim.commands import command
from tests.scenarios.samples import depth_raster, shelters
from tests.towns import DRILLS, at, write_osm

TOWN = DRILLS / "town.osm"


@pytest.mark.parametrize("ending", ["xlsx", "shp"])
def test_the_folder_holds_all_that_it_needs_and_says_what_is_assumed(tmp_path, ending):
    (given := tmp_path / "given").mkdir()
    sites, depths = shelters(given / f"a: #1.{ending}"), depth_raster(given / "depth.tif", 1)
    scenario = reliefsim.new(
        tmp_path / "town", streets=TOWN, sites=sites, hazards=[depths], name="A: 'b'\n#c"
    )
    given.rename(tmp_path / "gone")
    run = reliefsim.run(tmp_path / "town")

    assert (run.audit, run.scenario.name, list(run.requests.kg)) == ([], "A: 'b'\n#c", [360, 105])
    assert run.kpis["weighted_coverage"] == 1
    for words in ("each person is given 3 kg", "taken to be in metres"):
        assert words in " ".join(scenario.warnings)
        assert words in (tmp_path / "town" / "scenario.yaml").read_text("utf-8")


def test_the_depot_is_on_the_larger_dry_part_unless_it_is_given(tmp_path):
    files = {
        "streets": TOWN,
        "sites": shelters(tmp_path / "a.csv"),
        "hazards": [depth_raster(tmp_path / "d.tif", 1)],
    }
    (chosen,), (given,) = (
        reliefsim.new(tmp_path / name, **files, depot=depot)._content.depots
        for name, depot in (("chosen", None), ("given", "45°N 7°E"))
    )

    assert (chosen.lon, given.lon) == (at(2000)["lon"], 7)


def test_dated_sites_set_the_start_and_the_length(tmp_path):
    (sites := tmp_path / "a.csv").write_text(
        "lat,lon,kg,called,due\n45,7.01,1,2024-05-03 06:30,2024-05-04 12:00"
    )
    scenario = reliefsim.new(tmp_path / "town", streets=TOWN, sites=sites)

    assert scenario.requests[["release_s", "due_s"]].values.tolist() == [[1800, 30 * 3600]]
    assert scenario.duration_s > 30 * 3600


@pytest.mark.parametrize(
    ("start", "due_h", "note"),
    [
        (None, 1, "08:00 UTC; set `start`"),
        ("2025-09-16 20:00", 13, "taken to be in UTC; add your own zone"),
        ("2025-09-16T20:00-03:00", 13, ""),
    ],
)
def test_a_start_that_is_assumed_is_pointed_out(tmp_path, start, due_h, note):
    (sites := tmp_path / "a.csv").write_text("lat,lon,due\n45,7.01,09:00")
    scenario = reliefsim.new(tmp_path / "town", streets=TOWN, sites=sites, start=start)
    notes = " ".join(note for note in scenario.warnings if note.startswith("The start"))

    assert scenario.requests.due_s[0] == 3600 * due_h < scenario.duration_s
    assert note in notes and bool(note) == bool(notes)
    assert "invented for 1 site in" in scenario.warnings[0]


def test_the_command_takes_a_start(tmp_path):
    refused = command(tmp_path, "new", "a", "--map", str(TOWN), "--start", "tomorrow")
    assert refused.returncode == 2 and "write it like 2025" in refused.stderr

    command(tmp_path, "new", "a", "--map", str(TOWN), "--start", "2025-09-16T20:30-03:00")
    assert "start: 2025-09-16T20:30-03:00" in (tmp_path / "a" / "scenario.yaml").read_text("utf-8")


def test_without_a_list_the_maps_own_buildings_are_the_sites_or_else_invented_ones(tmp_path):
    campus = [(400, 20), (600, 20), (600, 120), (400, 120), (400, 20)]
    ways = [
        ([(0, 0), (1000, 0)], {}),
        (campus, {"highway": None, "amenity": "school", "name": "Hill School"}),
    ]
    (school,) = reliefsim.new(
        tmp_path / "a", streets=write_osm(tmp_path / "map.osm", ways)
    ).requests.itertuples()
    assert (school.id, school.name) == ("school-1", "Hill School")
    assert (school.lat, school.lon) == pytest.approx(tuple(at(500, 70).values()), abs=1e-6)

    assert "requests are invented" in reliefsim.new(tmp_path / "b", streets=TOWN).warnings[0]


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("7.01,45", "look swapped"),
        ("48.8,2.3", "no site on this map"),
        (",", "is empty|no coordinates"),
    ],
)
def test_a_fault_leaves_no_folder(tmp_path, row, words):
    (sites := tmp_path / "a.csv").write_text(f"name,lat,lon\na,{row}")
    with pytest.raises(reliefsim.ScenarioError, match=words):
        reliefsim.new(tmp_path / "town", streets=TOWN, sites=sites)

    assert list(tmp_path.iterdir()) == [sites]


@pytest.mark.wide
@pytest.mark.parametrize(
    ("town", "files"),
    [
        ("krems", {}),
        pytest.param("andorra", {}, marks=pytest.mark.wide),
        ("kampen", {"hazards": ["flood_depth.tif"]}),
        ("porto_alegre", {"hazards": ["flood.geojson"], "sites": "schools.geojson"}),
    ],
)
def test_a_real_town_goes_from_new_to_a_sound_run(data, tmp_path, town, files):
    town_folder = data / town
    hazards, sites = [town_folder / name for name in files.get("hazards", [])], files.get("sites")
    reliefsim.new(
        tmp_path / town,
        streets=town_folder / "streets.osm.pbf",
        hazards=hazards,
        sites=sites and town_folder / sites,
    )
    run = reliefsim.run(reliefsim.load(tmp_path / town).edited(policy={"effort": 0.2}))

    assert (run.audit, run.kpis["fallbacks"]) == ([], 0)
    assert run.kpis["weighted_coverage"] > 0.5 and run.kpis["requests"] > 10


def made(folder, text, **options):
    (sites := folder / "list.csv").write_text(text)
    return reliefsim.new(folder / "town", streets=TOWN, sites=sites, depot="45, 7", **options)


@pytest.mark.parametrize(
    ("title", "amount", "trucks", "capacity", "words"),
    [
        ("kg", 900, 2, 3000, "can carry all of the 900 kg"),
        ("kg", 150_000, 6, 3000, "can carry all of the 150 t"),
        ("blankets", 70_000, 6, 3000, "can carry all of the 105 t"),
        ("kg", 4_400_000, 20, 10_000, "it can carry 55 % of the 4,400 t"),
    ],
)
def test_the_fleet_is_sized_to_the_need(tmp_path, title, amount, trucks, capacity, words):
    """A round trip takes 900 s to load, 1,177 s to drive and 300 s to unload, so there are 12 in
    8 hours. Fifty loads, by mass or by volume, keep 4.1 trucks busy, or 6 for 70 % of their time.
    """
    scenario = made(tmp_path, f"lat,lon,{title}\n45,{at(5000)['lon']},{amount}")
    line = scenario._content.fleet[0]

    assert (line.count, line.capacity) == (trucks, capacity)
    assert words in " ".join(scenario.warnings)


@pytest.mark.wide
def test_the_share_that_is_estimated_is_the_share_that_arrives(tmp_path):
    scenario = made(tmp_path, f"lat,lon,kg\n45,{at(5000)['lon']},4400000")

    assert reliefsim.run(scenario, method="greedy").kpis["need_met"] == pytest.approx(
        0.55, abs=0.03
    )


def test_goods_that_are_not_built_in_are_defined_with_a_guess(tmp_path):
    scenario = made(tmp_path, "id,lat,lon,item,qty,unit\nA,45,7,Soap,9,\nA,45,7,rice,2,t")

    assert scenario._content.listed_requests[0].cargo == {"Soap": 9, "rice": 2000}
    assert "One unit of Soap is assumed to weigh 1 kg" in scenario.warnings[0]


@pytest.mark.parametrize(
    ("options", "daily"),
    [({}, {"water": 1500, "food": 55.5}), ({"ration": {"water": "3 L"}}, {"water": 300})],
)
def test_head_counts_by_date_become_sites(tmp_path, options, daily):
    rows = "A,45,7.01,2024-05-06,100\nA,45,7.01,2024-05-08,100"
    scenario = made(tmp_path, f"id,lat,lon,date,people\n{rows}", site_options=options)
    found = describe(scenario._content)

    assert (found["format"], found["sites"], found["requests"]) == (2, 1, 0)
    assert {name: good["used_a_day"] for name, good in found["goods"].items()} == daily
    assert (scenario._content.header.start.day, scenario.duration_s) == (6, 3 * 86400)
    assert ("assumed to use 15 L of water" in " ".join(scenario.warnings)) == (not options)


@pytest.mark.wide
def test_a_layer_of_roads_takes_its_own_options(tmp_path):
    road = shapely.LineString([(7, 45), (7.02, 45)])
    roads = geopandas.GeoDataFrame(geometry=[road], crs=4326)
    for name in ("north", "south"):
        roads.to_file(tmp_path / "map.gpkg", layer=name)
    refused = command(tmp_path, "new", "a", "--map", "map.gpkg")

    assert refused.returncode == 2 and "`--map-layer`" in refused.stderr
    for folder, flag in (("a", "--map-layer"), ("b", "--layer")):
        assert command(tmp_path, "new", folder, "--map", "map.gpkg", flag, "north").returncode == 0


@pytest.mark.parametrize(("name", "kept"), [("CON.csv", "_CON.csv"), ("why?.csv", "why-.csv")])
def test_an_upload_gets_a_name_that_windows_allows(name, kept):
    assert uploaded_sites({name: b"lat,lon\n45,7"}, {})["file"] == kept
