"""Time and memory of `reliefsim run`, from an empty cache and then from a warm one.

python benchmarks/default_run.py [SCENARIO]
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

RSS_UNIT_BYTES = 1 if sys.platform == "darwin" else 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenario", nargs="?", default="coquimbo")
    scenario = parser.parse_args().scenario
    print("run     seconds  peak MB  longest re-plan s  says that it compiles")
    with tempfile.TemporaryDirectory() as folder:
        for name in ("first", "second", "third"):
            print(f"{name:7}", measure(scenario, Path(folder, name)), flush=True)


def measure(scenario: str, out: Path) -> str:
    command = [sys.executable, "-m", "reliefsim", "run", scenario, "--out", str(out)]
    environment = os.environ | {"RELIEFSIM_CACHE": str(out.with_name("cache"))}
    printed, started = out.with_suffix(".txt"), time.perf_counter()
    with printed.open("w") as file:
        process = subprocess.Popen(command, env=environment, stdout=file, stderr=file)
        _, status, usage = os.wait4(process.pid, 0)
    seconds, megabytes = time.perf_counter() - started, usage.ru_maxrss * RSS_UNIT_BYTES / 1e6
    if status:
        sys.exit(printed.read_text())
    replans = json.loads((out / "summary.json").read_text())["replans"]
    longest_s = max((replan["seconds"] for replan in replans), default=0.0)
    return (
        f"{seconds:7.1f} {megabytes:8.0f} {longest_s:18.2f}  {'Compiling' in printed.read_text()}"
    )


if __name__ == "__main__":
    main()
