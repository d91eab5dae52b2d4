"""Section 3.2 and Table 1 of Kitjacharoenchai and Sittivijan, on eight-site samples.

python benchmarks/ivrpd.py [FOLDER] [--cases 9]

FOLDER holds capacitated instances in TSPLIB's .vrp format. Without it, sites are drawn at random.
"""

import argparse
from pathlib import Path
from statistics import fmean

from generators.ivrpd import Site, random_case

import reliefsim

SITES = 8
NO_FLEET = {"trucks": 0, "plain_trucks": 0, "cargo_drones": 0}
FLEETS = {
    "truck": {"plain_trucks": 1},
    "hybrid": {"trucks": 1},
    "hybrid + truck": {"trucks": 1, "plain_trucks": 1},
    "hybrid + truck + cargo": {"trucks": 1, "plain_trucks": 1, "cargo_drones": 1},
}
# One truck cannot carry everything, so each model needs both of its vehicles.
TWO_VEHICLES = {
    "CVRP": {"plain_trucks": 2},
    "VRPD": {"trucks": 2},
    "I-VRPD": {"trucks": 1, "cargo_drones": 1},
}


def read_vrp(path: Path) -> list[Site]:
    sections: dict[str, list[list[str]]] = {}
    for words in filter(None, map(str.split, path.read_text().splitlines())):
        if words[0].lstrip("-").isdigit():
            sections[next(reversed(sections))].append(words[1:])
        else:
            sections[words[0]] = []
    rows = zip(sections["NODE_COORD_SECTION"], sections["DEMAND_SECTION"], strict=True)
    return [(float(x), float(y), float(kg)) for (x, y), (kg,) in rows]


def compare(fleets: dict, sources: list, **settings: object) -> None:
    """Means are over the samples for which every fleet has a plan."""
    table = [
        [
            reliefsim.solve(
                random_case(SITES, seed, source=source, **NO_FLEET | fleet, **settings),
                method="ivrpd-milp",
            )
            for fleet in fleets.values()
        ]
        for seed, source in enumerate(sources)
    ]
    whole = [row for row in table if all(solution.objective for solution in row)]
    print(f"\n{settings}: {len(whole)} of {len(table)} samples")
    print("fleet                   mean objective  saved on the first  mean s  longest s  proved")
    for column, name in enumerate(fleets):
        solutions = [row[column] for row in whole]
        saved = fmean(1 - row[column].objective / row[0].objective for row in whole)
        seconds = [solution.seconds for solution in solutions]
        print(
            f"{name:23} {fmean(solution.objective for solution in solutions):14.1f} {saved:19.1%}",
            f"{fmean(seconds):7.1f} {max(seconds):10.1f}",
            f"{sum(solution.status == 'optimal' for solution in solutions):7}",
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--cases", type=int, default=9)
    options = parser.parse_args()
    sources: list = [None] * options.cases
    if options.folder:
        sources = [read_vrp(path) for path in sorted(options.folder.glob("*.vrp"))[: options.cases]]
    compare(FLEETS, sources, objective="makespan")
    compare(TWO_VEHICLES, sources, objective="sum", truck_share=0.75)


if __name__ == "__main__":
    main()
