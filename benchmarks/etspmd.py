"""Table 1 of Sobhanan et al., on generated cases.

python benchmarks/etspmd.py [--sites 8 9 ...] [--cases 16] [--limit 60] [--methods M ...]
"""

import argparse
from statistics import fmean

from generators.etspmd import random_case

import reliefsim


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sites", type=int, nargs="+", default=range(8, 16))
    parser.add_argument("--cases", type=int, default=16)
    parser.add_argument("--limit", type=float, default=60)
    parser.add_argument("--methods", nargs="+", default=["bp", "milp", "greedy"])
    options = parser.parse_args()
    print("sites  method  mean objective  mean seconds  proved  time against the first")
    for sites in options.sites:
        cases, seconds = [random_case(sites, seed) for seed in range(options.cases)], []
        for method in options.methods:
            solutions = [
                reliefsim.solve(case, method=f"etspmd-{method}", time_limit=options.limit)
                for case in cases
            ]
            seconds.append(fmean(solution.seconds for solution in solutions))
            proved = sum(solution.status == "optimal" for solution in solutions)
            print(
                f"{sites:5}  {method:6} {fmean(s.objective for s in solutions):15.3f}",
                f"{seconds[-1]:13.3f} {proved:7} {seconds[-1] / max(seconds[0], 1e-3):23.1f}",
                flush=True,
            )


if __name__ == "__main__":
    main()
