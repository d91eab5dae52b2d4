"""A value in a layer's column is understood, or else it is pointed out."""

import geopandas
import numpy as np
import pytest
import shapely

from geo.io.areas import Choice, read_extent
from geo.io.road_layers import read_road_layer
from geo.network import tags

ROAD = shapely.LineString([(7, 45), (7.01, 45)])
PONDS = [shapely.box(7 + n, 45, 7.5 + n, 45.5) for n in range(3)]


def layer(folder, shapes, **columns):
    geopandas.GeoDataFrame(columns, geometry=shapes, crs=4326).to_file(folder / "layer.gpkg")
    return folder / "layer.gpkg"


def road(folder, **columns):
    path = layer(folder, [ROAD], highway=["primary"], **{k: [v] for k, v in columns.items()})
    roads, notes = read_road_layer(path, None, None)
    return roads.ways[0][1], " ".join(notes)


def ponds(path, **where):
    extent = read_extent(path, Choice(where=where))
    return [extent.area.contains(pond.centroid) for pond in PONDS], " ".join(extent.notes)


@pytest.mark.parametrize("value", ["nein", "Não", "None", "-", "n/a", "hayir", "Oui"])
@pytest.mark.parametrize("key", ["bridge", "tunnel"])
def test_only_a_known_yes_makes_a_bridge_or_a_tunnel(tmp_path, key, value):
    row, notes = road(tmp_path, **{key: value})

    assert tags.is_set(row, key) == (value == "Oui")
    assert (key in notes) == (value == "hayir")


@pytest.mark.parametrize(("key", "value"), [("status", "cerrado"), ("access", "closed")])
def test_a_state_that_is_not_understood_is_named(tmp_path, key, value):
    assert f"`{key}` may not be understood: {value}" in road(tmp_path, **{key: value})[1]


@pytest.mark.parametrize("tag", [{"destroyed:highway": "primary"}, {"practicability": "motorbike"}])
def test_a_road_that_is_tagged_as_gone_is_impassable(tag):
    assert tags.is_impassable(tag) and tag.keys() <= tags.READ_KEYS


def test_a_misspelt_value_and_a_second_column_of_dry_ground_are_named(tmp_path):
    path = layer(tmp_path, PONDS, kind=["deep", "shallow", "shallow"], affected=[1, 1, 0])
    chosen, notes = ponds(path, kind=["depe", "shallow"])

    assert chosen == [False, True, True]
    assert "no feature has 'depe'" in notes and "0 in `affected`" in notes


@pytest.mark.parametrize(("condition", "first"), [("> 0.3", 1), (">= 0.7", 1), (">= 0.3", 0)])
def test_a_32_bit_column_compares_as_it_was_typed(tmp_path, condition, first):
    path = layer(tmp_path, PONDS, depth=np.float32([0.3, 0.7, 0.9]))

    assert ponds(path, depth=[condition])[0] == [n >= first for n in range(3)]
