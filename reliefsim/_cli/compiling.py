"""On a first run, compiles the planner on one core while the streets are compiled on another."""

import subprocess
import sys
from contextlib import suppress

from reliefsim._cli import terminal
from reliefsim._runs.scenario import Content, prepare_methods, read, with_settings
from scenarios.model.policy import DEFAULT_METHOD, method_behind

_PREPARE = "from optim.search.relief.planner import prepare; prepare(print)"


def read_and_prepare(scenario: str, method: str | None, seed: int | None) -> Content:
    aside: list[subprocess.Popen[bytes]] = []

    def announce(message: str) -> None:
        terminal.announce(message)
        if not aside and method_behind(method or DEFAULT_METHOD) == DEFAULT_METHOD:
            with suppress(OSError):  # the planner is then compiled afterwards
                command, hush = [sys.executable, "-P", "-c", _PREPARE], subprocess.DEVNULL
                aside.append(subprocess.Popen(command, stdout=hush, stderr=hush))

    try:
        content = with_settings(read(scenario, announce), method, seed)
        terminal.show_warnings(list(map(str, content.warnings)))
        with terminal.waiting() as show:
            if aside and method_behind(content.policy.method) == DEFAULT_METHOD:
                if aside[0].poll() is None:
                    show("Getting the planner ready")
                aside[0].wait()
            prepare_methods(content, show)
        return content
    finally:
        for process in aside:
            process.kill()
            process.wait()
