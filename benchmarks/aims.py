"""`search` against `greedy` over many invented operations, and how near it is to converged.

python benchmarks/aims.py DATA [--first N] [--count N] [--policies P ...] [--convergence SCENARIO]

DATA holds `streets.osm.pbf` in a folder for each town of `generators/operations.py`. The prices of
the aims were chosen on operations 1 to 64, so the default is later ones. A policy is a method, or
`search` with one field set, such as `aim=fair` or `effort=8`.
"""

import argparse
import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import yaml
from generators.operations import operation

import reliefsim
from optim.evaluate.schedule import schedule
from optim.search.relief import planner

FIGURES = [
    "weighted_coverage",
    "on_time_coverage",
    "mean_delay_s",
    "worst_area_coverage",
    "fallbacks",
]


def play(data: Path, policies: list[str], number: int) -> list[list[float]]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "scenario.yaml")
        path.write_text(yaml.safe_dump(operation(data, number)), encoding="utf-8")
        scenario = reliefsim.load(path)
    fields = (dict([p.split("=")]) if "=" in p else {"method": p} for p in policies)
    runs = (reliefsim.run(scenario.edited(policy=policy)) for policy in fields)
    return [[*(run.kpis[name] for name in FIGURES), len(run.audit)] for run in runs]


def compare(data: Path, numbers: range, policies: list[str]) -> None:
    planner.prepare(print)
    with ProcessPoolExecutor(2) as processes:
        played = processes.map(partial(play, data, ["greedy", *policies]), numbers)
        greedy, *others = np.array(list(played)).swapaxes(0, 1) * [100, 100, 1 / 60, 100, 1, 1]
    for name, runs in zip(["greedy", *policies], [greedy, *others], strict=True):
        (coverage, on_time, delay, worst, *_), gains = runs.mean(axis=0), runs - greedy
        delayed = greedy[:, 2] > 0
        behind = np.array(numbers)[(gains[:, 0] < -2) | (gains[:, 1] < -5)].tolist()
        print(
            f"{name:14} coverage {coverage:.1f} %, on time {on_time:.1f} %, delay {delay:.1f} min,",
            f"worst area {worst:.1f} %, {runs[:, 4].sum():.0f} fallbacks,",
            f"{runs[:, 5].sum():.0f} violations\n{'':14} against greedy: least gains",
            f"{gains[:, 0].min():+.1f} and {gains[:, 1].min():+.1f} points, mean ratio of delays",
            f"{(runs[delayed, 2] / greedy[delayed, 2]).mean():.2f}, clearly behind in {behind}",
        )


def convergence(scenario: str) -> None:
    """Each regular re-plan of a run is made again with eight times the effort."""
    solve, objectives = planner.solve, []

    def twice(problem, budget, *rest):
        results = [solve(problem, budget, *rest)]
        if budget.effort >= 1 and problem.requests:
            results.append(solve(problem, replace(budget, effort=8 * budget.effort), *rest))
            objectives.append([schedule(problem, result.plan).objective for result in results])
        return results[0]

    planner.prepare(print)
    planner.solve = twice
    reliefsim.run(scenario, method="search")
    planner.solve = solve
    usual, longer = np.array([pair for pair in objectives if pair[0] > 0]).T
    print(f"{scenario}: {len(usual)} re-plans, whose objectives fall by", end=" ")
    print(f"{1 - longer.sum() / usual.sum():.1%} in sum, {(1 - longer / usual).max():.1%} at most")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--first", type=int, default=101)
    parser.add_argument("--count", type=int, default=36)
    parser.add_argument("--policies", nargs="+", default=["search"])
    parser.add_argument("--convergence", nargs="*", default=[])
    options = parser.parse_args()
    if options.count:
        compare(options.data, range(options.first, options.first + options.count), options.policies)
    for scenario in options.convergence:
        convergence(scenario)


if __name__ == "__main__":
    main()
