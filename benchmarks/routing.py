"""A travel-time matrix before and after roads close, with each engine, and along one street.

python benchmarks/routing.py [STREET_FILE] [--terrain RASTER]

With terrain, it times the planner's table of flights instead.
"""

import argparse
import time
from pathlib import Path
from random import Random

from geo.air.airspace import Airspace
from geo.io.store import load_network
from geo.io.terrain import with_terrain
from geo.network.streets import Network, Position
from geo.routing.conditions import RoadConditions
from geo.routing.disruptions import Disruption, whole_streets
from geo.routing.engines import ContractionEngine, DijkstraEngine
from geo.routing.router import Router
from scenarios.bundled.catalogue import DEFAULT, bundled
from scenarios.model.aircraft import Aircraft

PLACES, CLOSURES, IN_A_ROW = 200, 100, 3000


def flight_tables(network: Network, rng: Random) -> None:
    aircraft = Aircraft.model_validate({"model": "flycart-30"}).performance
    points = network.bend_xy[rng.sample(range(len(network.bend_xy)), 2010)]
    sky = Airspace(terrain=network.terrain)
    steps = {
        "getting ready": points[:1],
        "500 places": points[:500],
        "1,500 more": points[:2000],
        "10 of those change": points[10:],
    }
    for step, places in steps.items():
        started = time.process_time()
        sky.tables(places, aircraft)
        print(f"{step:20} {time.process_time() - started:.2f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    default = bundled()[DEFAULT].with_name("streets.graphml.gz")
    parser.add_argument("streets", nargs="?", type=Path, default=default)
    parser.add_argument("--terrain", type=Path)
    options = parser.parse_args()
    network, rng = load_network(options.streets, print), Random(1)
    if options.terrain:
        flight_tables(with_terrain(network, options.terrain, None, None, None)[0], rng)
        return
    places = [Position(rng.randrange(len(network)), rng.random()) for _ in range(PLACES)]
    closure = Disruption("debris", whole_streets(rng.sample(range(len(network)), CLOSURES)))
    print(f"{len(network):,} streets; {PLACES} x {PLACES} places; {CLOSURES} streets close")
    for engine in (ContractionEngine, DijkstraEngine):
        router = Router(RoadConditions(network), engine)
        router.matrix(places[:1])
        started = time.perf_counter()
        router.matrix(places)
        closing = time.perf_counter()
        router.conditions.add(closure)
        router.matrix(places)
        print(
            f"{engine.__name__:18} matrix {closing - started:.3f} s, "
            f"closure and matrix {time.perf_counter() - closing:.3f} s"
        )
    street = int(network.length_m.argmax())
    row = [Position(street, rng.random()) for _ in range(IN_A_ROW)]
    started = time.perf_counter()
    router.matrix(row)
    print(f"{IN_A_ROW:,} places along one street: matrix {time.perf_counter() - started:.3f} s")


if __name__ == "__main__":
    main()
