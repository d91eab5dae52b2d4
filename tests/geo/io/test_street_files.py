"""Reading maps."""

import networkx as nx
import numpy as np
import osmium
import osmnx
import pytest

from geo.errors import GeoError
from geo.io.compiler import compile_graph
from geo.io.store import load_network
from tests.towns import DRILLS, at, near, request, served_s, write_osm

TOWN = DRILLS / "town.osm"


def street(tmp_path, **tags):
    return load_network(write_osm(tmp_path / "street.osm", [([(0, 0), (1000, 0)], tags)]))


@pytest.mark.parametrize(
    ("maxspeed", "kph", "imputed"),
    [
        ("50|30", 40, False),
        ("100;70", 85, False),
        ("30 mph", 48.28, False),
        ("RO:urban", 30, True),
        ("none", 30, True),
        ("0", 30, True),
        (None, 30, True),
    ],
)
def test_any_maxspeed_gives_a_plausible_speed(tmp_path, maxspeed, kph, imputed):
    network = street(tmp_path, maxspeed=maxspeed)

    assert network.speed_mps[0] * 3.6 == pytest.approx([kph, kph], abs=0.01)
    assert network.imputed[0] == imputed


def test_speeds_are_imputed_by_road_class_and_the_share_is_reported(play, tmp_path):
    ways = [
        ([(0, 0), (1000, 0)], {"highway": "primary", "maxspeed": None}),
        ([(0, 500), (1000, 500)], {}),
    ]
    network = {"file": write_osm(tmp_path / "two.osm", ways).name}
    run = play(network=network, requests=[request("clinic", 1000)])

    assert served_s(run) == near(60)
    assert run.summary["imputed_speed_share"] == 0.5


@pytest.mark.parametrize(
    ("tags", "allowed"),
    [
        ({"oneway": "yes"}, [True, False]),
        ({"oneway": "-1"}, [False, True]),
        ({"junction": "roundabout"}, [True, False]),
        ({"oneway": "no"}, [True, True]),
    ],
)
def test_one_way_tags(tmp_path, tags, allowed):
    network = street(tmp_path, **tags)

    tail, head = network.junction_lonlat[network.ends[0], 0]
    assert list(network.speed_mps[0] > 0)[:: 1 if tail < head else -1] == allowed


def merged_edge(**tags):
    graph = nx.MultiDiGraph(crs="epsg:4326")
    for node, x in enumerate([0, 1000]):
        graph.add_node(node, x=at(x)["lon"], y=at(x)["lat"])
    graph.add_edge(0, 1, **tags)
    return compile_graph(graph)


def test_tags_that_are_lists_mean_the_same_in_either_order():
    tags = {"highway": ["primary", "service"], "maxspeed": ["60", "20"], "name": ["A", "B"]}
    one = merged_edge(**tags)
    other = merged_edge(**{tag: values[::-1] for tag, values in tags.items()})

    assert one.speed_mps.max() == other.speed_mps.max() == pytest.approx(40 / 3.6)
    assert one.road_names() == other.road_names() == ["A", "B"]


def test_a_bridge_does_not_spread_along_a_merged_edge(tmp_path):
    assert not merged_edge(osmid=[1, 2], bridge="yes").bridge[0]
    assert merged_edge(osmid=1, bridge="yes").bridge[0]

    ways = [([(0, 0), (900, 0)], {}), ([(900, 0), (1000, 0)], {"bridge": "yes"})]
    network = load_network(write_osm(tmp_path / "bridge.osm", ways))
    assert network.length_m[network.bridge].sum() == near(100)


def test_a_raw_clipped_extract_gives_the_drivable_network_with_its_islands(tmp_path):
    path = write_osm(
        tmp_path / "raw.osm",
        [
            ([(0, 0), (100, 0), (200, 0), (300, 0), (400, 0)], {}),
            ([(0, 0), (0, 700)], {"highway": "footway"}),
            ([(0, 0), (0, -700)], {"access": "private"}),
            ([(0, 0), (-700, 0)], {"highway": None, "waterway": "river"}),
            ([(5000, 0), (5050, 0)], {}),
        ],
    )
    lines = path.read_text().splitlines()
    path.write_text("\n".join(line for line in lines if not line.startswith('<node id="3"')))

    assert sorted(load_network(path).length_m) == near([50, 100, 100])


def as_pbf(folder):
    with osmium.SimpleWriter(folder / "town.osm.pbf") as writer:
        for element in osmium.FileProcessor(TOWN):
            writer.add(element)
    return "town.osm.pbf"


def as_graphml(folder):
    osmnx.save_graphml(osmnx.graph_from_xml(TOWN, retain_all=True), folder / "town.graphml")
    return "town.graphml"


def as_projected_graphml(folder):
    graph = osmnx.project_graph(osmnx.graph_from_xml(TOWN, retain_all=True))
    osmnx.save_graphml(graph, folder / "utm.graphml")
    return "utm.graphml"


def as_networkx_graphml(folder):
    graph = osmnx.graph_from_xml(TOWN, retain_all=True, simplify=False)
    nx.write_graphml(graph, folder / "typed.graphml")
    return "typed.graphml"


@pytest.mark.parametrize("convert", [as_pbf, as_graphml, as_projected_graphml, as_networkx_graphml])
def test_every_format_and_projection_gives_the_same_drive(play, tmp_path, convert):
    run = play(
        network={"file": convert(tmp_path)},
        requests=[request("clinic", 5000)],
        events=[{"at": "0 s", "close": {"road": "River Bridge"}}],
    )

    assert served_s(run) == near(800)


def test_a_map_is_compiled_once_and_again_if_it_or_its_cache_changes(tmp_path, monkeypatch):
    monkeypatch.setenv("RELIEFSIM_CACHE", str(tmp_path / "cache"))
    path, compiled = write_osm(tmp_path / "a.osm", [([(0, 0), (100, 0)], {})]), []

    first, second = (load_network(path, compiled.append) for _ in range(2))
    assert len(compiled) == 1
    assert np.array_equal(first.bend_lonlat, second.bend_lonlat)

    next((tmp_path / "cache").rglob("*.npz")).write_bytes(b"damaged")
    assert load_network(path, compiled.append).length_m == near([100])

    write_osm(path, [([(0, 0), (200, 0)], {})])
    assert load_network(path, compiled.append).length_m == near([200])
    assert len(compiled) == 3


@pytest.mark.parametrize("name", ["a.osm", "a.osm.pbf", "a.graphml", "a.npz", "a.docx"])
def test_a_damaged_map_is_refused_by_name(tmp_path, name):
    (tmp_path / name).write_bytes(b"<osm><node")

    with pytest.raises(GeoError, match=name):
        load_network(tmp_path / name)


def test_a_map_without_roads_is_refused(tmp_path):
    with pytest.raises(GeoError, match="road"):
        load_network(write_osm(tmp_path / "a.osm", [([(0, 0), (9, 0)], {"highway": "steps"})]))
