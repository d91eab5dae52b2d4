"""Compares planning methods with `greedy` in the simulator, over seeds.

python benchmarks/methods.py [SCENARIO] [--seeds N] [--methods M ...]

Below the table come the 95 % intervals of the means, and of each method's difference from
`greedy`, which is taken seed by seed.
"""

import argparse
import time
from statistics import fmean

import reliefsim
from reliefsim._study.statistics import estimate

MEANS = ("weighted_coverage", "on_time_coverage", "mean_delay_s", "served_by_air", "diversions")
HEADLINES = {  # each key figure's title, and the factor that gives its unit
    "weighted_coverage": ("coverage %", 100),
    "on_time_coverage": ("on time %", 100),
    "mean_delay_s": ("delay min", 1 / 60),
}


def with_interval(values: list[float]) -> str:
    mean, low, high = estimate(values)
    return f"{mean:.1f} ({low:.1f} to {high:.1f})"


def print_intervals(kpis: dict[str, list[dict]]) -> None:
    """`kpis` has, for each method, the key figures of each seed."""
    for name, (title, factor) in HEADLINES.items():
        print(f"\n{title}")
        baseline = [factor * run[name] for run in kpis["greedy"]]
        for method, runs in kpis.items():
            values = [factor * run[name] for run in runs]
            gains = [value - base for value, base in zip(values, baseline, strict=True)]
            against = "" if method == "greedy" else f", against greedy {with_interval(gains)}"
            print(f"  {method:18} {with_interval(values)}{against}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenario", nargs="?", default="coquimbo")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--methods", nargs="+", default=["search"])
    options = parser.parse_args()
    scenario = reliefsim.load(options.scenario)
    print(
        f"{'':18}  coverage  on time  delay s  by air  diversions | run s  longest re-plan s",
        end="",
    )
    print(" | re-plans  fallbacks  violations")
    kpis = {}
    for method in dict.fromkeys(("greedy", *options.methods)):
        runs, seconds = [], []
        for seed in range(1, options.seeds + 1):
            simulation = reliefsim.Simulation(scenario, method=method, seed=seed)
            started = time.perf_counter()
            runs.append(simulation.finish())
            seconds.append(time.perf_counter() - started)
        means = (fmean(run.kpis[name] for run in runs) for name in MEANS)
        coverage, on_time, delay_s, by_air, diversions = means
        replans, fallbacks = (sum(r.kpis[name] for r in runs) for name in ("replans", "fallbacks"))
        print(
            f"{method:18} {coverage:9.1%} {on_time:8.1%} {delay_s:8.0f} {by_air:7.0f}",
            f"{diversions:11.1f} | {fmean(seconds):5.1f}",
            f"{max(run.replans.seconds.max() for run in runs):18.2f} |",
            f"{replans:8} {fallbacks:10} {sum(len(run.audit) for run in runs):11}",
            flush=True,
        )
        kpis[method] = [run.kpis for run in runs]
    if options.seeds > 1:
        print_intervals(kpis)


if __name__ == "__main__":
    main()
