"""Makes the streets, flood and lists of the bundled scenarios in Coquimbo and La Serena.

    pip download --no-deps aequilibrae==1.7.2
    python tools/derive_coquimbo.py aequilibrae-1.7.2-*.whl

The streets and zone populations come from that package. The flood and the demand are invented.
"""

import sys
from collections.abc import Iterator
from pathlib import Path
from random import Random

import geopandas
import numpy as np
import shapely
from bundling import (
    BUNDLED,
    MEDICINE,
    SUPPLIES,
    Need,
    invent_requests,
    read_layer,
    street_graph,
    write_area,
    write_rows,
)

from geo.io.graphs import save_graph

TARGET = BUNDLED / "coquimbo"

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
NORTH_BANK = shapely.box(-71.255, -29.891, -71.215, -29.86)

ON_DRY_LAND = (
    Need("S", "Shelter supplies", 70, (60, 320), (30, 160), (1, 1), (90, 180), SUPPLIES),
    Need("M", "Urgent medicine", 40, (0.3, 2.4), (2, 12), (6, 10), (30, 90), MEDICINE),
)
IN_THE_FLOOD = (
    Need("F", "Stranded household", 20, (0.5, 2.4), (3, 12), (6, 10), (30, 90), MEDICINE),
    Need("B", "Stranded building", 10, (15, 70), (20, 60), (2, 3), (60, 150), SUPPLIES[:2]),
)
CUT_OFF = (
    Need("S", "Shelter supplies", 34, (40, 150), (30, 160), (1, 1), (90, 180), SUPPLIES),
    Need("M", "Urgent medicine", 30, (0.3, 2.4), (2, 12), (6, 10), (30, 75), MEDICINE),
)


def district(lon: float, lat: float) -> str:
    if lat > -29.894:
        return "Las Compañías"
    return "Coquimbo" if lon < -71.28 or lat < -29.953 else "La Serena"


def town_requests(junctions: np.ndarray, zones: geopandas.GeoDataFrame) -> Iterator[dict]:
    """On dry land, a zone gets requests in proportion to its population."""
    rng = Random(2015)
    junctions = junctions[shapely.contains_xy(TOWN, junctions)]
    flooded = shapely.contains_xy(FLOOD, junctions)
    residents = np.zeros(len(junctions))
    for zone in zones.itertuples():
        inside = shapely.contains_xy(zone.geometry, junctions)
        residents[inside] = zone.population / max(1, inside.sum())
    for need in (*ON_DRY_LAND, *IN_THE_FLOOD):
        wet = need in IN_THE_FLOOD
        weights = flooded * 1.0 if wet else residents * ~flooded
        for number, (lon, lat) in enumerate(rng.choices(junctions, weights, k=need.number), 1):
            place = {"area": "Flooded coast" if wet else district(lon, lat), "lat": lat, "lon": lon}
            yield need.title(number) | place | need.request(rng, 360, 120)


def head_counts(junctions: np.ndarray) -> Iterator[dict]:
    """A row for each shelter and day. They fill up for two days, and then people begin to leave."""
    rng, dry = Random(3), ~shapely.contains_xy(FLOOD, junctions)
    places = rng.choices(junctions[dry & shapely.contains_xy(TOWN, junctions)].tolist(), k=10)
    places += rng.choices(junctions[shapely.contains_xy(NORTH_BANK, junctions)].tolist(), k=2)
    for number, (lon, lat) in enumerate(places, 1):
        shelter = {"id": f"S{number:02}", "name": f"Shelter {number} (invented)"}
        shelter |= {"area": district(lon, lat), "lat": lat, "lon": lon}
        size = rng.randint(30, 160)
        for day, share in enumerate((0.6, 1, 1.2, 0.9), 17):
            people = round(size * share * rng.uniform(0.85, 1.15))
            yield shelter | {"date": f"2025-09-{day}", "people": people}


def main(wheel: Path) -> None:
    graph = street_graph(read_layer(wheel, "coquimbo", "links"))
    zones = read_layer(wheel, "coquimbo", "zones")
    places = np.array([(node["x"], node["y"]) for _, node in sorted(graph.nodes(data=True))])
    save_graph(graph, TARGET / "streets.graphml.gz")
    write_area(FLOOD, TARGET / "flood.geojson")
    write_rows(list(town_requests(places, zones)), TARGET / "requests.csv")
    north = places[shapely.contains_xy(NORTH_BANK, places)].tolist()
    requests = invent_requests(CUT_OFF, north, last_call_min=240, patience_min=90)
    write_rows(requests, BUNDLED / "companias" / "requests.csv")
    write_rows(list(head_counts(places)), BUNDLED / "shelters" / "shelters.csv")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
