"""Runs the command line in a process of its own."""

import os
import subprocess
import sys


def python(folder, *arguments, **environment):
    return subprocess.run(
        [sys.executable, *map(str, arguments)],
        cwd=folder,
        env=os.environ | environment,
        capture_output=True,
        encoding="utf-8",
    )


def command(folder, *arguments, **environment):
    done = python(folder, "-m", "reliefsim", *arguments, **environment)
    assert "Traceback" not in done.stderr
    return done
