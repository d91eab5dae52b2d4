"""A study's throughput on one worker and on two, and its coordinator's memory as the runs grow.

python benchmarks/studies.py [throughput | memory]

Throughput needs two idle cores. It fails if a target is missed.
"""

import argparse
import multiprocessing
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import reliefsim

RSS_UNIT_BYTES = 1 if sys.platform == "darwin" else 1024
LEAST_SPEED_UP, MOST_GROWTH = 1.7, 0.05
REAL = {"scenario": "nauru", "policies": ["search"], "seeds": 48}
# A short day with a few calls, so that the coordinator's part is as large as it can be.
CALLS = [{"random": {"count": 3, "kg": 50}}]
SMALL = {
    "scenario": "nauru",
    "policies": {"often": {"method": "greedy"}, "seldom": {"method": "greedy", "every": "1 h"}},
    "vary": {"duration": "30 min", "requests": [CALLS], "events": [[]], "forecast": [{}]},
}


class Usage(NamedTuple):
    runs: int
    seconds: float  # from the call to the report, start-up included
    start_up_s: float  # until the first run has ended
    cpu_s: float  # of the coordinator, which holds the scheduler
    workers_cpu_s: float
    running_mb: float  # the coordinator's peak until the last run has ended
    peak_mb: float  # with the tables and the report


def main() -> None:
    parts = {"throughput": throughput, "memory": memory}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=parts)
    chosen = parser.parse_args().part
    print("workers   runs  seconds  first run at | CPU s: coordinator  workers | MB: runs  report")
    if missed := [name for name, part in parts.items() if chosen in (None, name) and not part()]:
        sys.exit(f"Missed: {', '.join(missed)}")


def throughput() -> bool:
    reliefsim.Simulation("nauru")  # compiles, if need be
    one, two = (measured(REAL, workers).seconds for workers in (1, 2))
    print(f"Two workers give {one / two:.2f} times the throughput (target {LEAST_SPEED_UP}).")
    return one / two >= LEAST_SPEED_UP


def memory() -> bool:
    few, many = (measured(SMALL | {"seeds": runs // 2}, 2).peak_mb for runs in (100, 1000))
    print(f"Ten times the runs take {many / few - 1:+.1%} memory (target {MOST_GROWTH:+.0%}).")
    return many / few - 1 <= MOST_GROWTH


def measured(study: dict[str, Any], workers: int) -> Usage:
    """In a fresh process, so that its peak memory is this study's."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        own = pool.submit(coordinate, study, workers).result()
    print(
        f"{workers:7} {own.runs:6} {own.seconds:8.1f} {own.start_up_s:13.1f} |",
        f"{own.cpu_s:18.1f} {own.workers_cpu_s:8.1f} | {own.running_mb:8.1f} {own.peak_mb:7.1f}",
        flush=True,
    )
    return own


def coordinate(study: dict[str, Any], workers: int) -> Usage:
    started, first_s, running_mb = time.perf_counter(), 0.0, 0.0

    def progress(done: int, total: int) -> None:
        nonlocal first_s, running_mb
        running_mb = peak_mb()
        if done and not first_s:
            first_s = time.perf_counter() - started

    with tempfile.TemporaryDirectory() as folder:
        found = reliefsim.study(study, Path(folder, "out"), workers=workers, progress=progress)
        seconds, memory_mb = time.perf_counter() - started, (running_mb, peak_mb())
    own, children = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    if len(errors := found.runs.error.dropna()):
        raise RuntimeError(errors.iloc[0])
    cpu_s = (usage.ru_utime + usage.ru_stime for usage in (own, children))
    return Usage(len(found.runs), seconds, first_s, *cpu_s, *memory_mb)


def peak_mb() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * RSS_UNIT_BYTES / 1e6


if __name__ == "__main__":
    main()
