"""Makes the streets, flood and requests of the bundled Coquimbo scenario.

    pip download --no-deps aequilibrae==1.7.2
    python tools/derive_coquimbo.py aequilibrae-1.7.2-*.whl

The streets and zone populations come from that package. The flood and the demand are invented.
"""

import csv
import gzip
import io
import json
import sys
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path
from random import Random
from zipfile import ZipFile

import geopandas
import networkx as nx
import numpy as np
import osmnx
import shapely

TARGET = Path(__file__).parents[1] / "scenarios" / "bundled" / "coquimbo"

# From the sea to a line short of Route 5, over Baquedano and up the mouth of the Elqui.
FLOOD = shapely.from_wkt(
    "POLYGON ((-71.2800 -29.8620, -71.2650 -29.8620, -71.2635 -29.8860, -71.2590 -29.8940,"
    " -71.2550 -29.8955, -71.2550 -29.8972, -71.2605 -29.8985, -71.2625 -29.9090,"
    " -71.2680 -29.9195, -71.2775 -29.9325, -71.2870 -29.9465, -71.3000 -29.9545,"
    " -71.3170 -29.9615, -71.3250 -29.9650, -71.3340 -29.9630, -71.3375 -29.9585,"
    " -71.3370 -29.9500, -71.3330 -29.9480, -71.3310 -29.9560, -71.3170 -29.9570,"
    " -71.2990 -29.9490, -71.2860 -29.9350, -71.2785 -29.9170, -71.2770 -29.9000,"
    " -71.2800 -29.8620))"
)
TOWN = shapely.box(-71.36, -30.01, -71.19, -29.86)

# Prefix, name, count, in the flood; then ranges of kg, people, priority, and minutes until due.
KINDS = (
    ("S", "Shelter supplies", 70, False, (60, 320), (30, 160), (1, 1), (90, 180)),
    ("M", "Urgent medicine", 40, False, (0.3, 2.4), (2, 12), (6, 10), (30, 90)),
    ("F", "Stranded household", 20, True, (0.5, 2.4), (3, 12), (6, 10), (30, 90)),
    ("B", "Stranded building", 10, True, (15, 70), (20, 60), (2, 3), (60, 150)),
)


def read_layers(wheel: Path) -> tuple[geopandas.GeoDataFrame, geopandas.GeoDataFrame]:
    inner = io.BytesIO(ZipFile(wheel).read("aequilibrae/reference_files/coquimbo.zip"))
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        database = ZipFile(inner).extract("project_database.sqlite", folder)
        links, zones = (geopandas.read_file(database, layer=name) for name in ("links", "zones"))
    return links[links.link_type != "centroid_connector"], zones


def street_graph(links: geopandas.GeoDataFrame) -> nx.MultiDiGraph:
    graph = nx.MultiDiGraph(crs="epsg:4326", simplified=True)
    for link in links.sort_values("link_id").itertuples():
        points = shapely.get_coordinates(link.geometry.simplify(1e-5)).round(6).tolist()
        tags = {"highway": link.link_type, "length": round(link.distance, 1)}
        if isinstance(link.name, str) and link.name:
            tags["name"] = link.name
            if link.name.startswith("Puente"):
                tags["bridge"] = "yes"
        lanes = [(link.a_node, link.b_node, points, link.speed_ab)]
        if link.direction == 0:
            lanes.append((link.b_node, link.a_node, points[::-1], link.speed_ba))
        for tail, head, line, speed in lanes:
            graph.add_node(tail, x=line[0][0], y=line[0][1])
            graph.add_node(head, x=line[-1][0], y=line[-1][1])
            bends = {"geometry": shapely.LineString(line)} if len(line) > 2 else {}
            limit = {"maxspeed": f"{speed:g}"} if speed > 0 else {}
            graph.add_edge(tail, head, **tags, **bends, **limit)
    return graph


def district(lon: float, lat: float) -> str:
    if lat > -29.894:
        return "Las Compañías"
    return "Coquimbo" if lon < -71.28 or lat < -29.953 else "La Serena"


def invent_requests(graph: nx.MultiDiGraph, zones: geopandas.GeoDataFrame) -> Iterator[dict]:
    """On dry land, a zone gets requests in proportion to its population."""
    chance = Random(2015)
    junctions = np.array([(node["x"], node["y"]) for _, node in sorted(graph.nodes(data=True))])
    junctions = junctions[shapely.contains_xy(TOWN, junctions)]
    flooded = shapely.contains_xy(FLOOD, junctions)
    residents = np.zeros(len(junctions))
    for zone in zones.itertuples():
        inside = shapely.contains_xy(zone.geometry, junctions)
        residents[inside] = zone.population / max(1, inside.sum())
    for prefix, name, count, wet, kg, people, priority, due in KINDS:
        weights = flooded * 1.0 if wet else residents * ~flooded
        for number, (lon, lat) in enumerate(chance.choices(junctions, weights, k=count), 1):
            release = 0 if chance.random() < 0.2 else chance.randint(0, 360)
            due_min = release + chance.randint(*due)
            yield {
                "id": f"{prefix}{number:02}",
                "name": f"{name} {number} (invented)",
                "area": "Flooded coast" if wet else district(lon, lat),
                "lat": lat,
                "lon": lon,
                "kg": round(chance.uniform(*kg), 1 if kg[1] < 10 else 0),
                "people": chance.randint(*people),
                "priority": chance.randint(*priority),
                "release_min": release,
                "due_min": due_min,
                "expires_min": due_min + 120,
            }


def main(wheel: Path) -> None:
    links, zones = read_layers(wheel)
    graph = street_graph(links)
    with tempfile.TemporaryDirectory() as folder:
        osmnx.save_graphml(graph, plain := Path(folder, "streets.graphml"))
        (TARGET / "streets.graphml.gz").write_bytes(gzip.compress(plain.read_bytes(), mtime=0))
    note = {"note": "Invented for an exercise; not a hazard map."}
    flood = {"type": "Feature", "properties": note, "geometry": FLOOD.__geo_interface__}
    (TARGET / "flood.geojson").write_text(json.dumps(flood) + "\n")
    requests = list(invent_requests(graph, zones))
    with (TARGET / "requests.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(requests[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(requests)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
