"""Sections 5.2 to 5.4 of Zhao et al., on real street distances with invented demand.

python benchmarks/dtdc.py [STREET_FILE] [--cases 3] [--parts small medium large damage sweeps]
"""

import argparse
import resource
from functools import partial
from pathlib import Path
from statistics import fmean

import numpy as np

import reliefsim
from geo.io.store import load_network
from scenarios.bundled.catalogue import DEFAULT, bundled
from scenarios.cases.street_cases import street_case

LARGE = [(50, 5, 15), (100, 10, 30), (200, 20, 60)]  # sites, trucks and seconds


def solve(case: dict, method: str, limit_s: float) -> reliefsim.Solution:
    return reliefsim.solve(case, method=f"dtdc-{method}", time_limit=limit_s)


def show(solution: reliefsim.Solution) -> str:
    bound = "" if solution.bound is None else f" (bound {solution.bound:.0f})"
    return f"{solution.method} {solution.objective or 0:.0f}{bound} in {solution.seconds:.0f} s"


def mean_delay(solutions: list[reliefsim.Solution]) -> str:
    delays = [solution.objective for solution in solutions if solution.objective is not None]
    proved = sum(solution.status == "optimal" for solution in solutions)
    return f"{fmean(delays or [np.nan]):.0f} ({len(delays)} plans, {proved} proved)"


def small(make, seeds: range) -> None:
    """Table 3."""
    for sites, trucks in ((10, 2), (15, 2), (20, 3)):
        for case in (make(sites, trucks, seed) for seed in seeds):
            print(sites, *(show(solve(case, method, 60)) for method in ("e", "milp")), sep=" | ")


def medium(make, seeds: range) -> None:
    """Table 4."""
    for sites, trucks in ((25, 3), (35, 4)):
        print(sites, *(show(solve(make(sites, trucks, s), "e", 30)) for s in seeds), sep=" | ")


def large(make, seeds: range) -> None:
    """Table 5, at equal time. The larger sizes have fewer cases."""
    for fewer, (sites, trucks, limit_s) in enumerate(LARGE):
        for case in (make(sites, trucks, seed) for seed in seeds[: max(2, len(seeds) - fewer)]):
            solutions = (solve(case, method, limit_s) for method in ("h", "ts", "vns", "sa"))
            print(sites, *map(show, solutions), sep=" | ")
    print(f"Peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


def damage(make, seeds: range) -> None:
    """Section 5.3, at 50 sites. Annealing finds the best plans at this size."""
    for share in (0.1, 0.2, 0.3, 0.4):
        cases = [make(50, 5, seed, damage=share) for seed in seeds]
        any_truck, own_truck = (
            mean_delay([solve(case | {"hand_over": allowed}, "sa", 5) for case in cases])
            for allowed in (True, False)
        )
        print(f"{share:.0%} damage: any truck {any_truck}, own truck {own_truck}")


def sweeps(make, seeds: range) -> None:
    """Section 5.4, at 12 sites, where most optima can be proved."""
    cases = [make(12, 2, seed) for seed in seeds]
    for share in (0.2, 0.4, 0.6, 0.8, 1.0):
        ranges = (2 * np.quantile(case["drone_time"], share) for case in cases)
        changed = (case | {"endurance": reach} for case, reach in zip(cases, ranges, strict=True))
        print(
            f"Round trips in range {share:.0%}:", mean_delay([solve(c, "e", 10) for c in changed])
        )
    for drones, slots in ((0, 0), (1, 1), (1, 2), (2, 2), (2, 3), (3, 3), (3, 4)):
        changed = (case | {"drones": drones, "slots": slots} for case in cases)
        print(f"{drones} drones, {slots} slots:", mean_delay([solve(c, "e", 10) for c in changed]))


def main() -> None:
    parts = {part.__name__: part for part in (small, medium, large, damage, sweeps)}
    parser = argparse.ArgumentParser(description=__doc__)
    default = bundled()[DEFAULT].with_name("streets.graphml.gz")
    parser.add_argument("streets", nargs="?", type=Path, default=default)
    parser.add_argument("--cases", type=int, default=3)
    parser.add_argument("--parts", nargs="+", choices=parts, default=parts)
    options = parser.parse_args()
    make = partial(street_case, load_network(options.streets, print))
    solve(make(3, 1, 0), "e", 60)  # loads the libraries
    for name in options.parts:
        print(f"\n{parts[name].__doc__}")
        parts[name](make, range(options.cases))


if __name__ == "__main__":
    main()
