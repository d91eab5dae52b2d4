"""Which ways each class takes, and how fast. Mill Road takes 100 s, and Hill Road 200 s."""

import math

import numpy as np
import pytest

from geo.io.store import load_network
from geo.network.classes import Driving
from geo.network.ferries import sailing_kph
from geo.network.truck_limits import TruckLimits
from geo.routing.conditions import RoadConditions
from geo.routing.reach import nearest_street
from geo.routing.router import Router
from scenarios.model.classes import built_in_classes
from tests.geo.io.maps import HILL_ROAD, MILL_ROAD, as_graphml, as_xml, features, line, town
from tests.geo.io.test_road_rules import tags_of
from tests.towns import at, near, write_osm

CLASSES = {name: given.named(name) for name, given in built_in_classes().items()}
REAL = "motorbike van 4x4 light_truck heavy_truck"
FORMATS = pytest.mark.parametrize("convert", [as_xml, as_graphml])
FERRY = {"route": "ferry", "highway": None, "maxspeed": None}


def streets(path, by_class=True):
    return load_network(path, trucks=TruckLimits(by_class=by_class))


def drive_s(network, name, start=0, end=1000, **how):
    driving = Driving(CLASSES[name], **how)
    among = driving.directions(network).any(axis=1)
    points = (network.frame.point(**at(x)) for x in (start, end))
    places = [nearest_street(network, point, among).position for point in points]
    return Router(RoadConditions(network, driving)).matrix(places)[0, 1]


def passing(network):
    return " ".join(name for name in CLASSES if drive_s(network, name) < 195)


@FORMATS
@pytest.mark.parametrize(
    ("tags", "classes"),
    [
        ("", f"{REAL} any_truck"),
        ("maxweight=7.5", "motorbike van 4x4 light_truck any_truck"),
        ("maxweight=3200 kg", "motorbike 4x4 any_truck"),
        ("maxheight=3.5", "motorbike van 4x4 light_truck any_truck"),
        ("maxheight=7'6\"", "motorbike 4x4 any_truck"),
        ("maxheight=default", f"{REAL} any_truck"),
        ("hgv=no", "motorbike van 4x4 any_truck"),
        ("goods=no", "motorbike light_truck heavy_truck any_truck"),
        ("motorcycle=no", "van 4x4 light_truck heavy_truck any_truck"),
        ("motorcar=no", "motorbike"),
        ("access=no, hgv=delivery", "light_truck heavy_truck"),
        ("practicability=motorbike", "motorbike"),
        ("4wd_only=yes", "motorbike 4x4 any_truck"),
        ("highway=track", "motorbike 4x4"),
        ("highway=track, access=private", ""),
    ],
)
def test_a_road_admits_some_classes(tmp_path, convert, tags, classes):
    assert passing(streets(convert(town(tmp_path, tags_of(tags))))) == classes


@FORMATS
@pytest.mark.parametrize(
    ("tags", "classes"),
    [
        ("barrier=bollard", "motorbike"),
        ("barrier=bollard, motorcycle=no", ""),
        ("barrier=chain", ""),
        ("barrier=height_restrictor", "motorbike 4x4 any_truck"),
        ("barrier=height_restrictor, maxheight=3 m", "motorbike van 4x4 any_truck"),
        ("barrier=gate, hgv=no", "motorbike van 4x4 any_truck"),
        ("amenity=parking_entrance, maxheight=1.9", f"{REAL} any_truck"),
    ],
)
def test_a_barrier_admits_some_classes_and_the_rest_drive_up_to_it(
    tmp_path, convert, tags, classes
):
    network = streets(convert(town(tmp_path, middle=tags_of(tags))))

    assert passing(network) == classes
    assert drive_s(network, "heavy_truck", end=490) == near(49)


def test_a_layer_has_limits_tracks_and_ferries(tmp_path):
    def layer(name, **mill_road):
        columns = {title: [value, None] for title, value in mill_road.items()}
        shapes = line(*MILL_ROAD), line(*HILL_ROAD)
        return streets(features(tmp_path / f"{name}.geojson", *shapes, speed=[36, 36], **columns))

    assert passing(layer("low", maxheight=2.2)) == "motorbike 4x4 any_truck"
    assert passing(layer("track", fclass="track_grade2")) == "motorbike 4x4"
    assert passing(layer("ferry", fclass="ferry")) == "", "the wait is longer than the way round"


def test_a_limit_in_one_direction_bars_only_that(tmp_path):
    network = streets(town(tmp_path, {"maxweight:forward": "5"}))

    assert [drive_s(network, "heavy_truck", *ends) for ends in [(0, 1000), (1000, 0)]] == near(
        [200, 100]
    )


