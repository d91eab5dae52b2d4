"""Tables 3 to 5 of Zhen et al., with the paper's parcels and with light ones, and 20 sites.

python benchmarks/vrpd.py [--cases 10] [--limit 20] [--parts switches milp large]
"""

import argparse
import resource
from itertools import product
from statistics import fmean

from generators.vrpd import random_case

import reliefsim

MIXES = {"paper": False, "light": True}
LARGE_SITES, LARGE_LIMIT_S = 20, 120
SWITCHES = {
    "default": {},
    "no cuts": {"capacity_cuts": False, "subset_row_cuts": False},
    "capacity cuts only": {"subset_row_cuts": False},
    "subset-row cuts only": {"capacity_cuts": False},
    "cuts at every node": {"cuts_at": "all"},
    "no approximation": {"approximation": False},
    "no completion bounds": {"completion_bounds": False},
    "no cuts, by trucks": {"capacity_cuts": False, "subset_row_cuts": False, "branching": "trucks"},
}


def solved(sites: int, mix: str, cases: int, **settings: object) -> list[reliefsim.Solution]:
    return [
        reliefsim.solve(random_case(sites, seed, light=MIXES[mix]), **settings)
        for seed in range(cases)
    ]


def summary(solutions: list[reliefsim.Solution]) -> str:
    proved = sum(solution.status in ("optimal", "infeasible") for solution in solutions)
    return f"{fmean(solution.seconds for solution in solutions):6.2f} s, {proved:2} proved"


def switches(cases: int, limit_s: float) -> None:
    print("\nTable 3", *(f"{sites} {mix}".rjust(20) for sites, mix in product((9, 14), MIXES)))
    for name, options in SWITCHES.items():
        cells = (
            summary(
                solved(sites, mix, cases, method="vrpd-bpc", time_limit=limit_s, options=options)
            )
            for sites, mix in product((9, 14), MIXES)
        )
        print(f"{name:22}", *cells, sep=" | ", flush=True)


def milp(cases: int, limit_s: float) -> None:
    print("\nTables 4 and 5. Gaps are from the optimum, and a negative one is above it.")
    for sites, mix in product((9, 14), MIXES):
        exact, compact, greedy = (
            solved(sites, mix, cases, method=f"vrpd-{name}", time_limit=limit_s)
            for name in ("bpc", "milp", "greedy")
        )
        values = {
            "greedy": [solution.objective for solution in greedy],
            "MILP's plan": [solution.objective for solution in compact],
            "MILP's bound": [solution.bound for solution in compact],
            "LBP": [solution.details.get("lbp_bound") for solution in compact],
            "estimate": [solution.details["approximation_estimate"] for solution in compact],
        }
        ratio = sum(s.seconds for s in compact) / sum(s.seconds for s in exact)
        print(f"{sites} {mix}: optimum {fmean(s.objective for s in exact if s.objective):.0f};")
        print(f"  bpc {summary(exact)}; MILP {summary(compact)}; ratio {ratio:.0f}")
        for name, found in values.items():
            pairs = zip(found, exact, strict=True)
            gaps = [1 - value / best.objective for value, best in pairs if value and best.objective]
            print(f"  {name:13} {fmean(gaps):7.1%} over {len(gaps)} cases", flush=True)


def large(cases: int, _: float) -> None:
    for mix in MIXES:
        solutions = solved(LARGE_SITES, mix, cases, method="vrpd-bpc", time_limit=LARGE_LIMIT_S)
        peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        print(f"\n{LARGE_SITES} {mix}: {summary(solutions)}, peak {peak_mb:.0f} MB so far")
        print(*(f"{s.seconds:.0f} s, gap {1 - s.bound / s.objective:.1%};" for s in solutions))


def main() -> None:
    parts = {part.__name__: part for part in (large, milp, switches)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=10)
    parser.add_argument("--limit", type=float, default=20, help="seconds, at 9 and 14 sites")
    parser.add_argument("--parts", nargs="+", choices=parts, default=parts)
    options = parser.parse_args()
    reliefsim.solve(random_case(2, 0), method="vrpd-bpc")  # loads the libraries
    for name in options.parts:
        parts[name](options.cases, options.limit)


if __name__ == "__main__":
    main()
