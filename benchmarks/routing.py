"""A travel-time matrix before and after roads close, with each engine, and along one street.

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

PLACES, CLOSURES, IN_A_ROW = 200, 100, 3000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    default = bundled()[DEFAULT].with_name("streets.graphml.gz")
    parser.add_argument("streets", nargs="?", type=Path, default=default)
    network, rng = load_network(parser.parse_args().streets, print), Random(1)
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
