"""Runs tests with the lowest version of each dependency that pyproject.toml allows.

Run it with Python 3.11, as those versions have no wheels for the newest Pythons. Arguments go
to pytest, in place of the usual selection.
"""

import subprocess
import sys
import tempfile
import venv
from pathlib import Path

PROJECT = Path(__file__).parents[1]
TEST_TOOLS = ["hypothesis", "playwright", "pytest"]
# Between them, these call on every dependency.
SELECTION = [
    "tests/geo",
    "tests/scenarios",
    "tests/sim/test_drills.py",
    *(f"tests/reliefsim/{part}" for part in ("cli", "export", "new", "report", "storage", "study")),
    "tests/optim/papers/test_ivrpd.py",
    "tests/dashboard/test_replay.py",
]


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        venv.create(folder, with_pip=True)
        python = Path(folder, "Scripts" if sys.platform == "win32" else "bin", "python")
        install = [python, "-m", "uv", "pip", "install", "--quiet"]
        for command in (
            [python, "-m", "pip", "install", "--quiet", "uv"],
            [*install, "--resolution", "lowest-direct", "--requirements", "pyproject.toml"],
            [*install, "--no-deps", "--editable", "."],
            [*install, *TEST_TOOLS],
            [python, "-m", "pytest", "--quiet", *(sys.argv[1:] or SELECTION)],
        ):
            if status := subprocess.call(command, cwd=PROJECT):
                return status
    return 0


if __name__ == "__main__":
    sys.exit(main())
