"""`search` on routing cases: against known optima, the papers' heuristics and the field.

python benchmarks/search.py DATA [--full] [--parts optima heuristics field trucks]

DATA holds `agatz`, with the instances of Agatz, Bouman and Schmidt and the tables `tdtlp_n10.csv`,
`tspd_optima.csv` and `tspd_class_means.csv`, and `augerat`, with CVRP set A. The part `trucks`
needs the extra `bench`. Run it on an idle machine, since the rivals are bounded by the clock.
"""

import argparse
import csv
import json
import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from statistics import fmean

import rivals
from dtdc import LARGE
from generators import etspmd, vrpd
from tdtlp import SAMPLE, files

import reliefsim
from geo.io.store import load_network
from optim.registry import methods
from scenarios.bundled.catalogue import DEFAULT, bundled
from scenarios.cases.agatz import read_agatz
from scenarios.cases.street_cases import street_case

CASES = Path(__file__).parents[1] / "tests" / "cases"
SPEEDS = {"1": "-alpha_1", "2": "", "3": "-alpha_3"}
SOLVED: list[reliefsim.Solution] = []


def search(case: dict, seconds: float) -> float:
    SOLVED.append(reliefsim.solve(case, method="search", time_limit=seconds))
    return math.nan if SOLVED[-1].objective is None else SOLVED[-1].objective


def table(options: argparse.Namespace, name: str) -> list[dict[str, str]]:
    return list(csv.DictReader((options.data / "agatz" / name).read_text().splitlines()))


def sample(options: argparse.Namespace, items: list, every: int) -> list:
    return items if options.full else items[::every]


def optima(options: argparse.Namespace) -> None:
    """Known optima, in 1 s: how many it finds, and its mean and greatest gap."""
    known, folder = defaultdict(list), options.data / "agatz"
    for case in (json.loads(path.read_text()) for path in sorted(CASES.glob("*.json"))):
        known[case["model"]] += [(case, case["optimum"])] if case["optimum"] else []
    for row, variant in product(table(options, "tdtlp_n10.csv"), ("land", "hover")):
        case = read_agatz(folder / f"{row['instance']}.txt") | {"hover": variant == "hover"}
        known["TDTLP, ten nodes"].append((case, float(row[f"{variant}_optimum"])))
    for row in table(options, "tspd_optima.csv"):
        case = read_agatz(folder / f"{row['instance']}.txt", "tspd")
        known["TSP-D, published"].append((case, float(row["optimum"])))
    for name, cases in known.items():
        chosen = sample(options, cases, len(cases) // 4 | 1)
        gaps = [abs(search(case, 1) / optimum - 1) for case, optimum in chosen]
        found = sum(gap < 1e-5 for gap in gaps)
        print(f"{name:17} {found:3} of {len(gaps):3} {fmean(gaps):7.3%} {max(gaps):7.2%}")


def _contests(options: argparse.Namespace) -> Iterator[tuple[str, int, float, list[dict]]]:
    """Each heuristic with a size, its time limit and its cases."""
    for nodes in (20, 50, 75):
        paths = [files(options.data / "agatz", kind, nodes)[0] for kind in SAMPLE]
        cases = [read_agatz(path) | {"hover": on} for path, on in product(paths, (False, True))]
        yield "tdtlp-matheuristic", nodes, 20, sample(options, cases, 6)
    network = load_network(bundled()[DEFAULT].with_name("streets.graphml.gz"), print)
    for sites, trucks, limit_s in LARGE if options.full else LARGE[:1]:
        seeds = sample(options, list(range(400 // sites)), 8)
        yield "dtdc-h", sites, limit_s, [street_case(network, sites, trucks, s) for s in seeds]
    for sites in (15, 50, 100):
        seeds = sample(options, list(range(8)), 8)
        yield "vrpd-greedy", sites, 60, [vrpd.random_case(sites, s, light=s < 4) for s in seeds]
        yield "etspmd-greedy", sites, 60, [etspmd.random_case(sites, seed) for seed in seeds]


def heuristics(options: argparse.Namespace) -> None:
    """The papers' heuristics, in a tenth of their time or 1 s: the mean and the least gain."""
    for method, size, limit_s, cases in _contests(options):
        gains, seconds, pairs = [], [], []
        for case in cases:
            rival = reliefsim.solve(case, method=method, time_limit=limit_s)
            ours = search(case, max(1, rival.seconds / 10))
            saved = 1 - ours / rival.objective if rival.objective else math.nan
            gains.append(-saved if case["model"] == "etspmd" else saved)
            seconds.append(rival.seconds)
            pairs.append(f"{rival.objective or math.nan:.5g} > {ours:.5g}")
        figures = f"{fmean(gains):6.1%} {min(gains):6.1%}, its time {fmean(seconds):4.1f} s"
        print(f"{method:18} {size:3} {figures}:", "; ".join(pairs), flush=True)


def field(options: argparse.Namespace) -> None:
    """TSP-D: the mean of each class, and how far that is from the best published."""
    for row in sample(options, table(options, "tspd_class_means.csv"), 13):
        paths = files(options.data / "agatz", (row["class"], SPEEDS[row["alpha"]]), row["n"])
        mean = fmean(search(read_agatz(path, "tspd"), options.field_seconds) for path in paths)
        best = min(float(row[column]) for column in ("DPS25", "HGA_best", "HGA_mean", "ICP"))
        name = f"{row['class']}, speed {row['alpha']}, {row['n']} nodes"
        print(f"{name:33} {mean:8.2f} {best:8.2f} {mean / best - 1:+.2%}", flush=True)


def trucks(options: argparse.Namespace) -> None:
    """Trucks alone on CVRP set A, in 2 s each: optima found, and the mean and greatest gap."""
    gaps = defaultdict(list)
    for path in sample(options, sorted((options.data / "augerat").glob("*.vrp")), 9):
        case, optimum = rivals.read_cvrp(path)
        for solver in (search, rivals.pyvrp, rivals.or_tools):
            gaps[solver.__name__].append(solver(case, 2) / optimum - 1)
    for name, gap in gaps.items():
        print(f"{name:9} {gap.count(0):2} of {len(gap)} {fmean(gap):6.2%} {max(gap):6.2%}")
    behind = sum(a > b for a, b in zip(gaps["search"], gaps["or_tools"], strict=True))
    print(f"search is behind OR-Tools on {behind}")


def main() -> None:
    parts = {part.__name__: part for part in (optima, heuristics, field, trucks)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--full", action="store_true", help="every instance, not a sample")
    parser.add_argument("--parts", nargs="+", choices=parts, default=parts)
    parser.add_argument("--field-seconds", type=float, default=1)
    options = parser.parse_args()
    for method in methods().values():
        for model in set(method.models) - {"relief"}:
            method.prepare_for(model, print)
    for name in options.parts:
        print(f"\n{parts[name].__doc__}")
        SOLVED.clear()
        parts[name](options)
        hurried = sum(bool(solution.note) for solution in SOLVED)
        mean_s = fmean(solution.seconds for solution in SOLVED)
        print(f"search took {mean_s:.2f} s a case; the clock cut {hurried} of {len(SOLVED)} short")


if __name__ == "__main__":
    main()
