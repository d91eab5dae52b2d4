"""Which roads a truck drives and stops on, by their tags, in every kind of street file."""

import math

import numpy as np
import pytest

import reliefsim
from geo.io.amenities import read_amenities
from geo.io.store import load_network
from geo.network.truck_limits import TruckLimits
from geo.routing.conditions import RoadConditions
from geo.routing.reach import nearest_street
from geo.routing.router import Router
from tests.geo.io.maps import as_graphml, as_gzip, as_pbf, as_xml, edited, town
from tests.towns import at, box, near, outcome, request, served_s, write_osm, write_scenario

DIRECT, ROUND = 100, 200
FORMATS = pytest.mark.parametrize("convert", [as_xml, as_pbf, as_graphml])


def tags_of(text):
    return dict(tag.split("=", 1) for tag in text.split(", ") if tag)


def drive_s(path, weight_kg=None):
    """There and back."""
    network = load_network(path, trucks=TruckLimits(weight_kg))
    points = (network.frame.point(**at(x)) for x in (0, 1000))
    seconds = Router(RoadConditions(network)).matrix(
        [nearest_street(network, point).position for point in points]
    )
    return [seconds[0, 1], seconds[1, 0]]


@FORMATS
@pytest.mark.parametrize(
    ("tags", "seconds"),
    [
        *((f"barrier={kind}", ROUND) for kind in ("block", "bollard", "jersey_barrier", "debris")),
        *((f"barrier={kind}", ROUND) for kind in ("chain", "log", "cycle_barrier", "yes")),
        *((f"barrier={kind}", DIRECT) for kind in ("toll_booth", "cattle_grid", "lift_gate")),
        ("barrier=gate", DIRECT),
        ("barrier=gate, locked=yes", ROUND),
        ("barrier=gate, access=private", ROUND),
        ("barrier=gate, access=no, motor_vehicle=yes", DIRECT),
        ("barrier=bollard, motor_vehicle=delivery", DIRECT),
        ("barrier=kerb, kerb=raised", ROUND),
        ("barrier=kerb, highway=crossing", DIRECT),
        ("amenity=parking_entrance, access=private", DIRECT),
        ("motor_vehicle=no", ROUND),
    ],
)
def test_a_node_that_stops_motor_traffic_stops_a_truck(tmp_path, convert, tags, seconds):
    assert drive_s(convert(town(tmp_path, middle=tags_of(tags)))) == near([seconds] * 2)


def test_a_truck_drives_up_to_a_barrier_from_either_side(play, tmp_path):
    network = {"file": town(tmp_path, middle={"barrier": "block"}).name}
    for x, seconds in ((490, 49), (510, 249)):
        run = play(
            "greedy", network=network, operations={"walk": "0 m"}, requests=[request("a", x)]
        )
        assert served_s(run, "a") == near(seconds)


@FORMATS
@pytest.mark.parametrize(
    ("tags", "seconds"),
    [
        *((tags, ROUND) for tags in ("impassable=yes", "status=impassable", "bridge=collapsed")),
        *((tags, ROUND) for tags in ("smoothness=impassable", "destroyed=yes", "tunnel=collapsed")),
        *((tags, ROUND) for tags in ("access=military", "highway=busway", "highway=steps")),
        ("motor_vehicle=agricultural;forestry", ROUND),
        ("motor_vehicle=forestry;delivery", DIRECT),
        ("highway=busway, motor_vehicle=yes", DIRECT),
        ("smoothness=bad", DIRECT),
        ("impassable=no", DIRECT),
        ("hgv=no", DIRECT),
    ],
)
def test_a_road_that_is_impassable_or_reserved_is_not_driven(tmp_path, convert, tags, seconds):
    assert drive_s(convert(town(tmp_path, tags_of(tags)))) == near([seconds] * 2)


@FORMATS
@pytest.mark.parametrize(
    ("tags", "kg", "seconds"),
    [
        ("hgv=no", 12_000, [ROUND, ROUND]),
        ("hgv=no", 3000, [DIRECT, DIRECT]),
        ("goods=no", 3000, [ROUND, ROUND]),
        ("hgv=delivery, motor_vehicle=no", 12_000, [DIRECT, DIRECT]),
        ("maxweight:hgv=7.5", 12_000, [ROUND, ROUND]),
        ("maxweightrating=7.5", 12_000, [ROUND, ROUND]),
        ("maxweightrating:hgv=7.5 t", 12_000, [ROUND, ROUND]),
        ("maxweightrating=18", 12_000, [DIRECT, DIRECT]),
        ("maxweight=3.5, maxweight:hgv=none", 12_000, [DIRECT, DIRECT]),
        ("hgv:conditional=no @ (weight>7.5)", 12_000, [ROUND, ROUND]),
        ("maxweight:forward=7.5", 12_000, [ROUND, DIRECT]),
        ("hgv:backward=no", 12_000, [DIRECT, ROUND]),
    ],
)
def test_limits_on_trucks_hold_by_weight_and_direction(tmp_path, convert, tags, kg, seconds):
    assert drive_s(convert(town(tmp_path, tags_of(tags))), kg) == near(seconds)


