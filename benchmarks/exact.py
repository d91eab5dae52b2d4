"""The method `exact`: published optima, processor time by size, and the time limit.

python benchmarks/exact.py FOLDER [--parts optima sizes limits] [--sites 14 16] [--cases 3]

FOLDER holds the instances of Agatz, Bouman and Schmidt, `tspd_optima.csv` and `tdtlp_n10.csv`.
"""

import argparse
import csv
import math
import resource
import time
from collections import defaultdict
from pathlib import Path
from random import Random
from statistics import fmean

from generators import ivrpd, vrpd

import reliefsim
from optim.cases.formats import read_case
from optim.exact.limits import MOST_SITES, expected_seconds

NO_LIMIT_S = 1e6


def proof(case: dict | Path, **settings: object) -> tuple[float | None, float]:
    """The optimum and the processor's seconds, reading the case included."""
    started = time.process_time()
    solution = reliefsim.solve(case, method="exact", time_limit=NO_LIMIT_S, **settings)
    assert solution.status in ("optimal", "infeasible")
    return solution.objective, time.process_time() - started


def cases_of(sites: int, seed: int) -> dict[str, dict]:
    """The tandems are as Agatz's uniform instances, with Boccia's endurance."""
    chance = Random(seed)
    xy = [(chance.uniform(0, 100), chance.uniform(0, 100)) for _ in range(sites + 1)]
    apart = [[math.dist(one, other) for other in xy] for one in xy]
    tspd = {"model": "tspd", "truck_time": apart}
    tspd["drone_time"] = [[leg / 2 for leg in row] for row in apart]
    tdtlp = tspd | {"model": "tdtlp", "end": 0, "hover": False, "max_visits": None}
    tdtlp |= {"launch_time": 0, "recover_time": 0}
    tdtlp["endurance"] = sum(map(sum, apart)) / (sites * (sites + 1))
    fleet = {"trucks": 2, "plain_trucks": 1, "cargo_drones": 1, "truck_share": 0.6}
    return {
        "vrpd": vrpd.random_case(sites, seed),
        "vrpd, light": vrpd.random_case(sites, seed, light=True),
        "ivrpd, sum": ivrpd.random_case(sites, seed, **fleet),
        "ivrpd, makespan": ivrpd.random_case(sites, seed, objective="makespan", **fleet),
        "tspd": tspd,
        "tdtlp, landing": tdtlp,
        "tdtlp, hovering": tdtlp | {"hover": True},
        "tdtlp, any range": tdtlp | {"endurance": 1e6},
    }


def optima(options: argparse.Namespace) -> None:
    """The known optima."""
    known = [
        ("tdtlp_n10.csv", "land_optimum", {"model": "tdtlp"}),
        ("tdtlp_n10.csv", "hover_optimum", {"model": "tdtlp", "hover": True}),
        ("tspd_optima.csv", "optimum", {"model": "tspd"}),
    ]
    for table, column, settings in known:
        by_size = defaultdict(list)
        for row in csv.DictReader((options.folder / table).read_text().splitlines()):
            value, seconds = proof(options.folder / f"{row['instance']}.txt", **settings)
            same = math.isclose(value, float(row[column]), abs_tol=1e-5)
            by_size[int(row["instance"].rpartition("-n")[2])].append((same, seconds))
        for nodes, results in sorted(by_size.items()):
            same, seconds = map(sum, zip(*results, strict=True))
            print(f"{table} {column}, {nodes} nodes: {same} of {len(results)} in {seconds:.1f} s")


def sizes(options: argparse.Namespace) -> None:
    """Mean and longest seconds for a proof, and the estimate that chooses the default method."""
    for sites in options.sites:
        drawn = [cases_of(sites, seed) for seed in range(options.cases)]
        for name in drawn[0]:
            if (expected_s := expected_seconds(read_case(drawn[0][name]))) < options.longest:
                seconds = [proof(cases[name])[1] for cases in drawn]
                figures = (
                    f"{figure:7.2f}" for figure in (fmean(seconds), max(seconds), expected_s)
                )
                print(f"{sites} sites, {name:17}", *figures, flush=True)
        print(f"Peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024} MB")


def limits(_: argparse.Namespace) -> None:
    """The largest cases, with too little time."""
    cases = cases_of(MOST_SITES, 0)
    for name in ("vrpd, light", "ivrpd, sum", "tspd", "tdtlp, any range"):
        for limit_s in (1, 5):
            solution = reliefsim.solve(cases[name], method="exact", time_limit=limit_s)
            print(f"{name:17} limit {limit_s} s, took {solution.seconds:.2f} s, {solution.status}")


def main() -> None:
    parts = {part.__name__: part for part in (optima, sizes, limits)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--parts", nargs="+", choices=parts, default=parts)
    parser.add_argument("--sites", nargs="+", type=int, default=[14, 16])
    parser.add_argument("--cases", type=int, default=3, help="of each kind and size")
    parser.add_argument("--longest", type=float, default=120, help="skips what would take longer")
    options = parser.parse_args()
    print(f"Loading or compiling: {proof(cases_of(2, 0)['tspd'])[1]:.1f} s")
    for name in options.parts:
        print(f"\n{parts[name].__doc__}")
        parts[name](options)


if __name__ == "__main__":
    main()
