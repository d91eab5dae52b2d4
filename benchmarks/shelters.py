"""Shortage, time and memory in an operation of several days, and with ten times the days.

python benchmarks/shelters.py [SCENARIO] [--method METHOD]

The longer run keeps the last head counts, and draws random calls and events at the same rate.
"""

import argparse
import resource
import sys
import time
from dataclasses import replace

import reliefsim
from reliefsim._runs.scenario import Content, Scenario, read

RSS_UNIT_BYTES = 1 if sys.platform == "darwin" else 1024


def longer(content: Content, times: int) -> Content:
    def stretched(batch, span):
        start_s, end_s = getattr(batch, span)
        count = batch.count and batch.count * times
        return batch.model_copy(update={span: (start_s * times, end_s * times), "count": count})

    return replace(
        content,
        header=content.header.model_copy(update={"duration": content.header.duration * times}),
        random_requests=tuple(stretched(batch, "release") for batch in content.random_requests),
        random_events=tuple(stretched(batch, "at") for batch in content.random_events),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenario", nargs="?", default="shelters")
    parser.add_argument("--method", default="search")
    options = parser.parse_args()
    content = read(options.scenario)
    print("days  short %  need met %  re-plans  fallbacks  violations  seconds  peak MB")
    for times in (1, 10):
        started = time.perf_counter()
        run = reliefsim.run(Scenario(longer(content, times)), method=options.method)
        kpis, seconds = run.kpis, time.perf_counter() - started
        megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * RSS_UNIT_BYTES / 1e6
        print(
            f"{run.scenario.duration_s / 86400:4.0f} {100 * (kpis['shortage_share'] or 0):8.2f} "
            f"{100 * kpis['need_met']:11.1f} {kpis['replans']:9} {kpis['fallbacks']:10} "
            f"{len(run.audit):11} {seconds:8.0f} {megabytes:8.0f}",
            flush=True,
        )


if __name__ == "__main__":
    main()
