"""Finds the bundled scenarios and studies by name."""

from pathlib import Path

import yaml

DEFAULT = "coquimbo"


def bundled() -> dict[str, Path]:
    files = Path(__file__).parent.glob("*/scenario.yaml")
    return {
        path.parent.name: path
        for path in sorted(files, key=lambda path: (path.parent.name != DEFAULT, path))
    }


def bundled_studies() -> dict[str, Path]:
    studies = {name: path.with_name("study.yaml") for name, path in bundled().items()}
    return {name: path for name, path in studies.items() if path.is_file()}


def header(path: Path) -> dict[str, str]:
    document = yaml.safe_load(path.read_text(encoding="utf-8"))
    return {part: document[part] for part in ("name", "description")}
