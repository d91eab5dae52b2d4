"""Ways over terrain, and the planner's tables of them."""

import numpy as np
import pytest
import shapely

from geo.air.airspace import CALM, Airspace, Wind
from geo.air.ways import Performance
from geo.io.store import load_network
from geo.io.terrain import with_terrain
from tests.hills import rugged, write_terrain
from tests.towns import DRILLS

QUAD = Performance(speed_mps=20, climb_mps=4, descent_mps=2, climb_power=1.5, endurance_s=400)
ZONES = [shapely.Point(300, 200).buffer(600), shapely.box(-1500, -2000, -1400, 500)]


def terrain_of(folder, height_m):
    path = write_terrain(folder / "ground.tif", height_m)
    return with_terrain(load_network(DRILLS / "town.osm"), path, None, None, None)[0].terrain


@pytest.fixture(scope="module")
def terrain(tmp_path_factory):
    return terrain_of(tmp_path_factory.mktemp("hills"), rugged)


@pytest.mark.parametrize(
    ("slope", "up_s", "up_draw_s", "down_s"), [(0.05, 50, 50 + 6.25, 50), (0.5, 125, 187.5, 250)]
)
def test_a_slope_costs_energy_and_a_steep_one_time(tmp_path, slope, up_s, up_draw_s, down_s):
    sky = Airspace(terrain=terrain_of(tmp_path, lambda x, y: 3000 + slope * y))
    up, down = sky.way((0, 0), (0, 1000), QUAD), sky.way((0, 1000), (0, 0), QUAD)

    assert (up.duration_s, up.draw_s) == pytest.approx((up_s, up_draw_s), rel=0.01)
    assert (down.duration_s, down.draw_s) == pytest.approx((down_s, down_s), rel=0.01)


@pytest.mark.parametrize("wind", [CALM, Wind(9, 250)])
def test_level_ground_changes_no_time(tmp_path, wind):
    points = np.random.default_rng(0).uniform(-1500, 1500, (12, 2))
    sky = Airspace(ZONES, wind, terrain_of(tmp_path, lambda x, y: 800))

    for table in sky.tables(points, QUAD):
        assert table == pytest.approx(sky.matrix(points, 20), rel=0.01)


@pytest.mark.parametrize(("zones", "wind"), [([], CALM), (ZONES, Wind(9, 250))])
def test_the_table_is_what_is_flown_however_it_was_built_up(terrain, zones, wind):
    points = np.random.default_rng(0).uniform(-3500, 3500, (24, 2))
    sky = Airspace(zones, wind, terrain)
    sky.tables(points[:15], QUAD)
    points = points[[*range(23, 4, -1), 7]]
    seconds, draw_s = sky.tables(points, QUAD)

    assert 0.2 < np.isfinite(draw_s).mean() < 0.99
    for start, end in np.ndindex(seconds.shape):
        way = sky.way(tuple(points[start]), tuple(points[end]), QUAD)
        is_flown = way and way.draw_s <= QUAD.endurance_s
        flown = (way.duration_s, way.draw_s) if is_flown else (np.inf, np.inf)
        assert (seconds[start, end], draw_s[start, end]) == pytest.approx(flown, abs=1e-6)
        assert not (way and shapely.intersects(zones, shapely.LineString(way.points)).any())


def test_a_flight_that_is_stopped_on_its_way_needs_no_more_to_finish(terrain):
    sky, end = Airspace(ZONES, Wind(5, 30), terrain), (2500.0, 1500.0)
    way = sky.way((-2600.0, -900.0), end, QUAD)

    for second in np.linspace(0, way.duration_s, 40):
        assert way.draw_by(second) + sky.way(way.at(second), end, QUAD).draw_s < way.draw_s + 0.01