def test_a_one_way_street_is_a_stub_for_those_who_cannot_come_back(tmp_path):
    ways = [(MILL_ROAD, {"oneway": "yes", "name": "Mill Road"}), (HILL_ROAD, {"hgv": "no"})]
    network = streets(write_osm(tmp_path / "a.osm", ways))
    mill_road = network.streets_named("Mill Road")

    assert Driving(CLASSES["van"]).directions(network)[mill_road].any()
    assert not Driving(CLASSES["heavy_truck"]).directions(network)[mill_road].any()


def test_without_classes_no_limit_splits_a_street_but_a_class_still_obeys_it(tmp_path):
    ways = [(MILL_ROAD[:2], {}), (MILL_ROAD[1:], {"maxweight": "5"}), (HILL_ROAD, {"name": "Hill"})]
    ways.append(([(500, 0), (500, -300)], {"highway": "track"}))
    network = streets(write_osm(tmp_path / "a.osm", ways), by_class=False)

    assert sorted(network.length_m) == near([1000, 2000])
    assert passing(network) == "motorbike van 4x4 any_truck"


@FORMATS
@pytest.mark.parametrize(("tags", "sailing_s"), [({"duration": "00:20"}, 1200), ({}, 900)])
def test_a_ferry_has_one_wait_and_its_own_time(tmp_path, convert, tags, sailing_s):
    shores = [([(0, 0), (1000, 0)], {}), ([(4000, 0), (5000, 0)], {})]
    ferry = [(1000, 0), (2000, 0), (3000, 0), (4000, 0)], FERRY | tags
    network = streets(convert(write_osm(tmp_path / "a.osm", [*shores, ferry])))

    for ends in [(0, 5000), (5000, 0)]:
        assert drive_s(network, "van", *ends, speed_factor=0.5) == near(400 + 900 + sailing_s)
    assert drive_s(network, "any_truck", end=5000) == math.inf


def test_a_ferry_that_leaves_the_map_does_not_stretch_it(tmp_path):
    network = streets(town(tmp_path, more=[([(1000, 0), (9000, 0), (90_000, 0)], FERRY)]))

    assert network.length_m.sum() == near(3000)


@pytest.mark.parametrize(
    ("duration", "kph"),
    [
        ("00:30", 20),
        ("1:15:00", 8),
        ("20", 30),
        ("PT1H40M", 6),
        ("15 min", 40),
        ("0", 12),
        ("?", 12),
    ],
)
def test_a_ferrys_duration_is_read(duration, kph):
    assert sailing_kph({"duration": duration}, 10_000) == pytest.approx(kph)


@pytest.mark.parametrize(
    ("tags", "name", "typical", "kph"),
    [
        ("highway=motorway, maxspeed=110", "van", False, 110),
        ("highway=motorway, maxspeed=110", "heavy_truck", False, 80),
        ("highway=motorway, maxspeed=110", "van", True, 110),
        ("highway=primary, maxspeed=100", "van", True, 85),
        ("highway=primary, maxspeed=100", "heavy_truck", True, 60),
        ("highway=primary, maxspeed=70, surface=dirt", "van", False, 70),
        ("highway=primary, maxspeed=70, surface=dirt", "van", True, 25),
        ("highway=primary, maxspeed=signals, surface=dirt", "4x4", False, 35),
    ],
)
def test_speed_on_the_open_road(tmp_path, tags, name, typical, kph):
    way = [(0, 0), (1000, 0)], tags_of(tags) | {"oneway": "no"}
    network = streets(write_osm(tmp_path / "a.osm", [way]))

    assert 3600 / drive_s(network, name, typical=typical) == near(kph)


def grid(folder, block_m, size=15):
    marks = [block_m * step for step in range(-size // 2 + 1, size // 2 + 1)]
    ways = [([(x, y) for x in marks], {"highway": "primary"} if y == 0 else {}) for y in marks]
    ways += [([(x, y) for y in marks], {}) for x in marks]
    return streets(write_osm(folder / f"{block_m}.osm", ways))


def test_junctions_cost_time_in_a_town_and_hardly_any_in_the_country(tmp_path):
    city, country = grid(tmp_path, 100), grid(tmp_path, 1000)

    assert drive_s(city, "van", -100, 100, typical=True) == near(20 / 0.85 + 2 * 11.6)
    assert drive_s(country, "van", end=5000, typical=True) == pytest.approx(500 / 0.85, rel=0.005)
    for vehicle in CLASSES.values():
        assert np.all(
            Driving(vehicle, typical=True).seconds(city) >= Driving(vehicle).seconds(city)
        )
