"""Reads AequilibraE's example models, and writes the files of a bundled scenario."""

import csv
import io
import json
import tempfile
import warnings
from collections.abc import Sequence
from pathlib import Path
from random import Random
from typing import NamedTuple
from zipfile import ZipFile

import geopandas
import networkx as nx
import shapely

BUNDLED = Path(__file__).parents[1] / "scenarios" / "bundled"
UNIT_KG = {"water": 1, "food": 1, "blanket": 1.5, "medicine": 0.1}
# The share of a request's mass that each good has. A request takes one of its need's mixes.
SUPPLIES = (
    {"water": 1},
    {"water": 0.8, "food": 0.2},
    {"water": 0.6, "food": 0.2, "blanket": 0.2},
    {"food": 0.6, "blanket": 0.4},
)
MEDICINE = ({"medicine": 1},)


def read_layer(wheel: Path, model: str, layer: str) -> geopandas.GeoDataFrame:
    inner = io.BytesIO(ZipFile(wheel).read(f"aequilibrae/reference_files/{model}.zip"))
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        database = ZipFile(inner).extract("project_database.sqlite", folder)
        return geopandas.read_file(database, layer=layer)


def street_graph(links: geopandas.GeoDataFrame) -> nx.MultiDiGraph:
    graph = nx.MultiDiGraph(crs="epsg:4326", simplified=True)
    for link in links[links.link_type != "centroid_connector"].sort_values("link_id").itertuples():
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


def write_area(area: shapely.Geometry, path: Path) -> None:
    note = {"note": "Invented for an exercise; not a hazard map."}
    feature = {"type": "Feature", "properties": note, "geometry": area.__geo_interface__}
    path.write_text(json.dumps(feature) + "\n")


def write_rows(rows: list[dict], path: Path) -> None:
    """A good that nobody asks for gets no column."""
    columns = [title for title in rows[0] if any(row[title] != "" for row in rows)]
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, columns, extrasaction="ignore", lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


class Need(NamedTuple):
    """`kg` and the three after it are ranges, and `due` is in minutes from the call."""

    prefix: str
    name: str
    number: int
    kg: tuple[float, float]
    people: tuple[int, int]
    priority: tuple[int, int]
    due: tuple[int, int]
    mixes: Sequence[dict[str, float]]

    def request(self, rng: Random, last_call_min: int, patience_min: int) -> dict:
        release = 0 if rng.random() < 0.2 else rng.randint(0, last_call_min)
        due_min = release + rng.randint(*self.due)
        kg = rng.uniform(*self.kg)
        mix = Random(kg).choice(self.mixes)
        items = {good: max(1, round(kg * share / UNIT_KG[good])) for good, share in mix.items()}
        return (
            dict.fromkeys(UNIT_KG, "")
            | items
            | {
                "people": rng.randint(*self.people),
                "priority": rng.randint(*self.priority),
                "release_min": release,
                "due_min": due_min,
                "expires_min": due_min + patience_min,
            }
        )

    def title(self, number: int) -> dict:
        return {"id": f"{self.prefix}{number:02}", "name": f"{self.name} {number} (invented)"}


def invent_requests(needs: Sequence[Need], places: Sequence, **times: int) -> list[dict]:
    """At places drawn evenly."""
    rng = Random(1)
    return [
        need.title(number) | {"lat": lat, "lon": lon} | need.request(rng, **times)
        for need in needs
        for number, (lon, lat) in enumerate(rng.choices(places, k=need.number), 1)
    ]
