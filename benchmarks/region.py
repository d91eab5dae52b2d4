"""How `reliefsim run` grows in time and memory with a scenario's size, and where the time goes.

python benchmarks/region.py SCENARIO [--shares 0.1 0.3 1] [--methods search greedy]

A share keeps that part of the junctions, those nearest the depots, and of the requests and fleet.
It drops the forecast, and events on roads that are left out.
"""

import argparse
import io
import json
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import replace
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from geo.network.graph import strong_components
from geo.network.streets import Flags, Network
from geo.routing.engines import contraction_order
from reliefsim._cli import app as _cli
from reliefsim._runs import scenario as _scenario
from reliefsim._storage import run_folder
from scenarios.model.chance import Forecast
from scenarios.model.events import Event
from scenarios.model.scenario import Scenario
from scenarios.readers.editing import with_fleet
from sim.dispatch import replan
from sim.dispatch.snapshot import Snapshot
from sim.simulation import Simulation

RSS_UNIT_BYTES = 1 if sys.platform == "darwin" else 1024
# The time in each function, less that in the others of this list.
PARTS = {
    "travel times": (Snapshot, "_drive_s"),
    "rest of snapshot": (Snapshot, "__init__"),
    "method and check": (replan, "_attempt"),
    "world": (Simulation, "advance"),
    "audit and files": (run_folder, "save"),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenario")
    parser.add_argument("--shares", type=float, nargs="+", default=[0.1, 0.3, 1])
    parser.add_argument("--methods", nargs="+", default=["search", "greedy"])
    options = parser.parse_args()
    if not all(0 < share <= 1 for share in options.shares):
        parser.error("a share must be above 0 and at most 1")
    # Linux hands a process's peak memory down to its children, so this one stays small.
    for share in options.shares:
        with tempfile.TemporaryDirectory() as folder:
            source, size = apart(prepare, options.scenario, share, options.methods, Path(folder))
            print(f"\nShare {share:g}: {size}", flush=True)
            for method in options.methods:
                started = time.perf_counter()
                figures = apart(play, source, method, Path(folder, method))
                print(f"  {method}: {time.perf_counter() - started:.1f} s, {figures}", flush=True)


def apart(function: Callable[..., Any], *arguments: object) -> Any:
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(function, *arguments).result()


def prepare(source: str, share: float, methods: list[str], folder: Path) -> tuple[str, str]:
    """Fills the caches. Gives the scenario to play at this share, and its size."""
    scenario = _scenario.read(source, print)
    for method in methods:
        _scenario.prepare_methods(_scenario.with_settings(scenario, method, None), print)
    if share < 1:
        scenario, source = shrunk(scenario, share), str(folder / "scenario.yaml")
        for name, content in run_folder.scenario_files(scenario).items():
            (folder / name).write_bytes(content)
    return source, (
        f"{len(scenario.network.junction_lonlat):,} junctions, {len(scenario.requests()):,} "
        f"requests, {sum(line.size for line in scenario.fleet)} vehicles"
    )


def shrunk(scenario: Scenario, share: float) -> Scenario:
    frame = scenario.network.frame
    depots = shapely.multipoints([frame.point(d.lon, d.lat) for d in scenario.depots]).convex_hull

    def nearest(lonlat: Any) -> Flags:
        metres = shapely.distance(depots, shapely.points(frame.to_metres(lonlat)))
        return np.asarray(metres.argsort(kind="stable").argsort() < share * len(metres))

    def fewer(count: int) -> int:
        return max(min(1, count), round(share * count))

    def is_on_the_map(event: Event) -> bool:
        road = event.roads or event.reopen
        return not (road and road.road) or len(network.streets_named(road.road)) > 0

    network = cropped(scenario.network, nearest(scenario.network.junction_lonlat))
    listed = scenario.listed_requests
    kept = nearest(np.reshape([(request.lon, request.lat) for request in listed], (-1, 2)))
    smaller = replace(
        scenario,
        network=network,
        events=tuple(filter(is_on_the_map, scenario.events)),
        forecast=Forecast(),
        listed_requests=tuple(r for r, keep in zip(listed, kept, strict=True) if keep),
        random_requests=tuple(
            batch.model_copy(
                update={"rate": batch.rate * share}
                if batch.rate
                else {"count": fewer(batch.count or 0)}
            )
            for batch in scenario.random_requests
        ),
    )
    return with_fleet(smaller, [f.document() | {"count": fewer(f.count)} for f in scenario.fleet])


def cropped(network: Network, junctions: Flags) -> Network:
    streets, bends = junctions[network.ends].all(axis=1), np.diff(network.first_bend)
    used, ends = np.unique(network.ends[streets], return_inverse=True)
    ends, lonlat = ends.reshape(-1, 2), network.junction_lonlat[used]
    component = strong_components(len(used), ends, network.speed_mps[streets] > 0)
    by_street = "length_m", "speed_mps", "imputed", "bridge", "major", "name_index", "stop_within_m"
    by_street += "kind", "surface", "rough", "most_kg", "most_m", "typical_share", "junction_s"
    return replace(
        network,
        **{name: getattr(network, name)[streets] for name in by_street},
        junction_lonlat=lonlat,
        ends=ends,
        stub=component[ends[:, 0]] != component[ends[:, 1]],
        first_bend=np.append(0, np.cumsum(bends[streets])),
        bend_lonlat=network.bend_lonlat[np.repeat(streets, bends)],
        contraction_order=contraction_order(lonlat, ends),
    )


def play(source: str, method: str, out: Path) -> str:
    spent_s, printed = watch_parts(), io.StringIO()
    with redirect_stdout(printed), redirect_stderr(printed):
        arguments = ["run", source, "--method", method, "--out", str(out)]
        failed = _cli.app(arguments, standalone_mode=False)
    if failed:
        sys.exit(printed.getvalue())
    cpu_s, peak = time.process_time(), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    summary = json.loads((out / "summary.json").read_text())
    kpis, replans = summary["kpis"], summary["replans"]
    usual_s, longest_s = np.percentile([replan["seconds"] for replan in replans], [95, 100])
    parts = {"start": cpu_s - sum(spent_s.values())} | spent_s
    return "\n    ".join(
        [
            f"{cpu_s:.1f} s of CPU, {peak * RSS_UNIT_BYTES / 1e6:.0f} MB",
            "CPU s: " + ", ".join(f"{name} {seconds:.1f}" for name, seconds in parts.items()),
            f"{len(replans)} re-plans of up to {max(own['requests'] for own in replans)} requests, "
            f"95 % within {usual_s:.2f} s, longest {longest_s:.2f} s, "
            f"{kpis['fallbacks']} fallbacks",
            f"coverage {kpis['weighted_coverage']:.1%}, on time {kpis['on_time_coverage']:.1%}, "
            f"mean delay {kpis['mean_delay_s'] / 60:.1f} min, "
            f"{len(summary['audit'])} audit violations, digest {summary['digest'][:8]}",
        ]
    )


def watch_parts() -> dict[str, float]:
    """The CPU seconds of each part, counted from now on."""
    spent_s: dict[str, float] = dict.fromkeys(PARTS, 0.0)

    def watched(part: str, function: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: Any, **keywords: Any) -> Any:
            started_s, counted_s = time.process_time(), sum(spent_s.values())
            result = function(*arguments, **keywords)
            inner_s = sum(spent_s.values()) - counted_s
            spent_s[part] += time.process_time() - started_s - inner_s
            return result

        return call

    for part, (owner, name) in PARTS.items():
        setattr(owner, name, watched(part, getattr(owner, name)))
    return spent_s


if __name__ == "__main__":
    main()
