"""Makes the streets and requests of the bundled Nauru scenario.

    pip download --no-deps aequilibrae==1.7.2
    python tools/derive_nauru.py aequilibrae-1.7.2-*.whl

The streets come from that package. The demand is invented.
"""

import sys
from pathlib import Path

from bundling import (
    BUNDLED,
    MEDICINE,
    SUPPLIES,
    Need,
    invent_requests,
    read_layer,
    street_graph,
    write_rows,
)

from geo.io.graphs import save_graph

NEEDS = (
    Need(
        "W",
        "Drinking water",
        26,
        (40, 160),
        (10, 60),
        (1, 1),
        (40, 90),
        SUPPLIES[:2],
    ),
    Need(
        "M",
        "Medicine",
        22,
        (0.3, 2),
        (1, 6),
        (8, 10),
        (15, 40),
        MEDICINE,
    ),
)


def main(wheel: Path) -> None:
    links = read_layer(wheel, "nauru", "links")
    links = links[links.modes.str.contains("c")].assign(name="")  # its names are all "0.0"
    links.loc[links.link_type == "primary", "name"] = "Island Ring Road"
    graph = street_graph(links)
    save_graph(graph, BUNDLED / "nauru" / "streets.graphml.gz")
    lived_at = sorted(set(links[links.link_type.isin(["primary", "residential"])].a_node))
    places = [(graph.nodes[node]["x"], graph.nodes[node]["y"]) for node in lived_at]
    requests = invent_requests(NEEDS, places, last_call_min=170, patience_min=40)
    write_rows(requests, BUNDLED / "nauru" / "requests.csv")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
