"""Compares `search` with `greedy` over seeds.

python benchmarks/methods.py [SCENARIO] [--seeds N]
"""

import argparse
from statistics import fmean

import reliefsim

MEANS = ("weighted_coverage", "on_time_coverage", "mean_delay_s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenario", nargs="?", default="coquimbo")
    parser.add_argument("--seeds", type=int, default=5)
    arguments = parser.parse_args()
    scenario, delay_s = reliefsim.load(arguments.scenario), {}
    print("method  seed  coverage  on time  delay s  longest re-plan s  fallbacks  violations")
    for method in ("greedy", "search"):
        figures = []
        for seed in range(1, arguments.seeds + 1):
            run = reliefsim.run(scenario, method=method, seed=seed)
            figures.append([run.kpis[name] for name in MEANS])
            print(
                line(method, seed, figures[-1]),
                f"{run.replans.seconds.max():18.2f} {run.kpis['fallbacks']:10} {len(run.audit):11}",
                flush=True,
            )
        means = [fmean(column) for column in zip(*figures, strict=True)]
        delay_s[method] = means[-1]
        print(line(method, "mean", means))
    if delay_s["greedy"]:
        print(f"search saves {1 - delay_s['search'] / delay_s['greedy']:.1%} of greedy's delay")


def line(method: str, seed: object, figures: list[float]) -> str:
    coverage, on_time, delay_s = figures
    return f"{method:6} {seed:>5} {coverage:9.1%} {on_time:8.1%} {delay_s:8.0f}"


if __name__ == "__main__":
    main()
