"""The scenarios that come with reliefsim."""

from pathlib import Path

import yaml

DEFAULT = "coquimbo"


def bundled() -> dict[str, Path]:
    files = Path(__file__).with_name("bundled").glob("*/scenario.yaml")
    return {path.parent.name: path for path in sorted(files)}


def description(path: Path) -> str:
    return str(yaml.safe_load(path.read_text(encoding="utf-8"))["description"])