@pytest.mark.parametrize("convert", [as_xml, as_gzip])
@pytest.mark.parametrize("element", ['way id="1"', 'node id="2"'])
@pytest.mark.parametrize(
    ("mark", "seconds"),
    [
        ("action='delete'", ROUND),
        ('action="delete" visible="true"', ROUND),
        ("visible='false'", ROUND),
        ("action='modify' user='delete'", DIRECT),
    ],
)
def test_what_a_file_marks_as_deleted_is_gone(tmp_path, convert, element, mark, seconds):
    path = edited(town(tmp_path), element, f"{element} {mark}")

    assert drive_s(convert(path)) == near([seconds] * 2)


def test_a_later_version_deletes_a_way(tmp_path):
    path = edited(town(tmp_path), "</osm>", '<way id="1" version="2" visible="false"/></osm>')

    assert drive_s(path) == near([ROUND] * 2)


@FORMATS
@pytest.mark.parametrize(
    ("tags", "aside_m", "seconds"),
    [
        ("tunnel=yes", 60, 129),
        ("tunnel=yes", 0, math.nan),
        ("bridge=viaduct", 60, 129),
        ("highway=motorway", 60, 129),
        ("motorroad=yes", 60, 129),
        ("highway=motorway", 0, 50),
        ("tunnel=no", 60, 50),
        ("bridge=yes", 60, 50),
    ],
)
def test_a_truck_unloads_only_where_it_can_stop(play, tmp_path, convert, tags, aside_m, seconds):
    well_lane = [(0, 500), (500, 500), (500, 210)]
    path = convert(town(tmp_path, tags_of(tags), more=[(well_lane, {})]))
    run = play("greedy", network={"file": path.name}, requests=[request("clinic", 500, aside_m)])

    if math.isnan(seconds):
        assert outcome(run, "clinic").reason == "no_access"
        assert "tunnel" in reliefsim.load(tmp_path / "scenario.yaml").warnings[0]
    else:
        assert served_s(run) == near(seconds)


def test_a_depot_above_a_tunnel_starts_on_an_open_road(play, tmp_path):
    path = town(tmp_path, {"tunnel": "yes"})
    depots, requests = [{"id": "hub", **at(100)}], [request("clinic", 0, 500)]

    run = play("greedy", network={"file": path.name}, depots=depots, requests=requests)
    assert served_s(run) == near(50)


@FORMATS
@pytest.mark.parametrize(
    ("tags", "seconds"),
    [
        ("bridge=yes", DIRECT),
        ("bridge=yes, flood_prone=no", DIRECT),
        ("bridge=low_water_crossing", ROUND),
        ("bridge=yes, flood_prone=yes", ROUND),
        ("bridge=yes, ford=yes", ROUND),
    ],
)
def test_a_flood_closes_a_crossing_that_water_runs_over(play, tmp_path, convert, tags, seconds):
    network = {"file": convert(town(tmp_path, tags_of(tags))).name}
    events = [{"at": "0 s", "close": {"area": box(400, -50, 600, 50)}}]

    run = play("greedy", network=network, events=events, requests=[request("clinic", 1000)])
    assert served_s(run) == near(seconds)


@FORMATS
@pytest.mark.parametrize(
    ("tags", "asked", "metres"),
    [
        ("ref=R 12", "R 12", 1000),
        ("ref=R 12", "r12", 1000),
        ("ref=A 1;R-12", "R 12", 1000),
        ("ref=R 121", "R 12", 0),
        ("int_ref=E 55", "E55", 1000),
        ("name:ar=طريق الدير", "طريق الدير", 1000),
        ("alt_name=Salt Way;Abbey Road", "abbey road", 1000),
        ("old_name:de=Mühlweg", "Muhlweg", 1000),
        ("bridge:name=Long Span", "Long Span", 1000),
        ("destination:ref=R 12", "R 12", 0),
        ("name:etymology=Miller", "Miller", 0),
    ],
)
def test_a_road_answers_to_its_numbers_and_other_names(tmp_path, convert, tags, asked, metres):
    network = load_network(convert(town(tmp_path, tags_of(tags))))

    assert network.length_m[network.streets_named(asked)].sum() == near(metres)
    assert {network.name_of(street) for street in range(len(network))} == {"Mill Road", ""}


