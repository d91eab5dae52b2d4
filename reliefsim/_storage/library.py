"""The runs and exercises that a folder holds."""

import json
import secrets
from contextlib import suppress
from datetime import datetime
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import yaml

from reliefsim._storage.exercise_folder import parsed
from reliefsim._storage.run_folder import RUN, STEPS, folder_name


class Saved(NamedTuple):
    folder: Path
    name: str
    changed: datetime
    is_exercise: bool
    method: str | None  # known once it is finished

    @property
    def is_finished(self) -> bool:
        return self.method is not None


def saved_in(home: Path) -> list[Saved]:
    """The newest first. What cannot be read is left out."""
    found = []
    for folder in home.glob("[!.]*/"):
        with suppress(OSError, ValueError, LookupError, TypeError, StopIteration):
            found.append(_describe(folder))
    return sorted(found, key=lambda saved: saved.changed, reverse=True)


def _describe(folder: Path) -> Saved:
    path = next(
        p
        for p in (folder / RUN / "summary.json", folder / "summary.json", folder / STEPS)
        if p.is_file()
    )
    changed = datetime.fromtimestamp(path.stat().st_mtime)
    with path.open("rb") as file:
        if path.name == STEPS:
            return Saved(folder, str(next(parsed(file))["name"]), changed, True, None)
        summary = json.load(file)
    return Saved(
        folder,
        str(summary["scenario"]),
        changed,
        (folder / STEPS).is_file(),
        str(summary["method"]),
    )


def fresh_folder(home: Path, name: str) -> Path:
    """No other window will pick the same, though it is not made yet."""
    return home / f"{folder_name(name)}-{secrets.token_hex(3)}"


def scenarios_in(home: Path) -> dict[Path, str]:
    """The folders that hold a scenario and no run, with its name. The newest first."""
    found = {}
    for path in sorted(home.glob("[!.]*/scenario.yaml"), key=lambda path: -path.stat().st_mtime):
        with suppress(OSError):
            if not any(path.with_name(name).exists() for name in (STEPS, "summary.json")):
                found[path.parent] = _name_in(path)
    return found


def _name_in(path: Path) -> str:
    """From its first lines, as the whole may be large."""
    with path.open(encoding="utf-8", errors="replace") as file, suppress(yaml.YAMLError, TypeError):
        return str(
            yaml.safe_load(
                next((line for line in islice(file, 40) if line.startswith("name:")), "")
            )["name"]
        )
    return path.parent.name
