"""A travel-time matrix before and after roads close, with each routing engine.

python benchmarks/routing.py [STREET_FILE]
"""

import argparse
import time
from pathlib import Path
from random import Random

from geo.io.store import load_network
from geo.network.streets import Position
from geo.routing.conditions import RoadConditions
from geo.routing.disruptions import Disruption, whole_streets
from geo.routing.engines import ContractionEngine, DijkstraEngine
from geo.routing.router import Router
from scenarios.bundled.catalogue import DEFAULT, bundled

PLACES, CLOSURES = 200, 100


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    default = bundled()[DEFAULT].with_name("streets.graphml.gz")
    parser.add_argument("streets", nargs="?", type=Path, default=default)
    network, chance = load_network(parser.parse_args().streets, print), Random(1)
    places = [Position(chance.randrange(len(network)), chance.random()) for _ in range(PLACES)]
    closure = Disruption("debris", whole_streets(chance.sample(range(len(network)), CLOSURES)))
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


if __name__ == "__main__":
    main()
