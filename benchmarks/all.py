"""Every benchmark in turn, in a quick or a full setting. `make bench` runs this.

python benchmarks/all.py [--full] [--data DATA]

Those that need public instances run only with DATA, which `search.py` describes. For `region.py`
and `reading.py` it also holds `porto/region.yaml`, a regional scenario, and its streets.
`realism.py` and `aims.py` say what they need.
"""

import argparse
import os
import shlex
import subprocess
import sys
from pathlib import Path

# The arguments of the quick setting, or None to leave it out, and then those of the full one.
SCRIPTS = {
    "default_run": ("", ""),
    "routing": ("", ""),
    "methods": ("--methods search greedy", ""),
    "aims": (None, "{data} --convergence coquimbo"),
    "search": ("{data}", "{data} --full"),
    "exact": ("{data}/agatz --parts sizes --sites 14 --cases 1", "{data}/agatz"),
    "time_limits": (None, ""),
    "dashboard_times": (None, ""),
    "studies": (None, ""),
    "foresight": (None, ""),
    "shelters": (None, ""),
    "region": (None, "{data}/porto/region.yaml"),
    "reading": (None, "{data}/porto/streets.osm.pbf"),
    "realism": (None, "{data}"),
    "etspmd": (None, ""),
    "ivrpd": (None, "{data}/augerat"),
    "vrpd": (None, ""),
    "dtdc": (None, ""),
    "tdtlp": (None, "{data}/agatz"),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--full", action="store_true", help="takes several hours")
    parser.add_argument("--data", default=os.environ.get("RELIEFSIM_DATA"))
    options, failed = parser.parse_args(), []
    for name, settings in SCRIPTS.items():
        if (arguments := settings[options.full]) is None:
            continue
        print(f"\n== {name}", flush=True)
        if "{data}" in arguments and not options.data:
            print("Skipped, since it needs --data")
            continue
        words = [word.format(data=options.data) for word in shlex.split(arguments)]
        if subprocess.call([sys.executable, Path(__file__).with_name(f"{name}.py"), *words]):
            failed.append(name)
    sys.exit(f"Failed: {', '.join(failed)}" if failed else 0)


if __name__ == "__main__":
    main()
