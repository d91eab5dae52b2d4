import math

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from geo.air.airspace import Airspace, Wind
from geo.air.crossings import Crossings
from geo.io.areas import circle

metres = st.integers(-3000, 3000).map(float)
points = st.tuples(metres, metres)
zones = st.lists(st.builds(circle, metres, metres, st.integers(100, 1200)), max_size=3)
winds = st.builds(Wind, st.integers(0, 15), st.integers(0, 359))


def test_the_way_round_a_circle_is_two_tangents_and_an_arc():
    track = Airspace([circle(0, 0, 1000)]).path((-2000, 0), (2000, 0), 1)

    assert track.duration_s == pytest.approx(2000 * math.sqrt(3) + 1000 * math.pi / 3, rel=0.01)


def test_no_way_leads_into_a_ring():
    ring = circle(0, 0, 1000).difference(circle(0, 0, 500))

    assert Airspace([ring]).path((2000, 0), (0, 0), 20) is None


@given(zones, winds, points, points)
def test_a_path_avoids_the_zones_and_takes_the_time_in_the_matrix(zones, wind, start, end):
    airspace = Airspace(zones, wind)
    track, seconds = airspace.path(start, end, 20), airspace.matrix(np.array([start, end]), 20)

    assert seconds[0, 1] == (math.inf if track is None else pytest.approx(track.duration_s))
    if track and start != end:
        assert not shapely.LineString(track.points).intersects(shapely.union_all(zones))


@pytest.mark.parametrize(
    "shape",
    [
        circle(300, -200, 900),
        circle(0, 0, 1000).difference(circle(0, 0, 800)),
        shapely.box(-2000, -50, 2000, 50).union(circle(1500, 1500, 300)),
        shapely.Polygon([(0, 0), (2000, 0), (2000, 100), (100, 100), (100, 2000), (0, 2000)]),
    ],
)
def test_the_shortcuts_for_many_lines_miss_no_crossing_and_invent_none(shape):
    spots = np.random.default_rng(1).integers(-60, 60, (70, 2)) * 50.0
    lines = [[shapely.make_valid(shapely.LineString([a, b])) for b in spots] for a in spots]

    assert np.array_equal(Crossings(shape).between(spots, spots), shapely.intersects(shape, lines))
