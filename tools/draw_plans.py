"""Draws the example plan on each paper's page of the manual.

python tools/draw_plans.py
"""

import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
METHODS = {
    "etspmd-12-4": "etspmd-bp",
    "ivrpd-08-3": "ivrpd-milp",
    "vrpd-09-2": "vrpd-bpc",
    "dtdc-09-6": "dtdc-e",
    "tdtlp-08-2": "tdtlp-bc",
}


def main() -> None:
    for case, method in METHODS.items():
        picture = f"docs/pictures/plan-{case.partition('-')[0]}.svg"
        solve = ["solve", f"tests/cases/{case}.json", "--method", method, "--picture", picture]
        subprocess.run([sys.executable, "-m", "reliefsim", *solve], cwd=ROOT, check=True)


if __name__ == "__main__":
    main()