def test_a_road_answers_to_the_number_of_its_route(tmp_path):
    tags = '<tag k="route" v="road"/><tag k="ref" v="E 55"/>'
    route = f'<relation id="1"><member type="way" ref="1" role=""/>{tags}</relation></osm>'
    network = load_network(edited(town(tmp_path), "</osm>", route))

    assert network.length_m[network.streets_named("E 55")] == near([1000])


@pytest.mark.parametrize("has_street", [True, False])
@pytest.mark.parametrize(
    ("tags", "words"),
    [
        ({"highway": "track", "name": "Larch Drove"}, "by the track 'Larch Drove', which"),
        ({"highway": None, "route": "ferry"}, "by a ferry, which"),
        ({"access": "private", "ref": "P 2"}, "by the barred road 'P 2', which"),
    ],
)
def test_a_warning_names_what_leads_to_a_cut_off_site(tmp_path, tags, words, has_street):
    other = ([(0, 500), (0, 2000)], {"highway": "track", "name": "Elsewhere"})
    more = [([(1000, 0), (3000, 0)], tags), other, *[([(3000, 0), (3100, 0)], {})] * has_street]
    network = {"file": town(tmp_path, more=more).name}
    path = write_scenario(tmp_path, network=network, requests=[request("clinic", 3050)])

    (warning,) = reliefsim.load(path).warnings
    assert words in warning


def test_a_warning_names_the_barrier_before_a_site(tmp_path):
    path = town(tmp_path, middle={"barrier": "bollard"})
    network = {"file": edited(path, r'(?s)<way id="2">.*</way>', "").name}
    path = write_scenario(tmp_path, network=network, requests=[request("clinic", 1000)])

    assert "by the bollard at 45.00000, 7.00636" in reliefsim.load(path).warnings[0]


def test_a_map_opens_under_any_name(tmp_path):
    (folder := tmp_path / "Київ 東京").mkdir()
    path = as_pbf(town(tmp_path, middle={"amenity": "school"})).rename(folder / "طريق.OSM.PBF")

    assert drive_s(path) == near([DIRECT] * 2)
    assert len(read_amenities(path).shapes) == 1


@pytest.mark.parametrize(
    ("kind", "outline", "node", "names"),
    [
        ("hospital", "St Mary's", "Main entrance", ["St Mary's"]),
        ("hospital", None, "St Mary's", ["St Mary's"]),
        ("school", "Hill School", "Hill", ["Hill School"]),
        ("school", "School 1", "School 2", ["School 2", "School 1"]),
    ],
)
def test_a_place_that_is_both_a_node_and_an_outline_counts_once(
    tmp_path, kind, outline, node, names
):
    ring = [(400, -100), (600, -100), (600, 100), (400, 100), (400, -100)]
    grounds = (ring, {"highway": None, "amenity": kind, "name": outline})
    found = read_amenities(town(tmp_path, middle={"amenity": kind, "name": node}, more=[grounds]))

    assert [row["name"] for row in found.attributes] == names


def test_a_network_saved_with_fewer_arrays_means_what_it_meant(tmp_path):
    network = load_network(town(tmp_path, {"tunnel": "yes", "ref": "R 12"}))
    earlier = list(vars(network))[: list(vars(network)).index("stop_within_m")]
    np.savez(tmp_path / "old.npz", format=1, **{name: getattr(network, name) for name in earlier})

    old = load_network(tmp_path / "old.npz")
    assert np.isinf(old.stop_within_m).all()
    assert (len(old.streets_named("Mill Road")), len(old.streets_named("R 12"))) == (1, 0)


@pytest.mark.parametrize(
    "damage",
    [lambda b: b[: len(b) // 2], lambda b: b"", lambda b: b[:150] + bytes(200) + b[350:]],
    ids=["half", "empty", "zeroed"],
)
def test_a_damaged_cache_is_compiled_again(tmp_path, monkeypatch, damage):
    monkeypatch.setenv("RELIEFSIM_CACHE", str(tmp_path / "cache"))
    path, compiled = town(tmp_path), []
    load_network(path)
    (cached,) = (tmp_path / "cache").rglob("*.npz")
    cached.write_bytes(damage(cached.read_bytes()))

    assert [len(load_network(path, compiled.append)) for _ in range(2)] == [2, 2]
    assert len(compiled) == 1


def test_a_cache_that_cannot_be_made_stops_nothing(tmp_path, monkeypatch):
    monkeypatch.setenv("RELIEFSIM_CACHE", str(tmp_path / ("x" * 300)))

    assert len(load_network(write_osm(tmp_path / "a.osm", [([(0, 0), (9, 0)], {})]))) == 1
