"""Starts the dashboard's server."""

import gc
import os
import socket
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from geo.limits import MAP_BYTES, MB
from reliefsim._runs.scenario import prepare_methods, read
from reliefsim._storage import run_folder
from scenarios.bundled.catalogue import DEFAULT
from scenarios.model.findings import refusal

APP = Path(__file__).resolve().parents[2] / "dashboard" / "app.py"
LOOPBACK = ("127.0.0.1", "localhost", "::1")
_SETTINGS = {
    "browser.gatherUsageStats": False,
    "client.showErrorDetails": "none",
    "client.showErrorLinks": "false",
    "client.toolbarMode": "minimal",
    "logger.hideWelcomeMessage": True,  # it would look up this machine's public address
    "logger.level": "warning",
    "runner.fastReruns": False,  # two runs of one page must not step an exercise at once
    "runner.magicEnabled": False,
    "server.enableStaticServing": True,
    "server.fileWatcherType": "none",
    "server.maxUploadSize": MAP_BYTES // MB,
    "server.showEmailPrompt": False,
    "theme.base": "dark",
    "theme.backgroundColor": "#0d141c",
    "theme.secondaryBackgroundColor": "#1a2532",
    "theme.primaryColor": "#1779b8",
}


def check_settings(host: str, port: int, folder: Path) -> None:
    run_folder.check_target(run_folder.free_folder(folder, ""))
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        socket.create_server((host, port), family=family).close()
    except OSError as error:
        cure = "is a dashboard already running? Choose another --port or --host"
        reason = str(error.strerror).partition(" (while")[0]  # `os.strerror` lacks Windows' codes
        raise refusal("", f"cannot listen on {host}:{port} ({reason}); {cure}") from error


def serve(
    host: str, port: int, folder: Path, browser: bool, announce: Callable[[str], None]
) -> None:
    from streamlit.runtime.pages_manager import PagesManager
    from streamlit.web import bootstrap

    prepare_methods(read(DEFAULT, announce), announce)
    gc.freeze()  # or each full collection walks through all of numba
    has_screen = sys.platform != "linux" or {"DISPLAY", "WAYLAND_DISPLAY"} & os.environ.keys()
    settings: dict[str, Any] = _SETTINGS | {
        "server.address": host,
        "server.port": port,
        "server.headless": not (browser and has_screen),
    }
    if host in LOOPBACK:
        settings["server.allowedHosts"] = list(LOOPBACK)
    shown = {"0.0.0.0": "localhost", "::": "localhost"}.get(
        host, f"[{host}]" if ":" in host else host
    )
    announce(f"The dashboard is at http://{shown}:{port} and saves in {folder}. Ctrl-C stops it.")
    PagesManager.uses_pages_directory = False  # or it would run each of `pages` as a script
    bootstrap.load_config_options(settings)
    bootstrap.run(str(APP), False, [str(folder.resolve())], settings)
